// Every short story, through the pure function for text. SYSON_STORY_STEPS makes the stories that many steps longer.
import {afterStep, tryEveryStory} from '../../support/stories/steps'
import {firstWorld, textOf} from '../../support/stories/world'

const LONGER = Number(process.env.SYSON_STORY_STEPS ?? 0)
const by = (who, steps) => steps.split(', ').map((step) => `${who}: ${step}`)
const byBoth = (steps) => ['A', 'B'].flatMap((who) => by(who, steps))

test.each([
  [
    'one clone and its stash',
    5,
    [
      ...by('SysON', 'add, set, set back, delete'),
      ...by('A', 'set, delete, sync, commit, restore, stash, pop, revert'),
    ],
  ],
  [
    'branches and squashes',
    5,
    [...by('SysON', 'add, set, delete'), ...by('A', 'add, set, sync, commit, switch, squash + merge'), 'CI: live'],
  ],
  [
    'two clones and true merges',
    5,
    [
      ...by('SysON', 'add, set, delete'),
      ...byBoth('set + commit, pull + commit, merge'),
      'A: sync',
      'A: revert',
      'CI: live',
    ],
  ],
  [
    'two clones and rebases',
    5,
    [...by('SysON', 'add, set, delete'), ...byBoth('set + commit, pull + commit, rebase'), 'A: sync', 'CI: live'],
  ],
  [
    'renames',
    5,
    [
      ...by('SysON', 'add, rename, set'),
      ...byBoth('pull + commit, merge'),
      ...by('A', 'rename, set, commit, sync'),
      'CI: live',
    ],
  ],
  [
    'two remotes',
    5,
    [
      ...by('SysON', 'set, delete, add staging, rename staging, delete staging'),
      ...by('A', 'set, sync, sync staging, commit + merge'),
      'CI: live',
    ],
  ],
])(
  'no push undoes a colleague, and no edit is held back: %s',
  (name, depth, steps) => {
    const {states, faults} = tryEveryStory([firstWorld(true), firstWorld(false)], steps, depth + LONGER)
    process.stderr.write(`${name}: ${states} states in stories of up to ${depth + LONGER} steps\n`)
    expect(faults).toEqual({})
  },
  3_600_000,
)

test('the judge finds the wrong push of a rule that has no ledger to go by', () => {
  const steps = ['SysON: add', 'A: pull + commit + merge', 'SysON: delete']
  const world = steps.reduce((before, step) => afterStep(before, step, []), firstWorld(false))
  const forgetful = {...world, projects: {live: {...world.projects.live, page: firstWorld(false).projects.live.page}}}
  const [faults, without] = [[], []]
  expect(textOf(afterStep(world, 'CI: live', faults).projects.live.version)).not.toContain('horn')
  afterStep(forgetful, 'CI: live', without)
  expect([faults, without[0]]).toEqual([[], 'a push brought back what someone had replaced'])
})
