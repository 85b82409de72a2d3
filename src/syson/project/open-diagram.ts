/** A diagram or table while it is open. SysON refreshes one only then, and can spoil one that is edited while closed. */
import {randomUUID} from 'node:crypto'
import {SyncError} from '../../errors'
import {SUBSCRIPTIONS, type Mutation} from '../client/operations'
import {hold, listen, type Subscription} from './events'
import {failure, type Project} from './project'
import type {LayoutData} from './representation'

export interface TableQuery {
  filter: string
  /** By column ID. */
  filters: [id: string, value: string][]
  sort: [id: string, isDescending: boolean][]
}

/** A table's filters and sorting are parts of the address at which it is opened. */
function tableAddress(id: string, {filter, filters, sort}: TableQuery): string {
  const list = (pairs: [string, unknown][]): string =>
    `[${pairs.map((pair) => encodeURIComponent(pair.join(':'))).join(',')}]`
  return `${id}?globalFilter=${encodeURIComponent(filter)}&columnFilters=${list(filters)}&columnSort=${list(sort)}`
}

export class CannotOpen extends SyncError {}

export class OpenDiagram {
  /** The ID of the last event. A layout that carries it is stored only if no other has come since. */
  revision = ''
  private isClosed = false
  private subscription: Subscription | undefined

  private constructor(
    private readonly project: Project,
    private readonly id: string,
    private readonly address: string,
  ) {}

  /** `table` is for a table. */
  static async open(project: Project, id: string, table?: TableQuery): Promise<OpenDiagram> {
    const diagram = new OpenDiagram(project, id, table ? tableAddress(id, table) : id)
    const {id: editingContextId} = await project.editingContext()
    const input = {id: randomUUID(), editingContextId, [table ? 'representationId' : 'diagramId']: diagram.address}
    // If SysON unloads the project while a diagram is being opened, that diagram stays frozen until the server restarts.
    const held = await hold(project)
    await new Promise<void>((resolve) => {
      diagram.subscription = listen(project, table ? SUBSCRIPTIONS.table : SUBSCRIPTIONS.diagram, input, {
        onChange(requestId) {
          if (requestId === undefined && !diagram.revision) diagram.close()
          if (requestId === undefined) return
          diagram.revision = requestId
          resolve()
        },
        onClose() {
          diagram.isClosed = true
          resolve()
        },
      })
    })
    held?.end()
    diagram.requireOpen()
    return diagram
  }

  /** Resolves when every event that SysON has sent so far has arrived. */
  async catchUp(): Promise<void> {
    await this.subscription?.ping()
    this.requireOpen()
  }

  close(): void {
    this.subscription?.end()
  }

  async edit(name: Mutation, fields: Record<string, unknown>): Promise<void> {
    this.requireOpen()
    const table = this.address === this.id ? {} : {tableId: this.id}
    const payload = await this.project.mutate(name, {representationId: this.address, ...table, ...fields})
    if (payload.__typename === 'ErrorPayload') throw failure(`change a diagram (${name})`, payload)
  }

  /** SysON takes only a whole layout. It drops this one, and says nothing, if the diagram has changed since `revision`. */
  async setLayout(layout: LayoutData, revision: string, schema: ReadonlyMap<string, string[]>): Promise<void> {
    const known = (type: string, value: object): object => {
      const fields = schema.get(type)
      return Object.fromEntries(Object.entries(value).filter(([name]) => !fields?.length || fields.includes(name)))
    }
    const diagramLayoutData = known('DiagramLayoutDataInput', {
      nodeLayoutData: Object.values(layout.nodeLayoutData).map((one) => known('NodeLayoutDataInput', one)),
      edgeLayoutData: Object.values(layout.edgeLayoutData).map((one) => known('EdgeLayoutDataInput', one)),
      labelLayoutData: Object.values(layout.labelLayoutData).map((one) => known('LabelLayoutDataInput', one)),
      autoLayoutState: 'UNCHANGED',
    })
    await this.edit('layoutDiagram', {id: revision, cause: 'refresh', diagramLayoutData})
  }

  private requireOpen(): void {
    if (!this.isClosed) return
    throw new CannotOpen(
      'server',
      'A diagram cannot be opened in SysON, so the text is pushed but not all diagrams are.',
      [`Check that WebSockets get through to ${this.project.server.http.url}/subscriptions, then push again.`],
    )
  }
}
