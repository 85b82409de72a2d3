// A colleague who arranges a diagram in SysON, through the calls that its browser makes.
import {subtrees} from '../../src/model/element'
import {nameOf} from '../../src/model/names'
import {OpenDiagram} from '../../src/syson/project/open-diagram'
import {rootsOf} from '../../src/syson/project/project-zip'

export class Canvas {
  constructor(
    readonly syson,
    readonly title,
  ) {}

  /** As it is stored. Its nodes go by their paths of names and compartments' titles, such as `Car/attributes/mass`. */
  async stored() {
    const {documents, diagrams} = await this.syson.project.snapshot()
    const diagram = diagrams.find(({name}) => name === this.title)
    if (!diagram) return undefined
    const elements = new Map(subtrees(rootsOf(documents)).map((one) => [one.id, one]))
    const nodes = new Map()
    const visit = (node, outer, prefix) => {
      const element = elements.get(node.targetObjectId)
      const isCompartment = outer?.targetObjectId === node.targetObjectId
      const path =
        prefix + (isCompartment ? node.insideLabel.text : element ? (nameOf(element) ?? element.type) : 'library')
      nodes.set(path, {...node, layout: diagram.content.layoutData.nodeLayoutData[node.id]})
      for (const child of [...node.borderNodes, ...node.childNodes]) visit(child, node, `${path}/`)
    }
    for (const node of diagram.content.nodes ?? []) visit(node, undefined, '')
    return {...diagram, nodes}
  }

  /** Holds it open while `work` runs. */
  async open(work = async (opened) => opened) {
    const {project} = this.syson
    const diagram = await OpenDiagram.open(project, (await this.stored()).id)
    try {
      await project.untilSaved()
      const result = await work(await this.stored())
      await project.untilSaved()
      return result
    } finally {
      diagram.close()
    }
  }

  /** The place of each visible node that has one, as a person sees it on opening. */
  async places() {
    const nodes = [...(await this.open()).nodes].filter(([, {state, layout}]) => state !== 'Hidden' && layout)
    return Object.fromEntries(nodes.map(([path, {layout}]) => [path, `${layout.position.x} ${layout.position.y}`]))
  }

  async visible() {
    return [...(await this.open()).nodes].flatMap(([path, {state}]) => (state === 'Hidden' ? [] : path)).sort()
  }

  /** `change` alters the layout, which the browser then sends whole. */
  layOut(change) {
    return this.open(async ({id, nodes, content}) => {
      const layout = content.layoutData
      change(layout, nodes, content.edges)
      const schema = await this.syson.project.server.schema()
      const known = (type, value) =>
        Object.fromEntries(Object.entries(value).filter(([name]) => schema.get(type).includes(name)))
      const diagramLayoutData = known('DiagramLayoutDataInput', {
        nodeLayoutData: Object.values(layout.nodeLayoutData).map((one) => known('NodeLayoutDataInput', one)),
        edgeLayoutData: Object.values(layout.edgeLayoutData).map((one) => known('EdgeLayoutDataInput', one)),
        labelLayoutData: Object.values(layout.labelLayoutData).map((one) => known('LabelLayoutDataInput', one)),
        autoLayoutState: 'UNCHANGED',
      })
      await this.syson.mutate('layoutDiagram', {representationId: id, cause: 'layout', diagramLayoutData})
    })
  }

  move(path, x, y) {
    return this.layOut(({nodeLayoutData}, nodes) => {
      const {id} = nodes.get(path)
      const size = {width: 200, height: 70}
      const first = {id, size, minComputedSize: size, resizedByUser: false, handleLayoutData: []}
      nodeLayoutData[id] = {...first, ...nodeLayoutData[id], position: {x, y}, movedByUser: true}
    })
  }

  /** `fields` gives a mutation's input for the node. */
  edit(path, name, fields) {
    return this.open(({id, nodes}) => this.syson.mutate(name, {representationId: id, ...fields(nodes.get(path))}))
  }

  hide(path, hide = true) {
    return this.edit(path, 'hideDiagramElement', ({id}) => ({elementIds: [id], hide}))
  }
}
