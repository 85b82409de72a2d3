// A colleague in SysON. The edits go through the calls that SysON's own front end makes.
import {randomUUID} from 'node:crypto'
import {setTimeout as sleep} from 'node:timers/promises'
import WebSocket from 'ws'
import {z} from 'zod'
import {ownedThrough, subtree} from '../../src/model/element'
import {allMembers, subjectOf} from '../../src/model/members'
import {nameOf, namePath} from '../../src/model/names'
import {patchBetween} from '../../src/model/patch'
import {readProjectZip, rootsOf} from '../../src/syson/project/project-zip'
import {findStamp, readStamp} from '../../src/syson/project/stamp'
import {PatchSender} from '../../src/syson/patch/patch-sender'
import {readLibrary} from '../../src/syson/library/library'

export function named(roots) {
  const elements = roots.flatMap((root) => allMembers(root)).map(subjectOf)
  return new Map<string, ReturnType<typeof subjectOf>>(
    elements.filter((one) => nameOf(one)).map((one) => [namePath(one).join('::'), one]),
  )
}

export class Editor {
  constructor(
    readonly project,
    readonly isLive,
  ) {}

  async documents() {
    return (await this.project.snapshot()).documents
  }

  async documentNames() {
    return (await this.documents()).map(({name}) => name)
  }

  async roots() {
    return rootsOf(await this.documents())
  }

  /** The roots, with each body in the order that its stamp gives. What was added since comes last. */
  async rootsInTextOrder() {
    const documents = await this.documents()
    for (const {root, annotations, name} of documents) {
      const places = new Map(readStamp(findStamp(annotations) ?? '', name)?.members.map(([id, place]) => [id, place]))
      const placeOf = (member) => places.get(subjectOf(member).elementId) ?? Number.MAX_SAFE_INTEGER
      for (const element of subtree(root))
        if (element.type === 'Package')
          element.relationships = element.relationships.toSorted((a, b) => placeOf(a) - placeOf(b))
    }
    return rootsOf(documents)
  }

  async elements() {
    return named(await this.roots())
  }

  async find(name) {
    const element = (await this.elements()).get(name)
    if (!element) throw new Error(`SysON has no ${name}`)
    return element
  }

  /** The name of an element's stored type, which may be a published library's. */
  async typeOf(name) {
    const {target} =
      (await this.find(name)).relationships.flatMap((one) => one.references).find((one) => one.feature === 'type') ?? {}
    if (!target?.library) return target && nameOf(target)
    const rows = await this.project.libraryRows((await this.documents()).map(({id}) => id))
    return nameOf(readLibrary(rows).byId.get(target.id))
  }

  /** Every stored object by its ID, with all that it holds. */
  async objects() {
    const ids = (list) => list.map((one) => one?.id)
    const entries = (await this.roots())
      .flatMap((root) => subtree(root))
      .map(({id, type, elementId, attributes, references, relationships, elements}) => [
        id,
        {
          type,
          elementId,
          attributes,
          targets: ids(references.map(({target}) => target)).sort(),
          children: ids([...relationships, ...elements]),
        },
      ])
    return Object.fromEntries(entries)
  }

  async mutate(name, input, selection = '') {
    const type = name[0].toUpperCase() + name.slice(1)
    const query = `mutation($input: ${type}Input!) { result: ${name}(input: $input) { __typename ... on ErrorPayload { messages { body } } ${selection && `... on ${type}SuccessPayload { ${selection} }`} } }`
    const variables = {input: {id: randomUUID(), editingContextId: (await this.project.editingContext()).id, ...input}}
    const {result} = await this.project.server.graphql(query, variables, z.any(), false)
    if (result.__typename === 'ErrorPayload') throw new Error(`${name}: ${JSON.stringify(result.messages)}`)
    return result
  }

  /** An element by its qualified name, or a document by its name. SysON edits only what the explorer has opened. */
  async treeItem(name) {
    const documents = await this.documents()
    const found = documents.find((document) => document.name === name) ?? named(rootsOf(documents)).get(name)
    if (!found) throw new Error(`SysON has no ${name}`)
    const opened = documents.map(({id}) => id)
    for (let above = found.owner; above; above = above.owner) opened.push(above.id)
    const address = await this.project.explorerAddress()
    return {treeItemId: found.id, representationId: address.replace('expandedIds=[', `expandedIds=[${opened},`)}
  }

  /** Six seconds after a view of it closes SysON unloads a project, and drops any edit that is under way just then. */
  async settle() {
    if (this.isLive) await sleep(7000)
  }

  async idOf(name) {
    return (await this.treeItem(name)).treeItemId
  }

  async rename(name, newLabel) {
    await this.mutate('renameTreeItem', {...(await this.treeItem(name)), newLabel})
    await this.settle()
  }

  async remove(name) {
    await this.mutate('deleteTreeItem', await this.treeItem(name))
    await this.settle()
  }

  async insert(name, textualContent) {
    await this.mutate('insertTextualSysMLv2', {objectId: await this.idOf(name), textualContent})
  }

  /** Whether the server has the editor for expressions, which SysON 2025.12 lacks. */
  async isRecent() {
    return !this.isLive || (await this.project.server.schema()).get('Mutation').includes('editExpression')
  }

  /** With no editor for expressions, only the number is changed. */
  async setValue(name, newExpressionText) {
    if (!(await this.isRecent())) {
      return this.edit((roots) => {
        const literal = subtree(named(roots).get(name)).find(({type}) => type === 'LiteralInteger')
        literal.attributes.value = parseInt(newExpressionText)
      })
    }
    await this.mutate('editExpression', {
      elementId: ownedThrough(await this.find(name), 'FeatureValue')[0].id,
      newExpressionText,
    })
  }

  /** Any other edit: `change` alters the stored roots, and the difference is written without a stamp. */
  async edit(change) {
    const before = await this.project.snapshot()
    const roots = rootsOf((await readProjectZip(before.zip)).documents)
    change(roots)
    for (const element of roots.flatMap((root) => subtree(root))) element.elementId ||= randomUUID()
    const {patch} = patchBetween(rootsOf(before.documents), roots)
    if (patch.settings.length > 0) expect(await new PatchSender(this.project).apply(patch, [])).toBeDefined()
  }

  /** Makes a diagram in a package, or for a view, and drops elements on it. Returns its ID. */
  async draw(owner, representationName, names = [], kind = 'General View') {
    const objectId = await this.idOf(owner)
    const query =
      'query($context: ID!, $object: ID!) { viewer { editingContext(editingContextId: $context) { representationDescriptions(objectId: $object) { edges { node { id label } } } } } }'
    const {viewer} = await this.project.server.graphql(
      query,
      {context: (await this.project.editingContext()).id, object: objectId},
      z.any(),
      true,
    )
    const {edges} = viewer.editingContext.representationDescriptions
    const representationDescriptionId = (edges.find(({node}) => node.label === kind) ?? edges[0]).node.id
    const {representation} = await this.mutate(
      'createRepresentation',
      {objectId, representationDescriptionId, representationName},
      'representation { id }',
    )
    const elements = await this.elements()
    const objectIds = names.map((name) => elements.get(name).id)
    if (names.length > 0)
      await this.mutate('dropOnDiagram', {
        representationId: representation.id,
        objectIds,
        startingPositionX: 0,
        startingPositionY: 0,
      })
    await this.settle()
    return representation.id
  }

  /** The nodes that a person sees on opening a diagram. */
  async nodes(diagramId) {
    const input = {id: randomUUID(), editingContextId: (await this.project.editingContext()).id, diagramId}
    const query =
      'subscription($input: DiagramEventInput!) { diagramEvent(input: $input) { ... on DiagramRefreshedEventPayload { diagram { nodes { id targetObjectId insideLabel { text } } } } } }'
    const socket = new WebSocket(`${this.project.server.http.url.replace('http', 'ws')}/subscriptions`, 'graphql-ws')
    socket.on('open', () => socket.send(JSON.stringify({type: 'connection_init'})))
    const nodes = await new Promise<{id: string; targetObjectId: string; insideLabel?: {text: string}}[]>(
      (resolve, reject) => {
        socket.on('error', reject).on('message', (data) => {
          const {type, payload} = JSON.parse(String(data))
          if (type === 'connection_ack')
            socket.send(JSON.stringify({id: '1', type: 'start', payload: {query, variables: {input}}}))
          if (type === 'error' || payload?.errors) reject(new Error(String(data)))
          if (payload?.data?.diagramEvent.diagram) resolve(payload.data.diagramEvent.diagram.nodes)
        })
      },
    ).finally(() => socket.close())
    const shown = nodes.map(({id, targetObjectId, insideLabel}) => ({
      id,
      targetObjectId,
      label: insideLabel?.text ?? '',
    }))
    await this.settle()
    return shown.sort((a, b) => a.id.localeCompare(b.id))
  }
}
