import type {Element} from '../model/element'
import {isA} from '../model/metamodel'
import {PLACES, type Place} from './language'

/** Whether the body of `owner` is one of the given kind. */
export function isPlace(owner: Element | undefined, place: Place): boolean {
  if (place === 'calculation' && owner?.type === 'Expression') return true
  return PLACES[place].types.some((type) => isA(owner, type))
}
