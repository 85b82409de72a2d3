import {ROVER, ROVER_VIEWS} from '../support/folder'
import {startHost} from '../support/hosts'
import {EDITED_VIEWS} from '../support/reviews'
import {useServer} from '../support/server'

const world = useServer()

test.each(['github', 'gitlab'])('on %s the comment shows each changed view before and after', async (name) => {
  const host = await startHost(name)
  const folder = world
    .folder({...ROVER, ...ROVER_VIEWS})
    .commit()
    .write(EDITED_VIEWS)
  const review = () => folder.start(['review', 'HEAD', '--comment', name, '--pictures'], {env: host.env}).done
  const pictures = () =>
    [...host.newComments()[0].body.matchAll(/!\[\w+\]\(<(.*?)>\)/g)].map(([, url]) => host.pictures.get(url))
  expect((await review()).code).toBe(0)
  // Three views, and then the connections of the vehicle, which has changed where no view shows it.
  expect(pictures().map((svg) => svg.includes('Panel'))).toEqual([
    false,
    false,
    false,
    false,
    false,
    true,
    false,
    false,
  ])
  folder.replace('rover.sysml', '[6]', '[8]')
  expect((await review()).code).toBe(0)
  expect([host.newComments().length, pictures()[5]]).toEqual([1, expect.stringContaining('wheels[8]')])
  expect([...host.branches.keys()]).toEqual(name === 'github' ? ['syson-pictures'] : [])
  await host.close()
})

test('a token that may not write leaves the pictures out, and the views are still listed', async () => {
  const host = await startHost('github')
  const folder = world
    .folder({...ROVER, ...ROVER_VIEWS})
    .commit()
    .write(EDITED_VIEWS)
  const env = {...host.env, GITHUB_TOKEN: 'read-only'}
  expect(await folder.start(['review', 'HEAD', '--comment', 'github', '--pictures'], {env}).done).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('- **rearranged** `RoverViews::modes`: 1 moved'),
    stderr: expect.stringContaining('may not publish the pictures'),
  })
  await host.close()
})

test("a ruleset that forbids the pictures' branch costs only the pictures", async () => {
  const host = await startHost('github')
  host.faults.push({
    matches: /^POST .*git\/refs$/,
    times: Infinity,
    status: 422,
    message: 'Repository rule violations found',
  })
  const folder = world
    .folder({...ROVER, ...ROVER_VIEWS})
    .commit()
    .write(EDITED_VIEWS)
  expect(
    await folder.start(['review', 'HEAD', '--comment', 'github', '--pictures'], {env: host.env}).done,
  ).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('Repository rule violations found'),
  })
  expect(host.newComments()).toEqual([{id: 120, body: expect.stringContaining('RoverViews::modes')}])
  await host.close()
})
