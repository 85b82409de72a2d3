import {ROVER} from '../support/folder'
import {startHost} from '../support/hosts'
import {branched} from '../support/reviews'
import {useServer} from '../support/server'

const world = useServer()

test.each(['github', 'gitlab'])('keeps one comment up to date on %s', async (name) => {
  const host = await startHost(name)
  const folder = branched(world.folder(ROVER))
  const comment = (env = host.env) =>
    folder.start(['review', '--comment', name, '--preview-url', 'https://syson.example.com/p'], {env}).done
  await comment()
  folder.write({'more.sysml': 'package More;'})
  expect((await comment()).code).toBe(0)
  expect(host.newComments()).toEqual([{id: 120, body: expect.stringMatching(/syson\.example\.com\/p[^]*`More`/)}])
  expect(await comment({...host.env, [`${name.toUpperCase()}_TOKEN`]: 'wrong'})).toMatchObject({
    code: 4,
    stderr: expect.stringContaining('HTTP 401'),
  })
  await host.close()
})

test("with a fork's read-only token, the review goes into the job's summary", async () => {
  const host = await startHost('github')
  const folder = branched(world.folder(ROVER))
  const env = {...host.env, GITHUB_TOKEN: 'read-only', GITHUB_STEP_SUMMARY: folder.at('summary.md')}
  const {code, stdout} = await folder.start(['review', '--comment', 'github'], {env}).done
  expect([code, folder.read('summary.md').trim(), host.newComments()]).toEqual([0, stdout.trim(), []])
  await host.close()
})
