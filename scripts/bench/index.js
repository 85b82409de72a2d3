// Times whole syson-sync processes beside what each is compared with, taking turns, and prints medians and ratios.
const {execFileSync, spawn} = require('node:child_process')
const {once} = require('node:events')
const {appendFileSync, cpSync, mkdtempSync, rmSync} = require('node:fs')
const os = require('node:os')
const path = require('node:path')
const {text} = require('node:stream/consumers')
const {dependenciesFirst} = require('../../dist/cookbook/documents')
const {compile} = require('../../dist/sysml/compile/compile')
const {RestModel} = require('../../dist/syson/rest-model')
const {discard} = require('../../dist/syson/events')
const {Project} = require('../../dist/syson/project')
const {Server} = require('../../dist/syson/server')
const {Folder} = require('../../dist/workspace/folder')

const BIN = path.join(__dirname, '../../bin/run.js')
const ROUNDS = {slow: 3, quick: 7}
const scratch = mkdtempSync(path.join(os.tmpdir(), 'syson-sync-bench-'))
const env = {...process.env, SYSON_PROJECT: '', SYSON_CACHE_DIR: path.join(scratch, 'cache')}
const median = (numbers) => numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length / 2)]
const freshFolder = () => mkdtempSync(path.join(scratch, 'model-'))

function copyOf(model) {
  const folder = freshFolder()
  cpSync(model, folder, {
    recursive: true,
    filter: (file) => !/^(\.git|\.syson.*|syson-manifest\.json)$/.test(path.basename(file)),
  })
  return folder
}

/** Returns the process's peak memory in MB. */
async function node(args, cwd = scratch) {
  const child = spawn(process.execPath, ['--require', path.join(__dirname, 'peak-memory.js'), ...args], {
    cwd,
    env,
    stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
  })
  const [[code], errors, peak] = await Promise.all([once(child, 'close'), text(child.stderr), text(child.stdio[3])])
  if (code !== 0) throw new Error(`${args.slice(1).join(' ')} failed:\n${errors}`)
  return Number(peak) / 1024
}

/** `prepare` is not timed, and gives the two things that are. */
async function row(title, against, rounds, prepare) {
  const [ours, theirs, peaks] = [[], [], []]
  const timed = async (times, work) => {
    const start = performance.now()
    const result = await work()
    times.push((performance.now() - start) / 1000)
    return result
  }
  for (let round = 0; round < rounds; round++) {
    const {measured, baseline, after} = await prepare()
    peaks.push(await timed(ours, measured))
    await timed(theirs, baseline)
    await after?.()
  }
  const [first, second] = [median(ours), median(theirs)]
  console.log(
    `| ${title} | ${first.toFixed(2)} s | ${against} | ${second.toFixed(2)} s | ${(first / second).toFixed(2)} | ${Math.round(Math.max(...peaks))} MB |`,
  )
}

async function serverRows(url, model) {
  const server = new Server({url})
  const {texts} = await new Folder(model).list()
  const order = dependenciesFirst(compile(texts, []))
  const create = async () => new Project(server, await server.createProject('syson-sync benchmark'))
  const linked = async () => {
    const [project, folder] = [await create(), copyOf(model)]
    await node([BIN, 'init', '--url', url, '--project', project.id], folder)
    return {project, folder}
  }
  // This push also fills the library cache.
  const {project, folder} = await linked()
  console.log(`| first push, with an empty cache | | | | | ${Math.round(await node([BIN, 'push'], folder))} MB |`)

  await row('first push', 'uploading the files', ROUNDS.slow, async () => {
    const [ours, theirs] = [await linked(), await create()]
    const baseline = async () => {
      for (const file of order) await new RestModel(theirs).upload(file.replaceAll('/', '__'), texts.get(file), false)
    }
    return {
      measured: () => node([BIN, 'push'], ours.folder),
      baseline,
      after: () => Promise.all([ours.project, theirs].map(discard)),
    }
  })
  const {documents} = await project.snapshot()
  const exportAll = async () => {
    for (const {id} of documents) await new RestModel(project).exportText(id)
  }
  await row('`clone`', 'exporting each document', ROUNDS.slow, () => ({
    measured: () => node([BIN, 'clone', url, project.id, freshFolder()]),
    baseline: exportAll,
  }))
  for (const command of ['status', 'pull', 'push']) {
    await row(`\`${command}\`, nothing to do`, 'one ZIP download', ROUNDS.quick, () => ({
      measured: () => node([BIN, command], folder),
      baseline: () => project.download(),
    }))
  }
  await discard(project)
}

/** Reviews a new definition in the largest file. */
async function reviewRow(model) {
  const folder = copyOf(model)
  for (const args of [['init'], ['add', '--all'], ['commit', '-m', 'Add the model']]) {
    execFileSync('git', ['-c', 'user.name=Benchmark', '-c', 'user.email=benchmark@example.com', ...args], {
      cwd: folder,
      stdio: 'ignore',
    })
  }
  const [[largest]] = [...(await new Folder(folder).list()).texts].sort(([, a], [, b]) => b.length - a.length)
  appendFileSync(path.join(folder, largest), '\npart def AddedByTheBenchmark;\n')
  await row('`review` of one edit', '`check`', ROUNDS.quick, () => ({
    measured: () => node([BIN, 'review', 'HEAD'], folder),
    baseline: () => node([BIN, 'check'], folder),
  }))
}

async function main([argument]) {
  if (!argument) throw new Error('Name a folder of models: npm run bench -- FOLDER')
  const model = path.resolve(process.env.INIT_CWD ?? '.', argument)
  console.log(
    `${os.cpus().length} x ${os.cpus()[0].model}, ${Math.round(os.totalmem() / 2 ** 30)} GB, Node ${process.version}\n`,
  )
  console.log('| syson-sync | time | against | time | ratio | peak memory |\n|---|---|---|---|---|---|')
  if (process.env.SYSON_URL) await serverRows(process.env.SYSON_URL, model)
  await reviewRow(model)
  for (const command of ['check', '--version']) {
    await row(`\`${command}\``, '`node -e 0`', ROUNDS.quick, () => ({
      measured: () => node([BIN, command], model),
      baseline: () => node(['-e', '0']),
    }))
  }
}

main(process.argv.slice(2))
  .catch(({message}) => {
    console.error(message)
    process.exitCode = 1
  })
  .finally(() => rmSync(scratch, {recursive: true, force: true}))
