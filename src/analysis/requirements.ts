/**
 * The one record of a requirement. A definition and its only usage are one requirement: many models put the ID and the
 * text on the definition, and satisfy the usage.
 */
import {derivationsIn, isDerivation} from '../model/derivations'
import {parentOf, targetsOf, type Element} from '../model/element'
import {addTo} from '../model/groups'
import {membersOf, subjectOf} from '../model/members'
import {hasTag} from '../model/metadata'
import {isA} from '../model/metamodel'
import {declaredShortName, nameOf} from '../model/names'
import {multiplicityText} from './declarations'
import {idHolderIn, textHoldersIn, valueIn, type ColumnSettings} from './requirement-fields'
import {isSatisfy, isVerify, requirementsOf, type Usages} from './usages'

/** What a row of a table can say of a requirement, or of a package that stands for a heading. */
export interface Declared {
  /** What it goes by: the one of its declarations that has the ID, or else its usage. */
  element: Element
  /** Its usage and its definition, as far as they are its alone. */
  declarations: Element[]
  /** Where its values are looked for: those, and then a definition that it shares with other requirements. */
  sources: Element[]
  id: string
  /** The attribute that has its ID, if that is not its short name. */
  idHolder?: Element
  text: string
  /** The docs, or the attribute, that have its text. */
  textHolders: Element[]
}

export interface Requirement extends Declared {
  subject?: Element
  /** Its `require` and `assume` members. */
  constraints: Element[]
  parent?: Requirement
  satisfiedBy: Element[]
  verifiedBy: Element[]
  derivedFrom: Element[]
  refinedBy: Element[]
}

export function isRequirement(element: Element | undefined): boolean {
  return isA(element, 'RequirementUsage') || isA(element, 'RequirementDefinition')
}

/** Not one that only points at another, as `satisfy r`, `verify r`, `require r` and an objective do, nor a viewpoint or a concern. */
function isDeclaredRequirement(element: Element): boolean {
  if (!isRequirement(element) || nameOf(element) === undefined || /^(Viewpoint|Concern)/.test(element.type))
    return false
  if (isSatisfy(element) || isVerify(element)) return requirementsOf(element)[0] === element
  // `requirement goals[*] : Goal;` only says that there may be some.
  if (multiplicityText(element) && membersOf(element).length === 0 && !declaredShortName(element)) return false
  const isPointer =
    isA(element.owner, 'RequirementConstraintMembership') || element.owner?.type === 'ObjectiveMembership'
  return !isPointer && element.type !== 'SatisfyRequirementUsage'
}

export function declaredOf(declarations: Element[], shared: Element[], settings: ColumnSettings): Declared {
  const sources = [...declarations, ...shared]
  const element = declarations.find(declaredShortName) ?? declarations[0]!
  const idHolder = idHolderIn(declarations, settings, declaredShortName(element) !== undefined)
  const textHolders = textHoldersIn(sources, settings)
  const id = idHolder ? valueIn(idHolder) : (declaredShortName(element) ?? '')
  return {element, declarations, sources, id, idHolder, text: textHolders.map(valueIn).join('\n'), textHolders}
}

function recordOf(declarations: Element[], shared: Element[], settings: ColumnSettings): Requirement {
  const declared = declaredOf(declarations, shared, settings)
  const members = declared.sources.flatMap(membersOf)
  return {
    ...declared,
    subject: members.find(({type}) => type === 'SubjectMembership')?.elements[0],
    constraints: members.filter(({type}) => type === 'RequirementConstraintMembership').map(subjectOf),
    satisfiedBy: [],
    verifiedBy: [],
    derivedFrom: [],
    refinedBy: [],
  }
}

export class Requirements {
  /** In the order of the text. */
  readonly all: Requirement[]
  private readonly byElement = new Map<Element | undefined, Requirement>()

  constructor(usages: Usages, settings: ColumnSettings) {
    const declared = usages.subjects.filter(isDeclaredRequirement)
    const usagesByDefinition = new Map<Element, Element[]>()
    const definitionsOf = (usage: Element): Element[] =>
      targetsOf(usage, 'FeatureTyping').filter((type) => isRequirement(type) && type.library === undefined)
    for (const usage of declared) for (const type of definitionsOf(usage)) addTo(usagesByDefinition, type, usage)
    for (const usage of declared.filter((element) => isA(element, 'Usage'))) {
      const types = definitionsOf(usage)
      const own = types.filter((type) => usagesByDefinition.get(type)?.length === 1).slice(0, 1)
      this.add(
        recordOf(
          [usage, ...own],
          types.filter((type) => !own.includes(type)),
          settings,
        ),
      )
    }
    // A definition with several usages, or an empty one that others build on, is a pattern for those, unless it has an ID of its own.
    const isPattern = (definition: Element): boolean =>
      usagesByDefinition.has(definition) ||
      (membersOf(definition).length === 0 &&
        usages
          .usesOf(definition)
          .some(({holder}) => isA(holder, 'Specialization') && !isSatisfy(holder.owner ?? holder)))
    for (const definition of declared)
      if (!this.byElement.has(definition) && (!isPattern(definition) || declaredShortName(definition)))
        this.add(recordOf([definition], [], settings))
    this.all = declared.flatMap((element) => (this.of(element)?.element === element ? (this.of(element) ?? []) : []))
    for (const requirement of this.all) {
      const parent = requirement.declarations.map((element) => this.of(parentOf(element))).find(Boolean)
      requirement.parent = parent === requirement ? undefined : parent
    }
    this.link(usages, usagesByDefinition)
  }

  /** The requirement that an element declares. */
  of(element: Element | undefined): Requirement | undefined {
    return this.byElement.get(element)
  }

  private add(requirement: Requirement): void {
    for (const element of requirement.declarations) this.byElement.set(element, requirement)
  }

  private link(usages: Usages, usagesByDefinition: ReadonlyMap<Element, Element[]>): void {
    for (const requirement of this.all) {
      const claimed = requirement.declarations.flatMap((element) => [
        element,
        ...(usagesByDefinition.get(element) ?? []),
      ])
      requirement.satisfiedBy = usages.claimantsOf(claimed, 'satisfy')
      requirement.verifiedBy = usages.claimantsOf(claimed, 'verify')
    }
    for (const element of usages.subjects) {
      if (isA(element, 'ConnectionUsage') && isDerivation(element))
        for (const [derived, original] of derivationsIn(element))
          this.of(derived)?.derivedFrom.push(this.of(original)?.element ?? original)
      if (element.type !== 'Dependency' || !hasTag(element, 'refinement', 'Refinement')) continue
      const named = (wanted: string): Element[] =>
        element.references.flatMap(({feature, target}) => (feature === wanted && target) || [])
      for (const supplier of named('supplier')) this.of(supplier)?.refinedBy.push(...named('client'))
    }
  }
}
