/** The diagram files. Their paths count from the model's root, as those of the model files do. */
import {readdir} from 'node:fs/promises'
import path from 'node:path'
import {SyncError} from '../errors'
import {DIAGRAM_FILE, distinctPath, pathKey, safeSegment} from './disk/safe-path'
import {Folder, NEVER_SYNCED} from './folder'
import {CONFIG_FILE} from './layout'

export const DEFAULT_DIAGRAMS = 'diagrams'

/** For a view with these names from the top down, which come from a server or a stranger and are not trusted. */
export function fileNameFor(names: readonly string[]): string {
  return safeSegment(names.join('.').replace(/[/\\]/g, '_').replace(/^\./, '_')) || 'unnamed'
}

export class DiagramFolder {
  readonly path: string

  constructor(
    private readonly root: string,
    private readonly top: string,
    name: string,
  ) {
    const inside = new Folder(root).relative(path.resolve(root, name))
    if (inside === undefined || NEVER_SYNCED.test(inside))
      throw new SyncError('usage', `The diagrams cannot be kept in "${name}".`, [
        `In ${CONFIG_FILE}, name a folder inside the model folder, such as "${DEFAULT_DIAGRAMS}", or write false.`,
      ])
    this.path = inside
  }

  /** Each call reads the ignore files anew. */
  files(): Folder {
    return new Folder(this.root, this.top, DIAGRAM_FILE)
  }

  holds(file: string): boolean {
    return DIAGRAM_FILE.test(file) && (this.path === '' || file.startsWith(`${this.path}/`))
  }

  /** The text of each file, or why it cannot be read. */
  async list(): Promise<Map<string, string | SyncError>> {
    const files = this.files()
    const names = await readdir(files.absolute(this.path), {recursive: true}).catch(() => [])
    const found = new Map<string, string | SyncError>()
    for (const name of names.filter((one) => DIAGRAM_FILE.test(one)).sort()) {
      const file = path.posix.join(this.path, ...name.split(path.sep))
      if (await files.isExcluded(file)) continue
      const text = await files.read(file).catch((error: unknown) => {
        if (error instanceof SyncError) return error
        throw error
      })
      if (text !== undefined) found.set(file, text)
    }
    return found
  }

  pathFor(names: readonly string[], taken: readonly string[]): string {
    return distinctPath(path.posix.join(this.path, `${fileNameFor(names)}.diagram`), new Set(taken.map(pathKey)))
  }
}
