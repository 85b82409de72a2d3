import {publish} from '../../../src'
import {deadLinks, inChromium, useBrowser} from '../../support/browser'
import {ROVER, ROVER_VIEWS} from '../../support/folder'
import {HOSTILE} from '../../support/reviews'
import {useServer} from '../../support/server'
import {published} from '../../support/sites'

const world = useServer()
const textOf = (html) => html.replace(/<[^>]*>/g, '')

test('a page has what its element is, what uses it, and its last changes through a rename', async () => {
  const folder = world
    .folder()
    .write({...ROVER, ...ROVER_VIEWS})
    .commit('Add the rover')
  folder.git('tag', 'v1')
  for (const file of ['powertrain.sysml', 'rover.sysml', 'views.sysml']) folder.replace(file, 'Engine', 'Motor')
  const {files} = await published(folder.commit('Name the motor'))
  expect(deadLinks(files)).toEqual([])
  expect(textOf(files.get('model/Powertrain/Motor.html'))).toMatch(
    /part def Motor[^]*Used by[^]*Vehicle::engine[^]*Source[^]*renamed.*Name the motor.*added.*Add the rover/,
  )
  expect(files.get('model/RoverViews/structure.usage.html')).toMatch(
    /<a href="..\/..\/model\/Powertrain\/Motor.html" class="box"/,
  )

  folder.write({'out/sub path/CNAME': 'example.com'})
  const old = await published(folder, {revision: 'v1'})
  expect(
    ['model/Powertrain/Engine.html', 'model/Powertrain/Motor.html', 'CNAME'].map((file) => old.files.has(file)),
  ).toEqual([true, false, true])
})

test('a folder that holds anything else is left alone', async () => {
  const folder = world.folder().write({...ROVER, 'site/index.html': 'Mine'})
  await expect(publish({cwd: folder.path, output: 'site'})).rejects.toThrow('has files that syson-sync did not write')
  expect(folder.read('site/index.html')).toBe('Mine')
})

test('names that a disk cannot hold, or takes for one, get pages of their own', async () => {
  const names = ['con', 'Wheel', 'WHEEL', '../up', 'a/b', 'a b', '車輪', 'x'.repeat(300)]
  const {files} = await published(
    world.folder().write({'a.sysml': `package P { ${names.map((name) => `part def '${name}';`).join(' ')} }`}),
  )
  const pages = [...files.keys()].filter((file) => file.startsWith('model/P/'))
  expect([new Set(pages.map((file) => file.toLowerCase())).size, deadLinks(files)]).toEqual([names.length, []])
  expect(pages.filter((file) => !/^model\/P\/(?!con\.)[\w~-]{1,60}\.html$/.test(file))).toEqual([])
})

inChromium('in Chromium', () => {
  const browser = useBrowser()

  test('names and comments stay text on every page, and in the search', async () => {
    const {files, at} = await published(world.folder().write({'a.sysml': HOSTILE.after}))
    for (const file of [...files.keys()].filter((one) => one.endsWith('.html'))) {
      const {page, incidents} = await browser.open(at(file))
      await page.locator('#search').fill('onerror')
      expect(await page.locator('#result-0').innerText()).toContain(HOSTILE.name)
      expect([await page.locator('img').count(), ...incidents]).toEqual([0])
    }
  })
})
