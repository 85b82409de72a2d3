// Needs Chromium: on the PATH, or named by SYSON_CHROMIUM. CI installs it; elsewhere these are skipped without it.
import {existsSync} from 'node:fs'
import path from 'node:path'
import {chromium} from 'playwright-core'
import {html} from '../../../src/reports/review/html'
import {mermaid} from '../../../src/reports/review/mermaid'
import {picturesOf} from '../../../src/reports/review/view-pictures'
import {PROJECT_ROOT, ROVER, ROVER_VIEWS} from '../../support/folder'
import {EDITED, EDITED_VIEWS, HOSTILE, reviewOf} from '../../support/reviews'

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

  test('a marked box leads to its change and back, and the pictures pan, zoom and overlay by keyboard', async () => {
    const page = await browser.newPage({viewport: {width: 1200, height: 700}})
    const body = await html(reviewOf({...ROVER, ...ROVER_VIEWS}, EDITED_VIEWS))
    await page.route('http://127.0.0.1/review', (route) => route.fulfill({body, contentType: 'text/html'}))
    await page.goto('http://127.0.0.1/review')
    expect(await page.locator('.view:not([open]) > summary').allInnerTexts()).toEqual([
      expect.stringMatching(/modes rearranged/),
    ])
    const view = page.locator('.view', {hasText: 'RoverViews::structure'})
    await view.locator('.after a', {hasText: 'Panel'}).first().click()
    await page.waitForSelector('.change:target > summary:focus')
    expect(await page.locator('.change:target > summary').innerText()).toContain('Powertrain::Panel')
    await page.locator('.change:target a').click()
    await page.waitForSelector('.after a.added:target')

    const frames = () => view.locator('svg').evaluateAll((all) => all.map((one) => one.getAttribute('viewBox')))
    const [first] = await frames()
    await view.locator('.pane').first().press('+')
    const [zoomed] = await frames()
    await view.locator('.pane').first().press('ArrowRight')
    const [left, right] = await frames()
    expect([left === right, new Set([first, zoomed, left]).size]).toEqual([true, 3])
    await view.getByText('Overlay').press('Enter')
    expect(await view.locator('.before').boundingBox()).toEqual(await view.locator('.after').boundingBox())
  })

  test('no word of a picture leaves its box, in any script, and none becomes markup', async () => {
    const names = [
      'WWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWW',
      '自動運転支援システムの制御装置'.repeat(4),
      'Щёлочной аккумулятор ЖЖЖЖ',
      'نظام التحكم في المركبة',
      '🚀🚀🚀🚀🚀🚀🚀🚀🚀🚀🚀🚀🚀🚀',
      HOSTILE.name,
    ]
    const parts = names.map((name) => `part def '${name}' { attribute '${name}'; doc /* ${name} ${name} */ }`)
    const {views} = reviewOf(
      '',
      `package P { ${parts.join('\n')} } view v { ${names.map((name) => `expose P::'${name}';`).join('')} }`,
    )
    const page = await browser.newPage()
    const {after} = await picturesOf(views[0])
    await page.goto(`data:image/svg+xml;base64,${Buffer.from(after).toString('base64')}`)
    const boundsOf = (selector) =>
      page.locator(selector).evaluateAll((all) => all.map((one) => one.getBoundingClientRect().toJSON()))
    const [boxes, words] = [await boundsOf('g > rect'), await boundsOf('text')]
    const isIn = (word) =>
      boxes.some(
        (box) => box.left < word.left && word.right < box.right && box.top < word.top && word.bottom < box.bottom,
      )
    expect([boxes.length, words.length > 30, words.filter((word) => !isIn(word))]).toEqual([names.length, true, []])
    expect(await page.locator('img, script, parsererror').count()).toBe(0)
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
