// The two round-trip properties: random edits on the model side and on the text side, through a server.
import fc from 'fast-check'
import {
  addRelationship,
  createElement,
  namingReference,
  ownedThrough,
  parentOf,
  relationshipsOf,
  subtree,
} from '../../src/model/element'
import {allMembers, subjectOf} from '../../src/model/members'
import {isA} from '../../src/model/metamodel'
import {declaredName, namePath} from '../../src/model/names'
import {createUsage, own} from '../../src/sysml/syntax/shapes'
import {applyEdits} from '../../src/sysml/print/retext'
import {writeName} from '../../src/sysml/language/quoting'
import {statementsByMember} from '../../src/sysml/syntax/tree'
import {compiled, dump, asStored} from './models'

export const KINDS = ['add', 'delete', 'rename', 'move', 'retype', 'value']
const NAMES = ['fresh', 'two words', 'part', "o'clock", '新しい']

/** Picks from lists, the same way for the same seed. */
export function picker(seed, draws = 200) {
  const numbers = fc.sample(fc.noBias(fc.nat()), {seed, numRuns: draws})
  let at = 0
  return (list) => list[numbers[at++ % numbers.length] % list.length]
}

/** What can be edited so that the result is still a model that text can say. */
function candidates(roots) {
  const subjects = roots.flatMap((root) => allMembers(root)).map(subjectOf)
  const named = subjects.filter((one) => declaredName(one) && one.type !== 'Membership')
  const isPublic = (one) =>
    !one || (!one.owner?.attributes.visibility && (!one.owner || !!declaredName(one)) && isPublic(parentOf(one)))
  const targets = new Set(
    roots.flatMap((root) => subtree(root)).flatMap((holder) => holder.references.map(({target}) => ({holder, target}))),
  )
  const isUnused = (one) => {
    const inside = new Set(subtree(one.owner))
    return ![...targets].some(({holder, target}) => inside.has(target) && !inside.has(holder))
  }
  const isSelfContained = (one) =>
    subtree(one).every(({references}) =>
      references.every(({target}) => !target || target.library || isPublic(subjectOf(target))),
    )
  const definitions = named.filter((one) => isA(one, 'Definition'))
  const isPlain = (one) =>
    ['PartUsage', 'AttributeUsage', 'ItemUsage'].includes(one.type) &&
    one.owner.type.match(/^(Feature|Owning)Membership/)
  const followsThen = (one) =>
    one.owner.owner.relationships.some((sibling) => sibling.elements[0]?.type === 'SuccessionAsUsage')
  return {
    named,
    owners: named.filter((one) => ['Package', 'PartDefinition', 'PartUsage', 'ItemDefinition'].includes(one.type)),
    removable: named.filter((one) => (isPlain(one) || isA(one, 'Definition')) && isUnused(one) && !followsThen(one)),
    movable: definitions.filter((one) => parentOf(one).type === 'Package' && isPublic(one) && isSelfContained(one)),
    packages: named.filter((one) => one.type === 'Package' && isPublic(one)),
    types: definitions.filter((one) => one.type === 'PartDefinition' && isPublic(one)),
    retypable: named.filter(
      (one) =>
        isPlain(one) &&
        isUnused(one) &&
        one.relationships.every((child) => child.type === 'FeatureTyping') &&
        one.relationships.length === 1,
    ),
    valued: subjects.filter((one) => isA(ownedThrough(one, 'FeatureValue')[0], 'LiteralExpression')),
  }
}

function detach(member) {
  member.owner.relationships = member.owner.relationships.filter((one) => one !== member)
}

/** Chooses an edit as positions in the list of members, so that it can be made on either side. */
function choose(roots, kind, pick) {
  const from = candidates(roots)
  const subjects = roots.flatMap((root) => allMembers(root)).map(subjectOf)
  const list = {
    add: from.owners,
    delete: from.removable,
    rename: from.named,
    move: from.movable,
    retype: from.retypable,
    value: from.valued,
  }[kind]
  const element = pick(list)
  const isFree = (target) =>
    target !== parentOf(element) &&
    !target.relationships.some((one) => declaredName(subjectOf(one)) === declaredName(element))
  const other =
    kind === 'move' ? element && pick(from.packages.filter(isFree)) : kind === 'retype' ? pick(from.types) : element
  if (!element || !other) return undefined
  return {
    kind,
    at: subjects.indexOf(element),
    other: subjects.indexOf(other),
    name: `${pick(NAMES)}${pick(['', '7'])}`,
    what: `${kind} ${namePath(element).join('::')}`,
  }
}

function editModel(roots, {kind, at, other, name}) {
  const subjects = roots.flatMap((root) => allMembers(root)).map(subjectOf)
  const element = subjects[at]
  if (kind === 'add')
    own(
      element,
      element.type === 'Package' ? 'OwningMembership' : 'FeatureMembership',
      createUsage('PartUsage', {declaredName: name}),
    )
  if (kind === 'delete' || kind === 'move') detach(element.owner)
  if (kind === 'move') addRelationship(subjects[other], element.owner)
  if (kind === 'rename') element.attributes.declaredName = name
  if (kind === 'retype') {
    const [typing] = element.relationships
    typing.references = [
      ...typing.references.filter((one) => one !== namingReference(typing)),
      {feature: 'type', target: subjects[other]},
    ]
  }
  if (kind === 'value')
    relationshipsOf(element, 'FeatureValue')[0].elements = [createElement('LiteralInteger', {value: 4711})]
}

function editText({trees, roots}, {kind, at, other, name}) {
  const members = roots.flatMap((root) => allMembers(root))
  const statements = statementsByMember(trees.values())
  const [statement, destination] = [statements.get(members[at]), statements.get(members[other])]
  const treeOf = (member) => [...trees.values()].find(({root}) => subtree(root).includes(member))
  const into = ({body, end}, text) =>
    body ? {start: body.end, end: body.end, text: `\n${text}\n`} : {start: end - 1, end, text: `{ ${text} }`}
  const typeSpelling = () => namingReference(subjectOf(members[at]).relationships[0]).spelling
  const edits = {
    add: () => [[at, into(statement, `part ${writeName(name)};`)]],
    delete: () => [[at, {...statement, text: ''}]],
    rename: () => [[at, {...statement.name, text: writeName(name)}]],
    move: () => [
      [at, {...statement, text: ''}],
      [other, into(destination, treeOf(members[at]).text.slice(statement.start, statement.end))],
    ],
    retype: () => [
      [at, {...typeSpelling(), text: `$::${namePath(subjectOf(members[other])).map(writeName).join('::')}`}],
    ],
    value: () => [[at, {...statement.value, text: '= 4711'}]],
  }[kind]()
  const entries = [...trees].map(([file, tree]) => [
    file,
    applyEdits(
      tree.text,
      tree.body,
      edits.filter(([index]) => treeOf(members[index]) === tree).map(([, edit]) => edit),
    ),
  ])
  return Object.fromEntries(entries)
}

/** The headers, as written, of the members that have nothing to do with an edit. */
function bystanders({trees, roots}, {kind, at}) {
  const edited = roots.flatMap((root) => allMembers(root))[at]
  const inside = new Set(subtree(edited))
  const name = declaredName(subjectOf(edited))
  return [...trees.values()].flatMap((tree) =>
    [...statementsByMember([tree])].flatMap(([member, {start, headerEnd}]) => {
      const text = tree.text.slice(start, headerEnd)
      const refers = subtree(member).some(({references}) => references.some(({target}) => inside.has(target)))
      const isInvolved =
        kind === 'add' || kind === 'value' ? member === edited : inside.has(member) || refers || text.includes(name)
      return isInvolved ? [] : text
    }),
  )
}

async function prepare(world, files, library, kind, seed) {
  const before = compiled(files, library)
  const edit = choose(before.roots, kind, picker(seed))
  return edit && {before, edit, ...(await world.pushed(files))}
}

/** Returns false if the files offer no such edit. */
export async function checkModelEdit(world, files, library, kind, seed) {
  const {before, edit, syson, folder} = (await prepare(world, files, library, kind, seed)) ?? {}
  if (!edit) return false
  await syson.edit((roots) => editModel(roots, edit))
  await folder.pull()
  const pulled = folder.files()
  expect([edit.what, ...dump(asStored(pulled, library))]).toEqual([edit.what, ...dump(await syson.roots())])
  const text = Object.values(pulled).join('\n').replaceAll('\r\n', '\n')
  expect([edit.what, ...bystanders(before, edit).filter((header) => !text.includes(header))]).toEqual([edit.what])
  expect(await folder.status()).toEqual([])
  await world.cleanUp()
  return true
}

export async function checkTextEdit(world, files, library, kind, seed) {
  const {before, edit, syson, folder} = (await prepare(world, files, library, kind, seed)) ?? {}
  if (!edit) return false
  const stored = await syson.roots()
  const edited = editText(before, edit)
  await folder.write(edited).push({force: true})
  expect([edit.what, ...dump(await syson.roots())]).toEqual([edit.what, ...dump(asStored(edited, library))])

  const member = stored.flatMap((root) => allMembers(root))[edit.at]
  const mayGo = new Set(
    kind === 'delete'
      ? subtree(member)
      : kind === 'value'
        ? subtree(relationshipsOf(subjectOf(member), 'FeatureValue')[0])
        : [],
  )
  const objects = await syson.objects()
  const lost = stored
    .flatMap((root) => subtree(root))
    .filter((one) => !mayGo.has(one) && objects[one.id]?.elementId !== one.elementId)
  expect([edit.what, ...lost.map((one) => `${one.type} in ${namePath(one).join('::')}`)]).toEqual([edit.what])
  expect(await folder.status()).toEqual([])
  await world.cleanUp()
  return true
}

/** The files after one edit of this kind, or nothing if they offer none. */
export function randomlyEdited(files, library, kind, seed) {
  const before = compiled(files, library)
  const edit = choose(before.roots, kind, picker(seed))
  return edit && editText(before, edit)
}
