import {ROVER} from '../support/folder'
import {useServer} from '../support/server'

const world = useServer({live: true})

test('doctor finds all that syson-sync needs, and changes nothing', async () => {
  const {syson, folder} = await world.pushed(ROVER)
  await folder.commit().run('git', 'setup')
  const before = await syson.objects()
  const {code, stdout} = await folder.run('doctor', '--json')
  const names = ['connection', 'project', 'mutations', 'library', 'patch', 'subscription', 'git']
  expect([code, JSON.parse(stdout).checks]).toMatchObject([0, names.map((name) => ({name, status: 'ok'}))])
  expect(await syson.objects()).toEqual(before)
})
