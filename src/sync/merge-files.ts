/** Git's merge driver: the merge that `pull` uses, on three files. */
import {readFile} from 'node:fs/promises'
import type {Markers} from '../sysml/merge/conflicts'
import {merge} from '../sysml/merge/merge'
import {respellMerged} from '../sysml/merge/respell'
import {writeWhole} from '../workspace/stored-json'
import {decode, encode} from '../workspace/text-form'

/** Writes the result over `ours`, in that file's form, and returns the number of conflicts. */
export async function mergeFiles(
  base: string,
  ours: string,
  theirs: string,
  style: Pick<Markers, 'size' | 'showsBase'>,
): Promise<number> {
  const [old, left, right] = [
    decode(await readFile(base)),
    decode(await readFile(ours)),
    decode(await readFile(theirs)),
  ]
  const {text, conflicts} = merge(old.text, left.text, right.text, {
    markers: {ours: 'ours', theirs: 'theirs', ...style},
  })
  const alone = (version: string): Map<string, string> => new Map([['', version]])
  const mended =
    conflicts === 0 ? respellMerged(alone(text), [alone(left.text), alone(right.text)], []).get('') : undefined
  await writeWhole(ours, encode(mended ?? text, left))
  return conflicts
}
