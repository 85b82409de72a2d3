import {readFileSync} from 'node:fs'
import {summary, until} from '../support/folder'
import {useServer} from '../support/server'
import {batmobile, restored, sharedModel, sharedPath, standardLibrary} from '../support/shared'

const world = useServer({live: true, library: standardLibrary})
const APOLLO = sharedModel('models/apollo')

function changedObjects(before, after) {
  const ids = [...new Set([...Object.keys(before), ...Object.keys(after)])]
  return ids
    .filter((id) => JSON.stringify(before[id]) !== JSON.stringify(after[id]))
    .map((id) => [before[id], after[id]])
}

test('Apollo goes in whole, comes back as the same text, and follows edits from both sides', async () => {
  const syson = await world.project()
  const folder = await world.linked(syson, APOLLO)
  expect(await folder.run('push')).toMatchObject({code: 0, stderr: ''})

  // Counted from the text alone, without the parser.
  const code = Object.values(APOLLO)
    .join('\n')
    .replace(/\/\*[^]*?\*\/|\/\/.*|"[^"]*"/g, '')
  const definitions = Object.values(await syson.objects()).filter(({type}) => /^(?!Conjugated).*Definition$/.test(type))
  expect(definitions).toHaveLength(code.match(/\bdef\b/g).length)
  expect(
    [...(await syson.elements()).keys()].filter((name) => name.startsWith('AstronautsPackage::')).length,
  ).toBeGreaterThan(10)
  expect(await folder.run('push', '--json').then(({stdout}) => JSON.parse(stdout))).toMatchObject({
    applied: false,
    files: [],
  })
  expect(await folder.run('status', '--json').then(({stdout}) => JSON.parse(stdout))).toEqual({files: []})
  const elsewhere = world.folder()
  expect((await elsewhere.run('clone', world.url, syson.project.id, '.')).code).toBe(0)
  expect(Object.keys(APOLLO)).toHaveLength(28)
  expect(elsewhere.files()).toEqual(APOLLO)

  await syson.rename('CoSMAPackage::MassedThing', 'Massive')
  expect((await folder.run('pull')).code).toBe(0)
  const renamed = Object.entries(APOLLO).map(([file, text]) => [
    file,
    text.replace(/(?<=(def|:>|:|specializes|,) ?)MassedThing\b/g, 'Massive'),
  ])
  expect(folder.files()).toEqual(Object.fromEntries(renamed))

  const watch = folder.start(['watch', '--json'])
  try {
    await watch.event('ready')
    folder.replace('CoSMA/CoSMAPackage.sysml', 'package CoSMAPackage {', 'package CoSMAPackage { part def Saved;')
    expect(summary((await watch.event('pushed')).changes)).toEqual(['added CoSMAPackage::Saved'])
  } finally {
    watch.child.kill('SIGINT')
  }
  expect((await watch.done).code).toBe(0)
  expect((await syson.find('CoSMAPackage::Saved')).type).toBe('PartDefinition')
})

test('a clone of Apollo keeps the edits of both sides through sync, watch --pull and push --merge', async () => {
  const {syson} = await world.pushed(APOLLO)
  const folder = world.folder()
  expect((await folder.run('clone', world.url, syson.project.id, '.')).code).toBe(0)
  const file = 'CoSMA/CoSMAPackage.sysml'
  const add = (name) => folder.replace(file, 'package CoSMAPackage {', `package CoSMAPackage { part def ${name};`)
  folder.commit()

  add('Synced')
  await syson.rename('CoSMAPackage::MassedThing', 'Massive')
  expect((await folder.run('sync')).code).toBe(0)
  expect(folder.read(file)).toContain('def Massive')
  folder.commit()

  const watch = folder.start(['watch', '--pull', '--json'])
  try {
    await watch.event('ready')
    add('Saved')
    expect(summary((await watch.event('pushed')).changes)).toEqual(['added CoSMAPackage::Saved'])
    await syson.rename('CoSMAPackage::Synced', 'Renamed')
    await until(() => folder.read(file).includes('part def Renamed;'))
  } finally {
    watch.child.kill('SIGINT')
  }
  expect((await watch.done).code).toBe(0)

  // The job's commit still has `Saved`, which a colleague has renamed since.
  const job = world.folder().cloneOf(add('Merged').commit())
  await syson.rename('CoSMAPackage::Saved', 'Later')
  expect((await job.run('push', '--merge')).code).toBe(0)
  expect((await folder.run('sync')).code).toBe(0)
  expect(folder.read(file)).toContain('{ part def Merged; part def Later; part def Renamed;')
  expect((await world.cloned(syson)).files()).toEqual(folder.files())
})

test('Batmobile clones to valid text, pushes back unchanged, and takes an edit of just one value', async () => {
  const syson = await batmobile(world)
  const before = await syson.objects()
  const folder = await world.cloned(syson)
  const [file] = Object.keys(folder.files())
  // The model's one concern has a stakeholder before any subject.
  const {diagnostics} = JSON.parse((await folder.run('check', '--json')).stdout)
  expect(diagnostics).toMatchObject([{severity: 'warning', code: 'subject-first'}])
  expect(folder.read(file)).toContain('\n        part wheels : Wheel[4];\n')

  expect((await folder.push()).changes).toEqual([])
  expect(await syson.objects()).toEqual(before)

  await folder.replace(file, '= 230 [', '= 250 [').push()
  expect(changedObjects(before, await syson.objects())).toMatchObject([
    [{attributes: {value: 230}}, {attributes: {value: 250}}],
  ])
  expect((await syson.project.snapshot()).diagrams).toHaveLength(1)
})

test('vacuum is refused for its bad statements, and with --skip-invalid goes in without just those', async () => {
  const syson = await world.project()
  const folder = await world.linked(syson, sharedModel('models/vacuum'))
  expect((await folder.run('push')).code).toBe(3)
  expect(await syson.documents()).toEqual([])

  const {code, stderr} = await folder.run('push', '--skip-invalid')
  expect(code).toBe(0)
  const file = 'model/AnalysisCases.sysml'
  const bad = /(?<=return [^;{]*\{\s*)return [^;]*;/g
  const lines = [...folder.read(file).matchAll(bad)].map(({index}) =>
    String(folder.read(file).slice(0, index).split('\n').length),
  )
  expect(lines).toHaveLength(7)
  expect(stderr.match(/(?<=AnalysisCases\.sysml:)\d+(?=:\d+: warning: left out)/g)).toEqual(lines)
  expect((await world.cloned(syson)).files()).toEqual({
    ...folder.files(),
    [file]: folder.read(file).replace(bad, ''),
  })
})

test('the files that were uploaded by hand are adopted with no element lost', async () => {
  const name = 'omg-examples/Mass Roll-up Example'
  const syson = await restored(world, readFileSync(sharedPath(`imported/${name}/project.zip`)))
  const before = await syson.objects()
  const files = Object.fromEntries(
    Object.entries(sharedModel(`models/${name}`)).map(([file, text]) => [`model/${file}`, text]),
  )
  const folder = await world.linked(syson, files)
  expect(await folder.status()).toEqual([])
  await folder.push()
  expect(Object.keys(await syson.objects())).toEqual(Object.keys(before))
  expect((await world.cloned(syson)).files()).toEqual(
    Object.fromEntries(Object.entries(files).map(([file, text]) => [file, text.replaceAll('\r\n', '\n')])),
  )

  const [last] = Object.keys(files).filter((file) => file.includes('Vehicles'))
  await folder.remove(last).push()
  expect(await syson.documents()).toHaveLength(Object.keys(files).length - 1)
})
