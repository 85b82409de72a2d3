/** `.syson/replaced/`: the remote texts that pushes have replaced, in a folder for each push. */
import {readdir, rm, stat} from 'node:fs/promises'
import path from 'node:path'
import {safePath} from './disk/safe-path'
import {writeWhole} from './disk/stored-json'
import type {FileVersion} from './git/history'

const MAX_BYTES = 20 * 2 ** 20
/** A small file takes this much of a disk all the same. */
const BLOCK_BYTES = 4096

export class ReplacedTexts {
  /** By folder name, oldest first. `watch` measures them once, and then only keeps count. */
  private sizes: Map<string, number> | undefined

  constructor(
    private readonly folder: string,
    private readonly maxBytes = MAX_BYTES,
  ) {}

  /** The texts of the latest push stay, whatever their size. */
  async keep(versions: FileVersion[]): Promise<void> {
    if (versions.length === 0) return
    const sizes = (this.sizes ??= await this.measure())
    const name = new Date().toISOString().replaceAll(':', '-')
    for (const {path: file, text} of versions) await writeWhole(path.join(this.folder, name, safePath(file)), text)
    sizes.set(name, await this.sizeOf(name))
    let total = [...sizes.values()].reduce((sum, size) => sum + size, 0)
    for (const [oldest, size] of sizes) {
      if (total <= this.maxBytes || oldest === name) return
      await rm(path.join(this.folder, oldest), {recursive: true, force: true})
      sizes.delete(oldest)
      total -= size
    }
  }

  private async measure(): Promise<Map<string, number>> {
    const names = (await readdir(this.folder).catch(() => [])).sort()
    return new Map(await Promise.all(names.map(async (name) => [name, await this.sizeOf(name)] as const)))
  }

  private async sizeOf(name: string): Promise<number> {
    const folder = path.join(this.folder, name)
    const files = await readdir(folder, {recursive: true}).catch(() => [])
    const stats = await Promise.all(files.map((file) => stat(path.join(folder, file)).catch(() => undefined)))
    return stats.reduce((sum, one) => sum + Math.max(one?.size ?? 0, BLOCK_BYTES), BLOCK_BYTES)
  }
}
