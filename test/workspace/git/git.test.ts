// Where a folder is in a repository and Git cannot answer, nothing is pushed.
import {mkdirSync} from 'node:fs'
import {garage, set} from '../../support/garage'
import {useServer} from '../../support/server'

const world = useServer()
const OTHER_OWNER = '#!/bin/sh\nGIT_TEST_ASSUME_DIFFERENT_OWNER=1 PATH=$REAL_PATH exec git "$@"\n'

/** A colleague's member was pulled and committed, and the folder is now on a branch from before that. */
async function onOlderBranch() {
  const shop = await garage(world)
  await shop.addGearbox()
  await shop.folder.pull({commit: true})
  shop.folder.git('switch', 'old')
  return shop
}

/** The environment of a Git that takes every repository for somebody else's. */
function asOtherOwner() {
  const bin = world.folder({git: OTHER_OWNER, settings: ''}).executable('git')
  return {PATH: bin.path, REAL_PATH: process.env.PATH, GIT_CONFIG_GLOBAL: bin.at('settings'), GIT_CONFIG_NOSYSTEM: '1'}
}

test.each([
  ['is not on the PATH', () => ({PATH: world.folder().path}), 'Git is not on the PATH'],
  ['refuses the folder for its owner', asOtherOwner, 'dubious ownership'],
  ['finds its branch damaged', (folder) => void folder.write({'.git/refs/heads/old': 'x'}), 'Git says'],
])('a push is refused where Git %s', async (_, trouble, cause) => {
  const {folder, has} = await onOlderBranch()
  const {code, stderr} = await folder.start(['push'], {env: trouble(folder)}).done
  expect([code, stderr, await has('Gearbox')]).toEqual([1, expect.stringContaining(cause), true])
})

test('Git gets the settings that GIT_CONFIG_COUNT gives it', async () => {
  const {folder, value} = await garage(world)
  const settings = {GIT_CONFIG_COUNT: '1', GIT_CONFIG_KEY_0: 'status.short', GIT_CONFIG_VALUE_0: 'true'}
  const needsSettings = '#!/bin/sh\nPATH=$REAL_PATH; git config status.short >/dev/null && exec git "$@"\n'
  const env = {PATH: world.folder({git: needsSettings}).executable('git').path, REAL_PATH: process.env.PATH}
  set(folder, 'cells', 9)
  expect((await folder.start(['push'], {env}).done).code).toBe(1)
  expect((await folder.start(['push'], {env: {...env, ...settings}}).done).code).toBe(0)
  expect(await value('cells')).toBe(9)
})

test('an empty .git folder, or a repository with no commit, is no trouble', async () => {
  const {folder} = await world.pushed({'a.sysml': 'ref a = 1;'})
  mkdirSync(folder.at('.git'))
  expect((await folder.replace('a.sysml', '1', '2').push()).applied).toBe(true)
  folder.git('init')
  expect((await folder.replace('a.sysml', '2', '3').push()).applied).toBe(true)
})
