// Runs and times syson-sync as a user does: as a whole process.
const {execFileSync, spawn} = require('node:child_process')
const {on, once} = require('node:events')
const {mkdirSync, mkdtempSync, rmSync, writeFileSync} = require('node:fs')
const os = require('node:os')
const path = require('node:path')
const {createInterface} = require('node:readline')
const {text} = require('node:stream/consumers')
const {Project} = require('../../dist/syson/project/project')
const {Server} = require('../../dist/syson/client/server')

const BIN = path.join(__dirname, '../../bin/run.js')
const scratch = mkdtempSync(path.join(os.tmpdir(), 'syson-sync-bench-'))
const env = {...process.env, SYSON_PROJECT: '', SYSON_CACHE_DIR: path.join(scratch, 'cache')}
const running = new Set()

process.on('exit', () => {
  for (const child of running) child.kill()
  rmSync(scratch, {recursive: true, force: true})
})

const median = (numbers) => numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length / 2)]
const print = (...cells) => console.log(`| ${cells.join(' | ')} |`)

function heading(...cells) {
  console.log()
  print(...cells)
  console.log(`${'|---'.repeat(cells.length)}|`)
}

function folderWith(texts = new Map()) {
  const folder = mkdtempSync(path.join(scratch, 'model-'))
  for (const [file, content] of texts) {
    mkdirSync(path.dirname(path.join(folder, file)), {recursive: true})
    writeFileSync(path.join(folder, file), content)
  }
  return folder
}

function commitAll(folder) {
  const identity = ['-c', 'user.name=Benchmark', '-c', 'user.email=benchmark@example.com']
  for (const args of [['init'], ['add', '--all'], ['commit', '-m', 'Add the model']])
    execFileSync('git', [...identity, ...args], {cwd: folder, stdio: 'ignore'})
}

function start(args, cwd, stdio) {
  const child = spawn(process.execPath, ['--require', path.join(__dirname, 'usage.js'), ...args], {cwd, env, stdio})
  running.add(child.on('close', () => running.delete(child)))
  return child
}

/** Returns the process's `cpu` time in seconds and its `peak` memory in MB. */
async function run(args, cwd) {
  const child = start([BIN, ...args], cwd, ['ignore', 'ignore', 'pipe', 'pipe'])
  const [[code], errors, usage] = await Promise.all([once(child, 'close'), text(child.stderr), text(child.stdio[3])])
  if (code !== 0) throw new Error(`${args.join(' ')} failed:\n${errors}`)
  return JSON.parse(usage)
}

/** Resolves once `watch` is ready. */
async function watching(folder, ...flags) {
  const child = start(['--expose-gc', BIN, 'watch', '--json', ...flags], folder, [
    'ignore',
    'pipe',
    'ignore',
    'pipe',
    'ipc',
  ])
  const lines = on(createInterface(child.stdout), 'line', {close: ['close']})
  const watch = {
    /** Passes over the events that are `skipped`. */
    async expect(name, skipped) {
      const line = (await lines.next()).value?.[0]
      if (line && JSON.parse(line).event === skipped) return watch.expect(name, skipped)
      if (!line || JSON.parse(line).event !== name) throw new Error(`Expected ${name} from watch, and got ${line}`)
    },
    /** With `collects`, `heap` is what a full collection leaves. */
    async usage(collects = false) {
      child.send(collects)
      return (await once(child, 'message'))[0]
    },
    async stop() {
      const usage = await watch.usage()
      child.kill('SIGINT')
      await once(child, 'exit')
      return usage
    },
  }
  await watch.expect('ready')
  return watch
}

async function seconds(work) {
  const begin = performance.now()
  await work()
  return (performance.now() - begin) / 1000
}

function printRow(title, against, ours, theirs, peak) {
  const [first, second] = [median(ours), median(theirs)]
  print(
    title,
    `${first.toFixed(2)} s`,
    against,
    `${second.toFixed(2)} s`,
    (first / second).toFixed(2),
    `${Math.round(peak)} MB`,
  )
}

/** `prepare` is not timed, and gives the two things that are. They take turns. */
async function row(title, against, rounds, prepare) {
  const [ours, theirs, peaks] = [[], [], []]
  for (let round = 0; round < rounds; round++) {
    const {measured, baseline, after} = await prepare()
    ours.push(await seconds(async () => peaks.push((await measured()).peak)))
    theirs.push(await seconds(baseline))
    await after?.()
  }
  printRow(title, against, ours, theirs, Math.max(...peaks))
}

async function newProject(url) {
  const server = new Server({url, timeoutSeconds: 900})
  return new Project(server, await server.createProject('syson-sync benchmark'))
}

/** An empty project, and a folder with these texts that is linked to it. */
async function linked(url, texts) {
  const [project, folder] = [await newProject(url), folderWith(texts)]
  await run(['init', '--url', url, '--project', project.id], folder)
  return {project, folder}
}

const ROUNDS = {slow: 3, quick: 15}

module.exports = {
  commitAll,
  folderWith,
  heading,
  linked,
  median,
  newProject,
  print,
  printRow,
  ROUNDS,
  row,
  run,
  seconds,
  watching,
}
