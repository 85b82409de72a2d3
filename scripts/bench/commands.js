// The commands that run once, each beside what it is compared with.
const {writeFileSync} = require('node:fs')
const path = require('node:path')
const {dependenciesFirst} = require('../../dist/cookbook/documents')
const {compile} = require('../../dist/sysml/compile/compile')
const {discard} = require('../../dist/syson/project/events')
const {RestModel} = require('../../dist/syson/project/rest-model')
const {commitAll, folderWith, linked, newProject, ROUNDS, row, run} = require('./measure')
const {largestFile} = require('./models')

function firstPushRow({url, texts}) {
  const order = dependenciesFirst(compile(texts, []))
  return row('first push', 'uploading the files', ROUNDS.slow, async () => {
    const [ours, theirs] = [await linked(url, texts), await newProject(url)]
    const baseline = async () => {
      for (const file of order) await new RestModel(theirs).upload(file.replaceAll('/', '__'), texts.get(file), false)
    }
    return {
      measured: () => run(['push'], ours.folder),
      baseline,
      after: () => Promise.all([ours.project, theirs].map(discard)),
    }
  })
}

async function cloneRow({url, project}) {
  const {documents} = await project.snapshot()
  const exportAll = async () => {
    for (const {id} of documents) await new RestModel(project).exportText(id)
  }
  await row('`clone`', 'exporting each document', ROUNDS.slow, () => ({
    measured: () => run(['clone', url, project.id, folderWith()]),
    baseline: exportAll,
  }))
}

async function idleRows({project, folder}) {
  for (const command of ['status', 'pull', 'push']) {
    await row(`\`${command}\`, nothing to do`, 'one ZIP download', ROUNDS.quick, () => ({
      measured: () => run([command], folder),
      baseline: () => project.download(),
    }))
  }
}

/** The server's address finds its cached library. */
const libraryFlags = (url) => (url ? ['--url', url] : [])

function reviewRow(title, rounds, {url, texts}) {
  const flags = libraryFlags(url)
  const folder = folderWith(texts)
  commitAll(folder)
  const {file, withMembers} = largestFile(texts)
  writeFileSync(path.join(folder, file), withMembers(['AddedByTheBenchmark']))
  return row(title, '`check`', rounds, () => ({
    measured: () => run(['review', 'HEAD', ...flags], folder),
    baseline: () => run(['check', ...flags], folder),
  }))
}

const offlineRows = (model) => reviewRow('`review` of one edit', ROUNDS.quick, model)

module.exports = {cloneRow, firstPushRow, idleRows, libraryFlags, offlineRows, reviewRow}
