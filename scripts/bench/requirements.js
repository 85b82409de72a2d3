// 10,000 requirements against 1,000: out to a file, back into the model with an edit, and into an empty model.
const {readFileSync, writeFileSync} = require('node:fs')
const path = require('node:path')
const {folderWith, print, run, seconds} = require('./measure')

const [FEW, MANY] = [1000, 10_000]
const IN_A_FILE = 250

function requirements(count) {
  const requirement = (number) =>
    `    requirement <'R-${number}'> need${number} {\n        doc /* The unit shall do task ${number} within ${number % 60} s. */\n    }\n`
  const file = (at) => {
    const members = Array.from({length: IN_A_FILE}, (_, place) => requirement(at * IN_A_FILE + place))
    return [`needs${at}.sysml`, `package Needs${at} {\n${members.join('')}}\n`]
  }
  return new Map(Array.from({length: count / IN_A_FILE}, (_, at) => file(at)))
}

async function measured(args, folder) {
  let peak
  const time = await seconds(async () => ({peak} = await run(['requirements', ...args], folder)))
  return {time, peak}
}

async function tripOf(count, format) {
  const folder = folderWith(requirements(count))
  const file = path.join(folderWith(), `needs.${format}`)
  const steps = {export: await measured(['export', '--output', file], folder)}
  // The model moves on, so that the import has three sides to merge.
  const first = path.join(folder, 'needs0.sysml')
  writeFileSync(first, readFileSync(first, 'utf8').replaceAll('shall', 'must'))
  steps.import = await measured(['import', file], folder)
  steps['import into an empty model'] = await measured(['import', file], folderWith())
  return steps
}

async function requirementRows() {
  for (const format of ['xlsx', 'csv', 'reqif']) {
    const [few, many] = [await tripOf(FEW, format), await tripOf(MANY, format)]
    for (const [step, {time, peak}] of Object.entries(many))
      print(
        ...[`${MANY} requirements, \`.${format}\`: ${step}`, `${time.toFixed(2)} s`, FEW],
        ...[`${few[step].time.toFixed(2)} s`, (time / few[step].time).toFixed(2)],
        `${Math.round(peak)} MB, ${(peak / few[step].peak).toFixed(2)} times`,
      )
  }
}

module.exports = {requirementRows}
