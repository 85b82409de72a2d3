// The uses that the sweep makes of SysON's tools. The server lists the tools, so those of a new version are tried too.
const {ask, classOf, labelOf, mutate} = require('./canvas')
const {Rig} = require('./rig')

const inside = (owner, names) => names.split(' ').map((name) => `${owner}::${name}`)
/** For each kind of diagram: where it is made, and what is dropped on it. */
const VIEWS = {
  'General View': ['Mill', (rig) => [...rig.named().keys()].filter((name) => name.split('::').length === 2)],
  'Interconnection View': ['Mill::house', () => inside('Mill::house', 'hopper stone wheel spare')],
  'Action Flow View': ['Mill::work', () => inside('Mill::work', 'pour grind sift again split')],
  'State Transition View': ['Mill::running', () => inside('Mill::running', 'still turning jammed')],
}
const TOOL = 'id label ... on SingleClickOnDiagramElementTool { dialogDescriptionId }'
const PALETTE = `palette(diagramElementIds: $ids) { quickAccessTools { ${TOOL} } paletteEntries { ... on ToolSection { section: label tools { ${TOOL} } } ... on SingleClickOnDiagramElementTool { ${TOOL} } } }`
const LABELS = ['renamed', 'renamed : Grade', 'renamed [2]', 'renamed = 5', "'two words'"]
/** What to choose in the dialog of a tool, by its label. */
const CHOICES = [
  [/import/i, 'Store'],
  [/exhibit/i, 'running'],
  [/perform/i, 'work'],
  [/subject|actor|stakeholder/i, 'Wheel'],
  [/requirement|objective/i, 'fine'],
  [/concern/i, 'noise'],
  [/constraint/i, 'bound'],
  [/metadata/i, 'Checked'],
]
const ORIGIN = {sourcePositionX: 0, sourcePositionY: 0, targetPositionX: 0, targetPositionY: 0}

const visible = (items) => items.filter(({state}) => state !== 'Hidden')
/** A class, in one way of drawing it. */
const kindOf = (item) => classOf(item) + item.descriptionId
const oneOfEach = (items) => [...new Map(items.toReversed().map((one) => [kindOf(one), one])).values()].reverse()
const kindsOn = ({canvas}) => oneOfEach(visible(canvas.nodes()))

/** A dialog can also be closed with nothing chosen. */
const choicesFor = (label) => [
  '',
  ...CHOICES.filter(([words]) => words.test(label))
    .slice(0, 1)
    .map(([, name]) => name),
]

/** Runs `work` on a new project, and then the checks that need all of its uses. What it returns is run after those. */
async function onRig(setting, view, work, shown) {
  const rig = await Rig.start(setting)
  try {
    if (view) await rig.draw(VIEWS[view]?.[0] ?? 'Mill', view, shown ?? VIEWS[view]?.[1](rig) ?? [])
    const last = await work(rig)
    if (rig.last) await rig.checkCopy().then(() => rig.checkEdits())
    if (typeof last === 'function') await last()
  } finally {
    await rig.end()
    setting.save()
  }
}

/** A tool that a wider kind of diagram has for the same kind of node is not tried again. */
function isFirst({tried}, ...keys) {
  const isNew = keys.some((key) => !tried.has(key))
  for (const key of keys) tried.add(key)
  return isNew
}

async function usePalette(rig, item) {
  const {canvas, setting} = rig
  const ids = [item?.id ?? canvas.id]
  const {quickAccessTools, paletteEntries} = await canvas.describe(PALETTE, {ids})
  const offered = [...paletteEntries.flatMap((entry) => entry.tools ?? entry), ...quickAccessTools]
  const tools = offered.filter(({id, label}) => id && (setting.labels?.some((one) => label.startsWith(one)) ?? true))
  const on = item ? classOf(item) : `the background of a ${rig.kind}`
  const run = async (list, adds) => {
    for (const {id, label, dialogDescriptionId} of list) {
      for (const choice of dialogDescriptionId ? choicesFor(label) : [undefined]) {
        if (item && !item.sourceId && !canvas.nodes().some((node) => node.id === item.id))
          await rig.show([item.targetObjectId])
        const value = choice ? rig.named().get(`Mill::${choice}`).id : ''
        const variables = dialogDescriptionId ? [{name: 'selectedObject', type: 'OBJECT_ID', value}] : []
        const input = {toolId: id, diagramElementIds: ids, variables, startingPositionX: 0, startingPositionY: 0}
        const name = `${label}${choice ? ` (${choice})` : ''} on ${on}`
        await rig.use(name, () => canvas.mutate('invokeSingleClickOnDiagramElementTool', input), adds)
      }
    }
  }
  const isMaking = ({label}) => /^(New|Add|Set) /.test(label)
  const isDeleting = ({label}) => /^Delete from model/i.test(label)
  const isNewHere = ({label}) => isFirst(setting, `${label} ${on} ${item?.descriptionId}`)
  // The others hide, show and arrange, alike on every kind of node.
  const others = tools.filter((tool) => !isMaking(tool) && !isDeleting(tool) && isFirst(setting, rig.kind + tool.label))
  await run(tools.filter(isMaking).filter(isNewHere), true)
  return () => run([...others, ...tools.filter(isDeleting).filter(isNewHere)], false)
}

/** Each kind of node gets a project of its own, and a diagram of just what holds it. */
async function palettes(setting, view) {
  let kinds
  await onRig(setting, view, (rig) => {
    const names = new Map([...rig.named()].map(([name, {id}]) => [id, name]))
    const topOf = (node) => rig.canvas.content.nodes.find((top) => rig.canvas.nodes([top]).includes(node))
    kinds = kindsOn(rig).map((node) => ({
      kind: kindOf(node),
      type: classOf(node),
      shown: [names.get(topOf(node).targetObjectId)],
    }))
    return setting.classes ? undefined : usePalette(rig, undefined)
  })
  const isChosen = ({type}) => setting.classes?.includes(type) ?? true
  for (const {kind, shown} of kinds.filter(isChosen).filter((one) => isFirst(setting, `palette ${one.kind}`)))
    await onRig(
      setting,
      view,
      (rig) =>
        usePalette(
          rig,
          kindsOn(rig).find((node) => kindOf(node) === kind),
        ),
      shown,
    )
}

const isNesting = ({label}) => /nested/i.test(label)

function edgeTools({canvas}, source, target) {
  const field = 'connectorTools(sourceDiagramElementId: $source, targetDiagramElementId: $target) { id label }'
  return canvas.describe(field, {source: source.id, target: target.id})
}

function useEdgeTool(rig, {id, label}, source, target) {
  const ends = {diagramSourceElementId: source.id, diagramTargetElementId: target.id}
  return rig.use(`${label} from ${classOf(source)} to ${classOf(target)}`, () =>
    rig.canvas.mutate('invokeSingleClickOnTwoDiagramElementsTool', {toolId: id, variables: [], ...ends, ...ORIGIN}),
  )
}

async function reconnect(rig, {targetObjectId, descriptionId}, side, nodes) {
  const {canvas} = rig
  await canvas.refresh()
  const edge = canvas
    .edges()
    .find((one) => one.targetObjectId === targetObjectId && one.descriptionId === descriptionId)
  const end = nodes.find(({id}) => id === edge?.[`${side}Id`])
  const isOther = (node) => classOf(node) === classOf(end) && ![edge.sourceId, edge.targetId].includes(node.id)
  const other = end && nodes.find(isOther)
  if (!other) return
  const input = {edgeId: edge.id, newEdgeEndId: other.id, reconnectEdgeKind: side.toUpperCase()}
  await rig.use(`reconnecting the ${side} of ${classOf(edge)}`, () =>
    canvas.mutate('reconnectEdge', {...input, targetPositionX: 0, targetPositionY: 0}),
  )
}

/** Draws each kind of edge from and to each kind of node. Then it relabels, reconnects and deletes each kind of edge. */
function edges(setting, view) {
  return onRig(setting, view, async (rig) => {
    const {canvas} = rig
    const nodes = visible(canvas.nodes())
    for (const source of kindsOn(rig)) {
      for (const target of oneOfEach(nodes.filter((node) => node.targetObjectId !== source.targetObjectId))) {
        for (const tool of (await edgeTools(rig, source, target)).filter((one) => !isNesting(one))) {
          const key = `${view} ${tool.label}`
          if (isFirst(setting, `${key} from ${classOf(source)}`, `${key} to ${classOf(target)}`))
            await useEdgeTool(rig, tool, source, target)
        }
      }
    }
    return async () => {
      for (const edge of oneOfEach(visible(canvas.edges()))) {
        const labelId = labelOf(edge)?.id
        if (labelId)
          await rig.use(`a label on ${classOf(edge)}`, () =>
            canvas.mutate('editLabel', {labelId, newText: `line${setting.uses.length}`}),
          )
        for (const side of ['target', 'source']) await reconnect(rig, edge, side, nodes)
      }
      await canvas.refresh()
      await rig.checkCopy()
      for (const edge of oneOfEach(visible(canvas.edges()))) await (await usePalette(rig, edge))()
    }
  })
}

function labels(setting, view) {
  return onRig(setting, view, async (rig) => {
    for (const [at, node] of kindsOn(rig).filter(labelOf).entries()) {
      for (const text of LABELS.filter((one) => isFirst(setting, `${one} ${classOf(node)}`))) {
        const newText = text.replace(/renamed|words/, `$&${at}`)
        await rig.use(`the label ${text} on ${classOf(node)}`, () =>
          rig.canvas.mutate('editLabel', {labelId: labelOf(node).id, newText}),
        )
      }
    }
  })
}

/** Drops each kind of node somewhere, and something on each kind of compartment that takes one. */
function moves(setting, view) {
  return onRig(setting, view, async (rig) => {
    const {canvas} = rig
    const entries = await canvas.describe('dropNodeCompatibility { droppedNodeDescriptionId droppableOnNodeTypes }')
    const takers = new Map(entries.map((one) => [one.droppedNodeDescriptionId, one.droppableOnNodeTypes]))
    const nextDrop = () => {
      const nodes = canvas.nodes()
      for (const node of visible(nodes)) {
        const inner = canvas.nodes([node]).map(({targetObjectId}) => targetObjectId)
        const target = nodes
          .filter((one) => takers.get(node.descriptionId)?.includes(one.descriptionId))
          .filter(({targetObjectId}) => !inner.includes(targetObjectId))
          .find((one) => isFirst(setting, `${view} drop ${classOf(node)}`, `drop on ${labelOf(one)?.text}`))
        if (target) return {node, target}
      }
    }
    for (let drop; (drop = nextDrop()); await canvas.refresh()) {
      const {node, target} = drop
      const input = {droppedElementIds: [node.id], targetElementId: target.id, dropPositions: [{x: 0, y: 0}]}
      const name = `dropping ${classOf(node)} on "${labelOf(target)?.text}" of ${classOf(target)}`
      await rig.use(name, () => canvas.mutate('dropNodes', input))
    }
  })
}

/** The edge tools that move one element into another. */
function nestings(setting, view) {
  return onRig(setting, view, async (rig) => {
    const nodes = visible(rig.canvas.content.nodes)
    const moved = new Set()
    for (const source of nodes) {
      for (const target of nodes.filter((node) => node !== source)) {
        if (moved.has(source) || moved.has(target)) continue
        const tool = (await edgeTools(rig, source, target)).find((one) => isNesting(one) && isFirst(setting, one.label))
        if (!tool) continue
        await useEdgeTool(rig, tool, source, target)
        moved.add(/^Become/.test(tool.label) ? source : target)
      }
    }
  })
}

async function explorer(setting) {
  for (const owner of ['Mill', 'Mill::house::hopper', 'Mill::work', 'Mill::running', 'Mill::fine']) {
    await onRig(setting, undefined, async (rig) => {
      const {id: objectId, type} = rig.named().get(owner)
      for (const {id, label} of await ask(
        rig.project,
        'childCreationDescriptions(containerId: $objectId) { id label }',
        {objectId},
      ))
        await rig.use(
          `a new ${label} in ${type}`,
          () => mutate(rig.project, 'createChild', {objectId, childCreationDescriptionId: id}),
          true,
        )
    })
  }
  await onRig(setting, undefined, async (rig) => {
    const {project} = rig
    const names = ['Mill::sack', 'Mill::house::stone', 'Mill::work::grind', 'Mill::running::still', 'Mill::bound']
    for (const {id, type, owner} of names.map((name) => rig.named().get(name))) {
      const copying = {duplicateContent: true, copyOutgoingReferences: true, updateIncomingReferences: false}
      const input = {
        objectId: id,
        containerId: owner.owner.id,
        containmentFeatureName: `membership:${owner.type}`,
        ...copying,
      }
      await rig.use(`duplicating ${type}`, () => mutate(project, 'duplicateObject', input), true)
      await rig.use(
        `an expression in ${type}`,
        () => mutate(project, 'createExpression', {parentElementId: id, expressionText: 'speed > 1'}),
        true,
      )
      const opened = [...rig.objects.keys(), (await project.snapshot()).documents[0].id]
      const representationId = (await project.explorerAddress()).replace('expandedIds=[', `expandedIds=[${opened},`)
      const drop = {
        representationId,
        droppedElementIds: [id],
        targetElementId: rig.named().get('Mill::Wheel').id,
        index: 0,
      }
      await rig.use(`moving ${type} in the explorer`, () => mutate(project, 'dropTreeItem', drop))
    }
  })
}

function table(setting) {
  return onRig(setting, 'Requirements Table View', async (rig) => {
    const {canvas} = rig
    const tableId = canvas.content.id
    for (const {id, label} of await canvas.describe('toolMenuEntries(tableId: $tableId) { id label }', {tableId}))
      await rig.use(`${label} in a table`, () => canvas.mutate('invokeToolMenuEntry', {tableId, menuEntryId: id}))
    await canvas.refresh()
    const [{id: rowId, cells}] = canvas.content.lines
    for (const [at, cell] of cells.filter((one) => /^Text/.test(one.__typename)).entries()) {
      for (const newValue of [`value${at}`, 'a/*/b'])
        await rig.use(`${newValue} in a cell`, () =>
          canvas.mutate(`edit${cell.__typename}`, {tableId, cellId: cell.id, newValue}),
        )
    }
    const entries = await canvas.describe('rowContextMenuEntries(tableId: $tableId, rowId: $rowId) { id label }', {
      tableId,
      rowId,
    })
    for (const {id, label} of entries.toSorted((a, b) => /^Delete/.test(a.label) - /^Delete/.test(b.label))) {
      await canvas.refresh()
      const input = {tableId, rowId: canvas.content.lines[0].id, menuEntryId: id}
      await rig.use(`${label} on a row`, () => canvas.mutate('invokeRowContextMenuEntry', input))
    }
  })
}

const inEachView = (part) => async (setting) => {
  for (const view of Object.keys(VIEWS)) await part(setting, view)
}

module.exports = {
  PARTS: {
    edges: inEachView(edges),
    labels: inEachView(labels),
    moves: inEachView(moves),
    nestings: inEachView(nestings),
    explorer,
    table,
    palettes: inEachView(palettes),
  },
}
