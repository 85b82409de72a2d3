// Compiles, prints from the model alone, and compiles again.
const {changesBetween} = require('../../dist/model/changes')
const {rootOf} = require('../../dist/model/element')
const {match} = require('../../dist/model/match')
const {subjectOf} = require('../../dist/model/members')
const {namePath} = require('../../dist/model/names')
const {compile} = require('../../dist/sysml/compile/compile')
const {printDocument} = require('../../dist/sysml/print/printer')

/** One miss for each file whose model does not come back the same. */
function reprint(project, first, library) {
  const problems = new Map()
  const note = (file, problem) => problems.set(file, [...(problems.get(file) ?? []), problem])
  const texts = [...first.trees].map(([file, {root}]) => [
    file,
    printDocument(root, first.resolver, (element, reason) => note(file, `${element.type} left out: ${reason}`)),
  ])
  const second = compile(texts, library.roots)
  const pairs = [...first.trees].map(([file, {root}]) => [root, second.trees.get(file).root])
  const fileOf = new Map([...first.trees.keys()].flatMap((file, at) => pairs[at].map((root) => [root, file])))
  for (const [file, tree] of second.trees) for (const {message} of tree.problems) note(file, message)
  for (const {change, before, after} of changesBetween(pairs, match(pairs))) {
    const subject = subjectOf(before ?? after)
    note(fileOf.get(rootOf(subject)), `${subject.type} ${namePath(subject).join('::')} ${change}`)
  }
  return {
    total: texts.length,
    misses: [...problems].map(([file, list]) => `${project.name}/${file}: ${list.join('; ')}`),
  }
}

module.exports = {reprint}
