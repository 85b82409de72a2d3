/** Finds out what the names in diagram files are called in the stored model now. */
import {ModelVersion} from '../analysis/model-version'
import type {Arrangement} from '../diagram/file/arrangement'
import {segmentsOf} from '../diagram/file/keys'
import {successors, termsOf, type FiledModel, type Renaming} from '../diagram/file/renaming'
import {Terms} from '../diagram/file/terms'
import {subtrees, type Element} from '../model/element'
import {once} from '../once'
import type {Library} from '../syson/library/library'
import type {History} from '../workspace/git/history'
import type {Workspace} from '../workspace/workspace'
import {Renames} from './renames'

type Finder = (term: string) => Element | undefined

/** The stored model, with what is needed to read its diagrams. */
export interface Model {
  terms: Terms
  byId: (id: string) => Element | undefined
}

export interface StoredModel extends Model, FiledModel {
  library: Library
  byElementId: (elementId: string) => Element | undefined
}

/** `roots` are by the paths of their files. */
export function storedModel(roots: ReadonlyMap<string, Element>, library: Library): StoredModel {
  const elements = subtrees([...roots.values()])
  const byId = new Map(elements.map((element) => [element.id, element]))
  let byElementId: Map<string, Element> | undefined
  return {
    roots,
    library,
    terms: new Terms([...roots.values()], library.roots),
    byId: (id) => byId.get(id) ?? library.byId.get(id),
    byElementId: (id) => (byElementId ??= new Map(elements.map((one) => [one.elementId, one]))).get(id),
  }
}

export interface NameClues {
  /** `elementId`s by term, from the last sync. */
  ids?: Readonly<Record<string, string>>
  /** The file is as it was then, so even a name that still finds something may have meant another element. */
  isAsRecorded?: boolean
  /** Where this version of the file is in Git, under any of these paths. */
  past?: {history: History; paths: readonly string[]; commit: string}
}

export class Names {
  private readonly renames: Renames
  /** The working files, if they differ from the stored model. */
  readonly local: () => Promise<{terms: Terms; find: Finder} | undefined>

  /** `former` is the model before a push that has just been made. */
  constructor(
    workspace: Workspace,
    private readonly model: StoredModel,
    texts: ReadonlyMap<string, string> | undefined,
    private readonly former?: Terms,
  ) {
    this.renames = new Renames(workspace, () => model, model.library.roots)
    this.local = once(() => {
      const written = texts && ModelVersion.of(texts, model.library.roots)
      return Promise.resolve(written && {terms: written.terms, find: successors(written, model)})
    })
  }

  /** `ahead` has the renames that lead back from the working files, which a push has yet to bring to SysON. */
  async renamingFor(arrangement: Arrangement, clues: NameClues): Promise<{renaming: Renaming; ahead: Renaming}> {
    const [renaming, ahead] = [new Map<string, string>(), new Map<string, string>()]
    const terms = termsOf(arrangement)
    for (const term of terms) {
      const id =
        (Object.hasOwn(clues.ids ?? {}, term) ? clues.ids?.[term] : undefined) ?? this.former?.find(term)?.elementId
      const found = this.model.terms.find(term)
      if (found && (!id || found.elementId === id)) continue
      const known = id ? this.model.byElementId(id) : undefined
      const isLost = !found && !known && id !== ''
      const local = isLost ? await this.local() : undefined
      const isLocal = !!local?.terms.find(term)
      const element = known ?? (isLocal ? local?.find(term) : isLost ? await this.inGit(term, clues) : undefined)
      const next = element && this.model.terms.of(element)
      if (next === undefined || next === term || (found && terms.has(next) && !clues.isAsRecorded)) continue
      renaming.set(term, next)
      if (isLocal) ahead.set(next, term)
    }
    return {renaming, ahead}
  }

  /** The file may have been edited since the text left this name behind, so the commit that brought the name counts too. */
  private async inGit(term: string, {past}: NameClues): Promise<Element | undefined> {
    if (!past) return undefined
    const {history, paths} = past
    // `render` can do without Git. A push has made sure of it before it gets here.
    const commits = await history.commitsOf(paths, past.commit).catch(() => [])
    const found = commits[0] === undefined ? undefined : await this.renames.successorOf(term, commits[0])
    const name = segmentsOf(term).at(-1) ?? ''
    for (const commit of found ? [] : commits)
      if (!(await history.versionAt(`${commit}^`, paths))?.text.includes(name))
        return this.renames.successorOf(term, commit)
    return found
  }
}
