// An open diagram or table, as SysON's own front end holds one.
const {randomUUID} = require('node:crypto')
const {EventEmitter, once} = require('node:events')
const WebSocket = require('ws')
const {z} = require('zod')

const TARGET = 'id type state descriptionId targetObjectId targetObjectKind'
const nodesTo = (depth) =>
  `${TARGET} insideLabel { id text } outsideLabels { id text }` +
  (depth > 0 ? ` borderNodes { ${nodesTo(0)} } childNodes { ${nodesTo(depth - 1)} }` : '')
const EVENTS = {
  diagram: `diagramEvent(input: $input) { ... on DiagramRefreshedEventPayload { content: diagram { nodes { ${nodesTo(7)} } edges { ${TARGET} sourceId targetId centerLabel { id text } } } } }`,
  table:
    'tableEvent(input: $input) { ... on TableRefreshedEventPayload { content: table { id lines { id cells { __typename id } } } } }',
}

const query = (project, text, variables) => project.server.graphql(text, variables, z.any(), false)

/** Gives `{refusal}` if SysON refuses. */
async function mutate(project, name, input, selection = '') {
  const type = name[0].toUpperCase() + name.slice(1)
  const fields = selection && `... on ${type}SuccessPayload { ${selection} }`
  const variables = {input: {id: randomUUID(), editingContextId: (await project.editingContext()).id, ...input}}
  const {result} = await query(
    project,
    `mutation($input: ${type}Input!) { result: ${name}(input: $input) { __typename ${fields} ... on ErrorPayload { messages { body } } } }`,
    variables,
  )
  const refusal = result.messages?.map(({body}) => body).join(' ')
  // After five seconds SysON stops waiting for a tool, which goes on all the same.
  return refusal === undefined || /timeout/.test(refusal) ? result : {refusal}
}

/** `field` is one of the editing context. Each variable is an ID, or a list of them. */
async function ask(project, field, variables) {
  const all = {context: (await project.editingContext()).id, ...variables}
  const declared = Object.entries(all).map(([name, value]) => `$${name}: ${Array.isArray(value) ? '[ID!]' : 'ID!'}`)
  const text = `query(${declared}) { viewer { editingContext(editingContextId: $context) { answer: ${field} } } }`
  return (await query(project, text, all)).viewer.editingContext.answer
}

class Canvas {
  events = new EventEmitter()

  constructor(project, id, kind) {
    Object.assign(this, {project, id, kind})
  }

  /** Makes the diagram or table of a view, and opens it. */
  static async create(project, objectId, label) {
    const kinds = await ask(
      project,
      'representationDescriptions(objectId: $objectId) { edges { node { id label } } }',
      {objectId},
    )
    const {node} = kinds.edges.find((edge) => edge.node.label === label) ?? kinds.edges[0]
    const input = {objectId, representationDescriptionId: node.id, representationName: 'sweep'}
    const {representation} = await mutate(project, 'createRepresentation', input, 'representation { id }')
    const canvas = new Canvas(project, representation.id, /table/i.test(label) ? 'table' : 'diagram')
    await canvas.open()
    return canvas
  }

  async open() {
    const {project, kind} = this
    const address = kind === 'table' ? {representationId: this.id} : {diagramId: this.id}
    const input = {id: randomUUID(), editingContextId: (await project.editingContext()).id, ...address}
    const subscription = `subscription($input: ${kind === 'table' ? 'Table' : 'Diagram'}EventInput!) { event: ${EVENTS[kind]} }`
    this.socket = new WebSocket(`${project.server.http.url.replace('http', 'ws')}/subscriptions`, 'graphql-ws')
    const send = (frame) => this.socket.send(JSON.stringify(frame))
    this.socket.on('open', () => send({type: 'connection_init'}))
    this.socket.on('message', (data) => {
      const {type, payload} = JSON.parse(String(data))
      if (type === 'connection_ack') send({id: '1', type: 'start', payload: {query: subscription, variables: {input}}})
      if (payload?.data?.event.content) this.events.emit('content', (this.content = payload.data.event.content))
    })
    await once(this.events, 'content', {signal: AbortSignal.timeout(60_000)})
  }

  /** An event may still be on its way, while a new subscription starts with the diagram as it is. */
  async refresh() {
    const old = this.socket.removeAllListeners('message')
    await this.project.untilSaved()
    await this.open()
    old.close()
  }

  close() {
    this.socket.close()
  }

  nodes(list = this.content.nodes ?? []) {
    return list.flatMap((node) => [node, ...this.nodes([...(node.borderNodes ?? []), ...(node.childNodes ?? [])])])
  }

  edges() {
    return this.content.edges ?? []
  }

  async describe(field, variables = {}) {
    const type = this.kind === 'table' ? 'TableDescription' : 'DiagramDescription'
    const text = `representation(representationId: $id) { description { ... on ${type} { answer: ${field} } } }`
    return (await ask(this.project, text, {id: this.id, ...variables})).description.answer
  }

  mutate(name, input) {
    return mutate(this.project, name, {representationId: this.id, ...input})
  }
}

const labelOf = (item) => item.insideLabel ?? item.outsideLabels?.[0] ?? item.centerLabel
const classOf = (item) => item.targetObjectKind.split('=').at(-1)

module.exports = {ask, Canvas, classOf, labelOf, mutate}
