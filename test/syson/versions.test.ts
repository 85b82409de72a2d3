// Other versions of SysON, and users with fewer rights: the sandbox behind a proxy that answers as those do.
import {randomUUID} from 'node:crypto'
import {clone} from '../../src'
import {createElement} from '../../src/model/element'
import {SandboxProject} from '../../src/sandbox/project'
import {preview} from '../../src/sync/preview'
import {own} from '../../src/sysml/syntax/shapes'
import {metamodelRows} from '../../src/syson/client/probe'
import {readProjectZip} from '../../src/syson/project/project-zip'
import {summary} from '../support/folder'
import {toPilotShapes} from '../support/pilot-shapes'
import {startProxy} from '../support/proxy'
import {useServer} from '../support/server'

const world = useServer()
const FILES = {'a.sysml': 'package A {\n    attribute m : ScalarValues::Real;\n}\n'}
const PROBE = 'aql:let kinds'
const REFUSED = {data: {evaluateExpression: {__typename: 'ErrorPayload', messages: [{body: 'Unauthorized'}]}}}
const rows = (value) => ({
  data: {evaluateExpression: {__typename: 'EvaluateExpressionSuccessPayload', result: {value}}},
})
const rights = (capabilities) => ({
  data: {viewer: {project: {capabilities: {canEdit: true, canDownload: true, ...capabilities}}}},
})
let proxy

beforeEach(async () => (proxy = await startProxy(world.url)))
afterEach(() => proxy.close())

/** For each text that a request may hold: the status or the JSON that it then gets. */
function answering(answers) {
  proxy.intercept = ({request: {method, url, body}, response}) => {
    const [, answer] = Object.entries(answers).find(([text]) => `${method} ${url} ${body}`.includes(text)) ?? []
    return (
      answer && (typeof answer === 'number' ? response.writeHead(answer).end() : response.end(JSON.stringify(answer)))
    )
  }
}

async function madeInSyson() {
  const syson = await world.project()
  await syson.project.createDocument('a.sysml')
  await syson.insert('Package1', 'attribute m : ScalarValues::Real;')
  return syson
}

test.each([
  [
    'cannot tell IDs, as 2025.10',
    {[PROBE]: rows(['fragment ', ...metamodelRows()])},
    /older than 2025.12: its expressions/,
  ],
  [
    'has another metamodel',
    {[PROBE]: rows(['fragment x', ...metamodelRows().filter((row) => row !== 'class FlowUsage')])},
    /lacks the class FlowUsage/,
  ],
  [
    'has no expressions',
    {__schema: {data: {__schema: {types: [{name: 'Mutation', fields: [{name: 'undo'}]}]}}}},
    /older than 2025.12: it cannot evaluate/,
  ],
  ['denies edits', {evaluateExpression: REFUSED, capabilities: rights({canEdit: false})}, /does not let you edit/],
  [
    'denies downloads',
    {'GET /api/projects/': 404, capabilities: rights({canDownload: false})},
    /does not let you download/,
  ],
])('a server that %s is refused by clone, push and doctor, with nothing written', async (_, answers, cause) => {
  const syson = await madeInSyson()
  const linked = (await world.linked(syson, {}, proxy.url)).write({'b.sysml': 'package B;'})
  const [parent, before] = [world.folder(), await syson.objects()]
  answering(answers)
  await expect(
    clone({cwd: parent.path, env: world.env, url: proxy.url, project: syson.project.id, directory: 'model'}),
  ).rejects.toThrow(cause)
  await expect(linked.push()).rejects.toThrow(cause)
  expect(await linked.run('doctor')).toMatchObject({code: 4, stdout: expect.stringMatching(cause)})
  expect([parent.has('model'), await syson.objects()]).toEqual([false, before])
})

test('an old server is refused by the clone of an empty project too', async () => {
  const [{project}, parent] = [await world.project(), world.folder()]
  answering({[PROBE]: rows(['fragment ', ...metamodelRows()])})
  const cloning = clone({cwd: parent.path, env: world.env, url: proxy.url, project: project.id, directory: 'model'})
  await expect(cloning).rejects.toThrow(/older than 2025.12/)
  expect(parent.has('model')).toBe(false)
})

test('someone who may not edit can still clone what was pushed', async () => {
  const {syson} = await world.pushed(FILES)
  answering({evaluateExpression: REFUSED, capabilities: rights({canEdit: false})})
  const folder = world.folder()
  await clone({
    cwd: folder.path,
    env: world.env,
    url: proxy.url,
    project: syson.project.id,
    directory: '.',
    listChanges: false,
  })
  expect(folder.files()).toEqual(FILES)
})

test('a preview that SysON did not delete is not called deleted', async () => {
  const link = await (await world.linked((await world.pushed(FILES)).syson, FILES, proxy.url)).link()
  world.adopt(await preview(link, {branch: 'b'}))
  answering({'DELETE ': 204})
  await expect(preview(link, {branch: 'b', delete: true})).rejects.toThrow('did not delete')
})

test('the library is fetched again when the schema has changed, and only then', async () => {
  const folder = await world.linked(await madeInSyson(), {}, proxy.url)
  const fetches = async () =>
    (await folder.status()) && proxy.requests.filter(({body}) => body.includes('aql:let own')).length
  expect([await fetches(), await fetches()]).toEqual([1, 1])
  answering({__schema: {data: {__schema: {types: [{name: 'Palette', fields: null}]}}}})
  expect(await fetches()).toBe(2)
})

test('a class and a feature of a newer server are named, and a push leaves them as they are', async () => {
  const {syson} = await world.pushed(FILES)
  await syson.edit(([root]) => {
    const holder = root.relationships[0].elements[0]
    holder.attributes.isNovel = true
    own(holder, 'OwningMembership', createElement('NovelUsage', {declaredName: 'n'}))
  })
  const folder = await world.cloned(syson)
  expect([folder.files(), folder.warnings[0]]).toEqual([
    FILES,
    expect.stringContaining('feature isNovel, class NovelUsage'),
  ])
  await folder.write({'a.sysml': 'package B {\n    part p;\n}\n'}).push()
  expect([(await syson.find('B')).unknown, (await syson.find('B::n')).type]).toEqual([['isNovel'], 'NovelUsage'])
})

test('where the menu does not tell that a document is read-only, a write that SysON forgot does', async () => {
  const syson = await madeInSyson()
  const folder = await world.linked(syson, {}, proxy.url)
  await folder.pull()
  const zip = await syson.project.download()
  proxy.intercept = ({request: {url, body}, response}) =>
    (url.startsWith('/api/projects/') && response.end(zip)) ||
    (body.includes('contextMenu') &&
      response.end(JSON.stringify({errors: [{message: "Field 'contextMenu' is undefined"}]})))
  await expect(folder.replace('a.sysml', ' m ', ' n ').push()).rejects.toThrow('a.sysml is read-only in SysON')
  expect(await folder.status()).toMatchObject([{local: 'modified', remote: 'unchanged'}])
})

/** A copy of a project, as a later SysON would have stored it. */
async function storedAs(syson, change) {
  const {documents, diagrams} = await readProjectZip(await syson.project.download())
  change({root: documents[0].root, diagrams})
  const stored = new SandboxProject('Later', {roots: [], byId: new Map()}, documents, diagrams)
  return world.adopt(await world.sandbox.importProject(await stored.zip()))
}

test('a representation of an unknown kind is named once, and no push or pull touches it', async () => {
  const first = (await world.pushed({'a.sysml': 'package A {\n    part def B;\n}\n'})).syson
  const editor = {
    id: randomUUID(),
    name: 'A as text',
    targetId: await first.idOf('A'),
    content: {kind: 'text', caret: 7},
  }
  const syson = await storedAs(first, ({diagrams}) => diagrams.push(editor))
  const folder = await world.linked(syson, {'.sysonrc': '{"diagrams": "diagrams"}'})
  await folder.pull()
  await folder.replace('a.sysml', 'A {', 'Z {').push({force: true})
  await folder.pull()
  expect(folder.warnings).toEqual([expect.stringMatching(/^"A as text" in SysON is neither a diagram nor a table/)])
  expect([folder.has('diagrams'), (await syson.project.snapshot()).diagrams]).toEqual([false, [editor]])
})

test('an import that the server adds by itself arrives as text, and is not taken out again', async () => {
  const {syson, folder} = await world.pushed({
    'a.sysml': 'package A {\n    // Dry.\n    attribute m = 2 [SI::kg];\n}\n',
  })
  await syson.insert('A', 'private import SI::*;')
  await folder.sync()
  expect(folder.read('a.sysml')).toMatch(
    /^(?=[^]*\n {4}private import SI::\*;\n)[^]*\/\/ Dry\.\n {4}attribute m = 2 \[SI::kg\];/,
  )
  expect([await folder.status(), (await folder.push()).applied]).toEqual([[], false])
})

test("elements in the shapes of OMG's pilot pull to the same text as the importer's, and can be edited", async () => {
  const text = `package P {
    port def Plug;
    item def Go { attribute speed; }
    calc def Twice { in x; }
    part car { port plug : Plug; ref part driver; ref order = new Go(speed = 1 + 2); attribute four = Twice(x = 2); }
    state modes { state off; state on; transition first off accept Go then on; }
}`
  const imported = await madeInSyson()
  await imported.insert('Package1', text)
  const piloted = await storedAs(imported, ({root}) => toPilotShapes(root))
  const [expected, folder] = [await world.cloned(imported), await world.cloned(piloted)]
  expect([folder.files(), folder.warnings, await folder.status()]).toEqual([expected.files(), [], []])

  const {id} = await piloted.find('Package1::P::car::order')
  const {changes} = await folder.replace('a.sysml', 'order', 'command').replace('a.sysml', 'x = 2', 'x = 3').push()
  expect([summary(changes).length, (await piloted.find('Package1::P::car::command')).id]).toEqual([2, id])
  expect((await world.cloned(piloted)).files()).toEqual(folder.files())
})
