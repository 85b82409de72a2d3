/** A model's past in Git, to be walked from its newest commit backwards. */
import path from 'node:path'
import {editsBetween, type FileEdit} from '../../analysis/edit-plan'
import {readableTexts} from '../../analysis/model-version'
import {readGraph, type ChangedFile, type GraphCommit} from '../../workspace/git/graph'
import type {Workspace} from '../../workspace/workspace'
import {requireCommit, sourcesAt, type Sources} from '../revisions'
import {folderOf} from '../write-edits'
import {Step} from './step'

/** Git is asked for the texts of this many commits at a time. */
const WINDOW = 100

export interface PastCommit extends Omit<GraphCommit, 'parents'> {
  /** The first commit has a parent with no ID. The working tree is a commit with an empty ID. */
  parents: {id?: string; step: Step}[]
  /** A shallow clone ends here, so nothing is known of what this commit changed. */
  isCut: boolean
}

function allTexts(sources: Sources): Map<string, string> {
  return new Map([...sources.texts, ...readableTexts(sources.diagrams)])
}

export class Past {
  private constructor(
    private readonly workspace: Workspace,
    private readonly graph: GraphCommit[],
    /** The files at the newest end. */
    readonly sources: Sources,
    readonly isShallow: boolean,
    private readonly uncommitted?: PastCommit,
  ) {}

  /** `range` is `A..B`, `A..` or one revision. Without one, it is the working tree and all of `HEAD`. */
  static async open(workspace: Workspace, range?: string): Promise<Past> {
    const [from, to = ''] = range?.includes('..') ? range.split(/\.{2,3}/) : [undefined, range]
    const tip = await requireCommit(workspace, to || 'HEAD')
    const [graph, committed, isShallow] = await Promise.all([
      readGraph(workspace.git, tip, from ? await requireCommit(workspace, from) : undefined),
      sourcesAt(workspace, tip),
      workspace.history().isShallow(),
    ])
    if (range !== undefined) return new Past(workspace, graph, committed, isShallow)
    const working = await sourcesAt(workspace, undefined)
    const step = new Step(editsBetween(allTexts(committed), allTexts(working)))
    const uncommitted = {id: '', date: '', author: '', message: '', parents: [{id: tip, step}], isCut: false}
    return new Past(workspace, graph, working, isShallow, uncommitted)
  }

  /** The ID of the newest commit. */
  get tip(): string {
    return this.uncommitted ? '' : (this.graph[0]?.id ?? '')
  }

  /** Children come before their parents. */
  async *commits(): AsyncGenerator<PastCommit> {
    if (this.uncommitted) yield this.uncommitted
    const paths = await this.modelPaths()
    for (let start = 0; start < this.graph.length; start += WINDOW) {
      const commits = this.graph.slice(start, start + WINDOW)
      const changed = commits
        .flatMap(({parents}) => parents.flatMap(({files}) => files))
        .filter((file) => paths.has(file.path))
      const texts = await this.workspace.git.blobs([
        ...new Set(changed.flatMap(({before, after}) => [before ?? [], after ?? []].flat())),
      ])
      const editOf = ({path: file, before = '', after = ''}: ChangedFile): FileEdit[] =>
        paths.has(file) ? [{path: paths.get(file) ?? '', before: texts.get(before), after: texts.get(after)}] : []
      for (const commit of commits) {
        const parents = commit.parents.map(({id, files}) => ({id, step: new Step(files.flatMap(editOf))}))
        yield {...commit, parents, isCut: this.isShallow && parents[0]?.id === undefined}
      }
    }
  }

  /** For each path of Git's that is a model file or a diagram file: its path from the model's folder. */
  private async modelPaths(): Promise<Map<string, string>> {
    const {folder, directory} = this.workspace
    const all = new Set(this.graph.flatMap(({parents}) => parents.flatMap(({files}) => files.map((file) => file.path))))
    const found = new Map<string, string>()
    for (const name of all) {
      const file = folder.relative(path.join(directory, name))
      if (file && !(await folderOf(this.workspace, file).isExcluded(file))) found.set(name, file)
    }
    return found
  }
}
