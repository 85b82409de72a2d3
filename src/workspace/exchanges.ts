/** `.syson/requirements/`: the model as it was at the latest exports, and what imports have written. An import merges against them. */
import {readdir, rm, stat} from 'node:fs/promises'
import path from 'node:path'
import {z} from 'zod'
import {readJson, writeWhole} from './disk/stored-json'

const VERSION = 1
const KEPT_EXPORTS = 20
const exportSchema = z.object({texts: z.array(z.tuple([z.string(), z.string()]))})
const importedSchema = z.object({cells: z.array(z.tuple([z.string(), z.array(z.string())]))})
const REPAIR = 'Delete it. An import then has less to merge against, and says so.'

export class Exchanges {
  constructor(
    private readonly folder: string,
    private readonly create: () => Promise<void>,
  ) {}

  /** The model's texts, by path. */
  async readExport(id: string): Promise<Map<string, string> | undefined> {
    const stored = await readJson(this.exportFile(id), VERSION, exportSchema, REPAIR)
    return stored && new Map(stored.texts)
  }

  async writeExport(id: string, texts: ReadonlyMap<string, string>): Promise<void> {
    await this.write(this.exportFile(id), {texts: [...texts]})
    const files = (await readdir(this.folder))
      .filter((name) => name.startsWith('export-'))
      .map((name) => path.join(this.folder, name))
    const dated = await Promise.all(files.map(async (file) => ({file, time: (await stat(file)).mtimeMs})))
    for (const {file} of dated.sort((a, b) => b.time - a.time).slice(KEPT_EXPORTS)) await rm(file, {force: true})
  }

  async readImported(): Promise<Map<string, string[]>> {
    return new Map((await readJson(path.join(this.folder, 'imported.json'), VERSION, importedSchema, REPAIR))?.cells)
  }

  writeImported(cells: ReadonlyMap<string, readonly string[]>): Promise<void> {
    return this.write(path.join(this.folder, 'imported.json'), {cells: [...cells]})
  }

  /** In hex, since some disks take two names that differ only in case for one. */
  private exportFile(id: string): string {
    return path.join(this.folder, `export-${Buffer.from(id).toString('hex')}.json`)
  }

  private async write(file: string, content: object): Promise<void> {
    await this.create()
    await writeWhole(file, JSON.stringify({version: VERSION, ...content}))
  }
}
