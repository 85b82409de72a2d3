/** Git's merge driver: the merge that `pull` uses, on three files. */
import {mkdtemp, readFile, rm, writeFile} from 'node:fs/promises'
import {tmpdir} from 'node:os'
import path from 'node:path'
import {decode} from '../decode'
import {mergeArrangements} from '../diagram/file/arrangement'
import {isDiagramFile, tryDiagramFile, writeDiagramFile} from '../diagram/file/file'
import {shortened} from '../diagram/file/keys'
import {SyncError} from '../errors'
import type {Language} from '../model/element'
import type {Markers, Merged, MergeOptions} from '../sysml/merge/conflicts'
import {merge} from '../sysml/merge/merge'
import {respellMerged} from '../sysml/merge/respell'
import {deletedButUsed, isSoundMerge} from '../sysml/merge/soundness'
import {conflictMarkerIn, languageOfTexts} from '../sysml/syntax/parse'
import {writeWhole} from '../workspace/disk/stored-json'
import {encode} from '../workspace/disk/text-form'
import {Git} from '../workspace/git/git'

function byMember(base: string, sides: [string, string], options: MergeOptions & {language: Language}): Merged {
  const merged = merge(base, ...sides, options)
  if (merged.conflicts > 0) return merged
  const name = `merged.${options.language}`
  const alone = (version: string): Map<string, string> => new Map([[name, version]])
  const text = respellMerged(alone(merged.text), sides.map(alone), []).get(name) ?? merged.text
  const needed = deletedButUsed(text, sides, options.language)
  return needed.length > 0 ? merge(base, ...sides, {...options, needed}) : {text, conflicts: 0}
}

/** What Git would have made of it without this driver. Nothing if that has conflicts too. */
async function byLine(base: string, [ours, theirs]: [string, string]): Promise<string | undefined> {
  const folder = await mkdtemp(path.join(tmpdir(), 'syson-sync-merge-'))
  try {
    for (const [name, text] of Object.entries({base, ours, theirs})) await writeFile(path.join(folder, name), text)
    await new Git(folder).ask('merge-file', '--quiet', 'ours', 'base', 'theirs')
    const text = await readFile(path.join(folder, 'ours'), 'utf8')
    return text === ours || conflictMarkerIn(text) >= 0 ? undefined : text
  } finally {
    await rm(folder, {recursive: true, force: true})
  }
}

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
  const sides: [string, string] = [left.text, right.text]
  const options = {language: languageOfTexts(old.text, ...sides), markers: {ours: 'ours', theirs: 'theirs', ...style}}
  let merged = byMember(old.text, sides, options)
  if (merged.conflicts > 0) {
    const lines = await byLine(old.text, sides)
    if (lines !== undefined && isSoundMerge(lines, sides, options.language)) merged = {text: lines, conflicts: 0}
  }
  await writeWhole(ours, encode(merged.text, left))
  return merged.conflicts
}
