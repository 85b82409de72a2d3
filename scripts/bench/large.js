// Ten copies of the model on a server, and more of them with none.
const {writeFileSync} = require('node:fs')
const path = require('node:path')
const {discard} = require('../../dist/syson/project/events')
const {libraryFlags, reviewRow} = require('./commands')
const {commitAll, folderWith, linked, print, row, ROUNDS, run, seconds, watching} = require('./measure')
const {copies, largestFile, renamer} = require('./models')

async function largeRows({url, texts: one}) {
  const texts = copies(one, 10)
  const {project, folder} = await linked(url, texts)
  const alone = async (title, work) => {
    let peak
    const time = await seconds(async () => ({peak} = await work()))
    print(`ten copies: ${title}`, `${time.toFixed(2)} s`, '', '', '', `${Math.round(peak)} MB`)
  }
  try {
    await alone('first push', () => run(['push'], folder))
    await alone('`clone`', () => run(['clone', url, project.id, folderWith()]))
    await alone('`watch`, until it is ready', async () => (await watching(folder)).stop())
    commitAll(folder)
    await row('ten copies: `status`, nothing to do', 'a ZIP', ROUNDS.slow, () => ({
      measured: () => run(['status'], folder),
      baseline: () => project.download(),
    }))
    const zipAndWrite = () => project.download().then(() => project.evaluate('aql:1', []))
    const [{file, withMembers}, names] = [largestFile(texts), []]
    for (const command of ['push', 'sync', 'push --merge']) {
      await row(`ten copies: \`${command}\` of one edit`, 'a ZIP and one write', ROUNDS.slow, () => {
        names.push(`AddedByTheBenchmark${names.length}`)
        writeFileSync(path.join(folder, file), withMembers(names))
        if (command === 'push --merge') commitAll(folder)
        return {
          measured: () => run(command.split(' '), folder),
          baseline: zipAndWrite,
        }
      })
    }
    const rename = await renamer(project)
    await row('ten copies: `pull` of one rename', 'a ZIP and one write', ROUNDS.slow, async () => {
      names.push(`Renamed${names.length}`)
      await rename(names.at(-1))
      return {measured: () => run(['pull'], folder), baseline: zipAndWrite}
    })
  } finally {
    await discard(project)
  }
}

async function largeOfflineRows({url, texts}) {
  await reviewRow('ten copies: `review` of one edit', ROUNDS.slow, {url, texts: copies(texts, 10)})
  const flags = libraryFlags(url)
  const [few, many] = [7, 70].map((count) => folderWith(copies(texts, count)))
  await row('`check` of 70 copies', '`check` of 7', ROUNDS.slow, () => ({
    measured: () => run(['check', ...flags], many),
    baseline: () => run(['check', ...flags], few),
  }))
}

module.exports = {largeOfflineRows, largeRows}
