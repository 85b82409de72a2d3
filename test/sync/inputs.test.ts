// Kinds of input that SysON's users report as lost or misread.
import {namingReference, ownedThrough, relationshipsOf, subtree} from '../../src/model/element'
import {subjectOf} from '../../src/model/members'
import {nameOf} from '../../src/model/names'
import {checkTexts} from '../../src/sysml/validate/check'
import {Resolver} from '../../src/sysml/compile/resolver'
import {printDocument} from '../../src/sysml/print/printer'
import {linkLibrary} from '../../src/syson/library/library'
import {dump, fixture, LIBRARY, asStored} from '../support/models'
import {useServer} from '../support/server'

const world = useServer()
const inputs = (...names) => Object.fromEntries(names.map((name) => [`${name}.sysml`, fixture(`inputs/${name}.sysml`)]))
const targetsOf = (element, type) => relationshipsOf(element, type).map((one) => subjectOf(namingReference(one).target))

/** Pushes, and checks that a clone has the same text. `printed` is what the stored model alone prints as. */
async function stored(...names) {
  const files = inputs(...names)
  const {syson, folder} = await world.pushed(files)
  expect((await world.cloned(syson)).files()).toEqual(files)
  const roots = await syson.roots()
  expect(dump(roots)).toEqual(dump(asStored(files)))
  linkLibrary(roots, {roots: LIBRARY, byId: new Map(subtree(LIBRARY[0]).map((one) => [one.id, one]))})
  const printed = roots.map((root) => printDocument(root, new Resolver(roots, LIBRARY), () => undefined)).join('')
  return {elements: await syson.elements(), warnings: folder.warnings, printed, syson}
}

test('a name with an apostrophe is kept, exposed, and costs nothing after it', async () => {
  const {elements, printed} = await stored('apostrophe-in-name')
  expect(targetsOf(elements.get('Harbour::tour'), 'MembershipExpose').map(nameOf)).toEqual(["captain's cabin"])
  expect(elements.has('Harbour::MustSurvive')).toBe(true)
  expect(printed).toContain("expose 'pilot boat'::'captain\\'s cabin';")
})

test('assign, if, send and a transition are stored and printed', async () => {
  const {printed, warnings} = await stored('assign-if-and-send')
  expect(warnings).toEqual([])
  for (const text of [
    'assign firings := firings + 1;',
    'then if firings > 40 {',
    'send notice via alarm;',
    'accept Overheat then cold;',
  ])
    expect(printed).toContain(text)
})

test('an invalid line is named and stops the push, and can be skipped without losing what follows', async () => {
  const syson = await world.project()
  const folder = await world.linked(syson, inputs('invalid-on-line-4'))
  await expect(folder.push()).rejects.toMatchObject({exitCode: 3, diagnostics: [{line: 4, column: 30}]})
  expect(await syson.documents()).toEqual([])
  await folder.push({skipInvalid: true})
  expect([...(await syson.elements()).keys()]).toEqual(['Lift', 'Lift::Cabin', 'Lift::Counterweight'])
})

test('a library package beside a model leaves both in one document', async () => {
  const {elements} = await stored('library-beside-model')
  expect([...elements].map(([name, {type}]) => `${type} ${name}`)).toEqual([
    'PartUsage workshop',
    'PartUsage workshop::lathe',
    'LibraryPackage Fasteners',
    'PartDefinition Fasteners::Rivet',
  ])
})

test('the values of metadata are stored as redefinitions, and printed', async () => {
  const {elements, printed} = await stored('metadata-values')
  const ticket = elements.get('Inspection::valve::ticket')
  expect(targetsOf(ticket, 'Redefinition')).toEqual([elements.get('Inspection::Checked::ticket')])
  expect(ownedThrough(ticket, 'FeatureValue')[0].attributes.value).toBe('QA-77')
  expect(printed).toMatch(/@Checked \{\s+ticket = "QA-77";\s+station = "bench two";/)
})

test('a package in two files stays two, with names found in both, and check says so', async () => {
  const {elements} = await stored('same-package-a', 'same-package-b')
  expect(targetsOf(elements.get('Visit'), 'MembershipImport').map(nameOf)).toEqual(['Otter', 'Heron'])
  expect(checkTexts(new Map(Object.entries(inputs('same-package-a', 'same-package-b'))), LIBRARY)).toMatchObject([
    {code: 'split-package', file: 'same-package-b.sysml', line: 1},
  ])
})

test('an unknown unit is a warning, and its constraint is stored all the same', async () => {
  const {elements, warnings} = await stored('unknown-unit')
  expect(warnings.map(({line, message}) => `${line} ${message}`)).toEqual([
    '4 cannot find hookLoad',
    '4 cannot find kg',
  ])
  expect(
    subtree(elements.get('Crane::loadLimit')).flatMap(({attributes}) => attributes.operator ?? attributes.value ?? []),
  ).toEqual(['<=', '[', 250])
})

test('a view without a diagram keeps what it exposes, so that a diagram made of it shows that', async () => {
  const {syson} = await stored('view-without-diagram')
  const nodes = await syson.nodes(await syson.draw('Orchard::overview', 'overview'))
  expect(nodes.map(({label}) => label).sort()).toEqual(['«part def»\nTree', '«part»\napple : Tree'])
})
