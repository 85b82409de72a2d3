import {hash} from 'node:crypto'
import {meaningfulReferences, type Element} from './element'
import {headerElements} from './members'

/**
 * A short hash of a stored member's header and of where it stands. Targets count by `elementId`, so renaming a target
 * or duplicating the project does not change it. Stamps hold these, so a change here needs a new stamp version.
 */
export function fingerprint(member: Element): string {
  const header = headerElements(member).map((element) => [
    element.type,
    element.relationships.length > 0 && element.owner !== member && element !== member
      ? element.relationships.length
      : 0,
    Object.entries(element.attributes).sort(([a], [b]) => (a < b ? -1 : 1)),
    meaningfulReferences(element)
      .map(({feature, target}) => `${feature} ${target?.library === undefined ? target?.elementId : target.id}`)
      .sort(),
  ])
  const place = member.owner?.owner ? member.owner.elementId : ''
  return hash('sha1', JSON.stringify([place, header]), 'base64url').slice(0, 12)
}
