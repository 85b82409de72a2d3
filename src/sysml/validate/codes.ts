/** Every code that `check` can give, and what `rules` in the configuration makes of it. */
import {closest} from 'fastest-levenshtein'
import {SyncError, type Diagnostic} from '../../errors'
import {RULES} from './validate'

export type Levels = Readonly<Record<string, 'off' | Diagnostic['severity']>>

/** Each code that `rules` can set, with what must hold. */
export const CODES: ReadonlyMap<string, string> = new Map([
  ['unresolved', 'Every name finds an element, and one of a kind that can stand there.'],
  ['duplicate', 'No two members of one body have the same name.'],
  ['split-package', 'No two files declare the same top-level package.'],
  ['library-name', "No top-level name is also one of the library's, which SysON's editor would find instead."],
  ['too-deep', 'Nothing is nested deeper than SysON can store.'],
  ['diagram', 'A diagram file is whole, and names only what is there.'],
  ['picture', 'The picture of a view is not empty, and leaves out nothing.'],
  ...RULES.map(({code, summary}) => [code, summary] as const),
])

export function withLevels<T extends Diagnostic>(found: readonly T[], levels: Levels = {}): T[] {
  const unknown = Object.keys(levels).find((code) => !CODES.has(code))
  if (unknown !== undefined)
    throw new SyncError('usage', `"rules" in .sysonrc names "${unknown}", which is no rule that can be set.`, [
      `Did you mean "${closest(unknown, [...CODES.keys()])}"? The page docs/check.md lists them.`,
    ])
  return found.flatMap((one) => {
    const severity = levels[one.code] ?? one.severity
    return severity === 'off' ? [] : {...one, severity}
  })
}
