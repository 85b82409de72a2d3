// What a command costs is mostly SysON's time, so the requests are counted in place of timing them.
import {clone} from '../../src'
import {ROVER} from '../support/folder'
import {startProxy} from '../support/proxy'
import {useServer} from '../support/server'

const world = useServer()

function kindOf({url, body}) {
  if (url.startsWith('/api/projects/')) return 'ZIP'
  if (url.startsWith('/api/rest/projects')) return 'look-up'
  return /\{ (createDocument|evaluateExpression)\(/.exec(body)?.[1] ?? 'query'
}

test('each command makes only the requests that it needs', async () => {
  await world.pushed(ROVER)
  const [syson, proxy] = [await world.project(), await startProxy(world.url)]
  const requestsOf = async (work) => {
    proxy.requests.length = 0
    await work()
    return proxy.requests.map(kindOf)
  }
  try {
    const folder = await world.linked(syson, ROVER, proxy.url)
    const [read, expression] = [['look-up', 'ZIP'], 'evaluateExpression']
    const documents = Object.keys(ROVER).map(() => 'createDocument')
    // The queries give the editing context and the schema.
    const queries = ['query', 'query']
    // The expressions probe the server, give the library and the new roots, and apply the patch. A query then finds a stamp.
    expect(await requestsOf(() => folder.push())).toEqual([
      ...read,
      ...queries,
      expression,
      expression,
      ...documents,
      expression,
      expression,
      'query',
    ])
    for (const command of ['status', 'pull', 'push']) expect(await requestsOf(() => folder[command]())).toEqual(read)
    folder.replace('powertrain.sysml', '= 8', '= 9')
    expect(await requestsOf(() => folder.push())).toEqual([...read, ...queries, expression, 'query'])
    const options = {url: proxy.url, project: syson.project.id, cwd: world.folder().path, env: world.env}
    expect(await requestsOf(() => clone(options))).toEqual([...read, ...queries])
  } finally {
    await proxy.close()
  }
})
