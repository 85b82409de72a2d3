/** The text that `push --skip-invalid` sends for a file with syntax errors. */
import type {Element} from '../../model/element'
import {match} from '../../model/match'
import {ownName} from '../../model/matching'
import {isMember} from '../../model/members'
import {applyEdits, type Edit} from '../../sysml/print/retext'
import {parse} from '../../sysml/syntax/parse'
import {tokenize} from '../../sysml/syntax/tokens'
import {statementsByMember, statementsIn, type Body, type SyntaxTree} from '../../sysml/syntax/tree'

/**
 * Each invalid statement is cut out. It may be a broken edit of a member that the server has, so every member that its
 * body would lose takes its place, as it stands in the remote text. Nothing if an error is not confined to a statement.
 */
export function withoutInvalid(local: SyntaxTree, remoteText: string): string | undefined {
  if (local.problems.some(({skipped}) => !skipped)) return undefined
  const remote = parse(remoteText, local.root.language)
  const matching = match([[remote.root, local.root]])
  const remoteStatements = statementsByMember([remote])
  const edits: Edit[] = []
  const visit = (body: Body, former: Body | undefined): void => {
    const invalid = body.statements.filter(({member}) => !member)
    const namedThere = new Set(
      invalid.flatMap(({start, end}) => tokenize(local.text.slice(start, end)).map(({text}) => text)),
    )
    // A member that seems renamed may only have been paired for want of its broken self.
    const isLost = (member: Element): boolean => {
      const partner = matching.after(member)
      return !partner || (ownName(partner) !== ownName(member) && namedThere.has(ownName(member) ?? ''))
    }
    const lost = (former?.statements ?? []).filter(({member}) => member && isMember(member) && isLost(member))
    invalid.forEach(({start, end}, at) => {
      edits.push({start, end, text: at === 0 ? lost.map((one) => remoteText.slice(one.start, one.end)).join(' ') : ''})
    })
  }
  visit(local.body, remote.body)
  for (const {member, body} of statementsIn(local.body)) {
    const former = member && matching.before(member)
    if (body) visit(body, former && remoteStatements.get(former)?.body)
  }
  // An error inside a header, such as in the branch of an `if`, is cut out where it stands.
  const isCut = (start: number): boolean => edits.some((edit) => edit.start <= start && start < edit.end)
  for (const {skipped} of local.problems.toReversed())
    if (skipped && !isCut(skipped.start)) edits.push({...skipped, text: ''})
  const text = applyEdits(local.text, local.body, edits)
  return parse(text, local.root.language).problems.length === 0 ? text : undefined
}
