/** Whether a server is a SysON that syson-sync can work with. It has no version number to ask for, so it is tried. */
import {SyncError} from '../../errors'
import {ATTRIBUTES, CLASSES, REFERENCE_FEATURES} from '../../model/metamodel'

export const OLDEST_VERSION = '2025.12'
export const UPGRADE = `Use SysON ${OLDEST_VERSION} or later.`
const MOST_NAMED = 4

/** In AQL a missing service is only a warning, and its result a blank. So each is tried on something known. */
export const PROBE_PROGRAM =
  `let kinds = sysml::Element.ePackage.eClassifiers->filter(ecore::EClass) in ` +
  `Sequence{'fragment ' + sysml::Element.getURIFragment()}` +
  `->concat(kinds->asSequence()->collect(c | 'class ' + c.name))` +
  `->concat(kinds->asSequence()->collect(c | c.eStructuralFeatures->reject(f | f.derived or f.transient)->collect(f | 'feature ' + f.name)))`

/** The rows of the metamodel that syson-sync writes for. */
export function metamodelRows(): string[] {
  return [
    ...CLASSES.map((name) => `class ${name}`),
    ...[...ATTRIBUTES, ...REFERENCE_FEATURES].map((name) => `feature ${name}`),
  ]
}

export function tooOld(url: string, cause: string): SyncError {
  return new SyncError('server', `The SysON at ${url} is older than ${OLDEST_VERSION}: ${cause}.`, [UPGRADE])
}

/** `rows` is the server's answer to the probe. */
export function requireSupported(url: string, rows: readonly string[]): void {
  if (!rows.some((row) => /^fragment \S/.test(row)))
    throw tooOld(url, 'its expressions cannot tell the ID of an element, so names from its library would be lost')
  const present = new Set(rows)
  const missing = metamodelRows().filter((row) => !present.has(row))
  if (missing.length === 0) return
  const more = missing.length > MOST_NAMED ? ` and ${missing.length - MOST_NAMED} more` : ''
  throw new SyncError(
    'server',
    `The SysON at ${url} has another metamodel: it lacks the ${missing.slice(0, MOST_NAMED).join(', ')}${more}.`,
    [`${UPGRADE} If it is newer than this syson-sync, upgrade syson-sync.`],
  )
}
