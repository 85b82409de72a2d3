// Needs Chromium: on the PATH, or named by SYSON_CHROMIUM. CI installs it; elsewhere these are skipped without it.
import {existsSync} from 'node:fs'
import path from 'node:path'
import {chromium} from 'playwright-core'
import {html} from '../../src/review/html'
import {mermaid} from '../../src/review/mermaid'
import {PROJECT_ROOT, ROVER} from '../support/folder'
import {EDITED, HOSTILE, reviewOf} from '../support/reviews'

const candidates = process.env.PATH.split(path.delimiter).flatMap((folder) =>
  ['chromium', 'chromium-browser', 'google-chrome'].map((name) => path.join(folder, name)),
)
const executablePath = process.env.SYSON_CHROMIUM ?? candidates.find(existsSync)
const inChromium = executablePath ? describe : describe.skip

inChromium('in Chromium', () => {
  let browser
  beforeAll(async () => (browser = await chromium.launch({executablePath})))
  afterAll(() => browser.close())

  async function open(report, colorScheme = 'light') {
    const page = await browser.newPage({colorScheme, viewport: {width: 1000, height: 900}})
    const incidents = []
    for (const event of ['request', 'pageerror', 'dialog', 'console'])
      page.on(event, (detail) => incidents.push(`${event} ${detail.text?.() ?? ''}`))
    await page.setContent(await html(report))
    return {page, incidents}
  }

  test('the HTML needs no network, and can be filtered and folded by keyboard', async () => {
    const {page, incidents} = await open(reviewOf(ROVER, EDITED))
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key)
    }
    await press('Tab', 'Tab')
    await page.keyboard.type('wheels')
    expect(await page.locator('.change:visible > summary').allInnerTexts()).toEqual([
      expect.stringContaining('Rover::Vehicle::wheels'),
    ])
    expect(await page.locator('.change:visible pre').allInnerTexts()).toEqual([
      'part wheels : Wheel[4];',
      'part wheels : Wheel[6];',
    ])
    await press('Tab', 'Tab', 'Tab', 'Enter')
    expect(await page.locator('pre:visible').count()).toBe(0)
    expect(incidents).toEqual([])
  })

  test('it follows the light and the dark scheme, and no two boxes of its picture overlap', async () => {
    const [light, dark] = [await open(reviewOf(ROVER, EDITED)), await open(reviewOf(ROVER, EDITED), 'dark')]
    const background = ({page}) => page.evaluate('getComputedStyle(document.body).backgroundColor')
    expect([await background(light), await background(dark)]).toEqual(['rgb(255, 255, 255)', 'rgb(13, 17, 23)'])
    const boxes = await light.page.evaluate(
      '[...document.querySelectorAll("svg g")].map((one) => one.getBoundingClientRect().toJSON())',
    )
    const overlaps = (a, b) => a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom
    expect(boxes.length).toBeGreaterThan(6)
    expect(boxes.filter((a) => boxes.some((b) => overlaps(a, b)))).toEqual([])
  })

  test('names and comments stay text in it', async () => {
    const {page, incidents} = await open(reviewOf(HOSTILE.before, HOSTILE.after))
    expect(await page.locator('pre').allInnerTexts()).toContain(`part '${HOSTILE.name}';`)
    expect([await page.locator('img, a').count(), await page.locator('script').count(), ...incidents]).toEqual([0, 1])
  })

  test.each([
    ['an ordinary review', ROVER, EDITED, 'Motor'],
    ['hostile names', HOSTILE.before, HOSTILE.after, '<img src=x onerror=alert(1)> </script>'],
  ])('Mermaid draws the picture of %s', async (_, before, after, label) => {
    const {picture} = reviewOf(before, after)
    const page = await browser.newPage()
    await page.addScriptTag({path: path.join(PROJECT_ROOT, 'node_modules/mermaid/dist/mermaid.min.js')})
    await page.evaluate(
      `mermaid.render('picture', ${JSON.stringify(mermaid(picture))}).then(({svg}) => { document.body.innerHTML = svg })`,
    )
    const nodes = await page.locator('.node').allTextContents()
    expect([nodes.length, await page.locator('img').count()]).toEqual([picture.nodes.length, 0])
    expect(nodes.join()).toContain(label)
  })
})
