// Compares `check` with what the tests of OMG's pilot implementation expect, line by line.
const {readdirSync, readFileSync} = require('node:fs')
const path = require('node:path')
const {checkTexts} = require('../../dist/sysml/validate/check')
const {SHARED} = require('./corpus')

/** A note on one line, or over several. It is about the next line that is neither empty nor a note. */
const NOTE = /(?:\/\/|\/\*)\*?\s*XPECT (errors|warnings) *(?:-+>[^\n]*|-+\s*\n[^]*?-{3,}\s*\*\/)/g
const FILLER = /^(?:\s+|\/\/\*[^]*?\*\/|\/\*\s*XPECT[^]*?\*\/|\/\/[^\n]*|\*\/)*/

/** These are about what SysON can hold or find, of which the pilot knows nothing. */
const OF_SYSON = ['inexact-number', 'library-name']

function expectationsIn(text) {
  const lineAt = (offset) => text.slice(0, offset).split('\n').length
  return [...text.matchAll(NOTE)].flatMap(({0: note, 1: kind, index}) => {
    const end = index + note.length
    const line = lineAt(end + FILLER.exec(text.slice(end))[0].length)
    return [...note.matchAll(/"([^"\n]+)" at /g)].map(([, message]) => ({kind, line, message}))
  })
}

function comparePilotTests(library) {
  const folder = path.join(SHARED, 'pilot-tests')
  const files = readdirSync(folder, {recursive: true}).filter((file) => /\.sysml(\.xt)?$/.test(file))
  const [errors, warnings, quiet] = [0, 1, 2].map(() => ({total: 0, misses: []}))
  const leftOut = []
  for (const file of files.sort()) {
    const text = readFileSync(path.join(folder, file), 'utf8').replace(/\r\n?/g, '\n')
    // These import a model that is not among the files.
    if (text.includes('"/src/')) {
      leftOut.push(file)
      continue
    }
    // A note that starts as a comment would be an element.
    const found = checkTexts(new Map([['test.sysml', text.replace(/(?<!\/)\/\*(\s*XPECT)/g, '//*$1')]]), library.roots)
    const expected = expectationsIn(text)
    for (const {kind, line, message} of expected) {
      const tally = kind === 'errors' ? errors : warnings
      tally.total++
      if (!found.some((one) => one.line === line && !OF_SYSON.includes(one.code)))
        tally.misses.push(`${message.replace(/'[^' ]+'/g, '…')} (${file}:${line})`)
    }
    const unexpected = found.filter(
      ({line, code}) => !OF_SYSON.includes(code) && !expected.some((one) => one.line === line),
    )
    const told = unexpected.map(({line, code, message}) => `${file}:${line} ${code}: ${message}`)
    quiet.total++
    if (told.length > 0) quiet.misses.push(told.join('; '))
  }
  errors.misses.sort()
  return {errors, warnings, quiet, leftOut}
}

module.exports = {comparePilotTests}
