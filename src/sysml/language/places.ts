import type {Element} from '../../model/element'
import {isA} from '../../model/metamodel'
import {PLACES, type Place} from './language'

/** Whether the body of `owner` is one of the given kind. */
export function isPlace(owner: Element | undefined, place: Place): boolean {
  if (place === 'calculation' && owner?.type === 'Expression') return true
  const {types, except = []}: {types: readonly string[]; except?: readonly string[]} = PLACES[place]
  return types.some((type) => isA(owner, type)) && !except.some((type) => isA(owner, type))
}
