/** The Git repository around a folder. Outside one there is simply no history. */
import {existsSync, readdirSync, statSync} from 'node:fs'
import {readFile} from 'node:fs/promises'
import path from 'node:path'
import pLimit from 'p-limit'
import {simpleGit, type SimpleGit} from 'simple-git'
import {decode} from '../../decode'
import {messageOf, SyncError} from '../../errors'

/**
 * simple-git hides every `GIT_` variable from Git unless it is named. These say who the user is, where their settings
 * are, and how to reach a remote, from which a partial clone fetches what it lacks. Those that point Git at another
 * repository or index, as inside a hook, stay hidden.
 */
const PASSED_VARIABLE =
  /^(GIT_((AUTHOR|COMMITTER|CONFIG|SSL|PROXY|HTTP|LFS)_|SSH|(CEILING_DIRECTORIES|ASKPASS|TERMINAL_PROMPT|EXEC_PATH|ALLOW_PROTOCOL)$)|SSH_ASKPASS$)/i
/** The settings that `git setup` writes, and one that a commit overrides. */
const SETTINGS = ['merge.sysml', 'merge.sysml.*', 'diff.sysml', 'diff.sysml.*', 'core.safecrlf']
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

export interface Submodule {
  path: string
  git: Git
  /** The path of the file inside it. */
  file: string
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

  /** The submodule that a file or folder lies in, if it does. All paths have slashes, and `path` counts from here. */
  submoduleOf(file: string): Submodule | undefined {
    const steps = file.split('/')
    for (let count = steps.lastIndexOf('..') + 2; count <= steps.length; count++) {
      const folder = steps.slice(0, count).join('/')
      if (!['', '.'].includes(folder) && existsSync(path.join(this.folder, folder, '.git')))
        return {path: folder, git: new Git(path.join(this.folder, folder)), file: steps.slice(count).join('/')}
    }
    return undefined
  }

  /** Whether a file differs from `HEAD`'s, or is new. */
  async hasChanged(file: string): Promise<boolean> {
    const submodule = this.submoduleOf(file)
    if (submodule) return submodule.git.hasChanged(submodule.file)
    return !!(await this.ask('--literal-pathspecs', 'status', '--porcelain', '--', file))
  }

  /**
   * Commits these files alone, whatever else is staged. Returns false if none of them has changed. Those in a
   * submodule are committed there, and its new commit here.
   */
  async commit(files: string[], message: string): Promise<boolean> {
    const places = files.map((file) => ({file, submodule: this.submoduleOf(file)}))
    const own = places.flatMap(({file, submodule}) => (submodule ? [] : file))
    let hasCommitted = false
    for (const folder of new Set(places.flatMap(({submodule}) => submodule?.path ?? []))) {
      const inside = places.flatMap(({submodule}) => (submodule?.path === folder ? submodule.file : []))
      if (!(await new Git(path.join(this.folder, folder)).commit(inside, message))) continue
      hasCommitted = true
      // A repository that merely lies in this one must not become a submodule of it.
      if (await this.ask('--literal-pathspecs', 'ls-files', '--', folder)) own.push(folder)
    }
    return (await this.commitHere(own, message)) || hasCommitted
  }

  private async commitHere(files: string[], message: string): Promise<boolean> {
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
    // A file keeps the line ends that it has, which `core.safecrlf` would refuse if a checkout gives it others.
    const all = [
      '--literal-pathspecs',
      '-c',
      'core.safecrlf=false',
      ...args,
      '--pathspec-from-file=-',
      '--pathspec-file-nul',
    ]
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
      allowEnvironment: Object.keys(process.env).filter((name) => PASSED_VARIABLE.test(name)),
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
