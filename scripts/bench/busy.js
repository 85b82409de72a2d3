// `watch` while a colleague works, and while files come and go.
const {once} = require('node:events')
const {readFileSync, renameSync, rmSync, writeFileSync} = require('node:fs')
const http = require('node:http')
const net = require('node:net')
const path = require('node:path')
const {setTimeout: sleep} = require('node:timers/promises')
const {allMembers, subjectOf} = require('../../dist/model/members')
const {emptyPatch} = require('../../dist/model/patch')
const {PatchSender} = require('../../dist/syson/patch/patch-sender')
const {print, printRow, seconds, watching} = require('./measure')
const {largestFile} = require('./models')

const ROUNDS = {saves: 40, files: 7, expressions: 8}
const PAUSE_MS = {colleague: 2000, saves: 1500, files: 3000}
const AGAINST = 'an expression that does nothing'

async function timeExpressions(project) {
  const times = []
  while (times.length < ROUNDS.expressions) {
    await sleep(300)
    times.push(await seconds(() => project.evaluate('aql:1', [])))
  }
  return times
}

/** Passes everything on to SysON, and adds up the seconds that its ZIPs take. */
async function zipTimer(url) {
  const {hostname: host, port} = new URL(url)
  const timer = {seconds: 0}
  const server = http.createServer((request, response) => {
    const start = performance.now()
    if (request.url.startsWith('/api/projects/'))
      response.on('close', () => (timer.seconds += (performance.now() - start) / 1000))
    const {method, headers} = request
    request.pipe(
      http.request({host, port, method, headers, path: request.url}, (reply) =>
        reply.pipe(response.writeHead(reply.statusCode, reply.headers)),
      ),
    )
  })
  server.on('upgrade', (request, socket) => {
    const upstream = net.connect(port, host)
    const headers = Object.entries(request.headers).map(([name, value]) => `${name}: ${value}\r\n`)
    upstream.write(`GET ${request.url} HTTP/1.1\r\n${headers.join('')}\r\n`)
    for (const end of [socket, upstream]) end.on('error', () => end.destroy())
    socket.pipe(upstream).pipe(socket)
  })
  await once(server.listen(0, '127.0.0.1').unref(), 'listening')
  return Object.assign(timer, {url: `http://127.0.0.1:${server.address().port}`})
}

/** Renames one definition after another, in every file but `spared`. Resolves to the new names. */
async function colleague(project, spared, signal) {
  const {documents} = await project.snapshot()
  const definitions = documents
    .filter(({name}) => name !== spared)
    .flatMap(({root}) => allMembers(root).map(subjectOf))
    .filter(({type, attributes}) => type === 'RequirementDefinition' && /^\w+$/.test(attributes.declaredName ?? ''))
  const names = []
  for (const {id, attributes} of definitions) {
    if (signal.aborted) break
    const settings = [{object: id, attribute: 'declaredName', value: `${attributes.declaredName}ByAColleague`}]
    await Promise.all([new PatchSender(project).apply({...emptyPatch(), settings}, []), sleep(PAUSE_MS.colleague)])
    names.push(settings[0].value)
  }
  if (!signal.aborted) throw new Error('The model has too few requirement definitions to keep a colleague busy.')
  return names
}

async function busyRows({url, project, folder, texts}) {
  const [theirs, timer, stop] = [await timeExpressions(project), await zipTimer(url), new AbortController()]
  const watch = await watching(folder, '--pull', '--url', timer.url)
  const {file} = largestFile(texts)
  const renaming = colleague(project, file, stop.signal)
  await sleep(3 * PAUSE_MS.colleague)
  const [ours, before] = [[], timer.seconds]
  const elapsed = await seconds(async () => {
    while (ours.length < ROUNDS.saves) {
      await sleep(PAUSE_MS.saves)
      const {withMembers} = largestFile(new Map([[file, readFileSync(path.join(folder, file), 'utf8')]]))
      const text = withMembers([`AddedByTheBenchmark${ours.length}`])
      writeFileSync(path.join(folder, file), text)
      ours.push(await seconds(() => watch.expect('pushed', 'pulled')))
    }
  })
  const share = (timer.seconds - before) / elapsed
  stop.abort()
  const names = await renaming
  const lacking = () => {
    const all = [...texts.keys()].map((one) => readFileSync(path.join(folder, one), 'utf8')).join()
    return names.filter((name) => !all.includes(name)).length
  }
  for (let waited = 0; waited < 60 && lacking() > 0; waited++) await sleep(1000)
  const {peak} = await watch.stop()
  printRow(
    '`watch --pull`, a save beside a colleague',
    AGAINST,
    ours,
    [...theirs, ...(await timeExpressions(project))],
    peak,
  )
  print('the slowest of those saves', `${Math.max(...ours).toFixed(2)} s`, '', '', '', '')
  print(
    `its ZIPs, with ${lacking()} of ${names.length} edits left unpulled`,
    '',
    'the time that passed',
    `${elapsed.toFixed(0)} s`,
    share.toFixed(2),
    '',
  )
}

async function fileRows({project, folder}) {
  const theirs = await timeExpressions(project)
  const watch = await watching(folder)
  const [first, second] = ['added.sysml', 'renamed.sysml'].map((name) => path.join(folder, name))
  const steps = {
    adding: () => writeFileSync(first, 'package AddedByTheBenchmark { part def Bolt; }\n'),
    renaming: () => renameSync(first, second),
    deleting: () => rmSync(second),
  }
  const times = {adding: [], renaming: [], deleting: []}
  for (let round = 0; round < ROUNDS.files; round++) {
    for (const [name, step] of Object.entries(steps)) {
      await sleep(PAUSE_MS.files)
      step()
      times[name].push(await seconds(() => watch.expect('pushed')))
    }
  }
  const {peak} = await watch.stop()
  theirs.push(...(await timeExpressions(project)))
  for (const [name, ours] of Object.entries(times)) printRow(`\`watch\`, ${name} a file`, AGAINST, ours, theirs, peak)
}

module.exports = {busyRows, fileRows}
