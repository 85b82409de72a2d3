import {buildClientSchema, parse, validate} from 'graphql'
import {CLASSES, defaultValue, isA, REFERENCE_FEATURES} from '../../src/model/metamodel'
import {OPERATIONS, SUBSCRIPTIONS} from '../../src/syson/client/operations'
import {sharedJson} from '../support/shared'

const {classes} = sharedJson('syson/metamodel.json')
const stored = Object.entries(classes).flatMap(([type, one]) =>
  Object.entries(one.stored).map(([name, feature]) => ({...feature, type, name})),
)

test.each([...Object.entries(OPERATIONS), ...Object.entries(SUBSCRIPTIONS)])(
  "the GraphQL for %s fits SysON's schema",
  (_, document) => {
    expect(validate(buildClientSchema(sharedJson('syson/graphql-introspection.json').data), parse(document))).toEqual(
      [],
    )
  },
)

test("every class is a kind of just what it is in SysON's metamodel", () => {
  const ancestors = (type) => (classes[type] ? [type, ...classes[type].supertypes.flatMap(ancestors)] : [])
  expect([...CLASSES].sort()).toEqual(Object.keys(classes).sort())
  for (const type of CLASSES)
    expect(CLASSES.filter((other) => isA({type}, other)).sort()).toEqual([...new Set(ancestors(type))].sort())
})

test("stored references and defaults are those of SysON's metamodel", () => {
  const references = stored
    .filter(({kind, name}) => kind !== 'attribute' && !name.startsWith('own'))
    .map(({name}) => name)
  expect([...REFERENCE_FEATURES].sort()).toEqual([...new Set(references)].sort())
  for (const {type, name, default: value} of stored.filter((one) => one.default))
    expect(`${name} ${defaultValue(type, name)}`).toBe(`${name} ${value}`)
})
