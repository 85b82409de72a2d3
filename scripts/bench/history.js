// `log` of one element in a history of 1,000 commits, every one of which edits the element's own file.
const {execFileSync} = require('node:child_process')
const {ModelVersion} = require('../../dist/analysis/model-version')
const {declaredName} = require('../../dist/model/names')
const {libraryFlags} = require('./commands')
const {commitAll, folderWith, row, ROUNDS, run} = require('./measure')
const {largestFile} = require('./models')

const COMMITS = 1000
/** One commit in this many changes the element itself. All change a member just above it. */
const OWN = 10

async function historyRow({url, texts}) {
  const {file} = largestFile(texts)
  const model = ModelVersion.of(new Map([[file, texts.get(file)]]), [])
  const withBody = model.usages.subjects.filter(
    (one) => declaredName(one) && model.locator.statementOf(one.owner)?.body,
  )
  const element = withBody[Math.floor(withBody.length / 2)]
  const {start, body} = model.locator.statementOf(element.owner)
  const [folder, text] = [folderWith(texts), texts.get(file)]
  commitAll(folder)
  const git = (args, input) => execFileSync('git', args, {cwd: folder, input}).toString().trim()
  const branch = git(['symbolic-ref', 'HEAD'])
  const commits = Array.from({length: COMMITS}, (_, at) => {
    const own = `attribute own = ${Math.floor(at / OWN)};`
    const edited = `${text.slice(0, start)}attribute beside = ${at};\n${text.slice(start, body.start)}${own}${text.slice(body.start)}`
    const head = `commit ${branch}\ncommitter Benchmark <benchmark@example.com> ${1_800_000_000 + at} +0000\ndata 4\nEdit\n`
    return `${head}${at === 0 ? `from ${branch}^0\n` : ''}M 100644 inline ${file}\ndata ${Buffer.byteLength(edited)}\n${edited}\n`
  })
  git(['fast-import', '--quiet'], commits.join(''))
  git(['reset', '--hard'])
  await row(`\`log\` of one element, in ${COMMITS} commits`, '`check`', ROUNDS.slow, () => ({
    measured: () => run(['log', model.terms.of(element)], folder),
    baseline: () => run(['check', ...libraryFlags(url)], folder),
  }))
}

module.exports = {historyRow}
