// Rebuilds a stored document as OMG's pilot implementation 0.57 parses the same text, by what its JSON export shows.
import {
  addReference,
  addRelationship,
  createElement,
  namingReference,
  parentOf,
  setAttribute,
  subtree,
} from '../../src/model/element'
import {isInlineExpression} from '../../src/model/members'
import {isA} from '../../src/model/metamodel'
import {identify} from '../../src/sandbox/project'
import {own} from '../../src/sysml/syntax/shapes'

/** What is called is named by a membership. A constructor has its own class, and holds its arguments in its result. */
function reshapeCall(call, result) {
  const typing = call.relationships.find(({type}) => type === 'FeatureTyping')
  const parameters = call.relationships.filter(({type}) => type === 'ParameterMembership')
  const {target} = namingReference(typing)
  const isConstructor = !isA(target, 'Behavior')
  call.relationships = call.relationships.filter(
    (one) => one !== typing && !(isConstructor && parameters.includes(one)),
  )
  const naming = createElement('Membership')
  addReference(naming, {feature: 'memberElement', target})
  addRelationship(call, naming)
  if (!isConstructor) return
  call.type = 'ConstructorExpression'
  for (const parameter of parameters) addRelationship(result, parameter)
}

export function toPilotShapes(root) {
  for (const element of subtree(root)) {
    const isInType = isA(parentOf(element), 'Type')
    if (isA(element, 'Usage') && (!isInType || element.type === 'PortUsage'))
      setAttribute(element, 'isComposite', false)
    if (isInType && ['AttributeUsage', 'PartUsage', 'PortUsage'].includes(element.type))
      own(element, 'OwningMembership', createElement('Multiplicity'))
    if (element.type === 'TransitionUsage') own(element, 'FeatureMembership', createElement('ReferenceUsage'))
    if (!isInlineExpression(element) || isA(element, 'LiteralExpression')) continue
    const result = createElement('Feature', {direction: 'out'})
    own(element, 'ReturnParameterMembership', result)
    if (element.type === 'InvocationExpression') reshapeCall(element, result)
  }
  identify(root)
}
