/** The folder that a site is written to. It lists the files that it wrote, and removes no others. */
import {mkdir, readdir, rm, rmdir, writeFile} from 'node:fs/promises'
import path from 'node:path'
import {z} from 'zod'
import {codeOf, SyncError} from '../../errors'
import {readJson, writeWhole} from '../../workspace/disk/stored-json'

const LIST = '.syson-site.json'
const VERSION = 1
/** No step of a path leads out of the folder. */
const listSchema = z.object({files: z.array(z.string().regex(/^(?!.*(?:^|\/)\.\.(?:\/|$))[\w.~-][\w.~/-]*$/))})

export class SiteFolder {
  private readonly written = new Set<string>()
  private readonly made = new Set<string>()

  private constructor(
    readonly path: string,
    private readonly former: readonly string[],
  ) {}

  static async open(folder: string): Promise<SiteFolder> {
    const names = await readdir(folder).catch((error: unknown) =>
      codeOf(error) === 'ENOENT' ? [] : Promise.reject(error as Error),
    )
    const list = await readJson(path.join(folder, LIST), VERSION, listSchema, 'Delete the folder, and publish again.')
    if (!list && names.length > 0)
      throw new SyncError('refused', `Nothing was published: ${folder} has files that syson-sync did not write.`, [
        'Give --output a new or an empty folder.',
      ])
    const site = new SiteFolder(folder, list?.files ?? [])
    // Should this run be cut short, the next one still knows the folder.
    await site.writeList(site.former)
    return site
  }

  async write(file: string, content: string | Buffer): Promise<void> {
    const target = path.join(this.path, file)
    if (!this.made.has(path.dirname(target))) await mkdir(path.dirname(target), {recursive: true})
    this.made.add(path.dirname(target))
    await writeFile(target, content)
    this.written.add(file)
  }

  /** Removes the pages of an earlier site that this one lacks. */
  async finish(): Promise<void> {
    const living = new Set([...this.written].map((file) => file.toLowerCase()))
    for (const file of this.former.filter((one) => !living.has(one.toLowerCase()))) {
      await rm(path.join(this.path, file), {force: true})
      // A folder that still holds something stays.
      for (let folder = path.dirname(file); folder !== '.'; folder = path.dirname(folder))
        await rmdir(path.join(this.path, folder)).catch(() => undefined)
    }
    await this.writeList([...this.written])
  }

  private writeList(files: readonly string[]): Promise<void> {
    return writeWhole(path.join(this.path, LIST), `${JSON.stringify({version: VERSION, files})}\n`)
  }
}
