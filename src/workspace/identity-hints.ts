/** `.syson/identities.json`: what text cannot show about which element is which. A push reads it, to keep IDs. */
import {z} from 'zod'
import {readJson, writeJson} from './disk/stored-json'

const VERSION = 1
const MOST = 5000
const pairs = z.array(z.tuple([z.string(), z.string()]))
const hintsSchema = z.object({
  /** Qualified names, old and new, of what was renamed or moved in the files beyond recognition. */
  renames: pairs,
  /** By project: the qualified name and the `elementId` of each element that has been deleted there. */
  deleted: z.record(z.string(), pairs),
})

export type NamePairs = readonly (readonly [string, string])[]
type Hints = z.infer<typeof hintsSchema>

/** The latest additions all stay, however many they are. */
function extended(old: NamePairs, added: NamePairs): [string, string][] {
  const kept = [...new Map([...old, ...added])]
  return kept.slice(-Math.max(MOST, added.length))
}

export class IdentityHints {
  constructor(private readonly file: string) {}

  async read(): Promise<Hints> {
    const repair = 'Delete it. An element that comes back then gets a new ID.'
    return (await readJson(this.file, VERSION, hintsSchema, repair)) ?? {renames: [], deleted: {}}
  }

  /** An element that is renamed again keeps its first name too, since SysON may have either. */
  async addRenames(renames: NamePairs, nameAfter: (name: string) => string | undefined): Promise<void> {
    const hints = await this.read()
    const earlier = hints.renames.map(([from, to]): [string, string] => [from, nameAfter(to) ?? to])
    if (earlier.length + renames.length > 0) await this.write({...hints, renames: extended(earlier, renames)})
  }

  /** For when a push has brought these new names to SysON. */
  async dropRenames(done: NamePairs): Promise<void> {
    const [hints, names] = [await this.read(), new Set(done.map(([, to]) => to))]
    await this.write({...hints, renames: hints.renames.filter(([, to]) => !names.has(to))})
  }

  async addDeleted(projectId: string, deleted: NamePairs): Promise<void> {
    if (deleted.length === 0) return
    const hints = await this.read()
    await this.write({
      ...hints,
      deleted: {...hints.deleted, [projectId]: extended(hints.deleted[projectId] ?? [], deleted)},
    })
  }

  private write({renames, deleted}: Hints): Promise<void> {
    return writeJson(this.file, {version: VERSION, renames, deleted})
  }
}
