/** The edits that people make in SysON's own editor, as far as the sandbox stands in for them. */
import {
  addElement,
  addReference,
  addRelationship,
  createElement,
  namingReference,
  ownerOf,
  setAttribute,
  subtree,
  type Element,
  type Link,
} from '../model/element'
import {isA} from '../model/metamodel'
import {Resolver} from '../sysml/compile/resolver'
import {parse} from '../sysml/syntax/parse'
import {identify, type SandboxProject} from './project'

/** Throws for an unknown ID. */
export function objectOf(project: SandboxProject, id: string): Element {
  const element = project.objects().get(id)
  if (!element) throw new Error(`There is no object ${id}.`)
  return element
}

/** Returns the names that find nothing. */
export function resolveNew(project: SandboxProject, added: Element[]): Link[] {
  const links = added
    .flatMap((element) => subtree(identify(element)))
    .flatMap((holder) => holder.references.map((reference) => ({holder, reference})))
  return new Resolver(project.roots, project.library.roots).resolveAll(links)
}

/** The members that `text` makes in the body of a part, or of a package. */
function membersIn(text: string, isType: boolean): Element[] {
  const {root, problems} = parse(`${isType ? 'part' : 'package'} { ${text}\n}`)
  if (problems[0]) throw new Error(problems[0].message)
  return root.relationships[0]!.elements[0]!.relationships
}

export function insertText(project: SandboxProject, owner: Element, text: string): void {
  resolveNew(
    project,
    membersIn(text, isA(owner, 'Type')).map((member) => addRelationship(owner, member)),
  )
}

export function replaceExpression(project: SandboxProject, expression: Element, text: string): void {
  const fresh = membersIn(`attribute = ${text};`, true)[0]!.elements[0]!.relationships[0]!.elements[0]!
  const holder = ownerOf(expression)
  holder.elements = []
  resolveNew(project, [addElement(holder, fresh)])
}

export function rename(project: SandboxProject, id: string, name: string): void {
  const document = project.documents.find((one) => one.id === id)
  if (document) document.name = name
  else setAttribute(objectOf(project, id), 'declaredName', name)
}

export function remove(project: SandboxProject, id: string): void {
  if (project.documents.some((one) => one.id === id)) {
    project.documents = project.documents.filter((one) => one.id !== id)
    return
  }
  const membership = objectOf(project, id).owner!
  const gone = new Set(subtree(membership))
  // Views stop exposing what is deleted.
  const exposes = [...project.objects().values()].filter(
    (one) => isA(one, 'Expose') && gone.has(namingReference(one)?.target ?? one),
  )
  for (const relationship of [membership, ...exposes]) {
    relationship.owner!.relationships = ownerOf(relationship).relationships.filter((one) => one !== relationship)
  }
}

export function expose(view: Element, element: Element): void {
  const exposure = createElement('MembershipExpose', {isImportAll: true, visibility: 'protected'})
  addReference(exposure, {feature: 'importedMembership', target: element.owner})
  addRelationship(view, identify(exposure))
}
