/** Git's merge driver: the merge that `pull` uses, on three files. */
import {readFile} from 'node:fs/promises'
import {mergeArrangements} from '../diagram/arrangement'
import {isDiagramFile, tryDiagramFile, writeDiagramFile} from '../diagram/file'
import {shortened} from '../diagram/keys'
import {SyncError} from '../errors'
import type {Markers} from '../sysml/merge/conflicts'
import {merge} from '../sysml/merge/merge'
import {respellMerged} from '../sysml/merge/respell'
import {writeWhole} from '../workspace/stored-json'
import {decode, encode} from '../workspace/text-form'
import {languageOfTexts} from '../sysml/syntax/parse'

/** Writes the result over `ours`, in that file's form, and returns the number of conflicts. */
export async function mergeFiles(
  base: string,
  ours: string,
  theirs: string,
  style: Pick<Markers, 'size' | 'showsBase'>,
  warn: (warning: string) => void,
): Promise<number> {
  const [old, left, right] = [
    decode(await readFile(base)),
    decode(await readFile(ours)),
    decode(await readFile(theirs)),
  ]
  if ([left, right].some((one) => isDiagramFile(one.text))) {
    const [first, second] = [left, right].map((one) => tryDiagramFile(one.text))
    if (!first || !second)
      throw new SyncError('refused', 'One version of this diagram file is damaged, so ours stays.', [
        "Correct it with the help of 'syson-sync check', and add it.",
      ])
    const {merged, contested} = mergeArrangements(
      tryDiagramFile(old.text) ?? {view: '', items: new Map()},
      first,
      second,
    )
    await writeWhole(ours, encode(writeDiagramFile(merged), left))
    for (const key of new Set(contested.map((aspect) => aspect.key)))
      warn(`Both sides changed ${shortened(key)} in the diagram of ${merged.view}. Ours is kept.`)
    return 0
  }
  const language = languageOfTexts(old.text, left.text, right.text)
  const {text, conflicts} = merge(old.text, left.text, right.text, {
    language,
    markers: {ours: 'ours', theirs: 'theirs', ...style},
  })
  const name = `merged.${language}`
  const alone = (version: string): Map<string, string> => new Map([[name, version]])
  const mended =
    conflicts === 0 ? respellMerged(alone(text), [alone(left.text), alone(right.text)], []).get(name) : undefined
  await writeWhole(ours, encode(mended ?? text, left))
  return conflicts
}
