/** The Git repository around a folder. Outside one, or without Git, there is simply no history. */
import {existsSync} from 'node:fs'
import {readFile} from 'node:fs/promises'
import path from 'node:path'
import type {SimpleGit} from 'simple-git'
import {messageOf, SyncError} from '../../errors'
import {decode} from '../text-form'

/** How far back the last synced text of a file is looked for. */
const MAX_VERSIONS = 200
const OPERATIONS = {
  MERGE_HEAD: 'merge',
  'rebase-merge': 'rebase',
  'rebase-apply': 'rebase',
  CHERRY_PICK_HEAD: 'cherry-pick',
  REVERT_HEAD: 'revert',
}

export interface GitPosition {
  /** Empty when no branch is checked out. */
  branch: string
  /** What Git is in the middle of. */
  operation?: string
}

/** Saves starting Git just to hear that there is no repository. */
function mayBeInRepository(folder: string): boolean {
  const parent = path.dirname(folder)
  return (
    !!process.env.GIT_DIR || existsSync(path.join(folder, '.git')) || (parent !== folder && mayBeInRepository(parent))
  )
}

export class Git {
  private directory: string | undefined

  constructor(private readonly folder: string) {}

  /** Throws if Git fails. */
  async run(...args: string[]): Promise<string> {
    try {
      return await (await this.git()).raw(args)
    } catch (error) {
      throw new SyncError('usage', `git ${args[0]} failed: ${messageOf(error).trim().split('\n').at(-1)}`, [
        "Put that right ('git status' may help), then run this again.",
      ])
    }
  }

  /** Gives nothing if Git fails. */
  async ask(...args: string[]): Promise<string | undefined> {
    return this.run(...args).then(
      (output) => output.trim() || undefined,
      () => undefined,
    )
  }

  top(): Promise<string | undefined> {
    return this.ask('rev-parse', '--show-toplevel')
  }

  async head(): Promise<string | undefined> {
    return mayBeInRepository(this.folder) ? this.ask('rev-parse', '--verify', '--quiet', 'HEAD') : undefined
  }

  async position(): Promise<GitPosition | undefined> {
    if (!mayBeInRepository(this.folder)) return undefined
    if (!this.directory || !existsSync(this.directory))
      this.directory = await this.ask('rev-parse', '--absolute-git-dir')
    const {directory} = this
    if (!directory) return undefined
    const operation = Object.entries(OPERATIONS).find(([name]) => existsSync(path.join(directory, name)))?.[1]
    // `watch` asks on every save, and reading the file is quicker than running Git. With reftable it says `.invalid`.
    const head = await readFile(path.join(directory, 'HEAD'), 'utf8').catch(() => '')
    const branch = /^ref: refs\/heads\/([^.].*)/.exec(head)?.[1]
    return {branch: branch ?? (await this.ask('symbolic-ref', '--quiet', '--short', 'HEAD')) ?? '', operation}
  }

  /** The texts that these files were given by the commits of `HEAD` since the commit `after`, newest first. */
  async *versions(files: string[], after?: string): AsyncGenerator<string> {
    if (!mayBeInRepository(this.folder)) return
    const range = after && /^[\da-f]+$/.test(after) ? `${after}..HEAD` : 'HEAD'
    const options = [
      '--format=',
      '--raw',
      '--no-abbrev',
      '--no-renames',
      '-m',
      '--full-history',
      '--date-order',
      `-${MAX_VERSIONS}`,
    ]
    const log = await this.ask('--literal-pathspecs', 'log', ...options, range, '--', ...files)
    const blobs = [...(log ?? '').matchAll(/^:\d+ 100\d+ \w+ (\w+)/gm)].map(([, blob]) => blob!)
    for (const blob of new Set(blobs)) yield await this.blob(blob)
  }

  async blob(id: string): Promise<string> {
    return decode((await (await this.git()).binaryCatFile(['blob', id])) as Buffer).text
  }

  /** Commits these files alone, whatever else is staged. Returns false if none of them has changed. */
  async commit(files: string[], message: string): Promise<boolean> {
    const tracked = (await this.run('--literal-pathspecs', 'ls-files', '-z', '--', ...files)).split('\0')
    const known = files.filter((file) => existsSync(path.resolve(this.folder, file)) || tracked.includes(file))
    if (known.length === 0) return false
    await this.run('--literal-pathspecs', 'add', '--all', '--', ...known)
    if (!(await this.ask('--literal-pathspecs', 'diff', '--cached', '--name-only', '--', ...known))) return false
    await this.run('--literal-pathspecs', 'commit', '--only', `--message=${message}`, '--', ...known)
    return true
  }

  private async git(): Promise<SimpleGit> {
    const {simpleGit} = await import('simple-git')
    // `git setup` installs a merge driver, which simple-git lets through only when told that it is meant.
    return simpleGit({baseDir: this.folder, unsafe: {allowUnsafeMergeDriver: true}})
  }
}
