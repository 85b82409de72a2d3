/** Names what each verdict on a model file is about, for `status --why`, refusals and warnings. */
import {subjectOf} from '../../model/members'
import {describe, excerptOf} from '../../sysml/describe'
import {fullNameOf, type Holder, type MemberNode} from '../../sysml/merge/member-tree'
import {Lines} from '../../sysml/syntax/positions'
import type {Members} from './identify'
import {FILE} from './ledger'
import {FORM} from './member-cells'
import type {MemberVerdicts} from './member-verdicts'
import {reasonOf, type Why} from './reasons'
import type {Verdict} from './verdict'
import type {TextEvidence, TextFacts} from './text-evidence'

/** A verdict, and what it is about. */
export interface Finding extends Why {
  thing: string
  aspect: string
  /** What finds the member in the file. */
  key?: string
  /** The member's qualified name. Empty for the file itself. */
  name: string
  verdict: Verdict
  /** The side that has the member, if the other lacks it. */
  onlyIn?: 'local' | 'remote'
  /** What SysON has that the file lacks, such as `part def Car::Gearbox was added`. Missing inside another such member. */
  change?: string
  /** It is about spacing or order, and not about what the member says. */
  isForm: boolean
}

/** A member, the top level or the file, and the sides that have it. */
interface Subject {
  thing: string
  node?: MemberNode
  /** The same member in SysON's text. */
  remoteNode?: MemberNode
  isThere: {here: boolean; inSyson: boolean}
  isInside?: boolean
}

const CELL_NAMES: Record<string, string | undefined> = {owner: 'place', order: 'order of the members'}
const CHANGES: Record<string, string | undefined> = {name: 'renamed', owner: 'moved'}

function memberOf(holder: Holder | undefined): MemberNode | undefined {
  return holder && 'member' in holder ? (holder as MemberNode) : undefined
}

function wordsFor(node: MemberNode | undefined): string {
  return node ? (excerptOf(node.member) ?? describe(subjectOf(node.member))) : 'the file'
}

export class Findings {
  private readonly lines = new Map<string, Lines>()

  constructor(
    private readonly facts: TextFacts,
    private readonly evidence: TextEvidence,
  ) {}

  /** Without a `cell`, it is about the whole file. */
  ofFile(verdict: Verdict, cell?: 'path' | 'spacing'): Finding[] {
    const isThere = {here: !!this.facts.local, inSyson: !!this.facts.held.text}
    return this.of({thing: FILE, isThere}, verdict, cell ?? 'path', !cell)
  }

  ofMembers(members: readonly MemberVerdicts[]): Finding[] {
    const all = members.flatMap(({thing, local, remote, whole, cells, isInside}) => {
      const isThere = {here: !!local, inSyson: !!remote}
      const subject = {thing, node: memberOf(local ?? remote), remoteNode: memberOf(remote), isThere, isInside}
      return whole
        ? this.of(subject, whole, 'name', true)
        : [...cells].flatMap(([cell, verdict]) => this.of(subject, verdict, cell, false))
    })
    // Spacing changes with a member's neighbours, which say more.
    const told = new Set(all.flatMap(({aspect, way}) => (aspect === 'spacing' ? [] : way)))
    return all.filter(({aspect, way}) => aspect !== 'spacing' || !told.has(way))
  }

  private of(subject: Subject, verdict: Verdict, aspect: string, isWhole: boolean): Finding[] {
    const {thing, node, remoteNode = node, isThere, isInside} = subject
    const {local, held, past} = this.facts
    const {way} = verdict
    if (way === 'same') return []
    const isForm = FORM.some((form) => form === aspect)
    const onlyIn = isWhole ? (isThere.here ? 'local' : 'remote') : undefined
    const verb =
      onlyIn === 'local' ? 'removed' : onlyIn && way === 'in' ? 'added' : (!isWhole && CHANGES[aspect]) || 'modified'
    const why = {
      file: (local ?? held.text)?.path ?? '',
      line: node ? this.lineOf(node) : 1,
      what: isWhole ? wordsFor(node) : `the ${CELL_NAMES[aspect] ?? aspect} of ${wordsFor(node)}`,
      way,
      reason: reasonOf(verdict, isThere, past.branch),
      isStale: way === 'in' && !isForm && this.looksLikeChange(thing, aspect, verdict),
    }
    const change = node && !isForm && !isInside ? `${wordsFor(remoteNode)} was ${verb}` : undefined
    return [
      {
        ...why,
        thing,
        aspect,
        key: this.evidence.timeline.local.contents.get(thing)?.key,
        name: node ? fullNameOf(node) : '',
        verdict,
        onlyIn,
        change,
        isForm,
      },
    ]
  }

  /** The local value is not what the last sync left, or in a fresh clone the last commit has brought it. */
  private looksLikeChange(thing: string, aspect: string, {reason, writer}: Verdict): boolean {
    const {timeline, synced} = this.evidence
    const valueIn = ({contents}: Members): string | undefined => contents.get(thing)?.[aspect]
    if (this.facts.viewpoint.isLate) return false
    return reason === 'twin' || (synced ? valueIn(synced()) !== valueIn(timeline.local) : timeline.isLatest(writer))
  }

  private lineOf({text, statement}: MemberNode): number {
    const index = this.lines.get(text) ?? new Lines(text)
    this.lines.set(text, index)
    return index.at(statement.start).line
  }
}
