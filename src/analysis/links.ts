/** The statements that only tie elements together, such as `satisfy`, `expose` or a connection. They go with what they tie. */
import type {Element} from '../model/element'
import {isA} from '../model/metamodel'
import {isVerify, type Use} from './usages'

const LINKS = ['Import', 'Membership', 'Dependency', 'Connector', 'TransitionUsage', 'SatisfyRequirementUsage']

function isAnnotationOf({holder}: Use): boolean {
  return holder.type === 'Annotation'
}

/** False for a connection that merely has the target as its type. */
export function isLinkTo(use: Use): boolean {
  const {user, holder} = use
  if (isVerify(user) || user.type === 'SatisfyRequirementUsage' || isAnnotationOf(use)) return true
  return LINKS.some((type) => isA(user, type)) && !isA(holder, 'FeatureTyping')
}

/** The statement that goes if this use's target does. For the end of a connection, that is the whole connection. */
export function linkOf(use: Use): Element | undefined {
  const connection = use.user.attributes.isEnd ? use.user.owner?.owner : undefined
  if (isA(connection, 'Connector') && use.holder.type !== 'FeatureTyping') return connection
  return isLinkTo(use) ? use.user : undefined
}
