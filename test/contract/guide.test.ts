// The guide, command by command. SYSON_BIN names the run.js of an installed copy, to follow it with that.
import {readFileSync} from 'node:fs'
import path from 'node:path'
import {PROJECT_ROOT} from '../support/folder'
import {Reader} from '../support/guide'
import {useServer} from '../support/server'

const world = useServer({live: true})
const read = (file) => readFileSync(path.join(PROJECT_ROOT, 'docs', file), 'utf8')

/**
 * IDs, times and the reader's folder differ from run to run. And a save that comes while the watch is still starting goes
 * out with its diagram in one push, where a later one takes two, which shifts the numbers of the operations.
 */
const comparable = (text) =>
  text
    .replace(/Pushed (\d+ changes?) to \w+\.\n(.* diagram of .*\n)Pushed /g, '$2Pushed $1 and ')
    .replace(/(?<=Undid sync )\d+/, 'NUMBER')
    .replace(/[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/g, 'ID')
    .replace(/\d{4}-\d\d-\d\d \d\d:\d\d/g, 'TIME')
    .replace(/\S+[/\\]Kettle\b/g, 'FOLDER')
    .replaceAll('\\', '/')

test('prints what it shows, and ends with Git and SysON in step', async () => {
  const reader = new Reader(world, process.env.SYSON_BIN)
  const followed = await reader.follow(read('guide.md')).finally(() => reader.stop())
  expect(comparable(followed)).toBe(comparable(read('guide.md')))
  expect(reader.folder.read('pictures/KettleViews.wiring.svg')).toBe(read('pictures/guide/KettleViews.wiring.svg'))
  expect([await reader.folder.status(), reader.folder.git('status', '--porcelain')]).toEqual([[], ''])
})
