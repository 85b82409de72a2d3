/** A picture in the making: its nodes and edges under keys of their own, and what it has had to leave out. */
import type {Element} from '../../model/element'
import {declaredName} from '../../model/names'
import {edgeKey, freeKey, nodeKey} from '../file/keys'
import type {Terms} from '../file/terms'
import {edgeKindOf, type Line} from '../scene/notation'
import type {SceneNode} from '../scene/scene'
import type {SceneEdge} from '../scene/scene-edges'
import {isState} from './contents'

export interface LeftOut {
  element: Element
  reason: string
}

type NewNode = Pick<SceneNode, 'element' | 'outer' | 'role' | 'shape' | 'label'>

export class Drawing {
  readonly nodes: SceneNode[] = []
  readonly edges: SceneEdge[] = []
  readonly leftOut: LeftOut[] = []
  private readonly keys = new Set<string>()

  constructor(readonly terms: Terms) {}

  private claim(key: string): string {
    const free = freeKey(key, (one) => this.keys.has(one))
    this.keys.add(free)
    return free
  }

  /** `step` is the last part of its key. */
  addNode(node: NewNode, step = this.terms.of(node.element)): SceneNode {
    const added = {...node, key: this.claim(nodeKey(node.outer?.key, step)), isList: false, isHiddenAtFirst: false}
    this.nodes.push(added)
    return added
  }

  addEdge(element: Element, line: Line, label: string, from: SceneNode, to: SceneNode): void {
    const isBinding = element.type === 'FeatureValue'
    const kind = isBinding
      ? 'binding'
      : edgeKindOf(element, isState(to.element) ? to.element : from.element, to.element)
    const name = declaredName(element) === undefined ? undefined : this.terms.of(element)
    this.edges.push({key: this.claim(edgeKey(kind, name, from.key, to.key)), element, line, label, from, to})
  }
}
