/** Takes an operation back in SysON, as a push of its own. Nothing else of the files goes out with it. */
import {VIEW, type Arrangement} from '../../diagram/file/arrangement'
import {tryDiagramFile, writeDiagramFile} from '../../diagram/file/file'
import {namesOf} from '../../diagram/file/keys'
import {storedModel} from '../../local/diagram-names'
import type {FileVersion} from '../../workspace/git/history'
import type {Operation} from '../../workspace/operations'
import type {Comparison} from '../compare/compare'
import {readingsOf} from '../compare/diagrams/compare-diagrams'
import {asFile} from '../compare/diagrams/reading'
import {pathOf, remoteAsBase, type FileState} from '../compare/file-state'
import type {Link} from '../link/link'
import type {PushResult} from '../push/push-result'
import {send, type Sent} from '../push/send'
import {wholeRoute} from '../push/whole-route'
import {withDiagrams} from '../push/with-diagrams'
import {reverse, reverseArrangement, type Reversed} from './reverse'

export async function reversedInSyson({files, library}: Comparison, {sent}: Operation): Promise<Reversed> {
  const texts = new Map(files.flatMap(({remote}) => (remote ? [[remote.path, remote.text]] : [])))
  return reverse(sent, texts, await library())
}

/** The files as if they had been in step with SysON, and had then been edited into the reversed texts. */
function asEdited({files}: Comparison, {texts, moves}: Reversed): FileState[] {
  const versionAt = (path: string): FileVersion | undefined =>
    texts.has(path) ? {path, text: texts.get(path) ?? ''} : undefined
  const linked = files.flatMap((file): FileState[] => {
    if (file.kind !== 'linked') return []
    const local = file.isExcluded ? undefined : versionAt(moves.get(file.remote.path) ?? file.remote.path)
    return [{...file, local, base: remoteAsBase(file), findings: undefined, merge: undefined}]
  })
  const known = new Set(linked.map(pathOf))
  const returning = [...texts.keys()].filter((path) => !known.has(path))
  return [
    ...linked,
    ...returning.map((path): FileState => ({
      kind: 'unlinked',
      key: `new:${path}`,
      journal: [],
      local: versionAt(path),
      isExcluded: false,
    })),
  ]
}

function isOf(file: Arrangement | undefined, {view, items}: Arrangement): boolean {
  return file?.view === view && file.items.get(VIEW)?.title === items.get(VIEW)?.title
}

/** What each diagram that the operation touched is to be, as the text of a file. Nothing for one that is to go. */
function wantedDiagrams(
  {drawn}: Operation,
  present: readonly Arrangement[],
  pathFor: (view: string) => string,
): Map<string, string | undefined> {
  const wanted = new Map<string, Arrangement | undefined>()
  for (const edit of drawn.toReversed()) {
    const file = tryDiagramFile(edit.after ?? edit.before)
    if (!file) continue
    const path = [...wanted].find(([, other]) => isOf(other, file))?.[0] ?? (edit.path || pathFor(file.view))
    const current = wanted.has(path)
      ? wanted.get(path)
      : (present.find((other) => isOf(file, other)) ?? present.find(({view}) => view === file.view && !!edit.after))
    // Of a diagram that is gone, a few boxes are not enough to make it again.
    if (current ?? !edit.isPartial) wanted.set(path, reverseArrangement(edit, current))
  }
  return new Map([...wanted].map(([path, file]) => [path, file && writeDiagramFile(file)]))
}

async function undoDiagrams(link: Link, comparison: Comparison, sent: Sent, operation: Operation): Promise<PushResult> {
  const {workspace} = link
  // The record has the places even where diagram files are switched off.
  const drawing = workspace.diagrams ? workspace : workspace.withDiagramFolder()
  const {documents, diagrams} = comparison.snapshot
  const model = storedModel(new Map(documents.flatMap(({id, root}) => (root ? [[id, root]] : []))), {
    roots: [...(await comparison.library())],
    byId: new Map(),
  })
  const present = readingsOf(diagrams, model).map(asFile)
  const known = await workspace.diagrams?.list()
  const pathFor = (view: string): string =>
    [...(known ?? [])].find(([, text]) => typeof text === 'string' && tryDiagramFile(text)?.view === view)?.[0] ??
    drawing.diagrams?.pathFor(namesOf(view), []) ??
    ''
  const wanted = wantedDiagrams(operation, present, pathFor)
  if (wanted.size === 0) return sent.result
  const options = {
    force: true,
    merge: true,
    allowDiagramLoss: true,
    isSelected: (path: string) => wanted.has(path),
    wanted,
  }
  return withDiagrams({...link, workspace: drawing}, comparison, sent, options)
}

/** Nothing if the project changed meanwhile. */
export async function undoInSyson(
  link: Link,
  comparison: Comparison,
  reversed: Reversed,
  operation: Operation,
): Promise<PushResult | undefined> {
  const files = asEdited(comparison, reversed)
  const renames = operation.renames.map(([from, to]) => [to, from] as const)
  const choice = {
    selected: files,
    libraryFiles: new Map(),
    merging: {files, sendable: files, ownTexts: new Map()},
    renames,
    isWhole: true,
  }
  // A diagram that the operation made goes with its view. One that somebody has drawn since is in the way.
  const allowDiagramLoss = operation.drawn.some(({before}) => before === undefined)
  const sent = await send(link, await wholeRoute(link, comparison, choice, {allowDiagramLoss}), {})
  return sent && undoDiagrams(link, comparison, sent, operation)
}
