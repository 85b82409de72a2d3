// The models and edits that the benchmarks use. A model is a map from paths to texts.
const {rootOf, subtree} = require('../../dist/model/element')
const {ownName} = require('../../dist/model/matching')
const {membersOf} = require('../../dist/model/members')
const {emptyPatch} = require('../../dist/model/patch')
const {writeName, unquote} = require('../../dist/sysml/language/quoting')
const {parse} = require('../../dist/sysml/syntax/parse')
const {tokenize} = require('../../dist/sysml/syntax/tokens')
const {PatchSender} = require('../../dist/syson/patch/patch-sender')
const {rootsOf} = require('../../dist/syson/project/project-zip')

/** Each copy has its own folder and its own top-level names. */
function copies(texts, count) {
  const names = new Set([...texts.values()].flatMap((text) => membersOf(parse(text).root).map(ownName)))
  const renamed = (text, suffix) => {
    let [result, at] = ['', 0]
    for (const {kind, text: token, start, end} of tokenize(text)) {
      const name = kind === 'name' && (token.startsWith("'") ? unquote(token) : token)
      if (names.has(name)) [result, at] = [result + text.slice(at, start) + writeName(name + suffix), end]
    }
    return result + text.slice(at)
  }
  const copy = (number) => [...texts].map(([file, text]) => [`copy${number}/${file}`, renamed(text, `_${number}`)])
  return new Map(Array.from({length: count}, (_, number) => copy(number)).flat())
}

function typedParts(count) {
  const parts = Array.from({length: count}, (_, number) => `    part bolt${number} : Bolt;\n`)
  return new Map([['parts.sysml', `package Stock {\n    part def Bolt;\n${parts.join('')}}\n`]])
}

/** Its path, and a function that gives its text with more members at the end of its last top-level body. */
function largestFile(texts) {
  const [[file, text]] = [...texts].sort(([, a], [, b]) => b.length - a.length)
  const end = parse(text).body.statements.findLast(({body}) => body)?.body.end ?? text.length
  const withMembers = (names) =>
    text.slice(0, end) + names.map((name) => `    part def ${name};\n`).join('') + text.slice(end)
  return {file, withMembers}
}

/** The definition that most other files refer to, so that its rename is written in the most places. */
function mostUsedDefinition(roots) {
  const users = new Map()
  for (const root of roots) {
    for (const {target} of subtree(root).flatMap(({references}) => references)) {
      const isCandidate = target.library === undefined && target.type.endsWith('Definition')
      if (isCandidate && target.attributes.declaredName)
        users.set(target, (users.get(target) ?? new Set([rootOf(target)])).add(root))
    }
  }
  const [[definition] = []] = [...users].sort(([, a], [, b]) => b.size - a.size)
  if (!definition) throw new Error('The model has no definition that is used, to rename.')
  return definition
}

/** Gives a function that renames that definition on the server, by adding a suffix to its first name. */
async function renamer(project) {
  const {id, attributes} = mostUsedDefinition(rootsOf((await project.snapshot()).documents))
  return (suffix) => {
    const settings = [{object: id, attribute: 'declaredName', value: attributes.declaredName + suffix}]
    return new PatchSender(project).apply({...emptyPatch(), settings}, [])
  }
}

module.exports = {copies, largestFile, renamer, typedParts}
