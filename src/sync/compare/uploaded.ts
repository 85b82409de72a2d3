/** SysON's upload garbles some things. In a document that came that way, those are no edits of anyone's. */
import type {Element} from '../../model/element'
import type {Counterpart} from '../../model/equality'
import {nameOf} from '../../model/names'
import {linkPairs, outlineOf, PIECES} from '../../sysml/print/outline'
import {namedBy} from '../../sysml/print/speller'

/** The annotation that SysON puts on the root of an uploaded document. */
export const UPLOAD_MARK = 'org.eclipse.syson.sysml.imported'

/** Whether a stored member differs from a written one at most by lost quotes, and by namesakes as its targets. */
export function looksUploadedFrom(written: Element, stored: Element, storedFor: Counterpart): boolean {
  const [text, held] = [outlineOf(written, () => true), outlineOf(stored, () => true)]
  const unquoted = (piece: string): string => piece.replace(/['"\\]/g, '')
  if (!text || !held || PIECES.some((piece) => unquoted(text.header[piece]) !== unquoted(held.header[piece])))
    return false
  return linkPairs(text, held).every(([{reference: meant}, {reference: found}]) => {
    if (!meant.target || !found.target || storedFor(meant.target) === found.target) return true
    return nameOf(namedBy(meant.target)) === nameOf(namedBy(found.target))
  })
}
