/** The one sequence by which text goes to SysON, for `push`, `watch` and `preview` alike. */
import type {Snapshot} from '../../syson/project/project-zip'
import type {History} from '../../workspace/git/history'
import {originOf, type Origin} from '../compare/origin'
import type {Outcomes} from '../compare/record'
import type {StoredLedger} from '../compare/stored-ledger'
import type {Link} from '../link/link'
import type {PushOptions} from '../link/push-options'
import {apply, type ApplyOptions} from './apply'
import type {Outgoing} from './outgoing'
import type {PushPlan} from './plan-push'
import {outcomesOf, resultOf, warnOfPush, type PushResult} from './push-result'
import {recordPush} from './record-push'
import {snapshotAfter} from './stored-after'

export interface Draft {
  sending: Outgoing
  /** Missing if there is nothing to write. */
  plan?: PushPlan
  /** How many stored references get a target, if that is all there is to push. */
  resolved?: number
  /** The paths of the files that are not Unicode. */
  guessed: readonly string[]
  apply?: ApplyOptions
}

/** What differs between the three: where the two sides come from, and where the outcome is kept. */
export interface Route {
  history: History
  snapshot: Snapshot
  ledger: StoredLedger
  /** What the ledger calls a sender that is not this clone. No backup is kept then. */
  sender?: string
  /** Decides what goes out, and plans the edit. It throws for a refusal, and gives nothing if it must start again. */
  draft(origin: Promise<Origin>): Promise<Draft | undefined>
  record(outcomes: Outcomes, stored: Snapshot, draft: Draft): Promise<void>
}

export interface Sent {
  result: PushResult
  plan?: PushPlan
  /** The project as the push has left it. */
  stored: Snapshot
}

/** Returns the path of the project's ZIP, if the push is risky enough to keep that. */
async function keepZip(
  {workspace}: Link,
  {zip}: Snapshot,
  plan: PushPlan,
  isForced = false,
): Promise<string | undefined> {
  const isRisky = isForced || plan.lostDiagrams.length > 0 || plan.steps.some(({stamp}) => stamp?.deleted)
  return isRisky ? workspace.state.backUp('project.zip', zip) : undefined
}

/** Nothing if the project has changed since it was read. */
export async function send(link: Link, route: Route, options: PushOptions): Promise<Sent | undefined> {
  const {history, snapshot, ledger, sender} = route
  const origin = originOf(history)
  const [draft] = await Promise.all([route.draft(origin), origin])
  if (!draft) return undefined
  const {sending, plan} = draft
  const result = {...resultOf(link, draft), ...(await warnOfPush(link, draft, await origin, options))}
  if (options.dryRun) return {result, plan, stored: snapshot}
  if (!plan) {
    await route.record(new Map(), snapshot, draft)
    return {result, stored: snapshot}
  }
  const backup = sender ? undefined : await keepZip(link, snapshot, plan, options.force)
  const withdraw = await recordPush(link, snapshot, sending, plan)
  const clone = sender ?? (await link.workspace.state.requireClone(link.project.id))
  const applied = await apply(link, plan, {...draft.apply, snapshot, ledger, origin: await origin, clone})
  if (!applied) return withdraw().then(() => undefined)
  const stored = snapshotAfter(snapshot, plan.steps, applied)
  await route.record(outcomesOf(sending, plan, applied.ids), stored, draft)
  return {result: {...result, applied: true, backup}, plan, stored}
}
