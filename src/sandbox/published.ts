/** Published libraries in the sandbox: frozen copies of a project's documents, with the same IDs. */
import {randomUUID} from 'node:crypto'
import {isPublished, subtrees} from '../model/element'
import {linkLibrary} from '../syson/library/library'
import {DocumentReader, writeDocument} from '../syson/project/document-json'
import {rootsOf, type StoredDocument} from '../syson/project/project-zip'
import type {PublishedLibrary} from '../syson/project/published'
import type {SandboxProject} from './project'

export interface Frozen extends PublishedLibrary {
  documents: StoredDocument[]
}

export function freeze(project: SandboxProject, version: string): Frozen {
  const reader = new DocumentReader()
  const documents = project.documents.map(({id, name, ...content}) => ({
    id,
    name,
    ...reader.read(writeDocument(content, project.documentIds())),
  }))
  reader.link()
  linkLibrary(rootsOf(documents), project.library)
  for (const {id, root} of documents)
    for (const element of subtrees(root ? [root] : [])) element.library = `sirius:///${id}`
  const currentEditingContext = {id: randomUUID()}
  const createdOn = new Date().toISOString()
  return {
    id: randomUUID(),
    namespace: project.id,
    name: project.name,
    version,
    createdOn,
    currentEditingContext,
    documents,
  }
}

/** References follow to the element with the same ID, and are cleared if there is none. */
export function depend(project: SandboxProject, library: Frozen | undefined, isUpgrade: boolean): void {
  const others = project.dependencies.filter(({namespace}) => namespace !== library?.namespace)
  if (!library || isUpgrade === (others.length === project.dependencies.length))
    throw new Error('That library is not there, or does not fit the dependencies.')
  project.useLibraries([...others, library])
  const {byId} = project.library
  for (const element of subtrees(project.roots))
    element.references = element.references.filter(({target}) => !isPublished(target) || byId.get(target?.id ?? ''))
}
