/** The changed elements and their neighbours, as a graph small enough to read. */
import type {ModelVersion} from '../../analysis/model-version'
import type {Use} from '../../analysis/usages'
import type {MemberChange} from '../../model/changes'
import {parentOf, type Element} from '../../model/element'
import type {Matching} from '../../model/matching'
import {isInlineExpression, subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {nameOf} from '../../model/names'
import {kindOf} from '../../sysml/describe'
import type {Picture} from './report'

const MAX_CHANGED = 24
const MAX_NODES = 40
const MAX_USES_EACH = 4

const VERBS: Record<string, string | undefined> = {
  FeatureTyping: 'typed by',
  ConjugatedPortTyping: 'typed by',
  Subclassification: 'specializes',
  Subsetting: 'subsets',
  Redefinition: 'redefines',
}

/** The nearest element that has a name to show. */
function named(element: Element): Element | undefined {
  const parent = parentOf(element)
  return nameOf(element) === undefined ? parent && named(parent) : element
}

export function pictureOf(
  changes: MemberChange[],
  before: ModelVersion,
  after: ModelVersion,
  matching: Matching,
): Picture {
  const picture: Picture = {nodes: [], edges: [], omitted: 0}
  const positions = new Map<Element, number>()
  const place = (element: Element | undefined, limit: number): number | undefined => {
    const shown = element && named(element)
    const current = shown && (matching.after(shown) ?? shown)
    if (current && !positions.has(current) && positions.size < limit) {
      positions.set(current, picture.nodes.push({label: nameOf(current) ?? '', kind: kindOf(current)}) - 1)
    }
    return current && positions.get(current)
  }
  const connect = (source: Element | undefined, target: Element, label: string): void => {
    const [from, to] = [place(source, MAX_NODES), place(target, MAX_NODES)]
    if (from === undefined || to === undefined || from === to) return
    if (!picture.edges.some((edge) => edge.from === from && edge.to === to)) picture.edges.push({from, to, label})
  }

  const shown = changes.flatMap(({change, member: changed, after: member}) => {
    const element = subjectOf(changed)
    const node = picture.nodes[place(element, MAX_CHANGED) ?? -1]
    if (node) node.change ??= named(element) === element ? change : 'modified'
    else picture.omitted++
    return node ? {element, usages: (member ? after : before).usages} : []
  })
  for (const {element} of shown) connect(parentOf(named(element)!), element, 'owns')
  for (const {element, usages} of shown) {
    const some = (uses: Use[]): Use[] => uses.filter(({user}) => !isA(user, 'Import')).slice(0, MAX_USES_EACH)
    for (const {user, holder, target} of [...some(usages.usesBy(element)), ...some(usages.usesOf(element))]) {
      connect(
        user,
        target,
        VERBS[holder.type] ?? (nameOf(user) === undefined && !isInlineExpression(user) ? kindOf(user) : 'uses'),
      )
    }
  }
  return picture
}
