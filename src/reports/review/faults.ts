/** What `check` finds on the newer side and did not on the older one. */
import type {ModelVersion} from '../../analysis/model-version'
import {rootOf, type Element} from '../../model/element'
import {isMember, subjectOf} from '../../model/members'
import {nameOf, ownNames} from '../../model/names'
import {qualifiedName} from '../../sysml/describe'
import {findFaults, inOrder, withoutElement} from '../../sysml/validate/check'
import type {Located} from '../../sysml/validate/validate'
import type {Ties} from './marks'
import type {Finding} from './report'

function memberOf(element: Element): Element {
  return isMember(element) || !element.owner ? element : memberOf(element.owner)
}

export function renameHint(from: string, to: string): string {
  return `; ${from} was renamed to ${to}`
}

/** `broken` are the findings of names that resolved before, which say more. */
export function addedFaults(
  before: ModelVersion,
  after: ModelVersion,
  {matching, causes}: Ties,
  broken: Finding[],
): Finding[] {
  const told = new Set(broken.map(({file, line, column}) => `${file}:${line}:${column}`))
  const found = findFaults(after.compilation, after.locator, after.library).filter(
    ({code, file, line, column}) => code !== 'unresolved' || !told.has(`${file}:${line}:${column}`),
  )
  const formers = found.flatMap(({element}) => matching.before(memberOf(element)) ?? [])
  const roots = new Set(formers.map(rootOf))
  // Messages hold names and lines that may change. A finding is the same if it is of one rule, about one member.
  const keyOf = ({code, missing}: Located, member: Element | undefined): string =>
    `${code} ${member?.serial} ${missing?.join('::')}`
  const old = new Map<string, number>()
  for (const one of roots.size > 0
    ? findFaults(before.compilation, before.locator, before.library, (root) => roots.has(root))
    : []) {
    const key = keyOf(one, memberOf(one.element))
    old.set(key, (old.get(key) ?? 0) + 1)
  }
  const isNew = (one: Located): boolean => {
    const key = keyOf(one, matching.before(memberOf(one.element)))
    const left = old.get(key) ?? 0
    old.set(key, left - 1)
    // The older side may have had a reason to keep quiet about a name that it could not find either.
    const wasMissing = matching
      .before(one.element)
      ?.references.some(
        ({target, spelling}) => !target && spelling && spelling.segments.join('::') === one.missing?.join('::'),
      )
    return left <= 0 && !wasMissing
  }
  const renames = causes.groups
    .flat()
    .flatMap(({change, before: former, member}) =>
      change === 'renamed' && former ? [[former, member].map(subjectOf)] : [],
    )
  return inOrder(found.filter(isNew)).map((one) => {
    const [from, to] =
      renames.find(([first, second]) =>
        one.missing?.some(
          (name) => first && second && ownNames(first).includes(name) && !ownNames(second).includes(name),
        ),
      ) ?? []
    const finding = {...withoutElement(one), at: causes.of(to ?? one.element)}
    if (!from || !to) return {...finding, missing: one.missing}
    return {
      ...finding,
      message:
        finding.message.replace(/; (did you mean|add ").*/, '') + renameHint(nameOf(from) ?? '', qualifiedName(to)),
    }
  })
}
