/** Diagnostics and findings as SARIF 2.1.0, for code scanning. */
import type {Diagnostic} from '../errors'

/** `pathOf` gives a model file's path from the top of the repository. */
export function sarif(results: Diagnostic[], version: string, pathOf: (file: string) => string): object {
  const rules = [...new Set(results.map(({code}) => code))].map((id) => ({id}))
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
