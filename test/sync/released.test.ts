// A folder and a project as the release with version 1 of every format left them: after two pushes and a commit, with a
// pull that is not committed yet.
import JSZip from 'jszip'
import released from '../fixtures/version-1.json'
import {FILE, INCOMING, set} from '../support/garage'
import {useServer} from '../support/server'

const world = useServer()

async function restored() {
  const zip = new JSZip()
  for (const [file, text] of Object.entries(released.project)) zip.file(file, text)
  const syson = world.adopt(await world.sandbox.importProject(await zip.generateAsync({type: 'nodebuffer'})))
  const here = (text) => text.replaceAll('{URL}', world.url).replaceAll('{PROJECT}', syson.project.id)
  const files = Object.fromEntries(Object.entries(released.folder).map((entry) => entry.map(here)))
  const folder = world.folder({...files, ...released.committed}).commit()
  return {syson, folder: folder.write(files), names: async () => [...(await syson.elements()).keys()]}
}

test('they are in step, and an edit is pushed in place with its notes', async () => {
  const {syson, folder} = await restored()
  const {id} = await syson.find('Car::Battery::cells')
  expect(await folder.status()).toEqual([])
  await set(folder, 'cells', 9).push()
  expect((await syson.find('Car::Battery::cells')).id).toBe(id)
  expect((await world.cloned(syson)).files()).toEqual(folder.files())
  expect([folder.read(FILE), folder.warnings]).toEqual([expect.stringContaining('// The big one.'), []])
})

test('a pull of that release is incoming again when Git takes it away', async () => {
  const {folder, names} = await restored()
  folder.git('checkout', '--', '.')
  expect(await folder.status()).toEqual(INCOMING)
  await folder.replace('tools.sysml', '= 2', '= 3').push()
  expect(await names()).toContain('Car::Gearbox')
})

test('CI merges a commit from a fresh clone', async () => {
  const {syson, folder} = await restored()
  await set(world.folder().cloneOf(folder), 'cells', 9).commit().push({merge: true})
  expect((await world.cloned(syson)).read(FILE)).toMatch(/cells = 9[^]*Gearbox/)
})
