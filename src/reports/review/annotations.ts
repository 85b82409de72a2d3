/** Diagnostics as GitHub's workflow commands, which it shows on the lines of a pull request. */
import type {Diagnostic} from '../../errors'

const escaped = (text: string, special: RegExp): string => text.replace(special, (one) => encodeURIComponent(one))

/** `pathOf` gives a model file's path from the top of the repository. */
export function annotations(found: readonly Diagnostic[], pathOf: (file: string) => string): string[] {
  return found.map(({severity, code, message, file, line, column}) => {
    const place = `file=${escaped(pathOf(file), /[%\r\n:,]/g)},line=${line},col=${column}`
    return `::${severity} ${place},title=${code}::${escaped(message, /[%\r\n]/g)}`
  })
}
