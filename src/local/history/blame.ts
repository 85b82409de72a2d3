/** The last real change of each member of a file. Reformatting, a move, and a rename of something else are none. */
import path from 'node:path'
import {ModelVersion} from '../../analysis/model-version'
import {SyncError} from '../../errors'
import {addTo} from '../../model/groups'
import {allMembers, memberOf, subjectOf} from '../../model/members'
import type {DescribedChange} from '../../reports/review/report'
import {excerptOf, kindOf, qualifiedName} from '../../sysml/describe'
import {Workspace} from '../../workspace/workspace'
import {Credit} from './credit'
import {Past, type PastCommit} from './past'
import {spotOf, type Spot, type Step} from './step'

export interface BlamedMember {
  kind: string
  /** For a member with no name, that of its owner. */
  name: string
  excerpt?: string
  line: number
  /** These are missing if it has not been committed, or is older than a shallow clone. */
  commit?: string
  date?: string
  author?: string
  subject?: string
  change: 'added' | 'modified' | 'renamed' | 'uncommitted' | 'unknown'
}

export interface BlameResult {
  file: string
  members: BlamedMember[]
  isShallow?: true
}

/** Where the member is in the parent, or else the change that this step made to it. */
function stepBack(step: Step, spot: Spot): {spot?: Spot; change?: DescribedChange} {
  const unchanged = step.unchangedSpot(spot, 'before')
  if (unchanged) return {spot: unchanged}
  const [compared, element] = [step.compared(), step.elementAt(spot, 'after')]
  if (!element) return {}
  const [member, old] = [memberOf(element), compared.matching.before(element)]
  if (!old) return {change: compared.describe({change: 'added', member, after: member})}
  const isReal = ({change, details}: DescribedChange): boolean =>
    change === 'renamed' || (change === 'modified' && details.some(({aspect}) => aspect !== 'order'))
  const change = compared.changes
    .filter(({after}) => after === member)
    .map((one) => compared.describe(one))
    .find(isReal)
  return change ? {change} : {spot: spotOf(compared.before, old)}
}

function blamed(
  commit: PastCommit,
  step: Step,
  change: DescribedChange | undefined,
  credit: Credit,
): Partial<BlamedMember> {
  if (commit.id === '') return {change: 'uncommitted'}
  if (commit.isCut || !change) return {change: 'unknown'}
  const author = credit.authorOf(commit, step, change)
  return {
    commit: commit.id,
    date: commit.date,
    author,
    subject: commit.message.split('\n')[0],
    change: change.change as BlamedMember['change'],
  }
}

export async function blame({cwd = process.cwd(), file}: {cwd?: string; file: string}): Promise<BlameResult> {
  const workspace = await Workspace.open(cwd, false)
  const [past, credit] = await Promise.all([Past.open(workspace), Credit.of(workspace)])
  const name = workspace.folder.relative(path.resolve(cwd, file)) ?? ''
  const text = past.sources.texts.get(name)
  if (text === undefined)
    throw new SyncError('usage', `${file} is not a model file.`, [
      ['syson-sync log ELEMENT', 'see the history of an element, also of a deleted one'],
    ])
  const model = ModelVersion.of(new Map([[name, text]]), [])
  const open = [...model.roots.values()]
    .flatMap((root) => allMembers(root))
    .map((member) => {
      const element = subjectOf(member)
      const result: BlamedMember = {
        kind: kindOf(element),
        name: qualifiedName(element),
        excerpt: excerptOf(member),
        line: model.locator.placeOf(element).line,
        change: 'unknown',
      }
      return {result, spot: spotOf(model, element)}
    })
  const waiting = new Map<string | undefined, typeof open>([[past.tip, open]])
  for await (const commit of past.commits()) {
    for (const {result, spot} of waiting.get(commit.id) ?? []) {
      const steps = commit.parents.map(({id, step}) => ({id, step, ...stepBack(step, spot)}))
      // A merge has changed a member only if no parent had it so.
      const same = steps.find((step) => step.spot)
      if (same?.spot) addTo(waiting, same.id, {result, spot: same.spot})
      else if (steps[0]) Object.assign(result, blamed(commit, steps[0].step, steps[0].change, credit))
    }
    waiting.delete(commit.id)
    if (waiting.size === 0) break
  }
  return {file: name, members: open.map(({result}) => result), ...(past.isShallow && {isShallow: true})}
}
