// The shapes that SysON's tools make, each in its smallest form.
import {status} from '../../src'
import {
  addReference,
  addRelationship,
  chainOf,
  createElement,
  namingReference,
  ownedThrough,
  relationshipsOf,
} from '../../src/model/element'
import {own} from '../../src/sysml/syntax/shapes'
import {named} from '../support/editor'
import {summary} from '../support/folder'
import {useServer} from '../support/server'

const world = useServer()
const FILE = 'm.sysml'
const block = (header, ...lines) => `${header} {\n${lines.map((line) => `    ${line}\n`).join('')}}\n`

function refer(owner, type, feature, target) {
  addReference(addRelationship(owner, createElement(type)), {feature, target})
}

function drawTransition(owner, from, to) {
  const transition = own(owner, 'FeatureMembership', createElement('TransitionUsage'))
  refer(transition, 'Membership', 'memberElement', from)
  const step = own(transition, 'FeatureMembership', createElement('Succession'))
  for (const end of [from, to])
    refer(own(step, 'EndFeatureMembership', createElement('Feature')), 'ReferenceSubsetting', 'referencedFeature', end)
}

/** Pushes a text, changes the stored elements, which `change` gets by name, and pulls. */
async function afterEdit(text, change) {
  const {syson, folder} = await world.pushed({[FILE]: text})
  await syson.edit((roots) => change((name) => named(roots).get(name)))
  await folder.pull()
  return {syson, folder, text: folder.read(FILE), warnings: folder.warnings.map(({message}) => message)}
}

const remove = ({owner: member}) =>
  (member.owner.relationships = member.owner.relationships.filter((one) => one !== member))

test.each([
  ['state', 'transition first a then b;', 'transition t first a then b;'],
  ['action', 'first a then b;', 'succession t first a then b;'],
])(
  'a transition drawn in a body of kind %s is written, and keeps its objects when it is named',
  async (kind, plain, withName) => {
    const members = [`${kind} b;`, `${kind} a;`]
    const {syson, folder, text, warnings} = await afterEdit(block(`${kind} m`, ...members), (at) =>
      drawTransition(at('m'), at('m::a'), at('m::b')),
    )
    const expected = kind === 'action' ? [expect.stringContaining('is written as a succession')] : []
    expect([text, warnings]).toEqual([block(`${kind} m`, ...members, plain), expected])
    const before = Object.keys(await syson.objects())
    await folder.replace(FILE, plain, withName).push()
    expect([Object.keys(await syson.objects()), (await syson.find('m::t')).type]).toEqual([before, 'TransitionUsage'])
  },
)

test.each([
  ['state', 'transition first a then'],
  ['action', 'first a then'],
])('a drawn transition in a body of kind %s keeps its elementId when it gets another target', async (kind, start) => {
  const text = block(`${kind} m`, ...['a', 'b', 'c'].map((name) => `${kind} ${name};`))
  const {syson, folder} = await afterEdit(text, (at) => drawTransition(at('m'), at('m::a'), at('m::b')))
  const last = async () => (await syson.find('m')).relationships.at(-1).elements[0]
  const {elementId} = await last()
  await folder.replace(FILE, `${start} b`, `${start} c`).push()
  folder.warnings.length = 0
  await syson.edit(([root]) => (root.relationships[0].elements[0].attributes.declaredName = 'n'))
  await folder.pull()
  expect([(await syson.find('n')).relationships.at(-1).elements[0].elementId, folder.warnings]).toEqual([elementId, []])
  expect(folder.read(FILE)).toContain(`${start} c;`)
})

test('a satisfy is stored with a subject that subsets, and follows an edit on either side', async () => {
  const members = ['requirement r;', 'part a;', 'part b;', 'satisfy r by a;']
  const subsettingIn = (part) => relationshipsOf(ownedThrough(part, 'FeatureMembership').at(-1), 'SubjectMembership')
  const subjectIn = (part) => subsettingIn(part)[0].elements[0]
  const {syson, folder, text} = await afterEdit(block('part m', ...members), (at) => {
    namingReference(relationshipsOf(subjectIn(at('m')), 'Subsetting')[0]).target = at('m::b')
  })
  expect(text).toContain('satisfy r by b;')
  await folder.replace(FILE, 'by b', 'by a').push()
  const stored = subjectIn(await syson.find('m')).relationships
  expect(stored.map((one) => [one.type, namingReference(one).target.attributes.declaredName])).toEqual([
    ['Subsetting', 'a'],
  ])
  expect([await folder.status(), folder.warnings]).toEqual([[], []])
})

test('a `then` that was named in SysON is written with its neighbours as its ends', async () => {
  const {text, warnings} = await afterEdit(block('action m', 'action a;', 'then action b;', 'then action c;'), (at) => {
    ownedThrough(at('m'), 'FeatureMembership')[1].attributes.declaredName = 's'
  })
  expect(text).toBe(block('action m', 'action a;', 'succession s first a then b;', 'action b;', 'then action c;'))
  expect(warnings).toEqual([])
})

test('status lists an expose of nothing and says why, though it changes no text', async () => {
  const {folder} = await afterEdit(block('part m', 'view v;'), (at) => {
    addRelationship(at('m::v'), createElement('MembershipExpose'))
  })
  expect((await status(await folder.link())).leftOut).toMatchObject([{element: expect.stringContaining('expose')}])
  expect(folder.warnings.map(({message}) => message).join()).toContain('it refers to nothing')
})

test('neither a send outside an action nor the value of a fork is written, since the grammar has neither', async () => {
  const {text, warnings} = await afterEdit(block('package m', 'action a {', '    fork f;', '}'), (at) => {
    own(at('m'), 'OwningMembership', createElement('SendActionUsage', {declaredName: 's', isComposite: true}))
    own(at('m::a::f'), 'FeatureValue', createElement('LiteralInteger', {value: 5}))
  })
  expect(text).toBe(block('package m', 'action a {', '    fork f;', '}', 'action s;'))
  expect(warnings).toEqual(['no value', 'only in an action'].map((reason) => expect.stringContaining(reason)))
})

test('a drawn connection takes other ends, and keeps its objects', async () => {
  const {syson, folder} = await afterEdit(block('part m', 'part a;', 'part b;'), (at) => {
    const connection = own(at('m'), 'FeatureMembership', createElement('ConnectionUsage'))
    for (const name of ['m::a', 'm::b']) {
      const end = own(connection, 'EndFeatureMembership', createElement('ReferenceUsage', {isEnd: true}))
      refer(end, 'ReferenceSubsetting', 'referencedFeature', at(name))
    }
  })
  const before = Object.keys(await syson.objects()).sort()
  await folder.replace(FILE, 'connect a to b', 'connect b to a').push()
  expect([Object.keys(await syson.objects()).sort(), await folder.status()]).toEqual([before, []])
})

test('a body on one line opens when a body within it does', async () => {
  const {text} = await afterEdit(block('part m', 'part a { port p; } // near'), (at) =>
    own(at('m::a::p'), 'FeatureMembership', createElement('AttributeUsage', {declaredName: 'x'})),
  )
  expect(text).toBe(block('part m', 'part a {', '    port p {', '        attribute x;', '    }', '} // near'))
})

test('a flow is stored with whole chains, which stay when it gets a name and a payload', async () => {
  const parts = ['part a { port p; port q; }', 'part b { port p; port q; }', 'item def Cmd;']
  const {syson, folder} = await world.pushed({
    [FILE]: block('part m', ...parts, 'flow a.p to b.p;', 'flow a.q to b.q;'),
  })
  const before = Object.keys(await syson.objects())
  await folder
    .replace(FILE, 'flow a.p', 'flow one from a.p')
    .replace(FILE, 'flow a.q', 'flow two of Cmd from a.q')
    .push()
  const chains = ownedThrough(await syson.find('m::two'), 'EndFeatureMembership').map((end) =>
    chainOf(relationshipsOf(end, 'ReferenceSubsetting')[0]).map(
      (link) => namingReference(link).target.attributes.declaredName,
    ),
  )
  expect(chains.join(' ')).toBe('a,q b,q')
  expect(Object.keys(await syson.objects())).toEqual(expect.arrayContaining(before))
  await syson.rename('m::a::q', 'r')
  await folder.pull()
  expect([folder.read(FILE), folder.warnings]).toEqual([
    expect.stringContaining('flow two of Cmd from a.r to b.q;'),
    [],
  ])
})

test.each([
  [
    ['action a;', 'then action b;', 'then action c;'],
    ['action a;', 'then action c;'],
  ],
  [['action a;', 'then action b;'], ['action a;']],
  [
    ['attribute x;', 'action b;', 'then c;', 'action c;'],
    ['attribute x;', 'action c;'],
  ],
])('deleting b from %j leaves no shorthand without its neighbour', async (before, after) => {
  const {folder, text, warnings} = await afterEdit(block('action m', ...before), (at) => remove(at('m::b')))
  expect([text, warnings]).toEqual([block('action m', ...after), [expect.stringContaining('neighbour')]])
  expect((await status(await folder.link())).leftOut).toMatchObject([
    {element: 'the succession in m', file: FILE, line: 1},
  ])
})

test('a transition that is moved away from its source names it', async () => {
  const {text} = await afterEdit(block('state m', 'state a;', 'then a;', 'attribute x;'), (at) => {
    const [state, transition, attribute] = at('m').relationships
    at('m').relationships = [state, attribute, transition]
  })
  expect(text).toBe(block('state m', 'state a;', 'attribute x;', 'transition first a then a;'))
})

test("the table's nested requirement is a requirement, and a new member is spelled as the file spells", async () => {
  const {text} = await afterEdit(block('requirement m', 'ref a;', 'ref b subsets a;'), (at) => {
    const child = own(
      at('m'),
      'RequirementConstraintMembership',
      createElement('RequirementUsage', {declaredName: 'c', isComposite: true}),
    )
    refer(child, 'Subsetting', 'subsettedFeature', at('m::a'))
  })
  expect(text).toContain('    requirement c subsets a;\n')
})

test('what is left out says where it is when it stands in the way of a deletion', async () => {
  const {folder} = await afterEdit(block('part m', 'part a;', 'part b;'), (at) => {
    const binding = own(at('m'), 'FeatureMembership', createElement('BindingConnectorAsUsage'))
    refer(
      own(binding, 'EndFeatureMembership', createElement('ReferenceUsage', {isEnd: true})),
      'ReferenceSubsetting',
      'referencedFeature',
      at('m::a'),
    )
  })
  await expect(folder.replace(FILE, '    part a;\n', '').push()).rejects.toMatchObject({
    diagnostics: [{message: expect.stringContaining('by the binding in m')}],
  })
})

test('who refers to a member counts before its place, and a guess by place is marked', async () => {
  const {folder} = await world.pushed({
    [FILE]: block('package M', 'part def Gauge;', 'view v { expose Gauge; }', 'item def Old;'),
  })
  folder
    .replace(FILE, 'Gauge', 'Meter')
    .replace(FILE, 'part def Meter', 'part def Fresh;\n    part def Meter')
    .replace(FILE, 'Old', 'New')
  const changes = await folder.changes()
  expect(summary(changes)).toEqual(['added M::Fresh', 'renamed M::Gauge -> M::Meter', 'renamed M::Old -> M::New'])
  expect(changes.map(({guess}) => guess)).toEqual([undefined, undefined, true])
})

test('an unnamed redefinition keeps its elementId when its keyword changes', async () => {
  const {syson, folder} = await world.pushed({
    [FILE]: 'part def Car { part engine; }\npart c : Car { part :>> engine; }\n',
  })
  const {elementId} = await syson.find('c::engine')
  await folder.replace(FILE, 'part :>>', ':>>').push()
  expect(await syson.find('c::engine')).toMatchObject({elementId, type: 'ReferenceUsage'})
})

test('a comment that text cannot hold as it is comes with a warning', async () => {
  const {text, warnings} = await afterEdit(block('requirement m', 'doc /* old */'), (at) => {
    at('m').relationships[0].elements[0].attributes.body = 'a/*/b'
  })
  expect([text, warnings]).toEqual([expect.stringContaining('/* a/* /b */'), [expect.stringContaining('"*/"')]])
})

test('what is performed, exhibited or included is stored as a reference, and one that was uploaded stays a part', async () => {
  const members = ['perform action a;', 'exhibit state s;', 'include use case u;', 'action own;']
  const {syson, folder} = await world.pushed({[FILE]: block('use case m', ...members)})
  const areParts = () =>
    Promise.all(['a', 's', 'u', 'own'].map(async (name) => !!(await syson.find(`m::${name}`)).attributes.isComposite))
  expect(await areParts()).toEqual([false, false, false, true])
  await syson.edit((roots) => (named(roots).get('m::a').attributes.isComposite = true))
  await folder.pull()
  await folder.replace(FILE, 'action own;', 'action own;\n    action more;').push()
  expect(folder.read(FILE)).toBe(block('use case m', ...members, 'action more;'))
  expect(await areParts()).toEqual([true, false, false, true])
})
