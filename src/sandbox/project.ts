/** A project as the sandbox holds it in memory. */
import {randomUUID} from 'node:crypto'
import {EventEmitter} from 'node:events'
import JSZip from 'jszip'
import {Terms} from '../diagram/file/terms'
import {createElement, rootOf, subtree, subtrees, type Element} from '../model/element'
import {own} from '../sysml/syntax/shapes'
import {linkLibrary, type Library} from '../syson/library/library'
import {writeDocument} from '../syson/project/document-json'
import {readProjectZip, rootsOf, type Diagram, type StoredDocument} from '../syson/project/project-zip'
import {readRepresentation} from '../syson/project/representation'
import {refreshed, type Drop} from './diagrams'
import type {Frozen} from './published'

/** Gives IDs to the elements of a subtree that have none yet. */
export function identify(element: Element): Element {
  for (const inner of subtree(element)) {
    inner.id ||= randomUUID()
    inner.elementId ||= randomUUID()
  }
  return element
}

export class SandboxProject {
  readonly id = randomUUID()
  readonly contextId = randomUUID()
  /** The standard library and the published ones. */
  library: Library
  dependencies: Frozen[] = []
  /** Those of the stamps or logs that were made last. */
  annotationIds: string[] = []
  /** Emits `change`, and the ID of each open diagram that is refreshed, with the ID of the request. */
  readonly events = new EventEmitter().setMaxListeners(0)
  private readonly revisions = new Map<Diagram, string>()
  /** How to take back the latest expression, by its request's ID. */
  undo: {requestId: string; steps: (() => void)[]} | undefined

  constructor(
    public name: string,
    private readonly standard: Library,
    public documents: StoredDocument[] = [],
    public diagrams: Diagram[] = [],
  ) {
    this.library = standard
    linkLibrary(this.roots, standard)
  }

  useLibraries(dependencies: Frozen[]): void {
    const roots = dependencies.flatMap(({documents}) => rootsOf(documents))
    const byId = new Map(subtrees(roots).map((element) => [element.id, element]))
    this.dependencies = dependencies
    this.library = {
      roots: [...this.standard.roots, ...roots],
      byId: {get: (id) => byId.get(id) ?? this.standard.byId.get(id)},
    }
    linkLibrary(this.roots, this.library)
  }

  /** Gives the ID of the document that holds an element. */
  documentIds(): (element: Element) => string | undefined {
    const ids = new Map(this.documents.map(({id, root}) => [root, id]))
    return (element) => ids.get(rootOf(element))
  }

  get roots(): Element[] {
    return rootsOf(this.documents)
  }

  objects(): Map<string, Element> {
    return new Map(subtrees(this.roots).map((element) => [element.id, element]))
  }

  /** Every object, document and diagram gets a new ID. */
  async duplicate(): Promise<SandboxProject> {
    const {documents, diagrams} = await readProjectZip(await this.zip())
    const ids = new Map<string, string>()
    for (const one of [...documents, ...diagrams, ...subtrees(rootsOf(documents))])
      ids.set(one.id, (one.id = randomUUID()))
    for (const diagram of diagrams) {
      const json = JSON.stringify(diagram.content, (key, value: unknown) =>
        key === 'targetObjectId' ? (ids.get(String(value)) ?? value) : value,
      )
      Object.assign(diagram, {targetId: ids.get(diagram.targetId) ?? '', content: JSON.parse(json) as unknown})
    }
    const copy = new SandboxProject(`${this.name} - Copy`, this.standard, documents, diagrams)
    copy.useLibraries(this.dependencies)
    return copy
  }

  createDocument(name: string): StoredDocument {
    const root = createElement('Namespace')
    own(root, 'OwningMembership', createElement('Package', {declaredName: 'Package1'}))
    const document = {id: randomUUID(), name, root: identify(root), others: [], annotations: []}
    this.documents.push(document)
    return document
  }

  /** As SysON does after each change: references to what is gone are dropped, and so are its diagrams. */
  save(requestId: string): void {
    const objects = this.objects()
    for (const element of objects.values()) {
      const kept = element.references.filter(
        ({target}) => target && (target.library !== undefined || objects.has(target.id)),
      )
      if (kept.length === element.references.length) continue
      const all = element.references
      if (this.undo?.requestId === requestId) this.undo.steps.push(() => (element.references = all))
      element.references = kept
    }
    this.diagrams = this.diagrams.filter(({targetId}) => objects.has(targetId))
    for (const diagram of this.diagrams) if (this.events.listenerCount(diagram.id) > 0) this.refresh(diagram, requestId)
    this.events.emit('change', requestId)
  }

  revisionOf(diagram: Diagram): string | undefined {
    return this.revisions.get(diagram)
  }

  refresh(diagram: Diagram, requestId: string, drops?: Drop[]): void {
    const objects = this.objects()
    const [view, content] = [objects.get(diagram.targetId), readRepresentation(diagram.content)]
    const model = {
      terms: new Terms(this.roots, this.library.roots),
      byId: (id: string) => objects.get(id) ?? this.library.byId.get(id),
    }
    if (view && content && 'nodes' in content) diagram.content = refreshed(diagram.id, content, view, model, drops)
    this.revisions.set(diagram, requestId)
    this.events.emit(diagram.id, requestId)
  }

  zip(): Promise<Buffer> {
    const objects = this.objects()
    const documentOf = this.documentIds()
    const zip = new JSZip()
    const add = (file: string, json: unknown): unknown =>
      zip.file(`${this.name}/${file}`, Buffer.from(JSON.stringify(json)), {createFolders: false})
    for (const document of this.documents) add(`documents/${document.id}.json`, writeDocument(document, documentOf))
    const representations: Record<string, unknown> = {}
    for (const {id, name, targetId, content} of this.diagrams) {
      const view = objects.get(targetId)
      if (!view) continue
      add(`representations/${id}.json`, {
        id,
        projectId: this.id,
        label: name,
        targetObjectId: targetId,
        representation: content,
      })
      representations[id] = {targetObjectURI: `sirius:///${documentOf(view)}#${targetId}`}
    }
    const documentIdsToName = Object.fromEntries(this.documents.map(({id, name}) => [id, name]))
    const dependencies = this.dependencies.map(({currentEditingContext}) => currentEditingContext.id)
    add('manifest.json', {natures: [], documentIdsToName, representations, dependencies})
    return zip.generateAsync({type: 'nodebuffer', compression: 'DEFLATE', compressionOptions: {level: 1}})
  }
}
