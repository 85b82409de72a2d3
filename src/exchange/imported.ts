/** How the columns of someone else's file are kept in the text: as the fields of one metadata definition. */
import {holderIn, valueIn, type Field} from '../analysis/requirement-fields'
import type {Element} from '../model/element'

export const IMPORTED = 'ImportedColumns'

/** It starts with a capital, since every metadata inherits fields such as `self` and `start`. */
export function importedField(title: string): Field {
  return {kind: 'metadata', type: IMPORTED, name: title.replace(/^./, (first) => first.toUpperCase())}
}

export function importedValue(element: Element, title: string): string {
  return valueIn(holderIn([element], importedField(title)))
}
