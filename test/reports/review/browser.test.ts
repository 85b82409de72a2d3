import path from 'node:path'
import {html} from '../../../src/reports/review/html/html'
import {mermaid} from '../../../src/reports/review/mermaid'
import {picturesOf} from '../../../src/reports/review/view-pictures'
import {inChromium, settled, useBrowser} from '../../support/browser'
import {PROJECT_ROOT, ROVER, ROVER_VIEWS} from '../../support/folder'
import {EDITED, EDITED_VIEWS, HOSTILE, reviewOf} from '../../support/reviews'
import {useServer} from '../../support/server'

const world = useServer()

inChromium('in Chromium', () => {
  const browser = useBrowser()
  const open = async (report, options = {}) =>
    browser.open(
      world
        .folder()
        .write({'review.html': await html(report)})
        .at('review.html'),
      options,
    )

  test('the HTML needs no network, and can be filtered and folded by keyboard', async () => {
    const {page, incidents} = await open(reviewOf(ROVER, EDITED))
    await page.keyboard.press('Tab')
    await page.keyboard.type('wheels')
    expect(await page.locator('.change:visible > summary').allInnerTexts()).toEqual([
      expect.stringContaining('Rover::Vehicle::wheels'),
    ])
    expect(await page.locator('.change:visible pre').allInnerTexts()).toEqual([
      'part wheels : Wheel[4];',
      'part wheels : Wheel[6];',
    ])
    await page.locator('.change:visible > summary').press('Enter')
    expect(await page.locator('pre:visible').count()).toBe(0)
    expect(incidents).toEqual([])
  })

  test('it follows the light and the dark scheme', async () => {
    const [light, dark] = [
      await open(reviewOf(ROVER, EDITED)),
      await open(reviewOf(ROVER, EDITED), {colorScheme: 'dark'}),
    ]
    const background = ({page}) => page.evaluate('getComputedStyle(document.body).backgroundColor')
    expect([await background(light), await background(dark)]).toEqual(['rgb(255, 255, 255)', 'rgb(13, 17, 23)'])
  })

  test('a marked box leads to its change and back, also from under an overlay, and the pictures zoom and fill the screen', async () => {
    const {page} = await open(reviewOf({...ROVER, ...ROVER_VIEWS}, EDITED_VIEWS))
    expect(await page.locator('.view:not([open]) > summary').allInnerTexts()).toEqual([
      expect.stringMatching(/rearranged .*modes/),
    ])
    const view = page.locator('.view', {hasText: 'RoverViews::structure'})
    await view.locator('.after a', {hasText: 'Panel'}).first().click()
    await page.waitForSelector('.change:target > summary:focus')
    expect(await page.locator('.change:target > summary').innerText()).toContain('Powertrain::Panel')
    await page.locator('.change:target dd a', {hasText: 'structure'}).click()
    await page.waitForSelector('.after a.added.sought')

    const widths = () =>
      view.locator('.pane svg').evaluateAll((all) => all.map((one) => one.getBoundingClientRect().width))
    const [first] = await widths()
    await view.locator('.pane').first().press('+')
    expect(await widths()).toEqual([expect.closeTo(first * 1.25, 0), expect.closeTo(first * 1.25, 0)])
    await view.getByText('Overlay').press('Enter')
    await view.getByText('Fill the screen').press('Enter')
    await view.getByText('Fit').click()
    await settled(page)
    expect(await view.locator('.before').boundingBox()).toEqual(await view.locator('.after').boundingBox())
    const removed = view.locator('.before a.removed').first()
    const {x, y, width, height} = await removed.locator('circle').last().boundingBox()
    await page.mouse.click(x + width / 2, y + height / 2)
    await page.waitForSelector(`${await removed.getAttribute('href')} > summary:focus`)
    expect(await page.locator('.full').count()).toBe(0)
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
    expect([
      await page.locator('img, a:not([href^="#"])').count(),
      await page.locator('script').count(),
      ...incidents,
    ]).toEqual([0, 1])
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
