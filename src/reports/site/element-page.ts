/** The content of the page of one package, definition, usage, requirement or view. */
import {generalizationsOf, plainValue, targetName, typingsOf, valuedMembers} from '../../analysis/declarations'
import type {ModelVersion} from '../../analysis/model-version'
import {labelOf} from '../../analysis/requirement-columns'
import type {Requirement} from '../../analysis/requirements'
import {ownContents, withInherited} from '../../diagram/meaning/contents'
import {ancestorsOf} from '../../diagram/scene/exposure'
import {docsOf, documentationOf, textOfDoc} from '../../model/documentation'
import {lastLinkOf, namingReference, parentOf, type Element} from '../../model/element'
import {addTo} from '../../model/groups'
import {metadataName, metadataOn} from '../../model/metadata'
import {isA} from '../../model/metamodel'
import {declaredName, declaredShortName, nameOf, namePath} from '../../model/names'
import {kindOf} from '../../sysml/describe'
import {breakable, joined, markup, type Content} from '../page/markup'
import {isListed, type Links} from './pages'
import {sourceOf} from './source'

export interface PastChange {
  date: string
  author: string
  subject: string
  /** Such as `added` or `modified mass`. */
  what: string
}

export interface PageContext {
  model: ModelVersion
  links: Links
  picture: Content
  /** The requirements that it, or what it holds or types, satisfies and verifies. */
  claims: readonly {verb: string; requirement: Requirement}[]
  /** Newest first. */
  past: readonly PastChange[]
}

const MOST_USERS = 200
const section = (title: string, content: Content, isEmpty: boolean): Content =>
  !isEmpty && markup`<h2 id="${title.toLowerCase().replaceAll(' ', '-')}">${title}</h2>${content}\n`

/** A comment is broken into lines for the editor. Only an empty line, or one that starts an item of a list, breaks here. */
export function flowing(text: string): string {
  return text.replace(/(?<!\n)\n(?![\n\-•]|\d+[.)] |.* \| )/g, ' ')
}

export function summaryOf(element: Element, {requirements}: ModelVersion): string {
  const [first = ''] = flowing(requirements.of(element)?.text ?? documentationOf(element)).split('\n')
  return first.length > 240 ? `${first.slice(0, first.lastIndexOf(' ', 240) + 1 || 240).trimEnd()}…` : first
}

function heading(element: Element, {model, links}: PageContext): Content {
  const owners = ancestorsOf(element)
    .filter((one) => nameOf(one) !== undefined)
    .reverse()
  const [id, name] = [model.requirements.of(element)?.id ?? declaredShortName(element), declaredName(element)]
  return markup`<p class="crumbs faint small">${joined(
    owners.map((one) => links.to(one, breakable(nameOf(one) ?? ''))),
    ' › ',
  )}</p>
<h1><span class="kind">${model.requirements.of(element) ? 'requirement' : kindOf(element)}</span> ${id && name && id !== name && `${id} `}${breakable(nameOf(element) ?? '')}</h1>`
}

function documentation(element: Element, {model}: PageContext): Content {
  const requirement = model.requirements.of(element)
  const docs = (requirement?.declarations ?? [element])
    .flatMap(docsOf)
    .filter((doc) => !requirement?.textHolders.includes(doc))
  return [
    requirement?.text && markup`<p class="prose lead">${flowing(requirement.text)}</p>`,
    docs.map(
      (doc) =>
        markup`<p class="prose">${declaredName(doc) && markup`<b>${declaredName(doc)}:</b> `}${flowing(textOfDoc(doc))}</p>`,
    ),
  ]
}

function facts(element: Element, {model, links}: PageContext): Content {
  const requirement = model.requirements.of(element)
  const target = (relationship: Element): Content => {
    const named = namingReference(lastLinkOf(relationship))?.target
    return named && named.library === undefined
      ? links.to(named, breakable(nameOf(named) ?? ''))
      : breakable(targetName(relationship))
  }
  const linked = (elements: readonly Element[] = []): Content[] =>
    [...new Set(elements)].map((one) => links.to(one, breakable(labelOf(one, model))))
  const orNothing = (elements: Element[] | undefined): Content[] =>
    elements?.length === 0 ? [markup`<span class="gap">nothing</span>`] : linked(elements)
  const users = model.usages.usesOf(element)
  const rows: [string, Content[]][] = [
    ['Typed by', typingsOf(element).map(target)],
    ['Specializes', generalizationsOf(element).map(target)],
    ['Specialized by', linked(users.flatMap(({holder, user}) => (holder.type === 'Subclassification' ? user : [])))],
    ['Part of', linked(requirement?.parent && [requirement.parent.element])],
    ['Satisfied by', orNothing(requirement?.satisfiedBy)],
    ['Verified by', orNothing(requirement?.verifiedBy)],
    ['Derived from', linked(requirement?.derivedFrom)],
    ['Refined by', linked(requirement?.refinedBy)],
    ...(requirement?.sources ?? [element]).flatMap(metadataOn).flatMap((metadata): [string, Content[]][] => {
      const fields = [...valuedMembers(metadata)]
      if (fields.length === 0) return [['Tagged', [metadataName(metadata)]]]
      return fields.map(([name, field]) => [
        name === 'text' ? metadataName(metadata) : name.replace(/^./, (first) => first.toUpperCase()),
        [plainValue(field)],
      ])
    }),
  ]
  const filled = rows.filter(([, values]) => values.length > 0)
  return (
    filled.length > 0 &&
    markup`<dl>${filled.map(([title, values]) => markup`<dt>${title}</dt><dd class="prose">${joined(values, ', ')}</dd>`)}</dl>`
  )
}

function memberTable(
  members: readonly Element[],
  {model, links}: PageContext,
  anchors?: Set<string | undefined>,
): Content {
  const row = (member: Element): Content => {
    const [anchor, page] = [links.pages.anchorOf(member), links.pages.paths.has(member)]
    const isFirst = !!anchor && !!anchors && !anchors.has(anchor) && !!anchors.add(anchor)
    const [id, summary] = [model.requirements.of(member)?.id, summaryOf(member, model)]
    const name = page
      ? links.to(member, [
          id && id !== nameOf(member) && markup`<span class="id">${id}</span> `,
          breakable(nameOf(member) ?? ''),
        ])
      : markup`<code>${sourceOf(member, model, links, isA(member, 'ConstraintUsage') && nameOf(member) === undefined ? 'whole' : 'header')}</code>`
    return markup`<tr${isFirst && markup` id="${anchor}"`}><th scope="row"${!summary && markup` colspan="2"`}>${name}</th>${summary && markup`<td>${summary}</td>`}</tr>`
  }
  return markup`<table class="members stacks"><tbody>${members.map(row)}</tbody></table>`
}

function plural(kind: string): string {
  const words = kind.replace(/(^| )def$/, '$1definition').replace(/^ref$/, 'reference')
  return (
    /(analysis|metadata|satisfy|perform|exhibit|verify|assert|include|bind|accept|send|if|assign|decide)$/.test(words)
      ? `${words} statements`
      : `${words}s`
  ).replace(/^./, (first) => first.toUpperCase())
}

function members(element: Element, context: PageContext): Content {
  const own = ownContents(element)
  const [byKind, byOwner] = [new Map<string, Element[]>(), new Map<Element | undefined, Element[]>()]
  const isWorthARow = (one: Element): boolean =>
    isListed(one) &&
    (nameOf(one) !== undefined || one.type !== 'SuccessionAsUsage') &&
    !!context.model.locator.statementOf(one.owner ?? one)
  for (const member of own.filter(isWorthARow)) addTo(byKind, plural(kindOf(member)), member)
  const known = new Set(own)
  for (const member of isA(element, 'Type') ? withInherited(element) : [])
    if (!known.has(member) && isWorthARow(member) && nameOf(member)) addTo(byOwner, parentOf(member), member)
  const anchors = new Set<string | undefined>()
  return [
    section(
      'Members',
      [...byKind].map(([kind, list]) => markup`<h3>${kind}</h3>${memberTable(list, context, anchors)}`),
      byKind.size === 0,
    ),
    section(
      'Inherited members',
      [...byOwner].map(
        ([owner, list]) =>
          markup`<h3>From ${owner && context.links.to(owner, nameOf(owner))}</h3>${memberTable(list, context)}`,
      ),
      byOwner.size === 0,
    ),
  ]
}

function requirements({claims, model, links}: PageContext): Content {
  const rows = claims.map(
    ({verb, requirement: {element}}) =>
      markup`<tr><th scope="row"><span class="faint">${verb}</span> ${links.to(element, breakable(labelOf(element, model)))}</th><td>${summaryOf(element, model)}</td></tr>`,
  )
  return section(
    'Requirements',
    markup`<table class="members stacks"><tbody>${rows}</tbody></table>`,
    rows.length === 0,
  )
}

function usedBy(element: Element, {model, links}: PageContext): Content {
  const declarations = model.requirements.of(element)?.declarations ?? [element]
  const named = (user: Element | undefined): Element | undefined =>
    !user || nameOf(user) !== undefined ? user : named(parentOf(user))
  const users = [
    ...new Set(declarations.flatMap((one) => model.usages.usesOf(one)).flatMap(({user}) => named(user) ?? [])),
  ].filter((user) => links.pages.pageOf(user) !== element)
  const items = users
    .slice(0, MOST_USERS)
    .map(
      (user) =>
        markup`<li><span class="faint small">${kindOf(user)}</span> ${links.to(user, breakable(namePath(user).slice(-2).join('::')))}</li>`,
    )
  return section(
    'Used by',
    markup`<ul class="names">${items}${users.length > MOST_USERS && markup`<li>and ${users.length - MOST_USERS} more</li>`}</ul>`,
    users.length === 0,
  )
}

function source(element: Element, {model, links}: PageContext): Content {
  const blocks = (model.requirements.of(element)?.declarations.toReversed() ?? [element]).map((one) => {
    const {file, line} = model.locator.placeOf(one)
    const text = markup`<pre>${sourceOf(one, model, links)}</pre>`
    const place = markup`<span class="faint small">${file}, line ${line}</span>`
    return model.sourceOf(one).split('\n').length > 60
      ? markup`<details><summary>Show the text ${place}</summary>${text}</details>`
      : markup`<p>${place}</p>${text}`
  })
  return section('Source', blocks, false)
}

export function changeTable(past: readonly PastChange[]): Content {
  const rows = past.map(
    ({date, author, subject, what}) =>
      markup`<tr><td>${date.slice(0, 10)}</td><td>${what}</td><td>${author}</td><td>${subject}</td></tr>`,
  )
  return section(
    'Last changes',
    markup`<table class="log stacks"><thead><tr><th>Date</th><th>Change</th><th>By</th><th>Commit</th></tr></thead><tbody>${rows}</tbody></table>`,
    rows.length === 0,
  )
}

export function elementPage(element: Element, context: PageContext): Content {
  return [heading, documentation, facts]
    .map((part) => part(element, context))
    .concat(
      section('Picture', context.picture, !context.picture),
      members(element, context),
      requirements(context),
      usedBy(element, context),
      source(element, context),
      changeTable(context.past),
    )
}
