/** The Git repository around a folder. Outside one there is simply no history. */
import {existsSync, readdirSync, statSync} from 'node:fs'
import {readFile} from 'node:fs/promises'
import path from 'node:path'
import pLimit from 'p-limit'
import {simpleGit, type SimpleGit} from 'simple-git'
import {messageOf, SyncError} from '../../errors'
import {decode} from '../disk/text-form'

/** simple-git hides every `GIT_` variable from Git unless it is named. These say who the user is, and where their settings are. */
const ENVIRONMENT = [
  ...['AUTHOR', 'COMMITTER'].flatMap((role) => ['NAME', 'EMAIL', 'DATE'].map((part) => `GIT_${role}_${part}`)),
  'GIT_CEILING_DIRECTORIES',
]
const CONFIG_VARIABLE = /^GIT_CONFIG_/i
/** The settings that `git setup` writes. */
const SETTINGS = ['merge.sysml', 'merge.sysml.*', 'diff.sysml', 'diff.sysml.*']
const MAX_PROCESSES = 5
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

/** Whether a `.git` lies here or above, within the ceiling that the user has given Git. It needs no Git to tell. */
function isInRepository(folder: string): boolean {
  const marker = path.join(folder, '.git')
  const found = statSync(marker, {throwIfNoEntry: false})
  if (found && (!found.isDirectory() || readdirSync(marker).length > 0)) return true
  const parent = path.dirname(folder)
  const ceilings = (process.env.GIT_CEILING_DIRECTORIES ?? '').split(path.delimiter).filter(Boolean)
  return parent !== folder && !ceilings.some((ceiling) => path.resolve(ceiling) === parent) && isInRepository(parent)
}

function cannotAnswer(error: unknown): SyncError {
  const said = messageOf(error).trim()
  const isMissing = /\bENOENT\b/.test(said)
  return new SyncError(
    'refused',
    `This folder is in a Git repository, and only its history tells your edits from a colleague's. ` +
      `Nothing was changed, since Git ${isMissing ? 'is not on the PATH.' : `says:\n${said}`}`,
    [`${isMissing ? 'Install Git, or put it on the PATH' : 'Put that right'}, then run this again.`],
  )
}

export class Git {
  private directory: string | undefined
  private readonly limit = pLimit(MAX_PROCESSES)

  constructor(private readonly folder: string) {}

  /** Throws if Git fails. */
  run(...args: string[]): Promise<string> {
    return this.explained(args, () => this.create().raw(args))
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

  /** For a question on which a verdict rests. If Git cannot answer, that is a refusal with Git's own message. */
  async answer(args: string[], input?: readonly string[]): Promise<string> {
    const git = (): Promise<string> => this.create(input && `${input.join('\n')}\n`).raw(args)
    return this.limit(git).catch((error: unknown) => Promise.reject(cannotAnswer(error)))
  }

  /** Nothing outside a repository, and before its first commit. */
  async head(): Promise<string | undefined> {
    if (!isInRepository(this.folder)) return undefined
    // This prints nothing for a branch that has no commit yet, and fails for any other trouble.
    const head = (await this.answer(['rev-parse', '--revs-only', 'HEAD'])).trim()
    // A branch whose own file is damaged looks just the same, except to this.
    if (!head) await this.answer(['symbolic-ref', 'HEAD'])
    return head || undefined
  }

  async position(): Promise<GitPosition | undefined> {
    if (!isInRepository(this.folder)) return undefined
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

  /** The absolute paths of the files that Git holds and a sparse checkout has left out of the working tree. */
  async leftOut(): Promise<Set<string>> {
    // A command that must be sure of Git asks it for more than this, and refuses then.
    const listing = isInRepository(this.folder) ? await this.ask('ls-files', '-t', '-z') : undefined
    const entries = (listing ?? '').split('\0').filter((entry) => entry.startsWith('S '))
    return new Set(entries.map((entry) => path.resolve(this.folder, entry.slice(2))))
  }

  /** The texts of these blobs, by ID, from one run of Git. */
  async blobs(ids: readonly string[]): Promise<Map<string, string>> {
    const read = (): Promise<Buffer> => this.create(`${ids.join('\n')}\n`).binaryCatFile(['--batch']) as Promise<Buffer>
    const bytes = ids.length > 0 ? await this.explained(['cat-file'], read) : Buffer.alloc(0)
    const texts = new Map<string, string>()
    for (let at = 0; at < bytes.length;) {
      const start = bytes.indexOf('\n', at) + 1
      const [id = '', kind, size] = bytes.toString('latin1', at, start - 1).split(' ')
      if (kind !== 'blob')
        throw new SyncError('usage', `Git lacks the object ${id}.`, [['git fsck', 'look for damage']])
      texts.set(id, decode(bytes.subarray(start, start + Number(size))).text)
      at = start + Number(size) + 1
    }
    return texts
  }

  /** Commits these files alone, whatever else is staged. Returns false if none of them has changed. */
  async commit(files: string[], message: string): Promise<boolean> {
    const listed = async (...args: string[]): Promise<Set<string>> => new Set((await this.run(...args)).split('\0'))
    const tracked = await listed('ls-files', '-z')
    const has = (paths: Set<string>, file: string): boolean =>
      paths.has(file) || [...paths].some((one) => one.startsWith(`${file}/`))
    const known = files.filter((file) => existsSync(path.resolve(this.folder, file)) || has(tracked, file))
    if (known.length === 0) return false
    await this.runOn(known, 'add', '--all')
    const staged = await listed('diff', '--cached', '--relative', '--no-renames', '--name-only', '-z')
    const changed = known.filter((file) => has(staged, file))
    if (changed.length > 0) await this.runOn(changed, 'commit', '--only', `--message=${message}`)
    return changed.length > 0
  }

  /** The paths go through standard input, since a command line on Windows holds only 32 K. */
  private runOn(files: string[], ...args: string[]): Promise<string> {
    const all = ['--literal-pathspecs', ...args, '--pathspec-from-file=-', '--pathspec-file-nul']
    return this.explained(args, () => this.create(files.join('\0')).raw(all))
  }

  /** At most a few run at a time, however many files are asked about. */
  private async explained<T>(args: string[], work: () => Promise<T>): Promise<T> {
    try {
      return await this.limit(work)
    } catch (error) {
      const command = args.find((word) => !word.startsWith('-'))
      throw new SyncError('usage', `git ${command} failed: ${messageOf(error).trim().split('\n').at(-1)}`, [
        "Put that right ('git status' may help), then run this again.",
      ])
    }
  }

  private create(input?: string): SimpleGit {
    return simpleGit({
      baseDir: this.folder,
      allowEnvironment: [...ENVIRONMENT, ...Object.keys(process.env).filter((name) => CONFIG_VARIABLE.test(name))],
      allowConfig: SETTINGS,
      input: () => input,
      // By itself simple-git takes a failure for a success if Git says nothing, as when a silent hook refuses.
      errors: (error, {exitCode}) =>
        error ??
        (exitCode === 0
          ? undefined
          : Buffer.from(`it ended with ${exitCode} and no message; a hook may have refused.`)),
    })
  }
}
