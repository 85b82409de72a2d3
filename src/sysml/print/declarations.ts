/** Prints what most declarations share: name, specializations, multiplicity and value. */
import {languageOf, ownedThrough, ownerOf, relationshipsOf, type Element} from '../../model/element'
import {isInlineExpression, isMember} from '../../model/members'
import {isA} from '../../model/metamodel'
import {declaredName, declaredShortName} from '../../model/names'
import {PRECEDENCE, SPECIALIZATIONS} from '../language/language'
import {writeName} from '../language/quoting'
import {printExpression} from './expressions'
import {header, headerText, needed, optional, pathOf, words, type Header, type Writer} from './writer'

export function printName(element: Element): string {
  const [short, name] = [declaredShortName(element), declaredName(element)]
  const language = languageOf(element)
  return words(short && `<${writeName(short, language)}>`, name && writeName(name, language))
}

export function printMultiplicity(writer: Writer, element: Element): string {
  const range = ownedThrough(element, 'OwningMembership').find(
    (one) => isA(one, 'Multiplicity') && !isMember(ownerOf(one)),
  )
  return range ? printBounds(writer, range, element) : ''
}

/** `element` is what is said to lack them, if they cannot be written. */
export function printBounds(writer: Writer, range: Element, element = range): string {
  const bounds = range.relationships.flatMap((member) => member.elements).filter(isInlineExpression)
  if (bounds.length === 0) return ''
  const tight = PRECEDENCE.get('..')! + 1
  return optional(writer, element, () => `[${bounds.map((bound) => printExpression(writer, bound, tight)).join('..')}]`)
}

/** What the relationships name, without those that name nothing. */
export function printTargets(writer: Writer, relationships: Element[]): string[] {
  const print = (relationship: Element): string => {
    const path = needed(pathOf(writer, relationship), `its ${relationship.type} has no target that text can name`)
    return relationship.type === 'ConjugatedPortTyping' ? `~${path}` : path
  }
  return relationships.map((one) => optional(writer, ownerOf(one), () => print(one))).filter(Boolean)
}

export function specializationsOf(feature: Element, type: string): Element[] {
  const matches = (child: Element): boolean => (type === 'FeatureTyping' ? isA(child, type) : child.type === type)
  return feature.relationships.filter((child) => matches(child) && !child.attributes.isImplied)
}

/** `written` is a specialization that the statement has already shown in another way. */
export function printSpecializations(writer: Writer, feature: Element, written?: Element): string {
  const groups = SPECIALIZATIONS.flatMap(({type, symbol, list}) => {
    const targets = printTargets(
      writer,
      specializationsOf(feature, type).filter((one) => one !== written),
    )
    if (targets.length === 0) return []
    return {type, text: list ? `${symbol} ${targets.join(', ')}` : targets.map((path) => `${symbol} ${path}`).join(' ')}
  })
  const isUnnamed = printName(feature) === '' && !written
  if (isUnnamed) groups.sort((a, b) => Number(b.type === 'Redefinition') - Number(a.type === 'Redefinition'))
  const {isOrdered, isUnique} = feature.attributes
  const typed = groups.findIndex(({type}) => type === 'FeatureTyping') + 1
  const texts = groups.map(({text}) => text)
  const leading = texts.splice(0, typed || Number(isUnnamed)).join(' ') + printMultiplicity(writer, feature)
  return words(leading, isOrdered === true && 'ordered', isUnique === false && 'nonunique', ...texts)
}

export function printValue(writer: Writer, feature: Element): string {
  const value = relationshipsOf(feature, 'FeatureValue')[0]
  if (!value) return ''
  const {isDefault, isInitial} = value.attributes
  const sign = isDefault ? words('default', isInitial === true && ':=') : isInitial ? ':=' : '='
  const isTrigger = value.elements[0]?.type === 'TriggerInvocationExpression'
  return optional(writer, feature, () => words(!isTrigger && sign, printExpression(writer, value.elements[0])))
}

/** `keyword name : Type = value`. */
export function usageHeader(writer: Writer, usage: Element, keyword: string): Header {
  const middle = printSpecializations(writer, usage)
  return header({before: keyword, name: printName(usage), middle, value: printValue(writer, usage)})
}

/** `keyword other.name : Type` when the usage has no name and a relationship of that type to say whose it takes. */
export function shortHeader(writer: Writer, usage: Element, keyword: string, type: string): Header | undefined {
  const relationship = relationshipsOf(usage, type)[0]
  const path = printName(usage) === '' ? pathOf(writer, relationship) : undefined
  if (path === undefined) return undefined
  const middle = headerText(header({name: path, middle: printSpecializations(writer, usage, relationship)}))
  return header({before: keyword, middle, value: printValue(writer, usage)})
}

export function referringHeader(writer: Writer, usage: Element, keyword: string, long: string): Header {
  return shortHeader(writer, usage, keyword, 'ReferenceSubsetting') ?? usageHeader(writer, usage, words(keyword, long))
}

export function isBlank({name, middle, value}: Header): boolean {
  return name + middle + value === ''
}

/** `Type[2]` if that is all there is to say, or else a whole declaration. */
export function printPayload(writer: Writer, payload: Element): string {
  const declared = usageHeader(writer, payload, '')
  const isTrigger = /^(at|after|when) /.test(declared.value)
  if (!isTrigger && !declared.value && !/^(\[[^\]]*\] )?[:=]/.test(declared.middle))
    needed(undefined, 'its payload has no type')
  const isPlain = !declared.name && !declared.value && /^: [^:,]*(::[^:,]+)*$/.test(declared.middle)
  return isPlain && !/ (ordered|nonunique|=>)/.test(declared.middle) ? declared.middle.slice(2) : headerText(declared)
}
