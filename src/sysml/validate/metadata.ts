/** Metadata and filters, which tools work out from the model alone. */
import {ownerOf, parentOf, relationshipsOf, subtree, valueOf, type Element} from '../../model/element'
import {isA, isKnownClass} from '../../model/metamodel'
import {nameOf} from '../../model/names'
import {isMetadataBody} from '../syntax/usages'
import {featuresOf, featuringTypeOf, targetOf, targetsOf, type Facts} from './facts'
import {called, type Fault, type Rule} from './rule'

/** The part of an expression that needs an instance, or a calculation of the model's own. */
function needsRunning(expression: Element): string | undefined {
  for (const part of subtree(expression)) {
    const callee = part.type === 'InvocationExpression' ? targetsOf(part, 'FeatureTyping')[0] : undefined
    if (callee && isA(callee, 'Function') && (callee.library === undefined || nameOf(callee) === 'collect'))
      return called(callee)
    if (['~', 'all'].includes(String(part.attributes.operator))) return `the operator ${part.attributes.operator}`
  }
  return undefined
}

function evaluationFault(holder: Element): string | false {
  const isFilter = holder.type === 'ElementFilterMembership'
  const expression = isFilter ? holder.elements[0] : isMetadataBody(parentOf(holder)) && valueOf(holder)
  if (!expression) return false
  const part = needsRunning(expression)
  if (part) return `this uses ${part}; expected what can be worked out from the model alone`
  const isValue = isA(expression, 'LiteralExpression')
    ? expression.type !== 'LiteralBoolean'
    : isA(targetsOf(expression, 'FeatureTyping')[0], 'Structure')
  return isFilter && isValue && 'this filter is a value; expected a condition'
}

function annotatedFault(metadata: Element, type: Element, facts: Facts): string | false {
  const features = [...facts.lineageOf(type)].filter(({library}) => library === undefined).flatMap(featuresOf)
  const limits = features.filter((one) =>
    targetsOf(one, 'Subsetting').some((general) => nameOf(general) === 'annotatedElement'),
  )
  const classes = limits.flatMap((one) => targetsOf(one, 'FeatureTyping')).map((one) => nameOf(one) ?? '')
  if (classes.length < Math.max(limits.length, 1) || !classes.every(isKnownClass)) return false
  const about = relationshipsOf(metadata, 'Annotation')
  const annotated = about.length > 0 ? targetsOf(metadata, 'Annotation') : [parentOf(metadata) ?? metadata]
  const wrong = annotated.find((one) => !classes.some((name) => isA(one, name)))
  return !!wrong && `${called(type)} marks ${called(wrong)}; expected only ${[...new Set(classes)].join(' or ')}`
}

function metadataFaults(metadata: Element, facts: Facts): Fault[] {
  const [type] = targetsOf(metadata, 'FeatureTyping')
  if (!type || !isA(type, 'Metaclass') || !facts.isSure(metadata)) return []
  const isAbstract =
    type.attributes.isAbstract === true || type === facts.resolver.libraryElement('Metaobjects::Metaobject')
  const strays = (owner: Element): Element[] =>
    featuresOf(owner).flatMap((feature) => {
      const redefined = targetOf(relationshipsOf(feature, 'Redefinition')[0])
      return !redefined ? [] : facts.conforms(owner, featuringTypeOf(redefined)) ? strays(feature) : feature
    })
  return [
    ...[
      isAbstract && `${called(type)} is abstract; expected one that is not`,
      annotatedFault(metadata, type, facts),
    ].filter((fault) => fault !== false),
    ...strays(metadata).map((at) => ({
      at,
      message: `${called(at)} is no feature of ${called(ownerOf(ownerOf(at)))}; expected one that its type has`,
    })),
  ]
}

export const METADATA_RULES: readonly Rule[] = [
  {
    code: 'metadata',
    summary: 'Metadata has a type that is not abstract, marks what that type allows, and sets only its features.',
    on: 'MetadataFeature',
    check: metadataFaults,
  },
  {
    code: 'not-evaluable',
    summary: 'A filter is a condition. It, and the values in metadata, can be worked out from the model alone.',
    on: 'ElementFilterMembership Feature',
    check: evaluationFault,
  },
]
