/** Tells what an element of an earlier commit is in a later model, whatever it has been renamed or moved to. */
import {ModelVersion} from '../analysis/model-version'
import {successors, type FiledModel} from '../diagram/file/renaming'
import type {Element} from '../model/element'
import {namesOf} from '../model/names'
import type {Workspace} from '../workspace/workspace'
import {textsAt} from './revisions'

/** Each costs a compilation of the whole model. */
const MAX_COMMITS = 6
const SEARCH = {commits: 3, since: '1.year'}

interface Earlier {
  model: ModelVersion
  successorOf: (term: string) => Element | undefined
}

export class Renames {
  private readonly earlier = new Map<string, Promise<Earlier>>()

  constructor(
    private readonly workspace: Workspace,
    private readonly later: () => FiledModel,
    private readonly library: readonly Element[],
  ) {}

  async successorOf(term: string, commit: string): Promise<Element | undefined> {
    return (await this.at(commit))?.successorOf(term)
  }

  /** An element that had this name in the recent history of `tip`, and has another now. */
  async formerlyNamed(name: string, tip: string): Promise<Element | undefined> {
    const search = [`-n${SEARCH.commits}`, `--since=${SEARCH.since}`, '--format=%H', '--no-merges', `-S${name}`]
    const log = await this.workspace.git.ask('log', ...search, tip, '--', this.workspace.gitPath('') || '.')
    for (const commit of log?.split('\n') ?? []) {
      const earlier = await this.at(`${commit}~`)
      const successors = earlier?.model.usages
        .named(name)
        .map((element) => earlier.successorOf(earlier.model.terms.of(element)))
      const renamed = successors?.find((element) => element && !namesOf(element).includes(name))
      if (renamed) return renamed
    }
    return undefined
  }

  private at(commit: string): Promise<Earlier> | undefined {
    const load = async (): Promise<Earlier> => {
      const texts = await textsAt(this.workspace, commit).catch(() => new Map<string, string>())
      const model = ModelVersion.of(texts, this.library)
      return {model, successorOf: successors(model, this.later())}
    }
    if (!this.earlier.has(commit) && this.earlier.size < MAX_COMMITS) this.earlier.set(commit, load())
    return this.earlier.get(commit)
  }
}
