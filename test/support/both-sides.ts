// Where one text is plainly the origin of both sides, the rule must merge them as a three-way merge of those texts does.
import {compare} from '../../src/sync/compare/compare'
import {incomingVersion} from '../../src/sync/pull/incoming'
import {merge} from '../../src/sysml/merge/merge'
import {KINDS, picker, randomlyEdited} from './random-edits'

const EDITS = 3

function editedOften(files, library, seed) {
  const pick = picker(seed)
  let edited = files
  for (let count = 0; count < EDITS; count++)
    edited = randomlyEdited(edited, library, pick(KINDS), seed * EDITS + count) ?? edited
  return edited
}

/** Returns how many files both sides had changed, and the three-way merge had merged cleanly. */
export async function checkBothSides(world, files, library, seed) {
  const {syson, folder} = await world.pushed(files)
  const [ours, theirs] = [editedOften(files, library, 2 * seed), editedOften(files, library, 2 * seed + 1)]
  const other = await world.cloned(syson)
  await other.write(theirs).push({force: true, allowDiagramLoss: true})
  folder.commit().write(ours)
  if (seed % 2) folder.commit()
  let count = 0
  for (const file of (await compare(await folder.link())).files) {
    const {path} = file.local
    const expected = merge(files[path], ours[path], theirs[path])
    if (expected.conflicts > 0) continue
    const {version, isConflict} = incomingVersion(file)
    expect({seed, path, isConflict, text: version.text}).toEqual({seed, path, isConflict: false, text: expected.text})
    count += Number(ours[path] !== files[path] && theirs[path] !== files[path])
  }
  return count
}
