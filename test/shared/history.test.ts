import {subtree} from '../../src/model/element'
import {allMembers, subjectOf} from '../../src/model/members'
import {review} from '../../src/reports/review/review'
import {kindOf, qualifiedName} from '../../src/sysml/describe'
import {useServer} from '../support/server'
import {sharedModel, standardLibrary} from '../support/shared'

const world = useServer({live: true, library: standardLibrary})
const REVISIONS = [1, 2, 3, 4].map((number) => sharedModel(`history/vacuum/${number}`))

test("pushing vacuum's revisions in turn loses the ID of just the members that the review calls removed", async () => {
  const syson = await world.project()
  const folder = await world.linked(syson, REVISIONS[0])
  await folder.push({skipInvalid: true})
  const counts = []
  for (const [step, files] of REVISIONS.slice(1).entries()) {
    const texts = (revision) => new Map<string, string>(Object.entries(revision))
    const {changes, diagnostics} = review('', texts(REVISIONS[step]), texts(files), await standardLibrary())
    const invalid = 'model/AnalysisCases.sysml'
    const isChanged = files[invalid] !== REVISIONS[step][invalid]
    expect(new Set(diagnostics.map(({file}) => file))).toEqual(new Set(isChanged ? [invalid] : []))
    const before = await syson.roots()
    await folder.write(files).push({skipInvalid: true})
    const kept = new Set((await syson.roots()).flatMap((root) => subtree(root)).map(({id}) => id))
    const lost = before
      .flatMap((root) => allMembers(root))
      .filter((member) => !kept.has(subjectOf(member).id) && kept.has(member.owner.id))
    const removed = changes.filter(({change}) => change === 'removed')
    // A `render` of a name that never resolved has that name in the text, and none on the server.
    const label = (kind, name) => (kind === 'rendering' ? kind : `${kind} ${name}`)
    const gone = lost.map(subjectOf).map((one) => label(kindOf(one), qualifiedName(one)))
    expect(gone.sort()).toEqual(removed.map(({kind, name}) => label(kind, name)).sort())
    counts.push(removed.length)
  }
  expect(counts).toEqual([0, 41, 7])
})
