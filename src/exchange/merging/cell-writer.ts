/** Writes the value of a cell where the model keeps it, and in the way in which the model's other requirements do. */
import {plainValue, targetName, typingsOf} from '../../analysis/declarations'
import type {Step} from '../../analysis/edit-plan'
import type {ModelVersion} from '../../analysis/model-version'
import {ID, NAME, packageOf, TEXT, type Column} from '../../analysis/requirement-columns'
import {attributesOf, holderIn, holdsString, settingFor, valueIn, type Field} from '../../analysis/requirement-fields'
import type {Declared} from '../../analysis/requirements'
import {docsOf} from '../../model/documentation'
import {namingReference, parentOf, valueOf, type Element} from '../../model/element'
import {addTo} from '../../model/groups'
import {isTag, memberOf, membersOf} from '../../model/members'
import {metadataName, metadataOn} from '../../model/metadata'
import {isA} from '../../model/metamodel'
import {declaredName, nameOf} from '../../model/names'
import {writeName} from '../../sysml/language/quoting'
import {writeReference} from '../../sysml/print/speller'
import {indentUnit} from '../../sysml/syntax/chunks'
import {asName, doc, docText, stringOf, written, type Statement} from './statements'

export type Cells = readonly (readonly [column: Column, text: string])[]

/** A number with its unit, a truth value or a name: all that a cell may say as an expression. Anything else is a string. */
const SIMPLE_VALUE = /^(?:-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?(?: ?\[[\w ^/*'⋅:-]+\])?|true|false|[A-Za-z_]\w*(?:::\w+)*)$/

/** `like` is a feature that has such a value already. */
function expressionOf(text: string, like: Element | undefined): string {
  const isName = /^[A-Za-z_]/.test(text) && !/^(true|false)$/.test(text)
  if (!like || holdsString(like) || !SIMPLE_VALUE.test(text) || (isName && valueOf(like)?.type.startsWith('Literal')))
    return stringOf(text)
  if (!isName) return text
  // `open` in place of `StatusKind::done` means `StatusKind::open`.
  const prefix = text.includes('::') ? '' : (/^.*::/.exec(plainValue(like) ?? '')?.[0] ?? '')
  return (
    prefix +
    text
      .split('::')
      .map((segment) => writeName(segment))
      .join('::')
  )
}

/** The field that a holder is of, if it has a name. */
function fieldOf(holder: Element | undefined): Field | undefined {
  const [name, owner] = [holder && nameOf(holder), holder && parentOf(holder)]
  if (!holder || name === undefined || !owner) return undefined
  if (isA(owner, 'MetadataFeature')) return {kind: 'metadata', type: metadataName(owner), name}
  return {kind: holder.type === 'Documentation' ? 'doc' : 'attribute', name}
}

export class CellWriter {
  private readonly samples = new Map<string, Element[]>()
  private readonly units = new Map<string, string>()

  constructor(private readonly model: ModelVersion) {}

  /** As the file around an element is indented. */
  textFor(statement: Statement, around: Element | undefined): string {
    const key = around ? this.model.locator.keyOf(around) : ''
    if (!this.units.has(key)) this.units.set(key, (around && indentUnit(this.model.textAround(around))) ?? '    ')
    return written(statement, this.units.get(key) ?? '')
  }

  /** Where a requirement keeps its ID or its text. Nothing for the short name, or a doc with no name. */
  mainField(title: string, like: Declared | undefined): Field | undefined {
    const holder = title === ID ? like?.idHolder : like?.textHolders[0]
    return like && (fieldOf(holder) ?? settingFor(this.model.columnSettings, title))
  }

  /** Another requirement's holder for this field, from the same package if there is one. */
  private sampleFor(field: Field, near: Element | undefined): Element | undefined {
    const key = JSON.stringify(field)
    const all =
      this.samples.get(key) ?? this.model.requirements.all.flatMap(({sources}) => holderIn(sources, field) ?? [])
    this.samples.set(key, all)
    const around = near && packageOf(near)
    return all.find((one) => packageOf(one) === around) ?? all[0]
  }

  private typeName(field: Field & {kind: 'metadata'}, near: Element | undefined): string {
    const sample = near && this.sampleFor(field, near)
    const [typing] = sample ? typingsOf(parentOf(sample) ?? sample) : []
    const spelling = typing && namingReference(typing)?.spelling
    if (!near || !sample || !typing || !spelling) return writeName(field.type)
    return packageOf(sample) === packageOf(near) ? writeReference(spelling) : targetName(typing)
  }

  private assignment(field: Field, text: string, near: Element | undefined): Statement {
    return {head: `${writeName(field.name)} = ${expressionOf(text, near && this.sampleFor(field, near))};`}
  }

  /** The members that hold these values, in a requirement like `like`. A missing field is a doc with no name. */
  membersFor(
    values: readonly (readonly [Field | undefined, string])[],
    like: Declared | undefined,
    near = like?.element,
  ): Statement[] {
    const byType = new Map<string, Statement[]>()
    const members = values.flatMap(([field, text]): Statement | [] => {
      if (text === '') return []
      if (!field || field.kind === 'doc') return doc(text, field?.name)
      if (field.kind === 'metadata')
        return (addTo(byType, this.typeName(field, near), this.assignment(field, text, near)), [])
      const shared = like?.sources.filter((source) => !like.declarations.includes(source)) ?? []
      const isInherited = shared.some((source) => attributesOf(source).some((one) => nameOf(one) === field.name))
      return {head: `attribute ${isInherited ? ':>> ' : ''}${this.assignment(field, text, near).head}`}
    })
    const metadata = [...byType].map(([type, body]) =>
      body.length === 1 ? {head: `@${type} { ${body[0]?.head} }`} : {head: `@${type}`, body},
    )
    return [...members, ...metadata]
  }

  /** Of several docs, those that the new text starts or ends with stay as they are. */
  private textSteps(holders: readonly Element[], text: string): Step[] {
    const changing = [...holders]
    let rest = docText(text)
    for (; changing.length > 1 && rest.startsWith(`${valueIn(changing[0])}\n`); changing.shift())
      rest = rest.slice(valueIn(changing[0]).length + 1)
    for (; changing.length > 1 && rest.endsWith(`\n${valueIn(changing.at(-1))}`); changing.pop())
      rest = rest.slice(0, -valueIn(changing.at(-1)).length - 1)
    return changing.map((element, at) =>
      at === 0 && rest !== '' ? {kind: 'comment', element, text: rest} : {kind: 'remove', element},
    )
  }

  private holderSteps(holders: readonly Element[], text: string): Step[] {
    const [element] = holders as [Element]
    if (element.type === 'Documentation') return this.textSteps(holders, text)
    const owner = parentOf(element)
    if (text !== '') return [{kind: 'change', element, change: {value: expressionOf(text, element)}}]
    if (!isA(owner, 'MetadataFeature') && declaredName(element) !== undefined)
      return [{kind: 'change', element, change: {value: null}}]
    return [
      {
        kind: 'remove',
        element: owner && isA(owner, 'MetadataFeature') && membersOf(owner).length === 1 ? owner : element,
      },
    ]
  }

  /** A value that comes from a definition which others share is not changed there, but given anew in the requirement. */
  stepsFor(declared: Declared, cells: Cells): Step[] {
    const {element, declarations, sources} = declared
    const isOwn = (holder: Element | undefined): boolean =>
      !!holder && (declarations.includes(holder) || (!sources.includes(holder) && isOwn(parentOf(holder))))
    const steps: Step[] = []
    const fresh: [Field | undefined, string][] = []
    for (const [{title, field: own}, text] of cells) {
      const field = own ?? (title === NAME ? undefined : this.mainField(title, declared))
      const holders =
        title === TEXT && !own ? declared.textHolders : field ? [holderIn(sources, field) ?? []].flat() : []
      const metadata =
        field?.kind === 'metadata' &&
        declarations.flatMap(metadataOn).find((one) => metadataName(one) === field.type && !isTag(memberOf(one)))
      if (!field && title !== TEXT)
        steps.push({kind: 'rename', element, [title === ID ? 'shortName' : 'name']: asName(text)})
      else if (isOwn(holders[0])) steps.push(...this.holderSteps(holders, text))
      else if (metadata && field && text !== '')
        steps.push({kind: 'add', owner: metadata, text: this.assignment(field, text, element).head})
      else fresh.push([field, text])
    }
    const owner = declarations.find((one) => membersOf(one).length > 0) ?? element
    for (const member of this.membersFor(fresh, declared)) {
      const after = member.head.startsWith('doc /*') ? owner : docsOf(owner).at(-1)
      steps.push({kind: 'add', owner, after, text: this.textFor(member, owner)})
    }
    // A metadata that loses its only field and gains another stays.
    const growing = new Set(steps.flatMap((step) => (step.kind === 'add' ? step.owner : [])))
    return steps.map((step) =>
      step.kind === 'remove' && growing.has(step.element)
        ? {...step, element: membersOf(step.element)[0]?.elements[0] ?? step.element}
        : step,
    )
  }
}
