/** Teaches a Git repository about SysML: a merge driver, hunk headers and, if wanted, a check before each commit. */
import {existsSync} from 'node:fs'
import {chmod, realpath, rm} from 'node:fs/promises'
import path from 'node:path'
import {SyncError} from '../errors'
import {readIfExists, writeWhole} from '../workspace/disk/stored-json'
import {Folder} from '../workspace/folder'
import type {Workspace} from '../workspace/workspace'

const ATTRIBUTE = '*.sysml merge=sysml diff=sysml'
const DIAGRAM_ATTRIBUTE = '*.diagram merge=sysml'
const KERML_ATTRIBUTE = '*.kerml merge=sysml diff=sysml'
const HOOK_MARK = "# Written by 'syson-sync git setup --pre-commit'."
/** A line that opens a body and is no note, comment or bare branch. */
const HUNK_HEADER = '!^[ \t]*(//|/?\\*|\\})\n^[ \t]*([^ \t{][^{]*[^ \t{])[ \t]*\\{[^}]*$'

export interface GitSetup {
  attributes: boolean
  mergeDriver: boolean
  hunkHeaders: boolean
  preCommit: boolean
}

function shellWord(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`
}

async function textOf(file: string): Promise<string> {
  return (await readIfExists(file))?.toString('utf8') ?? ''
}

async function locate({directory, git}: Workspace): Promise<{attributes: string; hook: string}> {
  const hooks = await git.ask('rev-parse', '--git-path', 'hooks')
  if (!hooks) throw new SyncError('usage', 'This folder is not in a Git repository.', [['git init', 'make it one']])
  return {attributes: path.join(directory, '.gitattributes'), hook: path.resolve(directory, hooks, 'pre-commit')}
}

/** A `core.hooksPath` outside the repository serves others too, where the hook would refuse every commit. */
async function requireOwnHooks({directory, git}: Workspace, hook: string): Promise<void> {
  const real = (file: string): Promise<string> =>
    realpath(file).catch(async () => path.join(await real(path.dirname(file)), path.basename(file)))
  for (const own of [await git.top(), await git.ask('rev-parse', '--git-common-dir')])
    if (own && new Folder(await real(path.resolve(directory, own))).relative(await real(hook))) return
  throw new SyncError('refused', `Git's hooks are in ${path.dirname(hook)}, which other repositories may use too.`, [
    "Run this without --pre-commit, or first give this repository its own: 'git config core.hooksPath .git/hooks'.",
  ])
}

/** Without a driver that runs, Git would leave our side in the file, with no markers. So Git's own merge steps in. */
function driverLine(command: string[]): string {
  const words = command.map((word) => shellWord(word).replaceAll('%', '%%'))
  return (
    `if ${words.map((word) => `test -e ${word}`).join(' && ')}; then ` +
    `${words.join(' ')} git merge %O %A %B --marker-size=%L --style="$(git config merge.conflictStyle)"; else ` +
    `echo "syson-sync has moved, so this merge is by line. Run: syson-sync git setup" >&2; ` +
    `git merge-file --marker-size=%L -L ours -L base -L theirs %A %O %B; fi`
  )
}

/** Whether the programs that the merge driver names are still there. */
export async function isDriverInPlace({git}: Workspace): Promise<boolean> {
  const words = (await git.ask('config', '--get', 'merge.sysml.driver'))?.match(/(?:'[^']*'|\\')+/g) ?? []
  return words.every((word) => existsSync(word.slice(1, -1).replaceAll(`'\\''`, "'").replaceAll('%%', '%')))
}

export async function readGitSetup(workspace: Workspace): Promise<GitSetup> {
  const {attributes, hook} = await locate(workspace)
  const isSet = async (key: string): Promise<boolean> => (await workspace.git.ask('config', '--get', key)) !== undefined
  return {
    attributes: (await textOf(attributes)).split(/\r?\n/).includes(ATTRIBUTE),
    mergeDriver: await isSet('merge.sysml.driver'),
    hunkHeaders: await isSet('diff.sysml.xfuncname'),
    preCommit: (await textOf(hook)).includes(HOOK_MARK),
  }
}

/** `command` is how to start syson-sync: Git runs it without the user's PATH in some editors. */
export async function setUpGit(workspace: Workspace, command: string[], withHook: boolean): Promise<GitSetup> {
  const {git} = workspace
  const {attributes, hook} = await locate(workspace)
  const [before, existingHook] = [await readGitSetup(workspace), await textOf(hook)]
  if (withHook) await requireOwnHooks(workspace, hook)
  if (withHook && existingHook && !before.preCommit) {
    throw new SyncError('refused', `There is a pre-commit hook already, in ${hook}.`, [
      "Add the line 'syson-sync check' to it, and run this without --pre-commit.",
    ])
  }
  const program = command.map(shellWord).join(' ')
  await git.run('config', '--local', 'merge.sysml.name', 'SysML v2, by member')
  await git.run('config', '--local', 'merge.sysml.driver', driverLine(command))
  await git.run('config', '--local', 'diff.sysml.xfuncname', HUNK_HEADER)
  const present = await textOf(attributes)
  const lacking = [
    ATTRIBUTE,
    ...(workspace.diagrams ? [DIAGRAM_ATTRIBUTE] : []),
    ...(workspace.config.kerml ? [KERML_ATTRIBUTE] : []),
  ].filter((line) => !present.split(/\r?\n/).includes(line))
  if (lacking.length > 0) await writeWhole(attributes, `${present.replace(/[^\n]$/, '$&\n')}${lacking.join('\n')}\n`)
  if (withHook) {
    const folder = (await git.ask('rev-parse', '--show-prefix')) ?? ''
    await writeWhole(hook, `#!/bin/sh\n${HOOK_MARK}\ncd ${shellWord(`./${folder}`)} && exec ${program} check\n`)
    await chmod(hook, 0o755)
  }
  return readGitSetup(workspace)
}

export async function undoGitSetup(workspace: Workspace): Promise<GitSetup> {
  const {attributes, hook} = await locate(workspace)
  const before = await readGitSetup(workspace)
  for (const section of ['merge.sysml', 'diff.sysml'])
    await workspace.git.ask('config', '--local', '--remove-section', section)
  if (before.attributes) {
    const rest = (await textOf(attributes))
      .split(/(?<=\n)/)
      .filter((line) => ![ATTRIBUTE, DIAGRAM_ATTRIBUTE, KERML_ATTRIBUTE].includes(line.trimEnd()))
    await (rest.length > 0 ? writeWhole(attributes, rest.join('')) : rm(attributes))
  }
  if (before.preCommit) await rm(hook)
  return readGitSetup(workspace)
}
