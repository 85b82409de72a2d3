// One push from a fresh clone rebuilds the diagrams that people made. Only SysON can say what they look like.
import {readdirSync, readFileSync} from 'node:fs'
import {status} from '../../src'
import {startSandbox} from '../../src/sandbox/sandbox'
import {readProjectZip} from '../../src/syson/project/project-zip'
import {agreement, looks, looksIn} from '../support/looks'
import {LIVE_URL, useServer} from '../support/server'
import {batmobile, restored, sharedPath, standardLibrary} from '../support/shared'

const ZIPS = ['made-in-syson', 'drawn/sweeps'].flatMap((folder) =>
  readdirSync(sharedPath(folder)).flatMap((name) => (name.endsWith('.zip') ? `${folder}/${name}` : [])),
)

;(LIVE_URL ? describe : describe.skip)('a project that is pushed from a fresh clone into an empty one', () => {
  const world = useServer({live: true})
  const sum = {total: 0, lacking: 0, recast: 0}

  test.each(ZIPS)('%s', async (zip) => {
    const original = await (zip.includes('Batmobile')
      ? batmobile(world)
      : restored(world, readFileSync(sharedPath(zip))))
    // SysON's restore leaves out a document with a dangling reference. Such a project is cloned from its recording.
    const recording = await readProjectZip(readFileSync(sharedPath(zip)))
    const isWhole = (await original.documents()).length >= recording.documents.length
    const sandbox = isWhole ? undefined : await startSandbox({library: await standardLibrary()})
    const source = sandbox ? await sandbox.importProject(recording.zip) : original.project
    const first = await world.folder().init(sandbox?.url ?? world.url, source.id)
    await first.pull().finally(() => sandbox?.close())
    first.commit()
    const copy = await world.project()
    const second = await world.folder().cloneOf(first).init(world.url, copy.project.id)
    await second.push()
    const {total, lacking, recast} = agreement(isWhole ? await looks(original) : looksIn(recording), await looks(copy))
    sum.total += total
    sum.recast += recast
    sum.lacking += lacking.length
    const told = second.warnings.filter(({code}) => code === 'diagram').map(({message}) => message)
    console.log([`${zip}: ${total - lacking.length} of ${total}`, ...lacking, ...told].join('\n'))
    expect(told.length).toBeGreaterThanOrEqual(lacking.length)
    expect((await status(await second.link())).diagrams?.filter(({local}) => local !== 'unchanged') ?? []).toEqual([])
  })

  test('has 99% of the visible nodes and edges, in the same state and within a pixel', () => {
    console.log(
      `${sum.total - sum.lacking} of ${sum.total} visible nodes and edges agree, ${sum.recast} of them as another kind.`,
    )
    expect(sum.lacking / sum.total).toBeLessThanOrEqual(0.01)
  })
})
