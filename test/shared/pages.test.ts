// The review and the site of real models, as their readers use them.
import {
  deadLinks,
  inChromium,
  PHONE,
  printedWords,
  seriousFaults,
  settled,
  touch,
  useBrowser,
  widthOf,
} from '../support/browser'
import {useServer} from '../support/server'
import {sharedModel} from '../support/shared'
import {published} from '../support/sites'

const world = useServer()

function vacuum() {
  const folder = world.folder().write(sharedModel('history/vacuum/3')).commit()
  return folder.remove('model').write(sharedModel('history/vacuum/4')).commit()
}

function apollo() {
  return world
    .folder()
    .write(sharedModel('models/apollo'))
    .commit()
    .replace(
      'Requirements/MissionRequirementsPackage.sysml',
      'all three crew members to Earth',
      'every crew member to Earth',
    )
    .replace(
      'Function/FunctionSpecificationPackage.sysml',
      "satisfy 'flr-R002' by performLunarMission.outbound.prep.load;",
      '',
    )
    .replace(
      'Purpose/MissionPackage.sysml',
      'PoweredDescentPhaseCompletedNotification then lunarSurfaceOps',
      'PoweredDescentPhaseCompletedNotification then lunarOpsDescentPrep',
    )
    .replace(
      'Purpose/MissionPhasesPackage.sysml',
      'then action transferCrewToVehicle',
      'then action sealHatch;\nthen action transferCrewToVehicle',
    )
    .commit()
}

const MODELS = [
  {
    name: 'vacuum',
    make: vacuum,
    words: 'robotSystem',
    sought: 'shall return to the docking station',
    title: /returnToDock/i,
  },
  {name: 'Apollo', make: apollo, words: 'HLR-R001', sought: 'hlr-r002', title: /HLR-R002/},
]

inChromium.each(MODELS)('of $name', ({make, words, sought, title}) => {
  const browser = useBrowser()

  test('the review', async () => {
    const folder = make()
    await folder.run('review', 'HEAD~1..HEAD', '--format', 'html', '--output', 'review.html')
    const {changes, findings} = JSON.parse((await folder.run('review', 'HEAD~1..HEAD', '--json')).stdout)
    expect(findings.filter(({code}) => code === 'unresolved')).toEqual([])
    expect(deadLinks(new Map([['review.html', folder.read('review.html')]]))).toEqual([])
    const {page, incidents} = await browser.open(folder.at('review.html'), {}, '#change-1')
    await page.waitForSelector('#change-1[open] > summary:focus')
    expect(await page.locator('.lead').innerText()).toMatch(/^Test made \d+ changes.*standard library was not at hand/)
    expect(await seriousFaults(page)).toEqual([])

    // Each picture opens on a mark, and its words can be read.
    const openings = await page.locator('.view:has(.pane a)').evaluateAll((views) =>
      views.map((view) => {
        const isInSight = (mark) => {
          const [box, pane] = [mark, mark.closest('.pane')].map((one) => one.getBoundingClientRect())
          return box.right > pane.left && box.left < pane.right && box.bottom > pane.top && box.top < pane.bottom
        }
        return (
          [...view.querySelectorAll('.pane a')].some(isInSight) &&
          view.querySelector('.pane text').getBoundingClientRect().height >= 11
        )
      }),
    )
    expect([openings.length > 0, openings.filter((isGood) => !isGood)]).toEqual([true, []])

    const visible = () => page.locator('.change:visible').count()
    await page.locator('#words').fill('after')
    expect(await visible()).toBeLessThan(changes.length / 2)
    await page.locator('#words').fill(words)
    const found = await visible()
    expect([found > 0, found < changes.length]).toEqual([true, true])
    expect(await page.locator('#changes h2 .count').innerText()).toBe(`${found} of ${changes.length}`)
    await page.locator('#words').fill('')
    await page.locator('#kind').selectOption('added')
    expect(await visible()).toBe(changes.filter(({change}) => change === 'added').length)
    await page.locator('#kind').selectOption('')
    for (const row of await page.locator('tr[data-changes], li[data-changes]').all()) {
      await row.click({position: {x: (await row.boundingBox()).width - 4, y: 6}})
      await page.locator(`.change:target a[href="#${await row.getAttribute('id')}"]`).click()
      await page.waitForSelector(`#${await row.getAttribute('id')}.sought`)
    }

    const printed = await printedWords(page)
    const text = printed.map((word) => word.text).join('')
    expect(changes.map(({file, line}) => `${file}:${line}`).filter((place) => !text.includes(place))).toEqual([])
    expect([text.includes('«'), printed.filter(({height}) => height < 6)]).toEqual([true, []])
    expect(incidents).toEqual([])

    const {page: phone} = await browser.open(folder.at('review.html'), {...PHONE, colorScheme: 'dark'})
    await phone.locator('.change').evaluateAll((all) => all.forEach((one) => (one.open = true)))
    expect([await widthOf(phone), await seriousFaults(phone)]).toEqual([390, []])
    const pane = phone.locator('.pane').first()
    await pane.evaluate((one) => one.scrollIntoView({block: 'center'}))
    const [before, {x, y, height}] = [(await pane.locator('svg').boundingBox()).width, await pane.boundingBox()]
    const at = (right, down = 0) => ({x: x + right, y: y + height / 2 + down})
    await touch(phone, [at(150), at(100)], [at(200), at(250)])
    expect([(await pane.locator('svg').boundingBox()).width > before * 1.5, await widthOf(phone)]).toEqual([true, 390])
    await pane.evaluate((one) => one.scrollTo(0, one.scrollHeight))
    const top = await phone.evaluate('scrollY')
    await touch(phone, [at(150, 30), at(150, -150)])
    expect(await phone.evaluate('scrollY')).toBeGreaterThan(top)
  })

  test('the site', async () => {
    const {files, at} = await published(make())
    expect([deadLinks(files), files.has('requirements.xlsx')]).toEqual([[], true])
    const addresses = [...files.get('search-index.js').matchAll(/"(model\/[^"]*)"/g)].map(
      ([, address]) => `<a href="${address}">`,
    )
    expect(deadLinks(new Map([...files, ['found.html', addresses.join('')]]))).toEqual([])

    const {page, incidents} = await browser.open(at('index.html'))
    await page.keyboard.press('/')
    await page.keyboard.type(sought)
    await page.waitForSelector('#result-0[aria-selected=true]')
    expect(await seriousFaults(page)).toEqual([])
    await page.keyboard.press('Enter')
    await page.waitForURL(/model\//)
    expect(await page.locator('h1').innerText()).toMatch(title)
    expect(await page.locator('nav [aria-current]').isVisible()).toBe(true)
    const printed = (await printedWords(page)).map(({text}) => text).join(' ')
    expect([/Satisfied by/.test(printed), /Search/.test(printed)]).toEqual([true, false])

    await page.locator('header').getByText('Requirements').click()
    await page.locator('[data-part=gap]').selectOption('unsatisfied')
    expect(await page.locator('#requirements tbody tr:visible [data-link=S]').count()).toBe(0)
    await page.locator('[data-part=gap]').selectOption('')
    await page.getByRole('button', {name: 'Matrix'}).click()
    expect(await page.locator('.matrix .linked').count()).toBeGreaterThan(5)
    expect(await seriousFaults(page)).toEqual([])

    const withPicture = [...files.keys()].filter((file) => files.get(file).includes('class="box"'))
    const largest = withPicture.toSorted((a, b) => files.get(b).length - files.get(a).length)
    for (const file of ['index.html', 'requirements.html', largest[0], largest[largest.length >> 1]]) {
      const {page: phone} = await browser.open(at(file), {...PHONE, colorScheme: 'dark'})
      expect([file, await widthOf(phone), await seriousFaults(phone)]).toEqual([file, 390, []])
    }
    const {page: other} = await browser.open(at(largest.at(-1)))
    const box = other.locator('.pane a.box').last()
    const address = new URL(await box.getAttribute('href'), other.url()).href
    await box.click()
    await other.waitForURL(address)
    await settled(other)
    expect(incidents).toEqual([])
  })
})
