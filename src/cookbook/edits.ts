/** Edits of elements through SysON's own calls. SysON reports success when it has done nothing, so each is read back. */
import {randomUUID} from 'node:crypto'
import {SyncError} from '../errors'
import {depthOf, TOO_DEEP, tooDeep} from '../model/depth'
import {createElement, meaningfulReferences, subtree, type Element} from '../model/element'
import {allMembers, headerElements, membersOf, subjectOf} from '../model/members'
import {isA} from '../model/metamodel'
import {declaredName} from '../model/names'
import {describe} from '../sysml/describe'
import {syntaxDiagnostics} from '../sysml/diagnostics'
import {KINDS, LONG_LIST} from '../sysml/language/language'
import {writeName} from '../sysml/language/quoting'
import {parse} from '../sysml/syntax/parse'
import type {Project} from '../syson/project/project'
import {rootsOf} from '../syson/project/project-zip'
import {RestModel, type DataVersion} from '../syson/project/rest-model'
import {classNamed, elementById, findElement, infoOf, type ElementInfo} from './elements'
import {dropped} from './losses'

function nothingHappened(what: string): SyncError {
  return new SyncError('server', `SysON reported success, but did not ${what}.`, [
    "Its document may be read-only. Otherwise edit the text, and use 'syson-sync push'.",
  ])
}

/** Parses `text` as the body of something of the parent's kind. */
function parseInside(parent: Element, text: string, source: string): Element {
  if (!isA(parent, 'Namespace'))
    throw new SyncError('usage', `${describe(parent)} cannot own elements.`, [
      'Name a package, a definition or a usage.',
    ])
  const tree = parse(text, 'sysml', parent.type)
  const errors = syntaxDiagnostics(source, tree)
  if (errors.length > 0)
    throw new SyncError(
      'invalid',
      'Nothing was sent: the text has a syntax error.',
      ['Correct it, then run this again.'],
      errors,
    )
  // SysON's importer stores a list item by item, four levels for each.
  const items = subtree(tree.root).filter(({attributes}) => attributes.operator === ',').length
  if (!tooDeep(tree.root, depthOf(parent) + (items >= LONG_LIST ? items * 4 : 0))) return tree.root
  throw new SyncError('invalid', `Nothing was sent: ${TOO_DEEP}.`, [
    "For a long list, put it into a file and use 'syson-sync push'.",
  ])
}

/** In one commit, new objects can refer to each other, but only one that exists already can be updated. */
function creations(member: Element, parent: Element): DataVersion[] {
  const made = subtree(member)
  for (const element of made) element.elementId = randomUUID()
  const address = (element: Element | undefined): object => ({'@id': element?.elementId})
  const payloads = made.map((element) => ({
    ...address(element),
    '@type': element.type,
    ...element.attributes,
    elementId: element.elementId,
    ...Object.fromEntries(element.references.map(({feature, target}) => [feature, address(target)])),
    ...(element.relationships[0] && {ownedRelationship: element.relationships.map(address)}),
    ...(element.elements[0] && {ownedRelatedElement: element.elements.map(address)}),
  }))
  return [
    ...payloads.map((payload) => ({payload})),
    {identity: parent.elementId, payload: {'@type': parent.type, ownedRelationship: [address(member)]}},
  ]
}

/** It is made as text would make it, with the membership that suits its parent. */
export async function createElementIn(
  project: Project,
  parentName: string,
  type: string,
  name: string,
): Promise<ElementInfo> {
  const wanted = classNamed(type)
  const kind = KINDS.find(
    ({definition, usage}) => definition === wanted || (usage === wanted && wanted !== 'MetadataUsage'),
  )
  const keyword = kind
    ? kind.keyword + (kind.definition === wanted ? ' def' : '')
    : {Package: 'package', ReferenceUsage: 'ref'}[wanted]
  if (!keyword)
    throw new SyncError('usage', `A ${wanted} needs more than a name.`, [
      ['syson-sync element insert PARENT --text TEXT', 'write it as text'],
    ])
  const parent = findElement(await project.snapshot(), parentName)
  if (name === '' || membersOf(parent).some((member) => declaredName(subjectOf(member)) === name)) {
    throw new SyncError('usage', `The name "${name}" is empty, or is already used in ${describe(parent)}.`, [
      'Choose another.',
    ])
  }
  const member = parseInside(parent, `${keyword} ${writeName(name)};`, '--name').relationships[0]!
  await new RestModel(project).commit(creations(member, parent))
  const created = elementById(await project.snapshot(), subjectOf(member).elementId)
  if (!created) throw nothingHappened('create it')
  return infoOf(created)
}

export interface Deletion extends ElementInfo {
  referrers: string[]
  diagrams: string[]
}

/** `confirm` is told what would be left dangling or go with it, and may throw to stop. */
export async function deleteElement(
  project: Project,
  wanted: string,
  confirm: (deletion: Deletion) => Promise<void>,
): Promise<Deletion> {
  const snapshot = await project.snapshot()
  const element = findElement(snapshot, wanted)
  if (!element.owner)
    throw new SyncError('usage', 'That is the root of a document.', ["Delete its file and use 'syson-sync push'."])
  // Deleting the element alone would leave an empty membership behind.
  const top = subjectOf(element.owner) === element ? element.owner : element
  const gone = new Set(subtree(top))
  const refers = (member: Element): boolean =>
    headerElements(member).some((one) => meaningfulReferences(one).some(({target}) => target && gone.has(target)))
  const referrers = rootsOf(snapshot.documents)
    .flatMap((root) => allMembers(root))
    .filter((member) => !gone.has(member) && refers(member))
  const diagrams = snapshot.diagrams.filter(({targetId}) => [...gone].some(({id}) => id === targetId))
  const deletion = {
    ...infoOf(element),
    referrers: referrers.map((member) => describe(subjectOf(member))),
    diagrams: diagrams.map(({name}) => name),
  }
  await confirm(deletion)
  await new RestModel(project).commit([{identity: top.elementId}])
  if (elementById(await project.snapshot(), element.elementId)) throw nothingHappened('delete it')
  return deletion
}

export async function insertText(
  project: Project,
  parentName: string,
  text: string,
  source: string,
): Promise<{added: ElementInfo[]; dropped: string[]}> {
  const parent = findElement(await project.snapshot(), parentName)
  const written = parseInside(parent, text, source)
  if (written.relationships.length === 0)
    throw new SyncError('usage', 'The text declares nothing.', ['Give at least one statement.'])
  await project.insertText(parent.id, text)
  const former = new Set(parent.relationships.map(({id}) => id))
  const members = membersOf(elementById(await project.snapshot(), parent.elementId) ?? parent).filter(
    ({id}) => !former.has(id),
  )
  if (members.length === 0) throw nothingHappened('insert anything')
  const added = members.map(subjectOf).map(infoOf)
  const result = {...createElement(parent.type), relationships: members}
  for (const member of members) member.owner = result
  return {added, dropped: dropped(written, result)}
}
