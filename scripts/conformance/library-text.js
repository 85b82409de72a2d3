// Whether the standard library as a folder of text gives the models the same targets as the server's library does.
const path = require('node:path')
const {subtrees} = require('../../dist/model/element')
const {subjectOf} = require('../../dist/model/members')
const {namePath} = require('../../dist/model/names')
const {compile} = require('../../dist/sysml/compile/compile')
const {compileLibrary} = require('../../dist/sysml/compile/library-texts')
const {projects, SHARED, textsIn} = require('./corpus')

function targetsIn(texts, library) {
  const elements = subtrees([...compile(texts, library).trees.values()].map(({root}) => root))
  const written = elements.flatMap(({references}) => references).filter(({spelling}) => spelling)
  return written.map(
    ({spelling, target}) => `${spelling.segments.join('::')} is ${target && namePath(subjectOf(target)).join('::')}`,
  )
}

function compareLibraries(served) {
  const fromText = compileLibrary(textsIn(path.join(SHARED, 'library-text')), [])
  const pairs = projects().flatMap(({name, texts}) => {
    const expected = targetsIn(texts, served.roots)
    return targetsIn(texts, fromText).map((found, at) => ({name, found, expected: expected[at]}))
  })
  const misses = pairs.filter(({found, expected}) => found !== expected)
  return {
    total: pairs.length,
    misses: misses.map(({name, found, expected}) => `${name}: ${found}, but there ${expected}`),
  }
}

module.exports = {compareLibraries}
