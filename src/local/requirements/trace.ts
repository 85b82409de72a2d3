/** The requirements of the model, with what satisfies and verifies each. It needs no server. */
import {suspectLinks} from '../../analysis/suspects'
import type {Diagnostic} from '../../errors'
import {coverageOf, type Coverage} from '../../reports/trace/coverage'
import {qualifiedName} from '../../sysml/describe'
import {Workspace} from '../../workspace/workspace'
import {plainRequirement} from '../api/plain'
import type {ModelRequirement} from '../api/types'
import {loadReadableVersion, loadVersion, skippedRequirements, type LocalOptions} from '../load-version'
import {requireCommit} from '../revisions'

export interface TraceOptions extends LocalOptions {
  /** A tag, a branch or a commit, against which suspect links are found. */
  since?: string
}

export interface TraceResult {
  /** With `since`, `suspect` has those of `satisfiedBy` and `verifiedBy` that have not changed, though the requirement has. */
  requirements: (ModelRequirement & {suspect?: string[]})[]
  totals: Coverage['totals']
  /** Syntax errors in statements about requirements, which are left out. */
  diagnostics: Diagnostic[]
}

export async function traceWithCoverage(
  options: TraceOptions = {},
): Promise<{result: TraceResult; coverage: Coverage}> {
  const {cwd = process.cwd(), since} = options
  const workspace = await Workspace.open(cwd, false)
  const commit = since === undefined ? undefined : await requireCommit(workspace, since)
  const model = await loadReadableVersion(workspace, options)
  const suspects =
    commit === undefined ? undefined : suspectLinks(await loadVersion(workspace, {...options, commit}), model)
  const coverage = coverageOf(model, suspects, since)
  const requirements = model.requirements.all.map((one) => ({
    ...plainRequirement(model, one),
    ...(suspects && {suspect: [...(suspects.get(one) ?? [])].map(qualifiedName).sort()}),
  }))
  return {result: {requirements, totals: coverage.totals, diagnostics: skippedRequirements(model)}, coverage}
}

export async function trace(options: TraceOptions = {}): Promise<TraceResult> {
  return (await traceWithCoverage(options)).result
}
