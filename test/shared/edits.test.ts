// Edits, restores and requirements on real models.
import {planSteps} from '../../src/analysis/edit-plan'
import {ModelVersion} from '../../src/analysis/model-version'
import {planRestore} from '../../src/analysis/restore-plan'
import {plainElements} from '../../src/local/api/plain'
import {declaredName} from '../../src/model/names'
import {picker} from '../support/random-edits'
import {sharedModel, standardLibrary} from '../support/shared'

const ROUNDS = Number(process.env.SYSON_SEEDS ?? 3)
const MODELS = [
  'apollo',
  'adas',
  'omg-examples/Vehicle Example',
  'omg-examples/Camera Example',
  'omg-examples/Flashlight Example',
  'omg-examples/Interaction Sequencing Examples',
]
const load = async (name) =>
  ModelVersion.of(new Map(Object.entries(sharedModel(`models/${name}`))), await standardLibrary())
const linesOf = (model) =>
  [...model.texts.values()].flatMap((text) => text.split('\n').map((line) => line.trim())).filter(Boolean)

function* chosen(model, seed) {
  const pick = picker(seed, ROUNDS * 2)
  const named = model.usages.subjects.filter((element) => declaredName(element) && element.owner.owner?.owner)
  const used = named.filter((element) => model.usages.usesOf(element).length > 0)
  for (let round = 0; round < ROUNDS; round++) yield pick(used)
}

describe.each(MODELS)('%s', (name) => {
  test('a rename leaves no name unresolved, and renaming back gives the same lines', async () => {
    const model = await load(name)
    expect(plainElements(model).size).toBe(model.usages.subjects.length)
    for (const element of chosen(model, 1)) {
      const {result, nameAfter} = planSteps(model, [{kind: 'rename', element, name: 'Quite new'}])
      expect([model.terms.of(element), result.compilation.unresolved.length]).toEqual([
        model.terms.of(element),
        model.compilation.unresolved.length,
      ])
      const back = planSteps(result, [
        {kind: 'rename', element: result.terms.find(nameAfter(model.terms.of(element))), name: declaredName(element)},
      ])
      const unquoted = (version) => linesOf(version).map((line) => line.replaceAll("'", ''))
      expect(unquoted(back.result)).toEqual(unquoted(model))
    }
  })

  test('what is removed with its links is restored with them', async () => {
    const model = await load(name)
    for (const element of chosen(model, 2)) {
      let removal
      try {
        removal = planSteps(model, [{kind: 'remove', element}])
      } catch (error) {
        expect(error.message).toContain('is still in use')
        continue
      }
      const {result, nameAfter} = removal
      const now = (old) => [nameAfter(model.terms.of(old)) ?? []].flat().map(result.terms.find)[0]
      const restored = planRestore(model, [element], result, now).plan.result
      expect(linesOf(restored).join(' ').split(/\s+/)).toEqual(linesOf(model).join(' ').split(/\s+/))
    }
  })
})

test("Apollo's definitions and their usages are one requirement each", async () => {
  const {all} = (await load('apollo')).requirements
  const numbered = all.filter(({id}) => id)
  expect([numbered.length, numbered.filter(({text}) => text).length]).toEqual([294, 294])
  expect(numbered.filter(({declarations}) => declarations.length === 2)).toHaveLength(283)
  expect(numbered.find(({id}) => id === 'HLR-R001').satisfiedBy).not.toEqual([])
})
