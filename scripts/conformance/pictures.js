// Draws every state machine, action with steps and part with connections in the reference models, and judges each picture.
// What a picture should hold is counted here, with no code of the pictures.
const {mkdirSync, writeFileSync} = require('node:fs')
const path = require('node:path')
const {ModelVersion} = require('../../dist/analysis/model-version')
const {laidOut} = require('../../dist/diagram/layout/figures')
const {pictureOfElement} = require('../../dist/diagram/meaning/pictures')
const {figureSvg} = require('../../dist/diagram/svg/svg')
const {allMembers, membersOf, subjectOf} = require('../../dist/model/members')
const {isA} = require('../../dist/model/metamodel')
const {faultsOf} = require('../../test/support/picture-faults')
const {projects} = require('./corpus')

const isRelation = (one) => isA(one, 'Connector') || one.type === 'TransitionUsage'
const isStep = (one) => isA(one, 'ActionUsage') && !isRelation(one) && !one.attributes.direction
const isPart = (one) =>
  isA(one, 'ItemUsage') && one.type !== 'MetadataUsage' && !isRelation(one) && !one.attributes.direction
const isWire = (one) => isRelation(one) && one.type !== 'SuccessionAsUsage' && one.type !== 'TransitionUsage'
const members = (one) => membersOf(one).map(subjectOf)
const isAny = (one, ...types) => !isRelation(one) && types.some((type) => isA(one, type))

/** The branches of an `if` and the body of a loop are not members, but their steps count. */
const blocks = (one) =>
  /^(If|WhileLoop|ForLoop)ActionUsage$/.test(one.type)
    ? one.relationships
        .flatMap(({type, elements}) => (type === 'ParameterMembership' ? elements : []))
        .filter((block) => isA(block, 'ActionUsage'))
    : []

function stepsIn(owner) {
  const isBareEntry = (one) =>
    one.owner.type === 'StateSubactionMembership' && !one.attributes.declaredName && one.relationships.length === 0
  const own = members(owner).filter((one) => isRelation(one) || (isStep(one) && !isBareEntry(one)))
  return [...own, ...[...own, ...blocks(owner)].flatMap(stepsIn)]
}

function partsIn(owner) {
  const own = members(owner).filter(
    (one) => isWire(one) || isPart(one) || (isA(one, 'PortUsage') && !isRelation(owner)),
  )
  return [...own, ...own.flatMap(partsIn)]
}

/** Nothing for an element that is none of the three. */
function expectedIn(element) {
  const own = members(element)
  if (isAny(element, 'StateUsage', 'StateDefinition'))
    return own.some((one) => isA(one, 'StateUsage')) && stepsIn(element)
  if (isAny(element, 'ActionUsage', 'ActionDefinition')) return own.some(isStep) && stepsIn(element)
  return isAny(element, 'PartUsage', 'PartDefinition') && own.some(isWire) && partsIn(element)
}

/** A connection of more than two ends is one dot, with a line to each. */
function timesDrawn(element, {nodes, edges}) {
  const asNodes = nodes.filter((node) => node.element === element && node.role !== 'compartment').length
  return asNodes || edges.filter((edge) => edge.element === element).length
}

/** With `output`, the pictures are written into that folder. */
async function judgePictures(library, output) {
  const [accounted, drawn, tidy] = [0, 0, 0].map(() => ({total: 0, misses: []}))
  const count = (figure, isGood, miss) => {
    figure.total++
    if (!isGood) figure.misses.push(miss)
  }
  if (output) mkdirSync(output, {recursive: true})
  for (const {texts} of projects()) {
    const {roots, terms} = ModelVersion.of(new Map(texts), library.roots)
    for (const element of [...roots.values()].flatMap((root) => allMembers(root).map(subjectOf))) {
      const expected = expectedIn(element)
      if (!expected) continue
      const {shown, leftOut} = pictureOfElement(element, terms)
      for (const one of expected) {
        const [times, named] = [timesDrawn(one, shown), leftOut.find((left) => left.element === one)]
        count(accounted, times + Number(!!named) === 1, `${terms.of(one)} is ${times} times in ${shown.view}`)
        count(drawn, times > 0, `${terms.of(one)}: ${named?.reason}`)
      }
      const figure = await laidOut(shown)
      const faults = faultsOf(figure)
      count(tidy, faults.length === 0, `${shown.view}: ${faults.slice(0, 2).join('; ')}`)
      if (output)
        writeFileSync(path.join(output, `${shown.view.replace(/\W+/g, '_').slice(-120)}.svg`), figureSvg(figure))
    }
  }
  return {accounted, drawn, tidy}
}

module.exports = {judgePictures}
