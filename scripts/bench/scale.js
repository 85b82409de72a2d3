// How syson-sync's own time and memory grow with ten times the input. Its own time is the CPU time of its process.
const {readFileSync, writeFileSync} = require('node:fs')
const path = require('node:path')
const {discard} = require('../../dist/syson/project/events')
const {commitAll, folderWith, heading, linked, median, print, run, seconds, watching} = require('./measure')
const {copies, largestFile, renamer, typedParts} = require('./models')
const {timeSaves} = require('./watch')

const PARTS = 50_000

async function usagesFor(url, texts) {
  const [{project, folder}, usages] = [await linked(url, texts), {}]
  const measure = async (title, ...args) => {
    const elapsed = await seconds(async () => (usages[title] = await run(args, folder)))
    usages[title].elapsed = elapsed
  }
  await measure('`check`', 'check')
  await measure('first push', 'push')
  await measure('`status`', 'status')
  await measure('`clone`', 'clone', url, project.id, folderWith())
  const watch = await watching(folder)
  const {times, cpus} = await timeSaves(watch, folder, texts)
  usages['one save in `watch`'] = {cpu: median(cpus), elapsed: median(times), peak: (await watch.stop()).peak}

  commitAll(folder)
  const {file, withMembers} = largestFile(texts)
  writeFileSync(path.join(folder, file), withMembers(['AddedByTheBenchmark']))
  await measure('`review` of an edit', 'review', 'HEAD')
  const rename = await renamer(project)
  await rename('Renamed')
  await measure('`pull` of a rename, onto that edit', 'pull')
  if (!readFileSync(path.join(folder, file), 'utf8').includes('AddedByTheBenchmark'))
    throw new Error('The edit is lost.')
  await measure('`push` of that edit', 'push')
  await discard(project)
  return usages
}

function growth(first, second, digits, unit) {
  return [`${first.toFixed(digits)} → ${second.toFixed(digits)} ${unit}`, (second / first).toFixed(1)]
}

async function scale({url, texts}) {
  const inputs = [
    ['1 → 10 copies of the model', copies(texts, 1), copies(texts, 10)],
    [`${PARTS / 10} → ${PARTS} parts in one file`, typedParts(PARTS / 10), typedParts(PARTS)],
  ]
  for (const [input, smallTexts, largeTexts] of inputs) {
    const [small, large] = [await usagesFor(url, smallTexts), await usagesFor(url, largeTexts)]
    heading(input, 'CPU time', 'ratio', 'peak memory', 'ratio', 'elapsed, with SysON')
    for (const [title, {cpu, peak, elapsed}] of Object.entries(small)) {
      const [waited] = growth(elapsed, large[title].elapsed, 1, 's')
      print(title, ...growth(cpu, large[title].cpu, 2, 's'), ...growth(peak, large[title].peak, 0, 'MB'), waited)
    }
  }
}

module.exports = {scale}
