// Whether each file parses, and whether its tree gives back the same bytes.
const {readFileSync} = require('node:fs')
const path = require('node:path')
const {subtrees} = require('../../dist/model/element')
const {Locator} = require('../../dist/sysml/diagnostics')
const {assemble, layoutOf} = require('../../dist/sysml/syntax/chunks')
const {parseFile} = require('../../dist/sysml/syntax/parse')
const {decode} = require('../../dist/decode')
const {encode} = require('../../dist/workspace/disk/text-form')

/** This file has `return` where the grammar has none, and SysON rejects it too. */
const INVALID = path.join('vacuum', 'model', 'AnalysisCases.sysml')

/** Takes a body apart into statements and what lies between them, and joins them up again as a splice does. */
function rebuilt(text, body) {
  const layout = layoutOf(text, body)
  const pieces = layout.chunks.map(({lead, trail, statement: {start, end, body: inner}}) => ({
    lead,
    trail,
    text: inner
      ? text.slice(start, inner.start) + rebuilt(text, inner) + text.slice(inner.end, end)
      : text.slice(start, end),
  }))
  return assemble(layout, pieces, '', '')
}

function parseFiles(project) {
  const files = [...project.texts.keys()]
    .map((file) => path.join(project.folder, file))
    .filter((file) => !file.endsWith(INVALID))
  const misses = files.flatMap((file) => {
    const bytes = readFileSync(file)
    const form = decode(bytes)
    const {text, body, problems} = parseFile(file, form.text)
    if (problems[0]) return `${file}: ${problems[0].message}`
    return encode(rebuilt(text, body), form).equals(bytes) ? [] : `${file}: its tree gives other bytes`
  })
  return {total: files.length, misses}
}

function resolveNames(project, compilation) {
  const elements = subtrees([...compilation.trees.values()].map(({root}) => root))
  const locator = new Locator(compilation)
  const misses = compilation.unresolved.map((link) => {
    const {file, line, message} = locator.unresolved(link, 'error')
    return `${project.name}/${file}:${line}: ${link.holder.type}: ${message}`
  })
  return {total: elements.flatMap(({references}) => references).filter(({spelling}) => spelling).length, misses}
}

module.exports = {parseFiles, resolveNames}
