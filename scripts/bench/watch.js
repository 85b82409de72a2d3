// `watch` in both directions, and over many saves.
const {once} = require('node:events')
const {writeFileSync} = require('node:fs')
const path = require('node:path')
const {setTimeout: sleep} = require('node:timers/promises')
const {watch: watchFiles} = require('chokidar')
const {heading, print, printRow, seconds, watching} = require('./measure')
const {largestFile, renamer} = require('./models')

const ROUNDS = {saves: 15, renames: 15, soak: 1000}
const PAUSE_MS = 300

/** Gives a function that saves the largest file with these members added, and waits for the push. */
function saver(watch, folder, texts) {
  const {file, withMembers} = largestFile(texts)
  return (names) => {
    writeFileSync(path.join(folder, file), withMembers(names))
    return watch.expect('pushed')
  }
}

/** Each save adds one more member. Returns how long each took, and the CPU time that `watch` spent on it. */
async function timeSaves(watch, folder, texts) {
  const [save, names, times, cpus] = [saver(watch, folder, texts), [], [], []]
  while (names.length < ROUNDS.saves) {
    names.push(`AddedByTheBenchmark${names.length}`)
    await sleep(PAUSE_MS)
    const before = await watch.usage()
    times.push(await seconds(() => save(names)))
    cpus.push((await watch.usage()).cpu - before.cpu)
  }
  await save([])
  return {times, cpus}
}

async function saveRow({project, folder, texts}) {
  // An expression counts as a colleague's edit, after which `watch` reads the project. So these do not take turns.
  const theirs = []
  const timeExpressions = async () => {
    for (let round = 0; round < ROUNDS.saves / 2; round++) {
      await sleep(PAUSE_MS)
      theirs.push(await seconds(() => project.evaluate('aql:1', [])))
    }
  }
  await timeExpressions()
  const watch = await watching(folder)
  const {times} = await timeSaves(watch, folder, texts)
  const {peak} = await watch.stop()
  await timeExpressions()
  printRow('`watch`, save to `pushed`', 'an expression that does nothing', times, theirs, peak)
}

async function pullRow({project, folder}) {
  const rename = await renamer(project)
  const [watch, ours, theirs] = [await watching(folder, '--pull'), [], []]
  const files = watchFiles(folder, {
    ignoreInitial: true,
    atomic: false,
    ignored: (file) => path.basename(file).startsWith('.'),
  })
  await once(files, 'ready')
  for (let round = ROUNDS.renames - 1; round >= 0; round--) {
    let writtenAt
    files.removeAllListeners('all').on('all', () => (writtenAt = performance.now()))
    const sentAt = performance.now()
    await rename(`Renamed${round}`)
    const renamedAt = performance.now()
    await watch.expect('pulled')
    // Long enough for the last file's event, and for `watch` to rest after its read.
    await sleep(2 * (performance.now() - sentAt))
    ours.push((writtenAt - renamedAt) / 1000)
    theirs.push(await seconds(() => project.download()))
  }
  await files.close()
  printRow('`watch --pull`, rename to last file written', 'one ZIP download', ours, theirs, (await watch.stop()).peak)
}

/** The saves add a member and take it away again, so that the model does not grow. */
async function soak({folder, texts}) {
  const watch = await watching(folder)
  const save = saver(watch, folder, texts)
  heading('saves in `watch`', 'heap after a collection', 'peak memory')
  for (let count = 1; count <= ROUNDS.soak; count++) {
    await save(count % 2 === 1 ? [`AddedByTheBenchmark${count}`] : [])
    if (![100, ROUNDS.soak / 2, ROUNDS.soak].includes(count)) continue
    const {heap, peak} = await watch.usage(true)
    print(count, `${heap.toFixed(1)} MB`, `${Math.round(peak)} MB`)
  }
  await watch.stop()
}

module.exports = {pullRow, saveRow, soak, timeSaves}
