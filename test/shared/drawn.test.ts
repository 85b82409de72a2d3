// Projects as SysON's own tools left them, pulled into the text that was pushed before.
import {readFileSync} from 'node:fs'
import {check, status} from '../../src'
import {subtree} from '../../src/model/element'
import {useServer} from '../support/server'
import {restored, sharedPath, standardLibrary} from '../support/shared'

const world = useServer({library: standardLibrary})

async function pulled(name) {
  const syson = await restored(world, readFileSync(sharedPath(`drawn/${name}`)))
  const folder = await world.cloned(syson)
  const warnings = folder.warnings.map(({message}) => message)
  return {syson, folder, warnings, text: Object.values(folder.files()).join('')}
}

test('drawn transitions reach the text', async () => {
  const {text} = await pulled('transition/project.zip')
  expect(text).toContain('transition first off if level > 0 then on;')
  expect(text).toContain('transition first on then broken;')
})

test('a deleted action leaves no bare then', async () => {
  const {text} = await pulled('deleted-action/project.zip')
  expect(text).toMatch(/action a;\s+then action c;/)
})

test('what is not valid is left out and listed, also after a push, and a line that gains members opens', async () => {
  const {text, folder} = await pulled('explorer/project.zip')
  expect(text).not.toMatch(/binding|succession|decide|fork/)
  expect(text).toMatch(/part wheel \{\n {8}port p;\n[^]*\n {8}port port2;\n {4}\} {3}\/\/ one line/)
  await folder.push()
  const {leftOut} = await status(await folder.link())
  expect(leftOut.map(({element}) => element)).toEqual([
    'the binding in M',
    'the succession in M',
    'decide M::decisionNode1',
    'fork M::forkNode1',
  ])
})

// The fourth has one transition with no ends at all.
test.each([
  [1, 0],
  [2, 0],
  [3, 0],
  [4, 1],
])('sweep %d pulls as valid text, with its transitions, and pushes back unchanged', async (number, endless) => {
  const {syson, folder, warnings} = await pulled(`sweeps/${number}.zip`)
  expect(
    (await check({cwd: folder.path, env: world.env})).diagnostics.filter(({severity}) => severity === 'error'),
  ).toEqual([])
  expect(warnings.filter((one) => /^(the )?transition .*(attached to nothing|does not say)/.test(one))).toHaveLength(
    endless,
  )
  const ids = async () => (await syson.roots()).flatMap((root) => subtree(root)).map(({id}) => id)
  const before = await ids()
  await folder.push()
  expect(await ids()).toEqual(before)
})
