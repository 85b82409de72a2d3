/** The statements that only tie elements together, such as `satisfy`, `expose` or a connection. They go with what they tie. */
import type {Element} from '../model/element'
import {isStepOfTransition} from '../model/members'
import {isA} from '../model/metamodel'
import {isVerify, type Use} from './usages'

const POINTERS = ['Import', 'Membership', 'Dependency', 'SatisfyRequirementUsage']

/** Whether a name is that of an end, as opposed to a type, a payload or a guard. */
function namesEnd({user, holder}: Use): boolean {
  let part = holder
  while (part.owner && part.owner !== user) part = part.owner
  return part.type === 'EndFeatureMembership' || part.type === 'Membership' || isStepOfTransition(part)
}

/** The statement that goes if this use's target does. For an end in the body of a connection, that is the whole connection. */
export function linkOf(use: Use): Element | undefined {
  const {user, holder} = use
  const connection = user.attributes.isEnd ? user.owner?.owner : undefined
  if (isA(connection, 'Connector')) return isA(holder, 'FeatureTyping') ? undefined : connection
  const isPointer = isVerify(user) || holder.type === 'Annotation' || POINTERS.some((type) => isA(user, type))
  return isPointer || ((isA(user, 'Connector') || user.type === 'TransitionUsage') && namesEnd(use)) ? user : undefined
}
