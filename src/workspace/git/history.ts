/** What Git knows of the model files' past. It remembers its answers, so each look at the folder makes a new one. */
import path from 'node:path'
import {setImmediate as nextTurn} from 'node:timers/promises'
import type {Git} from './git'

/** How many commits are listed of one file, of the whole model, of `HEAD` for the ledger, and of other branches. */
const MOST = {ofFile: 200, ofModel: 200, recent: 12, elsewhere: 30}
const SHORT_ID = 12
const LOG = ['log', '-z', '--date-order', '--no-show-signature', '--no-follow']

/** A file as one commit, or one side of a sync, has it. */
export interface FileVersion {
  path: string
  text: string
}

export interface Commit {
  id: string
  parents: string[]
  /** `Name <address>`. */
  author: string
  /** The author's date, in seconds. */
  writtenAt?: number
  message: string
}

export interface Tip {
  branch: string
  commit: string
  holdsHead: boolean
}

/** Answers all the questions that are asked in one turn of the event loop with one run of Git. */
function batched<T>(run: (keys: string[]) => Promise<Map<string, T>>): (key: string) => Promise<T | undefined> {
  const answers = new Map<string, Promise<Map<string, T>>>()
  let open: {keys: string[]; answer: Promise<Map<string, T>>} | undefined
  const start = (keys: string[]): typeof open & object => ({
    keys,
    answer: nextTurn().then(() => {
      open = undefined
      return run(keys)
    }),
  })
  return async (key) => {
    if (!answers.has(key)) {
      open ??= start([])
      open.keys.push(key)
      answers.set(key, open.answer)
    }
    return (await answers.get(key))?.get(key)
  }
}

/** Paths count from the model's root, here as everywhere. A question that Git cannot answer is a refusal. */
export class History {
  private readonly answers = new Map<string, Promise<string | undefined>>()
  private readonly submodules = new Map<string, History>()
  private readonly textOf = batched((ids) => this.git.blobs(ids))
  private readonly blobOf = batched(async (names) => {
    const lines = (await this.git.answer(['cat-file', '--batch-check'], names)).split('\n')
    return new Map(names.map((name, at) => [name, /^(\w+) blob \d+$/.exec(lines[at] ?? '')?.[1]]))
  })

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
    return (await this.answer('rev-parse', '--is-shallow-repository')) === 'true'
  }

  /** `Name <address>`, as a commit made now would have it. Nothing if Git has not been told. */
  async user(): Promise<string | undefined> {
    const identity =
      (await this.head()) && (await this.remembered('user', () => this.git.ask('var', 'GIT_AUTHOR_IDENT')))
    return identity?.replace(/>[^>]*$/, '>')
  }

  /** The latest commits of `HEAD`, children before their parents. */
  async log(count: number): Promise<Commit[]> {
    const format = '--format=%H %P%n%an <%ae>%n%at%n%B'
    const log = await this.answer(...LOG, format, `--max-count=${Math.max(count, MOST.recent)}`, 'HEAD', '--')
    const entries = log.split('\0').filter(Boolean).slice(0, count)
    return entries.map((entry) => {
      const [ids = '', author = '', date, ...message] = entry.split('\n')
      const [id = '', ...parents] = ids.trim().split(' ')
      return {id, parents, author, writtenAt: Number(date), message: message.join('\n')}
    })
  }

  /** Short IDs. More than `HEAD` itself, which may be amended or squashed before any other clone gets it. */
  async recentCommits(): Promise<string[]> {
    return (await this.log(MOST.recent)).map(({id}) => id.slice(0, SHORT_ID))
  }

  /** The commits of `HEAD` that changed the model, newest first. */
  commits(): Promise<string[]> {
    return this.commitsOf([''], 'HEAD', MOST.ofModel)
  }

  /** The commits of `tip` that changed a file with these paths, newest first. */
  commitsOf(files: readonly string[], tip = 'HEAD', most = MOST.ofFile): Promise<string[]> {
    const options = ['--full-history', '--date-order', `--max-count=${most}`, '--end-of-options']
    return this.lines('rev-list', ...options, tip, '--', ...files.map((file) => this.pathspecOf(file)))
  }

  /** Short IDs of the stashes, and of the latest commits to the model that other branches have and `HEAD` lacks. */
  async commitsElsewhere(branches: '--branches' | '--remotes'): Promise<{commits: string[]; cutAt?: string}> {
    const options = ['--no-merges', '--full-history', `--max-count=${MOST.elsewhere}`]
    const lists = await Promise.all([
      this.lines('rev-list', ...options, branches, '--not', 'HEAD', '--', this.pathspecOf('')),
      this.lines('stash', 'list', '--no-show-signature', '--format=%H', `--max-count=${MOST.elsewhere}`),
    ])
    const short = (commit: string): string => commit.slice(0, SHORT_ID)
    return {commits: lists.flat().map(short), cutAt: lists[0].map(short)[MOST.elsewhere - 1]}
  }

  /** Where each branch stands, here and as fetched. */
  async tips(): Promise<Tip[]> {
    const list = (...options: string[]): Promise<string[]> =>
      this.lines('for-each-ref', ...options, '--format=%(objectname) %(refname)', 'refs/heads', 'refs/remotes')
    const [all, holding] = await Promise.all([list(), list('--contains=HEAD')])
    return all.map((line) => {
      const [, commit = '', branch = ''] = /^(\w+) refs\/(?:heads|remotes\/[^/]+)\/(.*)$/.exec(line) ?? []
      return {branch, commit, holdsHead: holding.includes(line)}
    })
  }

  /** The first of these files that the commit has. */
  async versionAt(commit: string, files: readonly string[]): Promise<FileVersion | undefined> {
    if (!(await this.head())) return undefined
    const paths = files.filter((file) => !file.includes('\n'))
    const ids = await Promise.all(paths.map((file) => this.blobOf(`${commit}:./${path.posix.join(this.root, file)}`)))
    const at = ids.findIndex((id) => id !== undefined)
    if (at >= 0) return {path: paths[at] ?? '', text: (await this.textOf(ids[at] ?? '')) ?? ''}
    for (const file of paths) {
      const text = await this.textInSubmodule(commit, file)
      if (text !== undefined) return {path: file, text}
    }
    return undefined
  }

  versionsAt(commits: readonly string[], files: readonly string[]): Promise<(FileVersion | undefined)[]> {
    return Promise.all(commits.map((commit) => this.versionAt(commit, files)))
  }

  /** To this repository, a change to any file of a submodule is a change to that. */
  private pathspecOf(file: string): string {
    const whole = path.posix.join(this.root, file)
    return this.git.submoduleOf(whole)?.path ?? whole
  }

  /** The file in the commit that its submodule was at. */
  private async textInSubmodule(commit: string, file: string): Promise<string | undefined> {
    const submodule = this.git.submoduleOf(path.posix.join(this.root, file))
    if (!submodule) return undefined
    const name = `${commit}:./${submodule.path}`
    const inner = await this.remembered(name, () => this.git.ask('rev-parse', '--verify', '--quiet', name))
    if (!inner) return undefined
    const history = this.submodules.get(submodule.path) ?? new History(submodule.git, '')
    this.submodules.set(submodule.path, history)
    // A shallow submodule lacks its older commits, and a file that cannot be read must not count as deleted.
    if ((await this.remembered(`kind ${name}`, () => this.git.ask('cat-file', '-t', inner))) !== 'tree')
      await history.answer('cat-file', '-e', `${inner}^{commit}`)
    return (await history.versionAt(inner, [submodule.file]))?.text
  }

  private async lines(...args: string[]): Promise<string[]> {
    return (await this.answer(...args)).split('\n').filter(Boolean)
  }

  /** Empty if there is no commit to ask about. */
  private async answer(...args: string[]): Promise<string> {
    const work = async (): Promise<string> => (await this.git.answer(['--literal-pathspecs', ...args])).trim()
    return ((await this.head()) && (await this.remembered(args.join('\0'), work))) ?? ''
  }

  private remembered(key: string, work: () => Promise<string | undefined>): Promise<string | undefined> {
    const answer = this.answers.get(key) ?? work()
    this.answers.set(key, answer)
    return answer
  }
}
