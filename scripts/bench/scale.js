// How syson-sync's own time and memory grow with ten times the input. Its own time is the CPU time of its process.
const {discard} = require('../../dist/syson/events')
const {folderWith, heading, linked, median, print, run, watching} = require('./measure')
const {copies, typedParts} = require('./models')
const {timeSaves} = require('./watch')

const PARTS = 50_000
const PATIENCE = ['--timeout', '900']

async function usagesFor(url, texts, withWatch) {
  const {project, folder} = await linked(url, texts)
  const usages = {'`check`': await run(['check'], folder), 'first push': await run(['push', ...PATIENCE], folder)}
  usages['`status`'] = await run(['status', ...PATIENCE], folder)
  usages['`clone`'] = await run(['clone', url, project.id, folderWith(), ...PATIENCE])
  if (withWatch) {
    const watch = await watching(folder, ...PATIENCE)
    const {cpus} = await timeSaves(watch, folder, texts)
    usages['one save in `watch`'] = {cpu: median(cpus), peak: (await watch.stop()).peak}
  }
  await discard(project)
  return usages
}

async function scale({url, texts}) {
  heading('input', 'syson-sync', 'CPU time', 'at ten times', 'ratio', 'peak memory', 'at ten times', 'ratio')
  const inputs = [
    ['copies of the model', copies(texts, 1), copies(texts, 10), true],
    ['parts in one file', typedParts(PARTS / 10), typedParts(PARTS), false],
  ]
  for (const [input, smallTexts, largeTexts, withWatch] of inputs) {
    const [small, large] = [await usagesFor(url, smallTexts, withWatch), await usagesFor(url, largeTexts, withWatch)]
    for (const [title, {cpu, peak}] of Object.entries(small)) {
      const cells = (first, second, digits, unit) => [
        `${first.toFixed(digits)} ${unit}`,
        `${second.toFixed(digits)} ${unit}`,
        (second / first).toFixed(1),
      ]
      print(input, title, ...cells(cpu, large[title].cpu, 2, 's'), ...cells(peak, large[title].peak, 0, 'MB'))
    }
  }
}

module.exports = {scale}
