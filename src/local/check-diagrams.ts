/** Checks the diagram files against the text, with no server. */
import type {ModelVersion} from '../analysis/model-version'
import {VIEW} from '../diagram/file/arrangement'
import {readOrWarn} from '../diagram/file/file'
import {isWithin, segmentsOf, termsIn} from '../diagram/file/keys'
import type {Diagnostic} from '../errors'
import {hasStandardLibrary} from '../sysml/compile/library-texts'

export function checkDiagramFiles({diagrams, terms, library}: ModelVersion): Diagnostic[] {
  const hasLibrary = hasStandardLibrary(library)
  // Without the library, a name that starts outside the model may be one of its own.
  const isLost = (term: string): boolean => !terms.find(term) && (hasLibrary || !!terms.find(segmentsOf(term)[0] ?? ''))
  return [...diagrams].flatMap(([path, text]) => {
    const file = readOrWarn(path, text)
    if (!('items' in file)) return file
    const told: string[] = []
    return [...file.lines].flatMap(([key, line]): Diagnostic[] => {
      const term = key === VIEW ? [file.view].find((view) => !terms.find(view)) : termsIn(key).find(isLost)
      if (term === undefined || told.some((outer) => isWithin(term, outer))) return []
      told.push(term)
      const message = `${term} is not in the model; delete ${key === VIEW ? 'this file' : 'its lines'} unless it is to come back`
      const source = typeof text === 'string' ? text.split('\n')[line - 1] : undefined
      return [{severity: 'warning', code: 'diagram', message, file: path, line, column: 1, source}]
    })
  })
}
