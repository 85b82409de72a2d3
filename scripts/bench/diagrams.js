// The model with 50 diagrams, each of up to twelve definitions that stand together in the text.
const {writeFileSync} = require('node:fs')
const path = require('node:path')
const {isBox} = require('../../dist/diagram/scene/exposure')
const {isNameless} = require('../../dist/diagram/file/keys')
const {allMembers, subjectOf} = require('../../dist/model/members')
const {isA} = require('../../dist/model/metamodel')
const {ModelVersion} = require('../../dist/analysis/model-version')
const {commitAll, row, ROUNDS, run} = require('./measure')

const [VIEWS, BOXES] = [50, 12]

function viewsOf(texts) {
  const {roots, terms} = ModelVersion.of(texts, [])
  const elements = [...roots.values()].flatMap((root) => allMembers(root).map(subjectOf))
  const names = elements
    .filter((one) => isBox(one) && isA(one, 'Definition'))
    .map(terms.of)
    .filter((term) => !isNameless(term))
  const views = Array.from({length: VIEWS}, (_, at) => {
    const shown = names.slice(Math.floor((at * names.length) / VIEWS)).slice(0, BOXES)
    return `    view v${at} : StandardViewDefinitions::GeneralView {\n${shown.map((name) => `        expose ${name};\n`).join('')}    }\n`
  })
  return `package BenchmarkViews {\n${views.join('')}}\n`
}

async function diagramRows({project, folder, texts}) {
  writeFileSync(path.join(folder, 'benchmark-views.sysml'), viewsOf(texts))
  await run(['push', '--draw'], folder)
  commitAll(folder)
  await row(`\`status\` with ${VIEWS} diagrams, nothing to do`, 'one ZIP download', ROUNDS.quick, () => ({
    measured: () => run(['status'], folder),
    baseline: () => project.download(),
  }))
  await row(`\`render\` of those ${VIEWS} views`, '`check`', ROUNDS.quick, () => ({
    measured: () => run(['render'], folder),
    baseline: () => run(['check'], folder),
  }))
}

module.exports = {diagramRows}
