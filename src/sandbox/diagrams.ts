/** The sandbox draws nothing. A diagram there is the list of nodes that its view exposes. */
import {namingReference, relationshipsOf, type Element} from '../model/element'
import {subjectOf} from '../model/members'
import {nameOf} from '../model/names'
import {stableId} from './library'

export interface Drawing {
  id: string
  nodes: {id: string; targetObjectId: string; insideLabel: {text: string}}[]
}

export function drawDiagram(id: string, view: Element): Drawing {
  const exposed = relationshipsOf(view, 'MembershipExpose').flatMap((expose) => namingReference(expose)?.target ?? [])
  const nodes = exposed.map(subjectOf).map((element) => ({
    id: stableId(id + element.id),
    targetObjectId: element.id,
    insideLabel: {text: nameOf(element) ?? ''},
  }))
  return {id, nodes}
}
