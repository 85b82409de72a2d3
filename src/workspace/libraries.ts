/** The libraries that lie in folders and archives: their names resolve, but they are no part of the user's model. */
import {existsSync} from 'node:fs'
import {readdir, stat} from 'node:fs/promises'
import path from 'node:path'
import {z} from 'zod'
import {decode} from '../decode'
import {messageOf, SyncError} from '../errors'
import {MAX_FILE_BYTES, MODEL_FILE, safePath} from './disk/safe-path'
import {readIfExists} from './disk/stored-json'

/** Under the model's root: where a pull keeps the text of published libraries, each in a folder `NAME@VERSION`. */
export const KEPT_FOLDER = 'libraries'
export const KEPT_FILE = /^libraries\/[^/]+@[^/]+\//
const SYSAND_FOLDER = '.sysand'
const PROJECT_FILE = '.project.json'
const WORKSPACE_FILE = '.workspace.json'
const ARCHIVE = /\.kpar$/i
const MAX_UNPACKED_BYTES = 200 * 2 ** 20

type Entries = [path: string, text: string][]

const slashed = (file: string): string => file.split(path.sep).join('/')

class TooLarge extends Error {}

function tooLarge(library: string, why: string): SyncError {
  return new SyncError('usage', `The library ${library} cannot be read: ${why}.`, [
    'Split it, or name only the parts that you use.',
  ])
}

async function readArchive(file: string): Promise<Entries> {
  const {default: JSZip} = await import('jszip')
  let size = 0
  const unpack = (name: string, stream: NodeJS.ReadableStream): Promise<Buffer> =>
    new Promise((resolve, reject) => {
      const [chunks, start] = [[] as Buffer[], size]
      stream.on('error', reject).on('end', () => resolve(Buffer.concat(chunks)))
      stream.on('data', (chunk: Buffer) => {
        size += chunk.length
        const isTooLarge = size - start > MAX_FILE_BYTES
        if (!isTooLarge && size <= MAX_UNPACKED_BYTES) return void chunks.push(chunk)
        stream.pause()
        reject(
          new TooLarge(
            isTooLarge ? `${name} is larger than the limit of 50 MB` : 'it unpacks to more than the limit of 200 MB',
          ),
        )
      })
    })
  try {
    const zip = await JSZip.loadAsync((await readIfExists(file)) ?? '')
    const entries: Entries = []
    for (const entry of zip.file(MODEL_FILE).filter(({name}) => !name.startsWith('__MACOSX/')))
      entries.push([safePath(entry.name), decode(await unpack(entry.name, entry.nodeStream())).text])
    return entries
  } catch (error) {
    if (error instanceof TooLarge) throw tooLarge(file, error.message)
    throw new SyncError('usage', `The library ${file} cannot be read: ${messageOf(error).split(/ : | \(/)[0]}.`, [
      'Get it again as a ZIP that is stored or deflated, or unpack it and name that folder.',
    ])
  }
}

/**
 * By path from `location`, which is a folder, an archive or one file. Links inside a folder are not followed. Nor is
 * the `output` of a sysand project, which has archives that were built from its files, and may be older than those.
 */
async function readLocation(location: string, isFolder: boolean): Promise<Entries> {
  if (!isFolder) {
    if (ARCHIVE.test(location)) return (await readArchive(location)).map(([name, text]) => [`/${name}`, text])
    if (!MODEL_FILE.test(location)) return []
    if ((await stat(location)).size > MAX_FILE_BYTES) throw tooLarge(location, 'it is larger than the limit of 50 MB')
    const bytes = await readIfExists(location)
    return bytes ? [['', decode(bytes).text]] : []
  }
  const entries: Entries = []
  const isSysands = [PROJECT_FILE, WORKSPACE_FILE].some((name) => existsSync(path.join(location, name)))
  for (const entry of (await readdir(location, {withFileTypes: true})).sort((a, b) => (a.name < b.name ? -1 : 1))) {
    if (entry.name.startsWith('.') || !(entry.isFile() || entry.isDirectory())) continue
    if (isSysands && entry.name === 'output') continue
    for (const [name, text] of await readLocation(path.join(location, entry.name), entry.isDirectory()))
      entries.push([`/${entry.name}${name}`, text])
  }
  return entries
}

export class LibraryFolders {
  private readonly listed: string[]
  private readonly prefixes: string[]

  /** `listed` count from `directory`, which holds the configuration. */
  constructor(
    private readonly root: string,
    private readonly directory: string,
    listed: readonly string[],
  ) {
    this.listed = listed.map((one) => path.resolve(directory, one))
    this.prefixes = this.listed.map((location) => `${slashed(path.relative(root, location))}/`)
    const around = this.prefixes.findIndex((prefix) => /^(\.\.\/)*$|^\/$/.test(prefix))
    if (around >= 0)
      throw new SyncError('usage', `The library "${listed[around]}" holds the whole model folder.`, [
        'In "libraries", name a folder beside the model or inside it.',
      ])
  }

  /** Whether a path from the model's root lies in a library. That of a folder ends with a slash. */
  readonly holds = (file: string): boolean =>
    KEPT_FILE.test(file) ||
    file.split('/').includes(SYSAND_FOLDER) ||
    this.prefixes.some((prefix) => `${file}/`.startsWith(prefix))

  /** Every library file. Its path is from the model's root, or `libraries/FOLDER/…` if it lies outside. */
  async read(): Promise<Map<string, string>> {
    const texts = new Map<string, string>()
    for (const location of new Set([...this.listed, ...(await this.installed()), ...(await this.kept())])) {
      const found = await stat(location).catch(() => undefined)
      if (!found && this.listed.includes(location))
        throw new SyncError('usage', `The library ${location} is not there.`, [
          'Fetch it, or take it out of "libraries" in .sysonrc.',
        ])
      const inside = slashed(path.relative(this.root, location))
      const name = /^\.\.\/|:/.test(inside) ? `${KEPT_FOLDER}/${path.basename(location)}` : inside
      for (const [file, text] of found ? await readLocation(location, found.isDirectory()) : [])
        texts.set(name + file, text)
    }
    return texts
  }

  /** The absolute paths of the folders that hold kept text. */
  async kept(): Promise<string[]> {
    const names = await readdir(path.join(this.root, KEPT_FOLDER)).catch(() => [])
    return names
      .filter((name) => KEPT_FILE.test(`${KEPT_FOLDER}/${name}/`))
      .sort()
      .map((name) => path.join(this.root, KEPT_FOLDER, name))
  }

  /**
   * sysand puts a project's dependencies under `.sysand/lib`, beside its `.project.json` or at the top of its workspace.
   * An editable one stays where it is, and is only listed in `env.toml`.
   */
  private async installed(): Promise<string[]> {
    const found: string[] = []
    for (const top of new Set([this.root, this.directory, workspaceAround(this.root) ?? this.root])) {
      const environment = path.join(top, SYSAND_FOLDER)
      const names = await readdir(path.join(environment, 'lib')).catch(() => [])
      found.push(...names.sort().map((name) => path.join(environment, 'lib', name)))
      const editable = await editableProjects(path.join(environment, 'env.toml'))
      const isApart = (one: string): boolean =>
        [path.relative(this.root, one), path.relative(one, this.root)].every((way) => way.startsWith('..'))
      found.push(...editable.map((one) => path.resolve(top, one)).filter(isApart))
    }
    return found
  }
}

/** The nearest folder, from this one up, that is the top of a sysand workspace. */
function workspaceAround(folder: string): string | undefined {
  if (existsSync(path.join(folder, WORKSPACE_FILE))) return folder
  return path.dirname(folder) === folder ? undefined : workspaceAround(path.dirname(folder))
}

async function editableProjects(file: string): Promise<string[]> {
  const bytes = await readIfExists(file)
  if (!bytes) return []
  const {parse} = await import('smol-toml')
  const schema = z.object({
    project: z.array(z.object({path: z.string(), editable: z.boolean().optional()})).default([]),
  })
  try {
    return schema.parse(parse(decode(bytes).text)).project.flatMap((one) => (one.editable ? one.path : []))
  } catch {
    throw new SyncError('usage', `${file} is damaged.`, [['sysand sync', 'write it again']])
  }
}
