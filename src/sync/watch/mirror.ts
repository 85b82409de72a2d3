/**
 * What `watch` remembers of the server between saves: the stored model, and the remote texts compiled. A push is planned on just the documents that it reaches.
 */
import {CrossLinks} from '../../model/cross-links'
import {rootOf, subtree, subtrees, type Element, type Link} from '../../model/element'
import {Matching} from '../../model/matching'
import {Recompiler, type Revision} from '../../sysml/compile/recompiler'
import type {Snapshot} from '../../syson/project/project-zip'
import {dependencyMark, writeStamp} from '../../syson/project/stamp'
import type {Comparison} from '../compare/compare'
import {isInStep, type FileState, type LinkedFile} from '../compare/file-state'
import type {Expectation} from '../compare/head-start'
import type {Origin} from '../compare/origin'
import type {RemoteModel} from '../compare/remote-text'
import {elementIdsOf} from '../decide/text-page'
import type {Outgoing} from '../push/outgoing'
import {planEdit, type PushPlan} from '../push/plan-push'

const WARM_UP = {rounds: 3, size: 100_000}

/** The remote side of a file. */
export type MirroredFile = Pick<LinkedFile, 'kind' | 'key' | 'document' | 'remote' | 'isExcluded'>

export interface MirrorDraft {
  plan: PushPlan
  /** Brings the mirror up to date, once the plan has been applied. */
  keep(stored: Snapshot): void
}

/** What the plan makes of the targets of these links, by ID. An object that goes, or is replaced, is missing. */
function plannedTargets(plan: PushPlan, links: Link[]): Map<string, Element> {
  const ids = new Set(links.map(({reference}) => reference.target?.id))
  const planned = ids.size > 0 ? subtrees(plan.steps.map(({root}) => root)) : []
  return new Map(planned.filter(({id}) => ids.has(id)).map((element) => [element.id, element]))
}

export class Mirror {
  private readonly files = new Map<string, MirroredFile>()
  private readonly keysByPath = new Map<string, string>()
  /** The keys of those that have changed in SysON since their last push. A push gives them a new stamp once they are pulled. */
  private readonly outdated = new Set<string>()
  private readonly recompiler: Recompiler
  private readonly crossLinks: CrossLinks
  /** For each compiled root: from the elements in it to the stored ones. */
  private readonly storage = new WeakMap<Element, Matching>()
  private readonly doubtful: Set<string>
  /** The stored model, without what others have done to it since it was read. */
  snapshot: Snapshot

  private constructor(
    {files, snapshot}: Comparison,
    remote: RemoteModel,
    private readonly library: readonly Element[],
  ) {
    for (const {kind, key, document, remote: version, isExcluded} of files) {
      if (kind !== 'linked') continue
      this.files.set(key, {kind, key, document, remote: version, isExcluded})
      this.keysByPath.set(version.path, key)
      const {stamp, isIntact} = document
      if (stamp && !(isIntact && stamp.text === version.text && stamp.path === version.path)) this.outdated.add(key)
    }
    this.recompiler = new Recompiler(remote.compilation, library)
    this.crossLinks = new CrossLinks(new Map([...this.files].map(([key, {document}]) => [key, document.root])))
    this.remember(remote.compilation, remote.storage.after)
    this.doubtful = remote.doubtful
    this.snapshot = snapshot
  }

  /** Nothing if a member is written in one file and stored in another, since each is then no unit of its own. */
  static async of(comparison: Comparison): Promise<Mirror | undefined> {
    const remote = await comparison.remoteModel()
    const isAstray = ([written, stored]: [Element, Element]): boolean =>
      remote.storage.after(rootOf(written)) !== rootOf(stored)
    for (const pair of remote.storage.pairs()) if (isAstray(pair)) return undefined
    return new Mirror(comparison, remote, await comparison.library())
  }

  fileAt(path: string): MirroredFile | undefined {
    return this.files.get(this.keysByPath.get(path) ?? '')
  }

  /** What the next read will start from, unless someone else pushes. */
  expectation(): Expectation {
    const texts = [...this.files].map(([key, {document, remote}]) => [key, (document.stamp ?? remote).text] as const)
    const paths = new Map([...this.files].map(([key, {remote}]) => [key, remote.path]))
    return {texts, library: this.library, pathOf: (key) => paths.get(key) ?? key}
  }

  /** Plans a dummy edit, so that the first real save runs optimised code, in a third of the time. */
  warmUp(): void {
    const sizeOf = ({remote}: MirroredFile): number => remote.text.length
    const [file] = [...this.files.values()]
      .filter((one) => sizeOf(one) < WARM_UP.size)
      .sort((a, b) => sizeOf(b) - sizeOf(a))
    for (let round = 0; file && round < WARM_UP.rounds; round++) {
      const revision = this.recompiler.revise(new Map([[file.key, file.remote.text]]))
      if (revision.after.trees.size === 1)
        this.plan([{...file, local: file.remote, journal: []}], new Map(), revision, {
          branch: '',
          commits: [],
          recent: [],
        })
    }
  }

  /** `read` gives the local side of each further file that the edit reaches. */
  async draft(
    {versions, parsed}: Outgoing,
    origin: Origin,
    read: (file: MirroredFile) => Promise<FileState>,
  ): Promise<MirrorDraft> {
    const files = new Map([...versions.keys()].map((file) => [file.key, file]))
    const include = async (
      keys: Iterable<string | undefined>,
      isWanted?: (file: FileState) => boolean,
    ): Promise<void> => {
      for (const key of keys) {
        const mirrored = key === undefined || files.has(key) ? undefined : this.files.get(key)
        const file = mirrored && (await read(mirrored))
        if (file && (isWanted?.(file) ?? true)) files.set(file.key, file)
      }
    }
    await include(this.outdated, isInStep)
    for (let unused: typeof parsed | undefined = parsed; ; unused = undefined) {
      const texts = [...files].map(([key, file]) => [key, (versions.get(file) ?? file.remote)?.text ?? ''] as const)
      const revision = this.recompiler.revise(new Map(texts), unused)
      await include(revision.after.trees.keys())
      const plan = this.plan(
        [...revision.after.trees.keys()].flatMap((key) => files.get(key) ?? []),
        versions,
        revision,
        origin,
      )
      // A stored reference from elsewhere to an object that goes, or is replaced, is part of the patch too.
      const arriving = this.crossLinks.into(files)
      const targets = plannedTargets(plan, arriving)
      const loose = arriving.filter(({reference}) => !targets.has(reference.target?.id ?? ''))
      if (loose.length === 0) return {plan, keep: (stored) => this.keep(revision, plan, stored)}
      await include(loose.map(({holder}) => this.crossLinks.keyOf(holder)))
    }
  }

  private plan(files: FileState[], versions: Outgoing['versions'], revision: Revision, origin: Origin): PushPlan {
    const storage = Matching.union(
      [...revision.before.trees.values()].flatMap(({root}) => this.storage.get(root) ?? []),
    )
    const {diagrams, dependencies} = this.snapshot
    const remote = {compilation: revision.before, storage, doubtful: this.doubtful}
    const edit = {
      local: revision.after,
      matched: revision,
      storedElsewhere: (written: Element) => this.storage.get(rootOf(written))?.after(written),
    }
    return planEdit({files, versions, remote, origin, diagrams, dependencies: dependencyMark(dependencies)}, edit, {})
  }

  private remember({trees}: Revision['before'], storedFor: (written: Element) => Element | undefined): void {
    for (const {root} of trees.values()) {
      const matching = new Matching()
      for (const written of subtree(root)) {
        const stored = storedFor(written)
        if (stored) matching.link(written, stored)
      }
      this.storage.set(root, matching)
    }
  }

  private keep(revision: Revision, plan: PushPlan, stored: Snapshot): void {
    const roots = new Map(plan.steps.map(({file, root}) => [file.key, root]))
    const targets = plannedTargets(plan, this.crossLinks.into(roots))
    this.snapshot = stored
    this.recompiler.keep(revision)
    this.crossLinks.replace(roots, ({id}) => targets.get(id))
    this.remember(revision.after, plan.resultOf)
    for (const {file, root, stamp} of plan.steps) {
      const mirrored = this.files.get(file.key)
      if (!mirrored) continue
      if (stamp ?? isInStep(file)) this.outdated.delete(file.key)
      const stamped = stamp && {
        stamp,
        stampSource: writeStamp(stamp),
        label: stamp.path,
        elementIds: () => elementIdsOf(stamp),
      }
      const remote = stamp ? {path: stamp.path, text: stamp.text} : mirrored.remote
      this.files.set(file.key, {...mirrored, document: {...mirrored.document, root, ...stamped}, remote})
    }
  }
}
