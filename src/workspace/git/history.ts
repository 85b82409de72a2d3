/** What Git knows of the model files' past. It remembers its answers, so each look at the folder makes a new one. */
import path from 'node:path'
import type {Version} from '../journal'
import type {Git} from './git'

/** How many commits are looked at, of one file or of the whole model. */
const MAX_COMMITS = 200
/** Texts are read this many at a time, since the next ones are usually wanted too. */
const BATCH = 24
const LOG = '--raw --root -m -z --no-abbrev --no-renames --no-follow --no-show-signature --relative'.split(' ')
const EVERY_BRANCH = ['--full-history', '--date-order', `--max-count=${MAX_COMMITS}`]
const CHANGED_FILE = /^\n?:(\d+) (\d+) (\w+) (\w+) \w+$/

interface Blob {
  path: string
  id: string
}

/** A commit that changed a file. A merge comes once for each parent from which it differs. */
export interface Revision {
  commit: string
  isMerge: boolean
  /** `Name <address>`. */
  author: string
  message: string
  before: () => Promise<Version | undefined>
  after: () => Promise<Version | undefined>
}

/** An entry of `HEAD`'s reflog. */
export interface Move {
  commit: string
  /** The commit was made of the working files. Any other move may have replaced them. */
  isCommit: boolean
}

export interface IndexEntry {
  /** When the file was written, as Git last saw it with this text, in nanoseconds. */
  written: bigint
  version: () => Promise<Version | undefined>
}

/** Paths count from the model's root, here as everywhere. */
export class History {
  private readonly answers = new Map<string, Promise<string | undefined>>()
  private readonly texts = new Map<string, Promise<Map<string, string>>>()

  /** `root` is the model's folder, from where Git runs. */
  constructor(
    private readonly git: Git,
    private readonly root: string,
  ) {}

  /** Nothing outside a repository, and before its first commit. */
  head(): Promise<string | undefined> {
    return this.remembered('head', () => this.git.head())
  }

  /** Empty when no branch is checked out. */
  async branch(): Promise<string> {
    return (await this.remembered('branch', async () => (await this.git.position())?.branch)) ?? ''
  }

  async isShallow(): Promise<boolean> {
    return !!(await this.head()) && (await this.ask('rev-parse', '--is-shallow-repository')) === 'true'
  }

  /** `Name <address>`, as a commit made now would have it. */
  async user(): Promise<string | undefined> {
    return (await this.head()) && (await this.ask('var', 'GIT_AUTHOR_IDENT'))?.replace(/>[^>]*$/, '>')
  }

  async mergeBase(first: string, second: string): Promise<string | undefined> {
    if (first === second || (second === 'HEAD' && first === (await this.head()))) return first
    return this.ask('merge-base', '--end-of-options', first, second)
  }

  /** The commits at which branches of this name stand, here and as fetched. */
  async tipsOf(branch: string): Promise<string[]> {
    const refs =
      (await this.ask('for-each-ref', '--format=%(objectname) %(refname)', 'refs/heads', 'refs/remotes')) ?? ''
    const named = [...refs.matchAll(/^(\w+) refs\/(?:heads|remotes\/[^/]+)\/(.*)$/gm)]
    return named.flatMap(([, commit = '', name]) => (name === branch ? commit : []))
  }

  /** The commits of `HEAD` that changed the model, newest first. */
  async commits(): Promise<string[]> {
    const list = (await this.head()) && (await this.answer('rev-list', ...EVERY_BRANCH, 'HEAD', '--', this.root || '.'))
    return list?.split('\n') ?? []
  }

  /** Those of `tip` and of no `excluded` commit, newest first. `files` are the paths that one file has had. */
  async revisions(files: string[], tip: string, excluded: string[] = []): Promise<Revision[]> {
    // Not a range: simple-git waits 50 ms whenever Git prints nothing, and whole lists serve many questions.
    const [all = [], ...others] = await Promise.all([tip, ...excluded].map((one) => this.log(files, one)))
    const known = new Set(others.flat().map(({commit}) => commit))
    return all.filter(({commit}) => !known.has(commit))
  }

  private async log(files: string[], tip: string): Promise<Revision[]> {
    const commit = tip === (await this.head()) ? 'HEAD' : tip
    const format = '--format=%H %P%n%an <%ae>%n%B'
    const fields = (
      await this.answer('log', format, ...LOG, ...EVERY_BRANCH, '--end-of-options', commit, ...this.specs(files))
    )?.split('\0')
    const found: {header: string; before?: Blob; after?: Blob}[] = []
    for (let at = 0; fields && at < fields.length; at++) {
      const [isFile, oldMode, newMode, oldId = '', newId = ''] = CHANGED_FILE.exec(fields[at] ?? '') ?? []
      const last = found.at(-1)
      if (!isFile || !last) found.push({header: fields[at]?.trimStart() ?? ''})
      else {
        const file = this.modelPath(fields[++at] ?? '')
        if (oldMode?.startsWith('100')) last.before ??= {path: file, id: oldId}
        if (newMode?.startsWith('100')) last.after ??= {path: file, id: newId}
      }
    }
    const blobs = found.flatMap(({before, after}) => [after, before])
    return found.flatMap(({header, before, after}) => {
      const [ids = '', author = '', ...message] = header.split('\n')
      const [commit = '', ...parents] = ids.trim().split(' ')
      const texts = {before: () => this.read(before, blobs), after: () => this.read(after, blobs)}
      return (before ?? after)
        ? {commit, isMerge: parents.length > 1, author, message: message.join('\n'), ...texts}
        : []
    })
  }

  /** The first of these files that the commit has. */
  async versionAt(commit: string, files: string[]): Promise<Version | undefined> {
    return (await this.versionsAt([commit], files))[0]
  }

  async versionsAt(commits: string[], files: string[]): Promise<(Version | undefined)[]> {
    const paths = files.filter((file) => !file.includes('\n'))
    const names = commits.flatMap((commit) => paths.map((file) => `${commit}:./${path.posix.join(this.root, file)}`))
    const ask = (): Promise<string> => this.git.answer(['cat-file', '--batch-check'], names)
    const lines = (names.length > 0 ? await this.remembered(names.join('\n'), ask) : undefined)?.split('\n') ?? []
    const blobs = commits.map((_, at) => {
      const ids = paths.map((_, index) => /^(\w+) blob \d+$/.exec(lines[at * paths.length + index] ?? '')?.[1])
      return ids.flatMap((id, index) => (id ? {id, path: paths[index] ?? ''} : []))[0]
    })
    return Promise.all(blobs.map((blob) => this.read(blob, blobs)))
  }

  /** Oldest first. */
  async moves(): Promise<Move[]> {
    const log = (await this.head()) && (await this.ask('log', '-g', '--no-show-signature', '--format=%H %gs', 'HEAD'))
    const moves = [...(log ?? '').matchAll(/^(\w+) (commit)?/gm)]
    return moves.map(([, commit = '', isCommit]) => ({commit, isCommit: !!isCommit})).reverse()
  }

  async indexEntry(file: string): Promise<IndexEntry | undefined> {
    const listing = (await this.ask('ls-files', '--stage', '--debug', ...this.specs([file]))) ?? ''
    const [, id, seconds = 0, nanoseconds = 0] = /^100\d+ (\w+) 0\t[^]*?mtime: (\d+):(\d+)/.exec(listing) ?? []
    const written = BigInt(seconds) * 1_000_000_000n + BigInt(nanoseconds)
    return id === undefined ? undefined : {written, version: () => this.read({path: file, id})}
  }

  private specs(files: string[]): string[] {
    return ['--', ...files.map((file) => path.posix.join(this.root, file))]
  }

  private modelPath(file: string): string {
    return file.slice(this.root ? this.root.length + 1 : 0)
  }

  private async read(blob: Blob | undefined, among = [blob]): Promise<Version | undefined> {
    if (!blob) return undefined
    if (!this.texts.has(blob.id)) {
      const next = among.slice(among.indexOf(blob)).flatMap((one) => (one && !this.texts.has(one.id) ? one.id : []))
      const ids = [...new Set(next)].slice(0, BATCH)
      const batch = this.git.blobs(ids)
      for (const id of ids) this.texts.set(id, batch)
    }
    return {path: blob.path, text: (await this.texts.get(blob.id))?.get(blob.id) ?? ''}
  }

  private ask(...args: string[]): Promise<string | undefined> {
    return this.remembered(args.join('\0'), () => this.git.ask('--literal-pathspecs', ...args))
  }

  private answer(...args: string[]): Promise<string | undefined> {
    const work = async (): Promise<string | undefined> =>
      (await this.git.answer(['--literal-pathspecs', ...args])).trim() || undefined
    return this.remembered(args.join('\0'), work)
  }

  private remembered(key: string, work: () => Promise<string | undefined>): Promise<string | undefined> {
    const answer = this.answers.get(key) ?? work()
    this.answers.set(key, answer)
    return answer
  }
}
