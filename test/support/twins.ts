// The same random saves go to two projects: to one as `watch` sends them, and to the other by a whole push.
import {RemoteWatcher} from '../../src/sync/watch/remote-watcher'
import {Session} from '../../src/sync/watch/session'
import {dump} from './models'
import {startProxy} from './proxy'
import {KINDS, randomlyEdited} from './random-edits'

const HOOKS = {settle: async () => undefined, confirm: async () => undefined}

const outcome = (push) =>
  push.then(
    ({changes, files}) => ({changes, files}),
    ({message, diagnostics}) => ({message, diagnostics}),
  )

/** Returns how many of the saves were pushed. The others were refused, as by a whole push. */
export async function checkSaves(world, original, library, count, seed = 0) {
  const proxy = await startProxy(world.url)
  const [syson, twin] = [await world.project(), await world.pushed(original)]
  const folder = await world.linked(syson, original, proxy.url)
  await folder.push()
  const link = await folder.link()
  const remote = new RemoteWatcher(link.project, 1000, () => undefined)
  const session = new Session(link, remote)
  const survivors = async (editor, known) =>
    [...(await editor.elements())].filter(([, {id}]) => id in known).map(([name]) => name)
  const known = [await syson.objects(), await twin.syson.objects()]
  let [files, pushed] = [original, 0]
  try {
    await remote.start(AbortSignal.timeout(60_000))
    await session.prepare()
    for (let round = 0; round < count; round++) {
      const edited = randomlyEdited(files, library, KINDS[round % KINDS.length], seed + round) ?? files
      const saved = Object.keys(files).filter((file) => edited[file] !== files[file])
      for (const one of [folder, twin.folder]) one.write(edited)
      proxy.requests.length = 0
      const result = await outcome(session.push(saved, HOOKS))
      expect(result).toEqual(await outcome(twin.folder.push()))
      const isPushed = saved.length > 0 && 'changes' in result
      expect(proxy.requests).toHaveLength(Number(isPushed))
      if (isPushed) [files, pushed] = [edited, pushed + 1]
      for (const one of [folder, twin.folder]) one.write(files)
      expect(dump(await syson.roots())).toEqual(dump(await twin.syson.roots()))
    }
    expect(await survivors(syson, known[0])).toEqual(await survivors(twin.syson, known[1]))
    expect(await folder.status()).toEqual([])
    expect((await world.cloned(syson)).files()).toEqual((await world.cloned(twin.syson)).files())
  } finally {
    remote.stop()
    await proxy.close()
  }
  return pushed
}
