// A small world for the exhaustive test of the rule: one member, Git, two clones and two SysON projects, all in memory.
// Beside each text it keeps what the rule never sees: which edit gave each property its value, and what that descends from.
import {hash} from 'node:crypto'
import {emptyPage} from '../../../src/sync/decide/ledger'
import {currentPage, pageAfterPush} from '../../../src/sync/decide/text-page'
import {ruleOnText} from '../../../src/sync/decide/text-ruling'
import {takenBackBy} from '../../../src/sync/decide/verdict'
import {withSync} from '../../../src/workspace/journal'

export const PROPERTIES = ['name', 'value']
const PATH = 'kit.sysml'
const START = 'package Kit {\n    part def Wheel;\n'
export const digest = (value) =>
  hash(
    'md5',
    JSON.stringify(value, (_, part) => (part instanceof Map ? [...part] : part)),
  )

// A property is {is, last, past}: its value or null, the edit that made it so, and every edit that it descends from.
// A version is {name, value, twin?}. `twin` is a second copy of the member, which Git has left in the file.
export const isThere = (version) => version.name.is !== null
const union = (...lists) => [...new Set(lists.flat())].sort()
export const joined = (kept, other) => ({...kept, past: union(kept.past, other.past)})
export const eachProperty = (make) => ({name: make('name'), value: make('value')})

/** An edit is named by its value and a count, so that the judge can also tell equal values from different edits. */
export function edited(version, values, count) {
  return eachProperty((property) => {
    const old = version[property]
    const last = `${values[property]}@${count}`
    return property in values ? {is: values[property], last, past: union(old.past, [last])} : old
  })
}

export function textOf(version) {
  const lines = [version, version.twin].filter((one) => one && isThere(one))
  return `${START}${lines.map(({name, value}) => `    attribute ${name.is} = ${value.is};\n`).join('')}}\n`
}

export function membersIn(text) {
  return [...text.matchAll(/attribute (\w+) = (\d+)/g)].map(([, name, value]) => ({name, value: Number(value)}))
}

export function commitOf(parents, version, author) {
  return {id: digest([parents.map(({id}) => id), version, author]).slice(0, 12), parents, version, author}
}

/** Children before their parents. */
export function historyOf(...tips) {
  const order = new Set()
  const visit = (commit) =>
    order.has(commit.id) || (commit.parents.forEach(visit), order.add(commit.id), all.set(commit.id, commit))
  const all = new Map()
  tips.forEach(visit)
  return [...all.values()].reverse()
}

const fileOf = (version) => ({path: PATH, text: textOf(version)})
const elementIdsOf = (element) =>
  new Map([
    [0, 'kit'],
    [18, 'wheel'],
    [START.length + 4, `element ${element}`],
  ])
const recent = (clone) => historyOf(clone.head).map(({id}) => id)

function heldIn({page, stamp, version, element}) {
  return {page, stamp, text: {...fileOf(version), elementIds: () => elementIdsOf(element)}}
}

function elsewhereIn({head, other, stash}) {
  const own = new Set(historyOf(head).map(({id}) => id))
  return historyOf(...[other, stash].filter(Boolean)).filter(({id, parents}) => !own.has(id) && parents.length === 1)
}

/** The verdict of the product's pure function, from just what Git, `.syson/` and the server would tell it. */
export function rule(clone, project, remote) {
  const user = (name) => `${name} <${name}@example.com>`
  const journal = clone.journals[remote] ?? []
  const aside = [...elsewhereIn(clone), ...(clone.waited ?? [])]
  const held = heldIn(project)
  const branches = clone.other ? [{branch: clone.branch === 'main' ? 'topic' : 'main', tip: clone.other}] : []
  const past = {
    commits: historyOf(clone.head).map(({id, parents, version, author}) => ({
      id,
      parents: parents.map((parent) => parent.id),
      author: user(author),
      message: '',
      file: fileOf(version),
    })),
    isComplete: true,
    isShallow: false,
    user: user(clone.name),
    branch: clone.branch,
    elsewhere: elsewhereIn(clone).map(({id}) => id),
    editsElsewhere: new Map(
      aside.map(({id, parents, version}) => [id, {before: fileOf(parents[0].version), after: fileOf(version)}]),
    ),
    tips: [{branch: clone.branch || 'main', tip: clone.head}, ...branches].map(({branch, tip}) => ({
      branch,
      holdsHead: historyOf(tip).some(({id}) => id === clone.head.id),
      file: fileOf(tip.version),
    })),
  }
  const viewpoint = {
    projectId: remote,
    isOnlyProject: false,
    clone: clone.name === 'CI' ? undefined : clone.name,
    isMerging: clone.name === 'CI',
  }
  return ruleOnText({
    local: fileOf(clone.file),
    held,
    current: currentPage(held, viewpoint.clone),
    journal,
    firstText: undefined,
    past,
    viewpoint,
  })
}

/** The project and the clone's journal once a pull has been noted. */
export function notedPull(clone, project, remote) {
  const {page} = currentPage(heldIn(project), clone.name, recent(clone))
  const waiting = elsewhereIn(clone)
  const sync = {
    ...fileOf(project.version),
    label: PATH,
    ledger: {page: page.id, time: page.time},
    commits: recent(clone),
    waiting: waiting.map(({id}) => id),
  }
  const waited = [...new Map([...(clone.waited ?? []), ...waiting].map((commit) => [commit.id, commit])).values()]
  return [
    {...project, page},
    {...clone, waited, journals: {...clone.journals, [remote]: withSync(clone.journals[remote] ?? [], sync)}},
  ]
}

/** The project and the clone's journal once `version` has been pushed. */
export function notedPush(clone, project, remote, version, findings, userHashes) {
  const element = isThere(project.version) ? project.element : project.element + 1
  const {path, text} = fileOf(version)
  const members = [...elementIdsOf(element)].map(([place, id]) => [id, place, ''])
  const stamp = {
    path,
    name: path,
    text,
    members,
    ancestors: [],
    lineage: {serial: (project.stamp?.lineage.serial ?? 0) + 1, serials: [], commits: [], sources: []},
  }
  const takenBack = new Set(
    findings.filter(({verdict}) => takenBackBy(verdict, clone.branch).length > 0).map(({thing}) => thing),
  )
  const pusher = {
    clone: clone.name,
    branch: clone.branch,
    user: userHashes(`${clone.name} <${clone.name}@example.com>`),
  }
  const page = pageAfterPush(project.page.time > 0 ? heldIn(project) : {page: project.page}, {
    pusher,
    commits: recent(clone),
    stamp,
    takenBack,
    ownText: textOf(clone.file),
  })
  const sync = {path, label: path, text, isOwn: true, ledger: {page: page.id, time: page.time}, commits: recent(clone)}
  return [
    {...project, page, stamp, version, element},
    {...clone, journals: {...clone.journals, [remote]: withSync(clone.journals[remote] ?? [], sync)}},
  ]
}

/** Everyone has the first commit, which CI has sent to both projects. */
export function firstWorld(hasMember) {
  const nothing = eachProperty(() => ({is: null, last: 'null@0', past: ['null@0']}))
  const version = hasMember ? edited(nothing, {name: 'horn', value: 0}, 0) : nothing
  const head = commitOf([], version, 'founder')
  const cloneOf = (name) => ({name, branch: 'main', head, file: version, journals: {}, pulled: eachProperty(() => [])})
  const empty = {page: emptyPage('text', 'page'), version, element: 0, pushers: {}}
  const [project] = notedPush({...cloneOf('CI'), branch: ''}, empty, 'live', version, [], () => [])
  return {
    count: 0,
    origin: head,
    clones: {A: cloneOf('A'), B: cloneOf('B')},
    projects: {live: project, staging: project},
    withdrawn: [],
  }
}
