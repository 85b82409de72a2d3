/** Gives the project what its text refers to: the published libraries of the manifest, and the files of library folders. */
import {SyncError} from '../../errors'
import {isStandardLibrary, topNames} from '../../sysml/compile/library-texts'
import {parseFile} from '../../sysml/syntax/parse'
import {useLibrary, type PublishedLibrary} from '../../syson/project/published'
import {textHash} from '../../syson/project/stamp'
import type {FileVersion} from '../../workspace/git/history'
import {MANIFEST_FILE} from '../../workspace/layout'
import {KEPT_FILE} from '../../workspace/libraries'
import {compare, type Comparison} from '../compare/compare'
import {changeOf, compareDependencies, type DependencyState, type LibraryChange} from '../compare/dependencies'
import {remoteAsBase, type FileState, type LinkedFile} from '../compare/file-state'
import {withoutInvalid} from '../compare/skip-invalid'
import type {Link} from '../link/link'
import type {PushOptions} from '../link/push-options'
import {holdsKeptText, keptFolder} from '../pull/kept-text'
import {keepTexts} from '../pull/pull-libraries'

export interface LibraryPlan {
  /** The published libraries to import or upgrade. */
  uses: {library: PublishedLibrary; change: LibraryChange}[]
  /** The library files to send. One that has a document takes the place of that document's state. */
  files: Map<FileState, FileVersion>
}

function refuseLacking({project}: Link, state: DependencyState & {kind: 'outgoing'}, hasText: boolean): never {
  const {local, offers, remote} = state
  const library = `${local.name} ${local.version}`
  if (offers.length > 1)
    throw new SyncError('refused', `Not pushed: this SysON has ${offers.length} libraries called ${library}.`, [
      `In ${MANIFEST_FILE}, set its "namespace" to one of ${offers.map(({namespace}) => namespace).join(', ')}.`,
    ])
  throw new SyncError('refused', `Not pushed: the model uses the library ${library}, which this SysON does not have.`, [
    `Publish it there, or correct its version in ${MANIFEST_FILE}${remote ? `: ${project.name} has ${remote.version}` : ''}.`,
    ...(hasText && !remote
      ? [['syson-sync push --send-libraries', `send its text from ${keptFolder(local)}`] as [string, string]]
      : []),
  ])
}

/** Why a library's document must stay as it is, though the file here says something else. */
function reasonToLeave({document: {stamp}, remote}: LinkedFile, {text}: FileVersion): string | undefined {
  if (stamp?.text !== remote.text) return 'has been edited in SysON'
  return stamp.ancestors.includes(textHash(text)) ? 'has a later version in SysON' : undefined
}

async function filesToSend(
  link: Link,
  comparison: Comparison,
  texts: [string, string][],
  {force}: PushOptions,
): Promise<LibraryPlan['files']> {
  const sending: LibraryPlan['files'] = new Map()
  const linked = comparison.files.filter((file) => file.kind === 'linked')
  const held = linked.filter(({document}) => document.isLibrary || link.workspace.libraries.holds(document.label))
  const sent = new Set(held.map(({document}) => document.stamp?.text))
  const news = texts.filter(([, text]) => !sent.has(text))
  if (news.length === 0) return sending
  const own = comparison.files.flatMap((file) => (held.some((one) => one === file) ? [] : (file.document?.root ?? [])))
  const present = new Set([...(await comparison.library()), ...own].flatMap(topNames))
  for (const [path, original] of news) {
    const tree = parseFile(path, original)
    const names = topNames(tree.root)
    if (isStandardLibrary(tree.root) || names.every((name) => present.has(name))) continue
    const text = tree.problems.length > 0 ? withoutInvalid(tree, '') : original
    if (text !== undefined && sent.has(text)) continue
    if (tree.problems[0])
      link.reporter.warn(
        `The library file ${path} has syntax errors, so ${text ? 'those statements are' : 'it is'} not sent.`,
      )
    if (text === undefined) continue
    // By what it declares too, since sysand puts each version into another folder.
    const free = held.filter(
      ({key, document}) =>
        ![...sending.keys()].some((one) => one.key === key) &&
        !texts.some(([, other]) => other === document.stamp?.text),
    )
    const former =
      free.find(({document}) => document.label === path) ??
      free.find(({document}) => topNames(document.root).some((name) => names.includes(name)))
    const local = {path, text}
    const reason = former && !force && reasonToLeave(former, local)
    if (reason) link.reporter.warn(`The library file ${path} ${reason}, and stays as it is there. --force sends yours.`)
    else {
      const file = former
        ? {...former, base: remoteAsBase(former)}
        : ({kind: 'unlinked', key: `library:${path}`, journal: []} as const)
      sending.set({...file, local, isExcluded: false, isLibrary: true}, local)
    }
    for (const name of names) present.add(name)
  }
  return sending
}

export async function planLibraries(
  link: Link,
  comparison: Comparison,
  states: DependencyState[],
  options: PushOptions,
): Promise<LibraryPlan> {
  const texts = [...(await link.workspace.libraries.read())]
  const uses: LibraryPlan['uses'] = []
  const wanted: string[] = []
  for (const state of states.filter((one) => one.kind === 'outgoing')) {
    const [[library, other], folder] = [state.offers, keptFolder(state.local)]
    const hasText = texts.some(([path]) => path.startsWith(`${folder}/`))
    const wasSent = holdsKeptText(comparison, folder)
    if (library && !other && !wasSent) uses.push({library, change: changeOf(state)})
    else if (wasSent || (!library && !state.remote && hasText && options.sendLibraries)) wanted.push(`${folder}/`)
    else refuseLacking(link, state, hasText)
  }
  const isWanted = ([path]: [string, string]): boolean =>
    !KEPT_FILE.test(path) || wanted.some((folder) => path.startsWith(folder))
  return {uses, files: await filesToSend(link, comparison, texts.filter(isWanted), options)}
}

/** Imports and upgrades, and returns the project as it is then. */
export async function useLibraries(
  link: Link,
  {snapshot}: Comparison,
  uses: LibraryPlan['uses'],
  {merge: isMerging, force: isForced}: PushOptions,
): Promise<Comparison> {
  // An upgrade may clear references, and cannot be undone.
  if (uses.some(({change}) => change.from)) await link.workspace.state.backUp('project.zip', snapshot.zip)
  for (const {library, change} of uses) await useLibrary(link.project, library, change.from !== undefined)
  await link.project.untilSaved()
  const after = await compare(link, {isMerging, isForced})
  const lacking = uses.find(({library}) => !after.snapshot.dependencies.includes(library.currentEditingContext.id))
  if (lacking)
    throw new SyncError('server', `SysON did not keep ${lacking.library.name} ${lacking.library.version}.`, [
      'Push again.',
    ])
  if (!isMerging && link.isConfigured) await keepTexts(link, after, await compareDependencies(link, after, true))
  return after
}

/** The files of a push, with the library files among them. */
export function withLibraryFiles(files: readonly FileState[], sent: LibraryPlan['files']): FileState[] {
  const keys = new Set([...sent.keys()].map(({key}) => key))
  return [...files.filter(({key}) => !keys.has(key)), ...sent.keys()]
}
