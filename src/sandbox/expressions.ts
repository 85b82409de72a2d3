/** The sandbox has no AQL. It knows the few programs that syson-sync sends, and does what SysON does for them. */
import {randomUUID} from 'node:crypto'
import {createElement, setAttribute, type Element, type Value} from '../model/element'
import {readExpression, readField, readRows} from '../syson/client/aql'
import {metamodelRows, PROBE_PROGRAM} from '../syson/client/probe'
import {DOCUMENTS_PROGRAM, LIBRARY_PROGRAM, writeLibrary} from '../syson/library/library'
import {LOG_PROGRAM} from '../syson/patch/diagram-log'
import {APPLIED, PATCH_PROGRAM, patchProgram, STALE, UNCOUNTED} from '../syson/patch/patch-program'
import {
  CLEAR_PROGRAM,
  JOIN_PROGRAM,
  joinPieces,
  joinProgram,
  PARK_PROGRAM,
  pieceSource,
  readPiece,
} from '../syson/patch/pieces'
import type {StoredDocument} from '../syson/project/project-zip'
import {findStamp, STAMP_PREFIX} from '../syson/project/stamp'
import {identify, type SandboxProject} from './project'

/** Each also as it is sent by a release that keeps no ledger. */
const PATCH_PROGRAMS = [PATCH_PROGRAM, patchProgram('selection', false)]
const JOIN_PROGRAMS = [JOIN_PROGRAM, joinProgram(false)]

const LISTS: Record<string, 'relationships' | 'elements' | undefined> = {
  ownedRelationship: 'relationships',
  ownedRelatedElement: 'elements',
}

const ENUMERATIONS: Record<string, string[] | undefined> = {
  direction: ['in', 'inout', 'out'],
  visibility: ['private', 'protected', 'public'],
}

function typedValue(element: Element, attribute: string, field: string | undefined): Value | undefined {
  if (field === undefined) return undefined
  const text = readField(field)
  if (/^is[A-Z]/.test(attribute) || (attribute === 'value' && element.type === 'LiteralBoolean')) return text === 'true'
  return attribute === 'value' && element.type !== 'LiteralString' ? Number(text) : text
}

function targetsOf(element: Element, feature: string): Element[] {
  const list = LISTS[feature]
  // SysON computes this one, whatever is stored.
  if (element.type === 'ReferenceSubsetting' && feature === 'subsettingFeature' && element.owner) return [element.owner]
  return list ? element[list] : element.references.flatMap((one) => (one.feature === feature && one.target) || [])
}

class PatchRun {
  private readonly steps: (() => void)[] = []

  constructor(
    private readonly project: SandboxProject,
    private readonly data: Record<string, string>,
    private readonly all: Element[],
  ) {}

  holds(): boolean {
    const {all} = this
    const gone = new Set(this.rows('deleted').map(([element]) => element))
    const known = new Set(all)
    const isNewReferrer = (element: Element): boolean =>
      !known.has(element) && element.references.some(({target}) => target && gone.has(target))
    const counted = (element: Element): number =>
      Object.keys(element.attributes).filter((name) => !UNCOUNTED.includes(name)).length
    const hasStamp = (root: Element, head: string): boolean => {
      const stamp = findStamp(this.documentOf(root).annotations)
      return head === '' ? stamp === undefined : stamp?.startsWith(head) === true
    }
    const hasPage = (root: Element, prefix: string, head: string): boolean => {
      const page = this.documentOf(root).annotations.find((source) => source.startsWith(prefix))
      return head === '' ? page === undefined : page?.startsWith(head) === true
    }
    const isTaken = (part: string): boolean =>
      this.project.documents.some(({annotations}) => findStamp(annotations)?.includes(part))
    return (
      !readRows(this.data.unique).some(([part = '']) => isTaken(readField(part))) &&
      this.rows('oldPages').every(([root, prefix, [head = '']]) => hasPage(root, readField(prefix), readField(head))) &&
      this.rows('oldValues').every(
        ([element, name, [field]]) => element.attributes[name] === typedValue(element, name, field),
      ) &&
      this.rows('oldLinks').every(
        ([element, name, ids]) =>
          targetsOf(element, name)
            .map(({id}) => id)
            .join() === ids.join(),
      ) &&
      this.rows('deleted').every(([element, count]) => counted(element) <= Number(count)) &&
      (gone.size === 0 || ![...this.project.objects().values()].some(isNewReferrer)) &&
      this.rows('oldStamps').every(([root, head]) => hasStamp(root, readField(head)))
    )
  }

  /** Like SysON, it goes on after a step that fails, and throws at the end. */
  write(requestId: string): string[] {
    this.project.undo = {requestId, steps: this.steps}
    const made = readRows(this.data.classes).map(([type = '']) => identify(createElement(type)))
    let hasFailed = false
    for (const element of made) this.all.push(element)
    for (const [element, name, [field]] of this.rows('values')) {
      this.remember(element, 'attributes')
      element.attributes = {...element.attributes}
      if (ENUMERATIONS[name]?.includes(readField(field ?? '')) === false && field) hasFailed = true
      else if (name === 'elementId') element.elementId = readField(field ?? '=')
      else setAttribute(element, name, typedValue(element, name, field))
    }
    for (const [element, name, numbers] of this.rows('links'))
      this.link(
        element,
        name,
        numbers.map((number) => this.all[Number(number) - 1]!),
      )
    for (const [root, source] of this.rows('stamps')) {
      const document = this.documentOf(root)
      this.remember(document, 'annotations')
      document.annotations = [...document.annotations.filter((one) => !one.startsWith(STAMP_PREFIX)), readField(source)]
    }
    for (const [root, prefix, sources] of this.rows('pages')) {
      const document = this.documentOf(root)
      this.remember(document, 'annotations')
      const others = document.annotations.filter((source) => !source.startsWith(readField(prefix)))
      document.annotations = [...others, ...sources.map(readField)]
    }
    if (hasFailed) throw new Error('An unexpected error has occurred')
    this.remember(this.project, 'annotationIds')
    this.project.annotationIds = [...this.rows('stamps'), ...this.rows('pages')].map(() => randomUUID())
    return [...made.map(({id}) => id), ...this.project.annotationIds]
  }

  private rows(name: string): [object: Element, second: string, rest: string[]][] {
    return readRows(this.data[name]).map(([number, second = '', ...rest]) => [
      this.all[Number(number) - 1]!,
      second,
      rest,
    ])
  }

  private documentOf(root: Element): StoredDocument {
    return this.project.documents.find((document) => document.root === root)!
  }

  private remember<T>(object: T, key: keyof T): void {
    const value = object[key]
    this.steps.push(() => (object[key] = value))
  }

  private link(element: Element, feature: string, targets: Element[]): void {
    const list = LISTS[feature]
    this.remember(element, list ?? 'references')
    if (!list) {
      element.references = [
        ...element.references.filter((one) => one.feature !== feature),
        ...targets.map((target) => ({feature, target})),
      ]
      return
    }
    for (const child of [...element[list], ...targets]) this.remember(child, 'owner')
    for (const child of element[list]) child.owner = undefined
    for (const child of targets) {
      // An object has one container, so putting it here takes it out of where it was.
      const former = child.owner
      if (former) this.remember(former, list)
      if (former) former[list] = former[list].filter((one) => one !== child)
      child.owner = element
    }
    element[list] = targets
  }
}

function runPatch(project: SandboxProject, requestId: string, data: Record<string, string>, ids: string[]): string[] {
  const objects = project.objects()
  const selection = ids.flatMap((id) => objects.get(id) ?? project.library.byId.get(id) ?? [])
  const run = new PatchRun(project, data, selection)
  return selection.length === Number(data.size) && run.holds() ? [APPLIED, ...run.write(requestId)] : [STALE]
}

function runLogs(project: SandboxProject, data: Record<string, string>, ids: string[]): string[] {
  const holders = ids.flatMap((id) => project.documents.find(({root}) => root?.id === id) ?? [])
  if (holders.length !== Number(data.size)) return [STALE]
  const heads = readRows(data.heads).map(([head = '']) => readField(head))
  for (const holder of holders)
    holder.annotations = holder.annotations.filter((source) => !heads.some((head) => source.startsWith(head)))
  for (const [number, source = ''] of readRows(data.logs))
    holders[Number(number) - 1]?.annotations.push(readField(source))
  project.annotationIds = readRows(data.logs).map(() => randomUUID())
  return [APPLIED, ...project.annotationIds]
}

/** Throws for any other expression, and when a step of a patch fails. */
export function evaluate(
  project: SandboxProject,
  requestId: string,
  expression: string,
  selectedIds: string[],
): string[] {
  const {data, program} = readExpression(expression)
  if (program === PROBE_PROGRAM) return ['fragment //Element', ...metamodelRows()]
  if (program === LIBRARY_PROGRAM) return writeLibrary(project.library.roots)
  if (program === DOCUMENTS_PROGRAM) {
    const chosen = project.documents.filter(({id}) => data.own?.includes(id))
    return writeLibrary(chosen.flatMap(({id, root}) => (root ? {...root, library: `sirius:///${id}`} : [])))
  }
  if (PATCH_PROGRAMS.includes(program)) return runPatch(project, requestId, data, selectedIds)
  if (program === LOG_PROGRAM) return runLogs(project, data, selectedIds)
  if (![PARK_PROGRAM, ...JOIN_PROGRAMS, CLEAR_PROGRAM].includes(program))
    throw new Error('The sandbox is not SysON, and cannot evaluate AQL.')
  const holders = project.documents.filter(({root}) => root && selectedIds.includes(root.id))
  const hashes = data.hashes?.split(';') ?? []
  if (program === CLEAR_PROGRAM) {
    for (const holder of holders)
      holder.annotations = holder.annotations.filter((source) => !hashes.includes(readPiece(source)?.hash ?? ''))
    return [APPLIED]
  }
  const [holder] = holders
  if (!holder) return [STALE]
  if (program === PARK_PROGRAM) {
    holder.annotations = [...holder.annotations, pieceSource({hash: data.hash ?? '', text: data.text ?? ''})]
    return [APPLIED]
  }
  const texts = hashes.map((hash) => holder.annotations.map(readPiece).find((piece) => piece?.hash === hash)?.text)
  if (!texts.every((text) => text !== undefined)) return [STALE]
  const joined = joinPieces(texts)
  return runPatch(
    project,
    requestId,
    joined,
    readRows(joined.ids).map(([id = '']) => readField(id)),
  )
}
