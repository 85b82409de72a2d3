/** The words in pictures of an element's inside. They say what the text says, whatever SysON would show. */
import {attributeOf, ownedThrough, parentOf, relationshipsOf, valueOf, type Element} from '../../model/element'
import {isInlineExpression, subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {declaredName, nameOf} from '../../model/names'
import {generalsOf} from '../../sysml/compile/filters'
import {kindOf} from '../../sysml/describe'
import {nodeHeader} from '../../sysml/print/actions'
import {printPayload} from '../../sysml/print/declarations'
import {words} from '../../sysml/print/writer'
import {expression, multiplicity, printed} from '../scene/labels'
import {bodiesOf, isBehaviour, isLoop, isState, ownContents} from './contents'
import {pathOf, type Path} from './ends'

const KEYWORDS: Record<string, string | undefined> = {
  AssignmentActionUsage: 'assign',
  ForLoopActionUsage: 'loop',
  WhileLoopActionUsage: 'loop',
}

export function pathText(path: Path): string {
  return path.map(({target, spelling}) => (target && nameOf(subjectOf(target))) ?? spelling?.segments.at(-1)).join('.')
}

/** Its own types, or else those of the nearest feature that it specializes. */
export function typesOf(usage: Element): string {
  const written = (one: Element): string[] =>
    [...relationshipsOf(one, 'FeatureTyping'), ...relationshipsOf(one, 'ConjugatedPortTyping')].map((typing) => {
      const [step] = pathOf(typing)
      const name = step?.spelling?.segments.at(-1) ?? pathText(pathOf(typing))
      return typing.type === 'ConjugatedPortTyping' && !name.startsWith('~') ? `~${name}` : name
    })
  const own = [usage, ...generalsOf(usage).filter((one) => isA(one, 'Feature') && one.library === undefined)]
  return (
    own
      .map(written)
      .find(({length}) => length > 0)
      ?.join(', ') ?? ''
  )
}

/** Such as `wheel[4] : Wheel`. */
export function declarationOf(element: Element, name = nameOf(element)): string {
  const general = name === undefined && pathText(pathOf(relationshipsOf(element, 'Subsetting')[0]))
  const types = isA(element, 'Usage') && typesOf(element)
  return words((name ?? '') + multiplicity(element), types && `: ${types}`, general && `:> ${general}`)
}

function conditionOf(node: Element): string[] {
  const parameters = ownedThrough(node, 'ParameterMembership')
  if (node.type === 'IfActionUsage') return [expression(parameters[0])]
  if (node.type === 'ForLoopActionUsage') {
    const [variable] = ownedThrough(node, 'FeatureMembership')
    return [words('for', variable && declarationOf(variable), 'in', expression(valueOf(parameters[0])))]
  }
  const body = parameters.findIndex((one) => isA(one, 'ActionUsage'))
  return parameters.flatMap((one, at) =>
    isInlineExpression(one) ? `${at < body ? 'while' : 'until'} ${expression(one)}` : [],
  )
}

/** What an accept, send, assignment or terminate does, from its keyword on. */
function statementOf(action: Element): string {
  return printed((writer) => nodeHeader(writer, action)?.after ?? '')
}

function keywordOf(element: Element): string {
  const [membership, owner] = [element.owner, parentOf(element)]
  if (membership?.type === 'StateSubactionMembership') return String(attributeOf(membership, 'kind'))
  if (membership?.type === 'ObjectiveMembership') return 'objective'
  const branch = owner?.type === 'IfActionUsage' ? bodiesOf(owner).indexOf(element) : -1
  if (branch >= 0) return words(branch === 0 ? 'then' : 'else', element.type === 'IfActionUsage' && 'if')
  return words(!!element.attributes.isParallel && 'parallel', KEYWORDS[element.type] ?? kindOf(element))
}

export function boxWords(element: Element): string {
  if (isA(element, 'ControlNode')) return nameOf(element) ?? ''
  const keyword = keywordOf(element)
  const names = [element, ...(isLoop(element) ? bodiesOf(element) : [])].map((one) => declarationOf(one))
  const details = bodiesOf(element).length > 0 ? conditionOf(element) : [statementOf(element)]
  const withoutKeyword = (line: string): string =>
    `${line} `.startsWith(`${keyword} `) ? line.slice(keyword.length + 1) : line
  return [`«${keyword}»`, ...names, ...details.map(withoutKeyword)].filter(Boolean).join('\n')
}

/** An action on one line: an effect, or what a state does. */
function actionWords(action: Element): string {
  const steps = ownContents(action).filter(isBehaviour).map(actionWords)
  const detail =
    bodiesOf(action).length > 0
      ? words(action.type === 'IfActionUsage' && 'if', ...conditionOf(action))
      : statementOf(action)
  return words(declarationOf(action), detail, steps.length > 0 && `{ ${steps.join('; ')} }`)
}

/** Such as `do / heat`. Nothing for the bare `entry;` that only marks where a state machine starts. */
export function subactionWords(action: Element): string {
  const said = actionWords(action)
  return said && `${keywordOf(action)} / ${said}`
}

function transitionWords(transition: Element): string {
  const part = (kind: string): Element | undefined =>
    relationshipsOf(transition, 'TransitionFeatureMembership').find((one) => attributeOf(one, 'kind') === kind)
      ?.elements[0]
  const [trigger, guard, effect] = [part('trigger'), part('guard'), part('effect')]
  const said = words(
    trigger && statementOf(trigger).replace(/^accept /, ''),
    guard && `[${expression(guard)}]`,
    effect && `/ ${actionWords(effect) || 'action'}`,
  )
  const isElse = !said && !isState(parentOf(transition)) && declaredName(transition) === undefined
  return isElse ? '[else]' : said || (declaredName(transition) ?? '')
}

export function relationWords(relation: Element): string {
  if (relation.type === 'TransitionUsage') return transitionWords(relation)
  if (relation.type === 'BindingConnectorAsUsage') return words(nameOf(relation), '=')
  const payload = ownedThrough(relation, 'FeatureMembership').find(({type}) => type === 'PayloadFeature')
  const carried = payload && printed((writer) => printPayload(writer, payload))
  const declared = declarationOf(relation)
  return words(
    relation.type === 'AllocationUsage' && '«allocate»',
    relation.type === 'SuccessionFlowUsage' && '«succession flow»',
    declared,
    carried && words(declared && 'of', carried),
  )
}
