import {addElement, addRelationship, createElement} from '../../src/model/element'
import {emptyPatch, patchBetween} from '../../src/model/patch'

function stored(id, type, attributes = {}) {
  return Object.assign(createElement(type, attributes), {id, elementId: id})
}

/** A package that owns two parts, and depends from the first on the second. */
function model() {
  const root = stored('root', 'Package')
  const [a, b] = ['a', 'b'].map((name) => stored(name, 'PartUsage', {declaredName: name}))
  const dependency = stored('dependency', 'Dependency')
  dependency.references = [
    {feature: 'client', target: a},
    {feature: 'supplier', target: b},
  ]
  const memberships = [a, b, dependency].map((element) => {
    const membership = stored(`of-${element.id}`, 'OwningMembership')
    addRelationship(root, membership)
    addElement(membership, element)
    return membership
  })
  return {root, a, b, dependency, memberships}
}

test('is empty between equal models', () => {
  expect(patchBetween([model().root], [model().root]).patch).toEqual(emptyPatch())
})

test.each([
  ['a changed attribute', ({a}) => (a.attributes.declaredName = 'z'), ['a.declaredName']],
  ['an added attribute', ({a}) => (a.attributes.isAbstract = true), ['a.isAbstract']],
  ['a removed attribute', ({a}) => delete a.attributes.declaredName, ['a.declaredName']],
  ['a new order of members', ({root}) => root.relationships.reverse(), ['root.ownedRelationship']],
  [
    'members that changed places',
    ({memberships: [one, other]}) => ([one.elements, other.elements] = [other.elements, one.elements]),
    ['of-a.ownedRelatedElement', 'of-b.ownedRelatedElement'],
  ],
  ['another target', ({dependency, a}) => (dependency.references[1].target = a), ['dependency.supplier']],
  ['a removed reference', ({dependency}) => dependency.references.pop(), ['dependency.supplier']],
  [
    'the same target in another feature',
    ({dependency}) => (dependency.references[1].feature = 'client'),
    ['dependency.client', 'dependency.supplier'],
  ],
])('sets and guards %s, and nothing else', (_, edit, features) => {
  const after = model()
  edit(after)
  const {patch} = patchBetween([model().root], [after.root])
  const named = (settings) => settings.map(({object, attribute, reference}) => `${object}.${attribute ?? reference}`)
  expect([named(patch.settings), named(patch.expected)]).toEqual([features, features])
})
