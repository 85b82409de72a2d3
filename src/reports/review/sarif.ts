/** Diagnostics and findings as SARIF 2.1.0, for code scanning. */
import type {Diagnostic} from '../../errors'
import {CODES} from '../../sysml/validate/codes'

const RULES: Record<string, string> = {
  'broken-reference': 'A name that resolved before no longer does.',
  conflict: 'A file has conflict markers.',
  'diagram-loss': 'A view is removed, and its diagram would go with it.',
  'lost-satisfy': 'A requirement has lost the last thing that satisfies it.',
  'lost-verify': 'A requirement has lost the last thing that verifies it.',
  'requirement-text': "A requirement's text has changed.",
  syntax: 'The text is not valid SysML v2.',
}

export interface Sources {
  /** The model files as the reviewed revision has them, if a result may be about another. */
  texts?: ReadonlyMap<string, string>
  /** A model file's path from the top of the repository. */
  pathOf: (file: string) => string
}

/** Code scanning drops a result whose place is not there, as that of something removed may not be. */
function placed(result: Diagnostic, texts: ReadonlyMap<string, string>): Diagnostic {
  const {file, line, message} = result
  const text = texts.get(file)
  if (text !== undefined && line <= text.split('\n').length) return result
  const [first = file] = text === undefined ? texts.keys() : []
  return {...result, file: first, line: 1, column: 1, message: `${message} (it stood in ${file}, line ${line})`}
}

export function sarif(found: Diagnostic[], version: string, {texts, pathOf}: Sources): object {
  const results = texts ? found.map((result) => placed(result, texts)) : found
  const rules = [...new Set(results.map(({code}) => code))].map((id) => {
    const description = {text: RULES[id] ?? CODES.get(id) ?? id}
    return {id, shortDescription: description, fullDescription: description, help: description}
  })
  return {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [
      {
        tool: {driver: {name: 'syson-sync', version, rules}},
        columnKind: 'utf16CodeUnits',
        results: results.map(({code, severity, message, file, line, column}) => ({
          ruleId: code,
          level: severity,
          // In SARIF's plain text, brackets can make a link and braces a placeholder.
          message: {text: message.replace(/[[\]\\]/g, '\\$&').replace(/[{}]/g, '$&$&')},
          locations: [
            {
              physicalLocation: {
                artifactLocation: {uri: pathOf(file).split('/').map(encodeURIComponent).join('/')},
                region: {startLine: line, startColumn: column},
              },
            },
          ],
        })),
      },
    ],
  }
}
