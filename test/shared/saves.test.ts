import {useServer} from '../support/server'
import {sharedModel, standardLibrary} from '../support/shared'
import {checkSaves} from '../support/twins'

const world = useServer({library: standardLibrary})
const SAVES = Number(process.env.SYSON_SEEDS ?? 2) * 6

test('random saves to files that refer to each other in a cycle come out as whole pushes do', async () => {
  const files = Object.entries(sharedModel('models/adas')).map(([file, text]) => [file, text.replaceAll('\r\n', '\n')])
  expect(await checkSaves(world, Object.fromEntries(files), await standardLibrary(), SAVES)).toBeGreaterThanOrEqual(
    SAVES / 6,
  )
}, 900_000)
