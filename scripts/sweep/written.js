// The other direction: each relation in the OMG models has its edge, once a diagram shows its ends.
const {mkdtempSync, cpSync} = require('node:fs')
const path = require('node:path')
const {init, openLink, push} = require('../../dist')
const {chainOf, namingReference, ownedThrough, parentOf, relationshipsOf, valueOf} = require('../../dist/model/element')
const {allMembers, implicitSource, membersOf, subjectOf} = require('../../dist/model/members')
const {isA} = require('../../dist/model/metamodel')
const {discard} = require('../../dist/syson/project/events')
const {describe} = require('../../dist/sysml/describe')
const {Canvas} = require('./canvas')

const SHARED = process.env.SYSON_SHARED ?? path.join(__dirname, '../../../shared')
const MODELS = ['omg-training', 'omg-examples']
const RELATIONS = ['ConnectorAsUsage', 'TransitionUsage', 'SatisfyRequirementUsage', 'Dependency']
const ELEMENTS_PER_DIAGRAM = 40

/** The features that a relationship leads through, outermost first. */
function linksOf(relationship) {
  if (!relationship) return []
  const chain = chainOf(relationship)
  return (chain.length > 0 ? chain : [relationship]).map((link) => namingReference(link)?.target)
}

const referredBy = (feature) => linksOf(feature && relationshipsOf(feature, 'ReferenceSubsetting')[0])
const namedIn = (element) => linksOf(element.relationships.find((one) => one.type === 'Membership' || chainOf(one)[0]))

function above(step) {
  const source = implicitSource(step)
  return source?.type === 'Membership' ? linksOf(source) : [source]
}

function below(step) {
  const siblings = membersOf(parentOf(step)).map(subjectOf)
  return [siblings[siblings.indexOf(step) + 1]]
}

/** Each end as a chain, which is empty if the relation does not say. */
function endsOf(relation) {
  if (relation.type === 'Dependency') return relation.references.map(({target}) => [target])
  if (relation.type === 'SatisfyRequirementUsage') {
    const [subject] = ownedThrough(relation, 'SubjectMembership')
    // A `by` that is still a value is a feature chain, for which SysON's tools have no shape.
    const satisfier = subject ? linksOf(relationshipsOf(subject, 'Subsetting')[0]) : []
    return [satisfier.length > 0 || valueOf(subject) ? satisfier : [parentOf(relation)], referredBy(relation)]
  }
  const named = ownedThrough(relation, 'EndFeatureMembership').map(referredBy)
  if (relation.type === 'SuccessionAsUsage')
    return named.map((chain, at) => (chain.length > 0 ? chain : [above, below][at](relation)))
  if (relation.type !== 'TransitionUsage') return named
  const succession = relation.relationships.flatMap(({elements}) => elements).find(({type}) => /^Succession/.test(type))
  const source = namedIn(relation)
  return [source.length > 0 ? source : above(relation), (succession && endsOf(succession)[1]) ?? []]
}

/** The nodes for the end of a chain that lie within nodes for its other links, each with the nodes around it. */
function placesOf(chain, nodes, around = []) {
  return nodes.flatMap((node) => {
    const route = [...around, node]
    const ids = route.map(({targetObjectId}) => targetObjectId)
    const isRow = node.type === 'node:icon-label'
    const isEnd = !isRow && node.targetObjectId === chain.at(-1).id && chain.every(({id}) => ids.includes(id))
    const inner = placesOf(chain, [...(node.borderNodes ?? []), ...(node.childNodes ?? [])], route)
    return isEnd ? [route, ...inner] : inner
  })
}

/** Why SysON has no edge for a relation, if that is known. */
function excuseFor(relation, ends, canvas) {
  if (ends.length < 2 || ends.some((chain) => chain.length === 0 || chain.includes(undefined)))
    return 'it does not name two ends'
  const places = ends.map((chain) => placesOf(chain, canvas.content.nodes))
  if (places.some((routes) => routes.length === 0)) return 'no node stands for one of its ends'
  if (relation.type === 'TransitionUsage' && ends[0].length > 1) return 'it starts from a feature chain'
  const isOnBorder = (route) => route.at(-2)?.borderNodes?.includes(route.at(-1))
  if (/Flow|Binding/.test(relation.type) && !places.every((routes) => routes.some(isOnBorder)))
    return 'one of its ends is not on the border of a node'
  const isBeside = places[0].some((one) => places[1].some((other) => one.at(-2) === other.at(-2)))
  return /Succession|Transition/.test(relation.type) && !isBeside ? 'its ends are in different nodes' : undefined
}

async function draw(setting, project, owner, relations, shown) {
  const canvas = await Canvas.create(project, owner.id, 'General View')
  await canvas.mutate('dropOnDiagram', {objectIds: [...shown], startingPositionX: 0, startingPositionY: 0})
  await canvas.refresh()
  canvas.close()
  const elements = new Map(canvas.nodes().map(({id, targetObjectId}) => [id, targetObjectId]))
  const drawn = new Set(
    canvas.edges().map(({targetObjectId, sourceId}) => `${targetObjectId} ${elements.get(sourceId)}`),
  )
  for (const relation of relations) {
    const use = {name: `the written ${relation.type}, ${describe(relation)}`, warnings: [], faults: [], gaps: []}
    const ends = endsOf(relation)
    const isDrawn = drawn.has(`${relation.id} ${ends[0]?.at(-1)?.id}`)
    const refusal = isDrawn ? undefined : excuseFor(relation, ends, canvas)
    if (!isDrawn && !refusal) use.faults.push('it has no edge from its first end')
    setting.uses.push({...use, refusal})
  }
  setting.save()
}

async function drawAll(setting, {project, libraries}) {
  const snapshot = await project.snapshot()
  await libraries.libraryFor(project, snapshot, () => undefined)
  let [relations, shown] = [[], new Set()]
  for (const [at, {root}] of snapshot.documents.entries()) {
    const subjects = allMembers(root).map(subjectOf)
    for (const relation of subjects.filter((one) => RELATIONS.some((type) => isA(one, type)))) {
      relations.push(relation)
      const links = endsOf(relation).flat()
      const wanted = [parentOf(relation), ...links].filter((one) => one && !one.library && isA(one, 'Type'))
      for (const {id} of wanted) shown.add(id)
    }
    if (shown.size < ELEMENTS_PER_DIAGRAM && at < snapshot.documents.length - 1) continue
    if (shown.size > 0) await draw(setting, project, subjects[0], relations, shown)
    ;[relations, shown] = [[], new Set()]
  }
}

async function written(setting) {
  for (const model of MODELS) {
    const cwd = mkdtempSync(path.join(setting.scratch, 'folder-'))
    cpSync(path.join(SHARED, 'models', model), cwd, {recursive: true})
    const options = {cwd, url: setting.url, env: {...process.env, SYSON_CACHE_DIR: path.join(setting.scratch, 'cache')}}
    await init({...options, project: `sweep ${path.basename(cwd)}`, create: true})
    const link = await openLink(options)
    try {
      await push(link)
      await drawAll(setting, link)
    } finally {
      await discard(link.project)
    }
  }
}

module.exports = {written}
