/** The model files under a root. Paths are relative to it, with forward slashes. */
import {lstat, mkdir, readdir, rm, rmdir} from 'node:fs/promises'
import path from 'node:path'
import ignore, {type Ignore} from 'ignore'
import {decode, type Decoded} from '../decode'
import {codeOf, SyncError} from '../errors'
import {distinctPath, MAX_FILE_BYTES, MODEL_FILE, pathKey, SYSML_FILE} from './disk/safe-path'
import {readIfExists, renameSoon, whenFree, writeWhole} from './disk/stored-json'
import {encode} from './disk/text-form'
import {Git} from './git/git'
import {CONFIG_FILES} from './layout'

export const IGNORE_FILES = ['.gitignore', '.sysonignore']
/** Git's and our own folders, and what editors and macOS put beside a file. */
export const NEVER_SYNCED = /(^|\/)(\.git|\.syson|node_modules|\.[#_][^/]*)(\/|$)/i

export interface Listing {
  texts: Map<string, string>
  /** Files in KerML, if those are not synced. */
  kerml: string[]
  /** Symbolic links that lead to model files or might. They are not followed. */
  links: string[]
  /** Files that are not Unicode, and so were taken to be Windows-1252. */
  guessed: string[]
}

export class Folder {
  private rules = new Map<string, Promise<Ignore>>()
  private leftOut: Promise<Set<string>> | undefined

  /** Ignore files count from `top` down, which is `root` or a folder above it. Only files of the `kind` are written. */
  constructor(
    readonly root: string,
    private readonly top = root,
    private readonly kind = SYSML_FILE,
    private readonly isLibrary: (file: string) => boolean = () => false,
  ) {}

  absolute(file: string): string {
    return path.join(this.root, ...file.split('/'))
  }

  /** The path of a file or folder that a user named, or nothing if it lies outside. */
  relative(absolute: string): string | undefined {
    const relative = path.relative(this.root, absolute)
    const segments = relative.split(path.sep)
    return segments[0] === '..' || path.isAbsolute(relative) ? undefined : segments.join('/')
  }

  async list(): Promise<Listing> {
    this.rules = new Map()
    this.leftOut = undefined
    const listing: Listing = {texts: new Map(), kerml: [], links: [], guessed: []}
    const visit = async (folder: string): Promise<void> => {
      const entries = await readdir(this.absolute(folder), {withFileTypes: true}).catch((error: unknown) => {
        if (folder === '' && codeOf(error) === 'ENOENT') return []
        throw error
      })
      if (folder !== '' && entries.some(({name}) => CONFIG_FILES.includes(name))) return
      for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
        const file = folder + entry.name
        const isWanted = entry.isDirectory() || MODEL_FILE.test(file)
        if (!isWanted || (await this.isIgnored(entry.isDirectory() ? `${file}/` : file))) continue
        if (entry.isDirectory()) await visit(`${file}/`)
        else if (!this.kind.test(file)) listing.kerml.push(file)
        else if (!entry.isFile()) listing.links.push(file)
        else await this.enter(file, listing)
      }
    }
    await visit('')
    return listing
  }

  /** Whether a path is out of bounds: ignored, outside the root or a sparse checkout, behind a link or in another linked folder. */
  async isExcluded(file: string): Promise<boolean> {
    const segments = file.split('/')
    const isOdd = segments.some((segment) => ['', '.', '..'].includes(segment)) || !this.kind.test(file)
    if (isOdd || this.relative(this.absolute(file)) !== file || (await this.isIgnored(file))) return true
    for (let count = 1; count <= segments.length; count++) {
      const step = this.absolute(segments.slice(0, count).join('/'))
      const found = await lstat(step).catch(() => undefined)
      if (!found) return (await (this.leftOut ??= new Git(this.top).leftOut())).has(this.absolute(file))
      if (count === segments.length ? !found.isFile() : !found.isDirectory()) return true
      if (found.isDirectory() && (await readdir(step)).some((name) => CONFIG_FILES.includes(name))) return true
    }
    return false
  }

  async read(file: string): Promise<string | undefined> {
    return (await this.decoded(file))?.text
  }

  /** What `list` would give for just these files. */
  async listSome(files: string[]): Promise<Pick<Listing, 'texts' | 'guessed'>> {
    const listing = {texts: new Map<string, string>(), guessed: []}
    for (const file of files) if (!(await this.isExcluded(file))) await this.enter(file, listing)
    return listing
  }

  private async enter(file: string, {texts, guessed}: Pick<Listing, 'texts' | 'guessed'>): Promise<void> {
    const decoded = await this.decoded(file)
    if (decoded) texts.set(file, decoded.text)
    if (decoded?.encoding === 'windows1252') guessed.push(file)
  }

  private async decoded(file: string): Promise<Decoded | undefined> {
    const size = (await lstat(this.absolute(file)).catch(() => undefined))?.size ?? 0
    if (size > MAX_FILE_BYTES) {
      throw new SyncError('invalid', `${file} is larger than the limit of 50 MB.`, [
        'Split it, or list it in .sysonignore.',
      ])
    }
    const bytes = await readIfExists(this.absolute(file))
    const decoded = bytes && decode(bytes)
    if (!decoded?.text.includes('\0')) return decoded
    throw new SyncError('invalid', `${file} is not a text file.`, ['Save it as UTF-8, or list it in .sysonignore.'])
  }

  /** Keeps the encoding and line endings of the file at `like`. */
  async write(file: string, text: string, like = file): Promise<void> {
    if (await this.isExcluded(file)) {
      throw new SyncError('refused', `Not written: ${file} is ignored, or lies outside the model folder.`, [
        'Rename its document in SysON.',
      ])
    }
    const old = await readIfExists(this.absolute(like))
    await writeWhole(this.absolute(file), encode(text, old && decode(old)))
  }

  async rename(from: string, to: string): Promise<void> {
    await mkdir(path.dirname(this.absolute(to)), {recursive: true})
    await renameSoon(this.absolute(from), this.absolute(to))
    await this.respell(to)
  }

  /** A disk that ignores case keeps the old spelling of a folder, and some keep that of a file. Another name between helps. */
  private async respell(file: string): Promise<void> {
    let folder = this.root
    for (const segment of file.split('/')) {
      const names = await readdir(folder)
      const spelled = names.includes(segment) ? undefined : names.find((name) => pathKey(name) === pathKey(segment))
      if (spelled !== undefined) {
        const between = path.join(folder, distinctPath(`renamed ${segment}.sysml`, new Set(names.map(pathKey))))
        await renameSoon(path.join(folder, spelled), between)
        await renameSoon(between, path.join(folder, segment))
      }
      folder = path.join(folder, segment)
    }
  }

  /** Also removes the folders that this leaves empty, as Git does. */
  async remove(file: string): Promise<void> {
    await whenFree(() => rm(this.absolute(file), {force: true}))
    for (let folder = path.posix.dirname(file); folder !== '.'; folder = path.posix.dirname(folder)) {
      if (this.absolute(folder) === process.cwd()) return
      await rmdir(this.absolute(folder)).catch(() => undefined)
    }
  }

  private async isIgnored(file: string): Promise<boolean> {
    if (NEVER_SYNCED.test(file) || this.isLibrary(file)) return true
    const above = path.relative(this.top, this.root).split(path.sep).filter(Boolean)
    const segments = [...above, ...file.split(/\/(?=.)/)]
    let isIgnored = false
    for (let depth = 0; depth < segments.length; depth++) {
      const rules = await this.rulesIn(path.join(this.top, ...segments.slice(0, depth)))
      const {ignored, unignored} = rules.test(segments.slice(depth).join('/'))
      isIgnored = ignored || (isIgnored && !unignored)
    }
    return isIgnored
  }

  private rulesIn(folder: string): Promise<Ignore> {
    const load = async (): Promise<Ignore> => {
      const rules = ignore({allowRelativePaths: true})
      for (const name of IGNORE_FILES) {
        const bytes = await readIfExists(path.join(folder, name))
        // Git minds case, so that `test*` does not hide `TestCases.sysml`.
        if (bytes) rules.add(ignore({ignorecase: name !== '.gitignore'}).add(decode(bytes).text))
      }
      return rules
    }
    const rules = this.rules.get(folder) ?? load()
    this.rules.set(folder, rules)
    return rules
  }
}
