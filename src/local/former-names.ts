/** A name that a branch uses may have been renamed on the branch that it is compared with. Git's history tells. */
import {renameHint} from '../reports/review/faults'
import type {Finding} from '../reports/review/report'
import {qualifiedName} from '../sysml/describe'
import type {Renames} from './renames'

const MOST_NAMES = 10

export async function withFormerNames(findings: Finding[], commit: string, renames: Renames): Promise<Finding[]> {
  const hints = new Map<string | undefined, string>()
  for (const name of [...new Set(findings.flatMap(({missing}) => missing?.at(-1) ?? []))].slice(0, MOST_NAMES)) {
    const renamed = await renames.formerlyNamed(name, commit)
    if (renamed) hints.set(name, renameHint(name, qualifiedName(renamed)))
  }
  return findings.map((finding) => ({
    ...finding,
    message: finding.message + (hints.get(finding.missing?.at(-1)) ?? ''),
  }))
}
