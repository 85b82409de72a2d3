// Every step that a story can take, by name, such as `A: sync staging` or `SysON: rename`. Steps can be joined by `+`.
import {isClean, LOCAL_STEPS, merge, rebase} from './git-steps'
import {synced} from './judge'
import {digest, edited, isThere, PROPERTIES} from './world'

/** Each gives the new values, or nothing where that edit cannot be made. */
const EDITS = {
  add: (version, count) => !isThere(version) && {name: 'horn', value: count},
  set: (version, count) => isThere(version) && {value: count},
  'set back': (version) => isThere(version) && version.value.is !== 0 && {value: 0},
  rename: (version, count) => isThere(version) && {name: `horn${count}`},
  delete: (version) => isThere(version) && {name: null, value: null},
}

function inSyson(world, what, count) {
  const remote = what.endsWith(' staging') ? 'staging' : 'live'
  const project = world.projects[remote]
  const values = EDITS[what.replace(' staging', '')](project.version, count)
  if (!values) return undefined
  const pushers = Object.fromEntries(
    PROPERTIES.filter((property) => !(property in values)).map((property) => [property, project.pushers[property]]),
  )
  const changed = {
    ...project,
    pushers,
    version: edited(project.version, values, count),
    element: project.element + Number(what.startsWith('add')),
  }
  return {...world, count, projects: {...world.projects, [remote]: changed}}
}

function inClone(world, clone, what, count, faults) {
  const withClone = (after, more = {}) => after && {...world, ...more, clones: {...world.clones, [clone.name]: after}}
  const [command, remote = 'live'] = what.split(' ')
  if (command === 'sync' || command === 'pull') return synced(world, clone, remote, command === 'sync', faults)
  if (what in EDITS) {
    const values = !clone.file.twin && EDITS[what](clone.file, count)
    const file = values && edited(clone.file, values, count)
    return (
      file &&
      withClone(
        {...clone, file, made: [...(clone.made ?? []), ...Object.keys(values).map((property) => file[property].last)]},
        {count},
      )
    )
  }
  if (what in LOCAL_STEPS)
    return withClone(LOCAL_STEPS[what](clone, count), ['pop', 'revert', 'squash'].includes(what) ? {count} : {})
  // `merge` and `rebase` bring in the shared branch, and then publish the result on it.
  const after =
    clone.branch === 'main' && isClean(clone) && (what === 'merge' ? merge : rebase)(clone, world.origin, count)
  return (
    after &&
    withClone(after, {
      origin: after.head,
      count: what === 'rebase' && after.head.id !== clone.head.id ? count : world.count,
    })
  )
}

export function afterStep(start, step, faults) {
  const [who, all] = step.split(': ')
  return all.split(' + ').reduce((world, what) => {
    if (!world) return undefined
    const count = world.count + 1
    if (who === 'SysON') return inSyson(world, what, count)
    if (who !== 'CI') return inClone(world, world.clones[who], what, count, faults)
    const {origin} = world
    return synced(
      world,
      {name: 'CI', branch: '', head: origin, file: origin.version, journals: {}, pulled: {name: [], value: []}},
      what,
      true,
      faults,
    )
  }, start)
}

/** Tries every story of up to `depth` of these steps. Returns the count of states, and the first story with each fault. */
export function tryEveryStory(starts, steps, depth) {
  const keyOf = (world) =>
    digest(
      JSON.stringify(world, (key, part) => (part instanceof Map ? [...part] : key === 'parents' ? undefined : part)),
    )
  const visited = new Set(starts.map(keyOf))
  const faults = new Map()
  let level = starts.map((world) => ({world, story: [isThere(world.origin.version) ? 'with horn' : 'without horn']}))
  for (let length = 1; length <= depth; length++) {
    const next = []
    for (const {world, story} of level)
      for (const step of steps) {
        const found = []
        const after = afterStep(world, step, found)
        for (const fault of found) if (!faults.has(fault)) faults.set(fault, [...story, step].join(', '))
        const key = after && found.length === 0 && keyOf(after)
        if (key && !visited.has(key) && visited.add(key) && length < depth)
          next.push({world: after, story: [...story, step]})
      }
    level = next
  }
  return {states: visited.size, faults: Object.fromEntries(faults)}
}
