// The steps that talk to SysON in the small world, each judged by which edit descends from which.
import {userHashes} from '../../../src/local/commits'
import {
  eachProperty,
  historyOf,
  isThere,
  joined,
  membersIn,
  notedPull,
  notedPush,
  PROPERTIES,
  rule,
  textOf,
} from './world'

const valueOf = (edit) => edit.slice(0, edit.lastIndexOf('@'))

/** No sync can tell apart two edits that give one value, so it is enough to have had an equal one. */
const hasHad = (edits, {is}) => edits.some((edit) => valueOf(edit) === String(is))

/** The value was made once, so nothing else can be taken for it. */
const isUnique = (own, theirs) =>
  own.is !== null &&
  !hasHad(
    theirs.past.filter((edit) => edit !== own.last),
    own,
  )

function faultOfPush(world, clone, project, property, own) {
  const theirs = project.version[property]
  if (project.pushers[property] === clone.name && clone.name !== 'CI') return undefined
  // The author of a squash may replace what they pushed live.
  if (project.pushers[property] === clone.head.author && !theirs.past.includes(own.last)) return undefined
  if (world.withdrawn.includes(theirs.last)) return undefined
  if (theirs.past.includes(own.last)) return 'a push brought back what someone had replaced'
  return hasHad([...own.past, ...clone.pulled[property]], theirs)
    ? undefined
    : 'a push replaced what its user had never seen'
}

/** Whether Git, or this clone's own syncs, show that the local value descends from SysON's. */
function isShownNewer(clone, project, property) {
  const [own, theirs] = [clone.file[property], project.version[property]]
  const isInHistory = historyOf(clone.head).some(({version}) => version[property].last === theirs.last)
  // An edit that gives just what is committed is what `git restore` does too, and shows nothing.
  const isEditOfPull =
    own.is !== clone.head.version[property].is &&
    clone.pulled[property].includes(theirs.last) &&
    clone.made?.includes(own.last)
  return (
    own.past.includes(theirs.last) &&
    !theirs.past.includes(own.last) &&
    (isInHistory || isEditOfPull) &&
    project.had.includes(theirs.last)
  )
}

/** A pull, and with `pushes` a push of what is left. CI's pull is only worked out. Returns the world after it. */
export function synced(world, clone, remote, pushes, faults) {
  let project = {
    had: Object.values(world.origin.version).flatMap(({past}) => past.filter((edit) => edit.endsWith('@0'))),
    ...world.projects[remote],
  }
  const [own, theirs] = [clone.file, project.version]
  const ruling = textOf(own) === textOf(theirs) ? {text: 'in', findings: []} : rule(clone, project, remote)
  const merged =
    ruling.text === 'conflict' ? ruling.merge(undefined) : {text: textOf(ruling.text === 'in' ? theirs : own)}
  const differing = PROPERTIES.filter((property) => own[property].is !== theirs[property].is)
  if (merged.conflicts > 0) {
    const isOlder = (property) =>
      theirs[property].past.includes(own[property].last) && project.had.includes(own[property].last)
    const isClear = (property) => isOlder(property) || isShownNewer(clone, project, property)
    const isOneWay =
      isThere(own) && isThere(theirs)
        ? differing.every(isClear)
        : differing.every(isOlder) || differing.every((property) => isShownNewer(clone, project, property))
    if (isOneWay && !own.twin) faults.push('a conflict where one side plainly descends from the other')
    return undefined
  }
  const [member = {name: null, value: null}, twin] = membersIn(merged.text)
  if (twin) {
    // Text has no IDs. A name that was made in Git and that no commit or sync ties to SysON's member is a new member.
    const isTied = (version) => project.had.includes(version.name.last)
    if (
      [own, own.twin ?? own].every(isTied) ||
      (!own.twin && historyOf(clone.head).some(({version}) => isThere(version) && isTied(version)))
    )
      faults.push('one member is there twice')
    return undefined
  }
  const result = eachProperty((property) => {
    const sources = [theirs, own, own.twin].filter(Boolean).map((version) => version[property])
    const source = sources.find(({is}) => is === member[property])
    const isLost = source !== own[property] && source.is !== own[property].is && !own.twin
    if (
      isLost &&
      isUnique(own[property], theirs[property]) &&
      !theirs[property].past.includes(own[property].last) &&
      !project.had.includes(own[property].last)
    )
      faults.push('a pull dropped an edit')
    if (
      isLost &&
      isUnique(theirs[property], {past: own[property].past.filter((edit) => edit !== theirs[property].last)}) &&
      isShownNewer(clone, project, property)
    )
      faults.push('an edit of what SysON has stayed behind')
    return sources.reduce(joined, source)
  })
  const sent = PROPERTIES.filter((property) => result[property].is !== theirs[property].is)
  const sourceOf = (property) => (own.twin?.[property].is === result[property].is ? own.twin : own)[property]
  faults.push(...sent.flatMap((property) => faultOfPush(world, clone, project, property, sourceOf(property)) ?? []))

  const isCi = clone.name === 'CI'
  let after = {...clone}
  const had = (version) =>
    [...new Set([...project.had, ...PROPERTIES.map((property) => version[property].last)])].sort()
  if (!isCi) {
    ;[project, after] = notedPull(clone, {...project, had: had(theirs)}, remote)
    after = {
      ...after,
      file: result,
      pulled: eachProperty((property) => [...new Set([...clone.pulled[property], theirs[property].last])].sort()),
    }
  }
  let {withdrawn} = world
  if (pushes && sent.length > 0) {
    // What only takes back a push is no edit, so nothing has replaced the values that it takes back.
    const takenBack = sent.filter((property) => theirs[property].past.includes(sourceOf(property).last))
    withdrawn = [...withdrawn, ...takenBack.map((property) => sourceOf(property).last)]
    const pushers = {...project.pushers, ...Object.fromEntries(sent.map((property) => [property, clone.name]))}
    ;[project, after] = notedPush(
      after,
      {...project, pushers, had: [...new Set([...had(theirs), ...had(result)])].sort()},
      remote,
      result,
      ruling.findings,
      userHashes,
    )
  }
  return {
    ...world,
    withdrawn,
    projects: {...world.projects, [remote]: project},
    clones: isCi ? world.clones : {...world.clones, [clone.name]: after},
  }
}
