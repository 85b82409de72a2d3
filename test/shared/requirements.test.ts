import {readdirSync, readFileSync} from 'node:fs'
import {validateXML} from 'xmllint-wasm'
import {check} from '../../src'
import {useServer} from '../support/server'
import {sharedModel, sharedPath} from '../support/shared'
import {exporting, importing} from '../support/sheets'

const world = useServer({live: true})

/** Requirements, headings and relations. A file with several specifications has a heading for each. */
const COUNTS = {
  'reqif/strictdoc-reqif/doors-user.reqif': [0, 3, 0],
  'reqif/strictdoc-reqif/doors-next-cut.reqif': [1, 0, 0],
  'reqif/strictdoc-reqif/polarion-anonymised.reqif': [58, 43, 0],
  'reqif/strictdoc-reqif/polarion.reqifz': [2, 0, 0],
  'reqif/strictdoc-reqif/reqif-studio.reqif': [137, 0, 14],
  'reqif/strictdoc-reqif/strictdoc.reqif': [8, 10, 0],
  'reqif/strictdoc-reqif/forum-tc1000.reqif': [1, 0, 0],
  'reqif/strictdoc-reqif/forum-tc1200.reqif': [44, 0, 0],
  'reqif/strictdoc-reqif/forum-tc1700.reqifz': [2, 0, 1],
  'reqif/strictdoc-reqif/forum-tc1800.reqif': [6, 2, 0],
  'reqif/strictdoc-reqif/forum-tc1801.reqif': [6, 2, 0],
  'reqif/reqifsharp/doors-spielwiese.reqifz': [3, 1, 0],
  'reqif/reqifsharp/pror-traceability.reqif': [16, 5 + 2, 9],
  // Its second relation leads to an object that the file lacks.
  'reqif/reqifsharp/cdp4.reqif': [3, 2, 1],
  'reqif/hoReverse/enterprise-architect.reqifz': [11, 0, 0],
  'sheets/cFE/cFE_FunctionalRequirements.csv': [397, 0, 0],
  'sheets/SpectroNeph/requirements.xlsx': [41, 11, 0],
  // Seven more rows are a legend, and a module with no requirement.
  'sheets/driving-assistance-system/requirements.xlsx': [38, 0, 0],
  // Its last row is a line of dashes.
  'sheets/core-v-verif/CV32E40P_interrupts.xlsx': [72, 0, 0],
  'sheets/strictdoc/input.xlsx': [3, 0, 0],
}

async function requireValidReqif(folder) {
  await exporting(folder, 'out.reqif')
  const schemas = sharedPath('requirements/reqif/reqifsharp/xsd-offline')
  const preload = readdirSync(schemas).map((fileName) => ({
    fileName,
    contents: readFileSync(`${schemas}/${fileName}`, 'utf8'),
  }))
  const [schema] = preload.splice(
    preload.findIndex(({fileName}) => fileName === 'reqif.xsd'),
    1,
  )
  const xml = {fileName: 'out.reqif', contents: folder.read('out.reqif')}
  expect((await validateXML({xml, schema, preload, maxMemoryPages: 4096})).errors).toEqual([])
}

test.each(Object.entries(COUNTS))(
  '%s imports to valid text, and a second import changes nothing',
  async (name, counts) => {
    const [folder, file] = [world.folder(), sharedPath(`requirements/${name}`)]
    const {changes} = await importing(folder, file)
    expect(
      ['requirement', 'heading', 'relation'].map((kind) => changes.filter((one) => one.kind === kind).length),
    ).toEqual(counts)
    expect((await check({cwd: folder.path, env: folder.env})).diagnostics).toEqual([])
    expect(await importing(folder, file)).toMatchObject({files: [], missing: [], conflicts: []})
    await requireValidReqif(folder)
  },
)

test('all of those texts push, and a clone gets them back', async () => {
  const folder = world.folder()
  for (const [at, name] of Object.keys(COUNTS).entries())
    await importing(folder, sharedPath(`requirements/${name}`), {into: `file${at}.sysml`})
  const pushed = await world.pushed(folder.files())
  expect([await pushed.folder.status(), (await world.cloned(pushed.syson)).files()]).toEqual([[], folder.files()])
})

test.each(['apollo', 'vacuum'])('%s comes back byte for byte through each format', async (name) => {
  const files = sharedModel(`models/${name}`)
  const folder = world.folder().write(files)
  for (const format of ['xlsx', 'csv', 'reqif', 'reqifz']) {
    expect((await exporting(folder, `out.${format}`)).requirements).toBeGreaterThan(60)
    expect(await importing(folder, `out.${format}`, {allowDeletion: true})).toMatchObject({files: [], dropped: []})
  }
  expect(folder.files()).toEqual(files)
  await requireValidReqif(folder)
})
