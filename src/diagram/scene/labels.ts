/** The words on nodes and edges. They are those that SysON shows, so that a review's picture reads as the diagram does. */
import {
  attributeOf,
  lastLinkOf,
  meaningfulReferences,
  namingReference,
  ownedThrough,
  parentOf,
  relationshipsOf,
  textAttribute,
  valueOf,
  type Element,
  type Reference,
} from '../../model/element'
import {subjectOf} from '../../model/members'
import {metadataName, metadataOn} from '../../model/metadata'
import {isA} from '../../model/metamodel'
import {declaredName, declaredShortName, nameOf, namePath} from '../../model/names'
import {kindOf} from '../../sysml/describe'
import {printMultiplicity} from '../../sysml/print/declarations'
import {printExpression} from '../../sysml/print/expressions'
import {Printer} from '../../sysml/print/printer'
import {Unprintable, words, type Writer} from '../../sysml/print/writer'

const KEYWORDS: Record<string, string | undefined> = {
  AcceptActionUsage: 'accept action',
  EnumerationDefinition: 'enumeration def',
  ExhibitStateUsage: 'exhibit state',
  SatisfyRequirementUsage: 'satisfy requirement',
}

/** A unit goes by its symbol. */
function briefName(element: Element): string | undefined {
  return (element.library === undefined ? undefined : declaredShortName(element)) ?? nameOf(element)
}

export function printed(print: (writer: Writer) => string): string {
  const printer = new Printer({
    spell: ({reference: {target, spelling}}) => spelling?.segments.at(-1) ?? (target && briefName(subjectOf(target))),
    omit: () => undefined,
    unit: '',
  })
  try {
    return print(printer.writer('')).replace(/\s*\n\s*/g, ' ')
  } catch (error) {
    if (error instanceof Unprintable) return '…'
    throw error
  }
}

export function expression(element: Element | undefined): string {
  return element ? printed((writer) => printExpression(writer, element)) : ''
}

export function identification(element: Element): string {
  const short = declaredShortName(element)
  const role = element.owner?.type === 'StateSubactionMembership' ? attributeOf(element.owner, 'kind') : undefined
  return words(role?.toString(), short !== undefined && `<${short}>`, declaredName(element))
}

/** SysON's tools and its importer name a conjugated port's type in different features. */
export function namedIn(relationship: Element): Reference | undefined {
  const last = lastLinkOf(relationship)
  return namingReference(last) ?? (last.type === 'ConjugatedPortTyping' ? meaningfulReferences(last)[0] : undefined)
}

function relation(element: Element, sign: string, ...types: string[]): string {
  const [relationship] = types.flatMap((type) => relationshipsOf(element, type))
  const {target, spelling} = (relationship && namedIn(relationship)) ?? {}
  const name =
    target?.library === undefined
      ? target && (nameOf(target) ?? nameOf(parentOf(target) ?? target))
      : namePath(target).join('::')
  const shown = name ?? spelling?.segments.join('::')
  const tilde = relationship?.type === 'ConjugatedPortTyping' && !shown?.startsWith('~') ? '~' : ''
  return shown ? `${sign} ${tilde}${shown}` : ''
}

const typing = (element: Element): string => relation(element, ':', 'FeatureTyping', 'ConjugatedPortTyping')

function specializations(usage: Element, hasReference = true): string {
  const reference = hasReference && relation(usage, '::>', 'ReferenceSubsetting')
  return words(typing(usage), relation(usage, ':>>', 'Redefinition'), reference, relation(usage, ':>', 'Subsetting'))
}

export function multiplicity(usage: Element): string {
  return printed((writer) => printMultiplicity(writer, usage)).trim()
}

function condition(usage: Element): string {
  const [result] = isA(usage, 'ConstraintUsage') ? ownedThrough(usage, 'ResultExpressionMembership') : []
  return result ? `{ ${expression(result)} }` : ''
}

function value(usage: Element): string {
  const {isDefault, isInitial} = relationshipsOf(usage, 'FeatureValue')[0]?.attributes ?? {}
  return valueOf(usage) ? words(!!isDefault && 'default', isInitial ? ':=' : '=', expression(valueOf(usage))) : ''
}

/** It is no part of what owns it. */
export function isReferential(usage: Element): boolean {
  return (
    !usage.attributes.isComposite ||
    ['ReferenceUsage', 'AttributeUsage', 'EventOccurrenceUsage'].some((type) => isA(usage, type))
  )
}

function tags(element: Element): string[] {
  const {isVariation, isAbstract, isIndividual, portionKind, isParallel} = element.attributes
  const isVariant = element.owner?.type === 'VariantMembership' || parentOf(element)?.attributes.isVariation
  const all = [
    isVariation && 'variation',
    isVariant && 'variant',
    isAbstract && 'abstract',
    isIndividual && (isA(element, 'Usage') || element.type === 'OccurrenceDefinition') && 'individual',
    portionKind,
    isParallel && 'parallel',
  ]
  return all.flatMap((tag) => (tag ? `«${String(tag)}»` : []))
}

function keywordOf(element: Element): string {
  if (element.type === 'ReferenceUsage') {
    const owner = parentOf(element)
    if (isA(owner, 'ActionUsage') || isA(owner, 'ActionDefinition')) return 'parameter'
    return element.owner?.type === 'SubjectMembership' ? 'subject' : 'reference'
  }
  // All that `#Crop def Apple` says of its kind is the keyword that the user has defined.
  if (element.type === 'Definition' || element.type === 'Usage')
    return words(...metadataOn(element).map((one) => `#${metadataName(one)}`), element.type === 'Definition' && 'def')
  if (element.type === 'PerformActionUsage') return performed(element) ? 'perform' : 'perform action'
  return element.type === 'AssignmentActionUsage' ? 'assign' : (KEYWORDS[element.type] ?? kindOf(element))
}

function performed(action: Element): string | undefined {
  return relation(action, '', 'ReferenceSubsetting').trim().split('::').at(-1) || undefined
}

function payloadOf(accept: Element): string {
  const [payload] = ownedThrough(accept, 'ParameterMembership')
  return payload && (typing(payload) || valueOf(payload))
    ? words(declaredName(payload), typing(payload).slice(declaredName(payload) ? 0 : 2), expression(valueOf(payload)))
    : ''
}

function declaration(element: Element): string[] {
  if (isA(element, 'Definition')) return [words(identification(element), relation(element, ':>', 'Subclassification'))]
  if (element.type === 'PerformActionUsage') return [performed(element) ?? nameOf(element) ?? '']
  if (element.type === 'AssignmentActionUsage') {
    const referent = relation(element, '', 'Membership').trim()
    return [referent && `${referent} := ${expression(valueOf(ownedThrough(element, 'ParameterMembership')[1]))}`]
  }
  const line = words(identification(element) + multiplicity(element), specializations(element), value(element))
  const payload = element.type === 'AcceptActionUsage' && payloadOf(element)
  return [line, condition(element), payload ? `«accept» ${payload}` : '']
}

function noteLabel(note: Element): string {
  const language = textAttribute(note, 'language')
  const head = [`«${kindOf(note)}»`, declaredName(note), language && `language = ${language}`].filter(Boolean)
  return [...head, '', bodyOf(note)].join('\n')
}

export function bodyOf(note: Element): string {
  return (textAttribute(note, 'body') ?? '').replace(/\n[ \t]*\*(?: |$)/gm, '\n').trim()
}

/** The label of a box, in lines. */
export function boxLabel(element: Element): string {
  if (isA(element, 'Comment') || element.type === 'TextualRepresentation') return noteLabel(element)
  if (isA(element, 'Package') || isA(element, 'ControlNode')) return identification(element)
  if (element.type === 'NamespaceImport') {
    const visibility = String(attributeOf(element, 'visibility'))
    const {target, spelling} = namingReference(element) ?? {}
    const name = target ? identification(target) : spelling?.segments.at(-1)
    return name === undefined ? '' : visibility === 'public' ? name : `«${visibility}»\n${name}`
  }
  if (element.owner?.type === 'ActorMembership') return declaration(element).join('')
  const isRef = isA(element, 'Usage') && element.type !== 'AttributeUsage' && isReferential(element)
  const keyword = `«${words(isRef && 'ref', keywordOf(element))}»`
  if (element.type === 'ViewUsage') return words(keyword, identification(element), typing(element))
  return [...tags(element), keyword, ...declaration(element)].filter(Boolean).join('\n')
}

export function rowLabel(element: Element): string {
  if (element.type === 'Documentation') return [declaredName(element), bodyOf(element)].filter(Boolean).join('\n')
  if (isA(element, 'ConstraintUsage')) {
    const reference = relation(element, '::>', 'ReferenceSubsetting')
    return words(
      identification(element) ? words(identification(element), reference) : reference.slice(4),
      condition(element),
    )
  }
  const {direction, isAbstract, isVariation, isConstant, isDerived, isEnd, isOrdered, isUnique} = element.attributes
  const isOfConnection = isA(parentOf(element), 'ConnectionDefinition')
  const prefixes = [
    element.owner?.type !== 'SubjectMembership' && direction,
    isVariation ? 'variation' : isAbstract && 'abstract',
    isConstant && !isOfConnection && 'constant',
    isDerived && 'derived',
    isEnd && !isOfConnection && 'end',
    isReferential(element) && !isA(element, 'AttributeUsage') && !isOfConnection && 'ref',
  ]
  return words(
    ...prefixes.map((prefix) => !!prefix && String(prefix)),
    identification(element),
    multiplicity(element),
    !!isOrdered && 'ordered',
    isUnique === false && 'nonunique',
    specializations(element),
    value(element),
  )
}

export function portLabel(port: Element): string {
  return words(declaredName(port), specializations(port, false))
}

export function connectorLabel(connector: Element): string {
  const flow =
    connector.type === 'ConnectionUsage' &&
    ownedThrough(connector, 'FeatureMembership').find(({type}) => type === 'FlowUsage')
  return words(identification(connector), typing(connector), flow ? `▶ ${nameOf(flow) ?? 'Flow'}` : '')
}

export function transitionLabel(transition: Element): string {
  const parts = (kind: string): Element[] =>
    relationshipsOf(transition, 'TransitionFeatureMembership')
      .filter(({attributes}) => (attributes.kind ?? 'effect') === kind)
      .flatMap(({elements}) => elements)
  const guards = parts('guard').map(expression).join(' & ')
  const effects = parts('effect')
    .map(
      (effect) =>
        words(identification(effect), specializations(effect, false)) || (performed(effect) ?? kindOf(effect)),
    )
    .join(', ')
  return words(parts('trigger').map(payloadOf).join(' | '), guards && `[${guards}]`, effects && `/ ${effects}`)
}
