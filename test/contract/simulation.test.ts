// After every step of a team's random work nothing is lost and nobody's work is undone, and in the end all agree.
import {compiled, dump} from '../support/models'
import {useServer} from '../support/server'
import {statesIn} from '../support/team/ledger'
import {Team} from '../support/team/team'

const world = useServer({live: true})
const ROUNDS = Number(process.env.SYSON_ROUNDS ?? (process.env.SYSON_URL ? 10 : 30))
const SEEDS = (process.env.SYSON_TEAM_SEEDS ?? '1').split(',').map(Number)

async function played(seed, rounds) {
  const team = new Team(world, seed, rounds)
  try {
    await team.start()
    for (let round = 0; round < rounds; round++) await team.round()
    await team.finish()
  } catch (error) {
    throw new Error(`${error.message}\nafter:\n${team.storyOf(error.message)}`, {cause: error})
  } finally {
    team.watcher?.stop()
  }
  return team
}

test.each(SEEDS)(
  `a team loses nothing in ${ROUNDS} rounds, and converges (seed %d)`,
  async (seed) => {
    const team = await played(seed, ROUNDS)
    const [first, second] = team.authors.map(({folder}) => folder)
    expect(second.files()).toEqual(first.files())
    expect(team.watcher.folder.files()).toEqual(first.files())
    expect(world.folder().cloneOf(team.origin).files()).toEqual(first.files())
    expect(dump(compiled(first.files()).roots)).toEqual(dump(await team.syson.rootsInTextOrder()))
    expect([...(await first.status()), ...(await second.status())]).toEqual([])
    const states = statesIn(team.authors[0].text())
    const absent = team.ledger.owed().filter(([property, state]) => states.get(property) !== state)
    expect(absent.filter(([property]) => !team.takenBack.has(property))).toEqual([])
    if (process.env.SYSON_ROUNDS)
      process.stderr.write(`seed ${seed}, run ${team.fingerprint()}: ${JSON.stringify(team.counts)}\n`)
  },
  7_200_000,
)

;(process.env.SYSON_ROUNDS ? test.skip : test)('a seed replays exactly', async () => {
  const [first, again] = [await played(2, 8), await played(2, 8)]
  expect([again.fingerprint(), again.log.length > 20]).toEqual([first.fingerprint(), true])
})
