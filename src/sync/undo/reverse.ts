/** Works out the reverse of recorded edits on texts that may have changed since. It keeps those later changes. */
import {differences, mergeArrangements, type Arrangement} from '../../diagram/file/arrangement'
import {tryDiagramFile, writeDiagramFile} from '../../diagram/file/file'
import type {Element} from '../../model/element'
import {languageOfPath} from '../../sysml/language/language'
import {merge} from '../../sysml/merge/merge'
import {respellMerged} from '../../sysml/merge/respell'
import {DIAGRAM_FILE, MODEL_FILE} from '../../workspace/disk/safe-path'
import type {RecordedEdit} from '../../workspace/operations'

/** By path. */
export type Texts = ReadonlyMap<string, string>

export interface Reversed {
  texts: Map<string, string>
  /** For each file that goes back to its former path: that path, by the present one. */
  moves: Map<string, string>
  /** The files in which something that the edits changed has been changed again. */
  conflicts: string[]
}

/** Where a box has been moved again since, it stays. */
export function reverseArrangement(
  {before, after}: RecordedEdit,
  current: Arrangement | undefined,
): Arrangement | undefined {
  const [old, edited] = [tryDiagramFile(before), tryDiagramFile(after)]
  if (!current) return edited ? undefined : old
  if (!old) return edited && differences(edited, current).length === 0 ? undefined : current
  return mergeArrangements(edited ?? {view: current.view, items: new Map()}, current, old).merged
}

/** `null` for a conflict. */
function reverseText(edit: RecordedEdit, current: string | undefined): string | undefined | null {
  const {path, before, after} = edit
  if (current === after || current === before) return before
  if (before === after) return current
  if (DIAGRAM_FILE.test(path)) {
    const file = tryDiagramFile(current)
    const reversed = reverseArrangement(edit, file)
    return reversed === file ? current : reversed && writeDiagramFile(reversed)
  }
  if (current === undefined) return null
  const {text, conflicts} = merge(after ?? '', current, before ?? '', {language: languageOfPath(path)})
  return conflicts > 0 ? null : before === undefined && text.trim() === '' ? undefined : text
}

export function reverse(edits: readonly RecordedEdit[], current: Texts, library: readonly Element[]): Reversed {
  const result: Reversed = {texts: new Map(current), moves: new Map(), conflicts: []}
  const {texts, moves, conflicts} = result
  for (const edit of edits.toReversed()) {
    const {path, from = path} = edit
    // An interrupted undo may have moved it back already.
    const at = texts.has(path) || edit.after === undefined ? path : from
    const text = reverseText(edit, texts.get(at))
    if (text === null || (at !== from && texts.has(from))) {
      conflicts.push(path)
      continue
    }
    texts.delete(at)
    if (text !== undefined) texts.set(from, text)
    if (at !== from) moves.set(at, from)
  }
  // A later edit may use a name that the undo takes back.
  const models = (all: Texts): Texts => new Map([...all].filter(([path]) => MODEL_FILE.test(path)))
  if (conflicts.length === 0 && edits.some(({path}) => MODEL_FILE.test(path)))
    for (const [path, text] of respellMerged(models(texts), [models(current)], library)) texts.set(path, text)
  return result
}
