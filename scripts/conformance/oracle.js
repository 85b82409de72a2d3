// Compares the compiler's elements with those that SysON's importer made of the same files.
const {readFileSync} = require('node:fs')
const path = require('node:path')
const {rootOf, subtrees} = require('../../dist/model/element')
const {match} = require('../../dist/model/match')
const {namePath} = require('../../dist/model/names')
const {isA} = require('../../dist/model/metamodel')
const {linkLibrary} = require('../../dist/syson/library/library')
const {readProjectZip, rootsOf} = require('../../dist/syson/project/project-zip')

/** Why the compiler's element is not the importer's, or nothing if it is. */
function difference(theirs, ours, matching) {
  if (!ours) return 'not made'
  if (ours.type !== theirs.type) return `made as ${ours.type}`
  const names = new Set([...Object.keys(theirs.attributes), ...Object.keys(ours.attributes)])
  // On purpose, these are stored as SysON's tools store them.
  if (isA(ours, 'PerformActionUsage') && !ours.attributes.isComposite) names.delete('isComposite')
  const attribute = [...names].find((name) => theirs.attributes[name] !== ours.attributes[name])
  if (attribute) return `other ${attribute}`
  const targets = (element, feature) => element.references.filter((one) => one.feature === feature && one.target)
  const same = (a, b) =>
    a.target.library === undefined ? matching.after(a.target) === b.target : a.target.id === b.target.id
  for (const {feature} of [...theirs.references, ...ours.references]) {
    const [left, right] = [targets(theirs, feature), targets(ours, feature)]
    if (left.length < right.length) return `${feature} that SysON left empty`
    if (left.length > right.length || !left.every((one, index) => same(one, right[index]))) return `other ${feature}`
  }
  return undefined
}

async function compareWithImporter(project, compilation, library) {
  const uploads = JSON.parse(readFileSync(path.join(project.imported, 'uploads.json'), 'utf8'))
  const {documents} = await readProjectZip(readFileSync(path.join(project.imported, 'project.zip')))
  linkLibrary(rootsOf(documents), library)
  const files = uploads.map((upload) => ({
    ...upload,
    theirs: documents.find(({name}) => name === upload.document)?.root,
    ours: compilation.trees.get(path.normalize(upload.file))?.root,
  }))
  const matching = match(files.map(({theirs, ours}) => [theirs, ours]))
  const clean = files.filter((file) => file.theirs && file.syntaxUnderstood && !file.cutShort && file.report === '')
  const elements = subtrees(clean.map((file) => file.theirs))
  const misses = elements.flatMap((element) => {
    const why = difference(element, matching.after(element), matching)
    if (!why) return []
    const {file} = clean.find(({theirs}) => theirs === rootOf(element))
    return `${project.name}/${file}: ${element.type} in ${namePath(element).join('::')}: ${why}`
  })
  return {total: elements.length, misses}
}

module.exports = {compareWithImporter}
