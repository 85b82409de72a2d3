/** After a merge, mends the references that one side wrote to something that the other side renamed or moved. */
import {rootOf, type Element} from '../../model/element'
import {match, type RootPair} from '../../model/match'
import {compile, type Compilation, type PathOf} from '../compile/compile'
import {Respeller} from '../print/respeller'
import {applyEdits, retext, type Edit} from '../print/retext'
import {writeReference} from '../print/speller'

type Texts = ReadonlyMap<string, string>

function editsFrom(side: Compilation, merged: Compilation, edits: Map<Element, Edit[]>): void {
  const keys = new Set([...side.trees.keys(), ...merged.trees.keys()])
  const matching = match([...keys].map((key): RootPair => [side.trees.get(key)?.root, merged.trees.get(key)?.root]))
  const respeller = new Respeller(merged.resolver, matching)
  const texts = new Map([...merged.trees.values()].map(({root, text}) => [root, text]))
  for (const link of merged.unresolved.filter(({reference}) => !reference.target)) {
    const {holder, reference} = link
    const spelling = reference.spelling!
    const isSame = (other: typeof reference): boolean =>
      other.spelling?.segments.join('\n') === spelling.segments.join('\n')
    const target = matching.before(holder)?.references.find(isSame)?.target
    reference.target = target?.library === undefined ? target && matching.after(target) : target
    const name = respeller.respell(link, spelling)
    if (name === spelling) continue
    const root = rootOf(holder)
    const text = retext(texts.get(root)!.slice(spelling.start, spelling.end), writeReference(name, holder))
    edits.set(root, [...(edits.get(root) ?? []), {start: spelling.start, end: spelling.end, text}])
  }
}

/** A file has the same key in every set of texts. Returns the merged texts that had to change. */
export function respellMerged(
  texts: Texts,
  sides: Texts[],
  library: readonly Element[],
  pathOf?: PathOf,
): Map<string, string> {
  const merged = compile(texts, library, pathOf)
  const edits = new Map<Element, Edit[]>()
  for (const side of merged.unresolved.length > 0 ? sides : []) editsFrom(compile(side, library, pathOf), merged, edits)
  const changed = [...merged.trees].filter(([, {root}]) => edits.has(root))
  return new Map(changed.map(([key, {text, body, root}]) => [key, applyEdits(text, body, edits.get(root)!)]))
}
