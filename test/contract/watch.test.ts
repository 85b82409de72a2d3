import {ROVER, summary, until} from '../support/folder'
import {startProxy} from '../support/proxy'
import {useServer} from '../support/server'

const world = useServer({live: true})
let proxy, watch

async function watching(...flags) {
  const syson = await world.project()
  proxy = await startProxy(world.url)
  const folder = await world.linked(syson, ROVER, proxy.url)
  await folder.push()
  watch = folder.commit().start(['watch', '--json', ...flags])
  await watch.event('ready')
  return {syson, folder}
}

afterEach(async () => {
  watch.child.kill('SIGKILL')
  await proxy.close()
})

test('pushes each save, holds back what is not ready, outlives the server and ends on Ctrl-C', async () => {
  const {syson, folder} = await watching()
  const {id} = await syson.find('Powertrain::Engine')

  // As an editor that saves by rename does it.
  folder.write({'powertrain.tmp': ROVER['powertrain.sysml'].replace('= 8', '= 9')})
  folder.move('powertrain.sysml', 'powertrain.sysml~').move('powertrain.tmp', 'powertrain.sysml')
  expect(summary((await watch.event('pushed')).changes)).toEqual(['modified Powertrain::Battery::cells'])

  folder.replace('powertrain.sysml', 'def Engine {', 'def Motor :> {')
  expect((await watch.event('held')).diagnostics).toMatchObject([{code: 'syntax', file: 'powertrain.sysml', line: 17}])
  folder.replace('powertrain.sysml', 'def Motor :> {', 'def Motor {')
  expect((await watch.event('held', 2)).diagnostics[0]).toMatchObject({
    message: 'cannot find Engine',
    file: 'rover.sysml',
    line: 10,
  })
  folder.replace('rover.sysml', ': Engine', ': Motor')
  await watch.event('pushed', 2)
  expect((await syson.find('Powertrain::Motor')).id).toBe(id)

  await proxy.close()
  folder.replace('rover.sysml', 'item def Go;', 'item def Go; item def Halt;')
  expect((await watch.event('error')).message).toContain('Cannot reach SysON')
  await proxy.reopen()
  expect(summary((await watch.event('pushed', 3)).changes)).toEqual(['added Rover::Halt'])

  watch.child.kill('SIGINT')
  expect(await watch.done).toMatchObject({code: 0, stderr: ''})
  expect(folder.has('.syson/lock')).toBe(false)
})

test('with --pull it also writes edits from SysON, after a lost connection too, and echoes nothing', async () => {
  const {syson, folder} = await watching('--pull')
  await syson.rename('Powertrain::Engine', 'Motor')
  await watch.event('pulled')
  expect(folder.read('rover.sysml')).toContain('part engine : Motor;')

  folder.replace('powertrain.sysml', '= 8', '= 9')
  await watch.event('pushed')
  proxy.cutSockets()
  await syson.rename('Powertrain::Wheel', 'Tyre')
  await until(() => folder.read('rover.sysml').includes('Tyre[4]'))
  await watch.event('pulled', 2)
  watch.child.kill('SIGINT')
  expect((await watch.done).code).toBe(0)
  expect(watch.events().map(({event}) => event)).toEqual(['ready', 'pulled', 'pushed', 'pulled'])
})

test('pauses while Git is on another branch', async () => {
  const {syson, folder} = await watching()
  folder.git('switch', '-c', 'experiment')
  folder.replace('rover.sysml', 'item def Go;', 'item def Go; item def Halt;')
  expect((await watch.event('held')).message).toBe('Paused: Git is now on experiment, and this watch started on main.')
  expect((await syson.elements()).has('Rover::Halt')).toBe(false)
  folder.git('switch', 'main')
  expect(summary((await watch.event('pushed')).changes)).toEqual(['added Rover::Halt'])
})
