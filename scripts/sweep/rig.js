// One project with the sample in it, a folder that follows it, and the three checks.
const {mkdtempSync, readFileSync, writeFileSync} = require('node:fs')
const path = require('node:path')
const {diffLines} = require('diff')
const {init, openLink, push} = require('../../dist')
const {subtrees} = require('../../dist/model/element')
const {allMembers, subjectOf} = require('../../dist/model/members')
const {namePath, nameOf} = require('../../dist/model/names')
const {compare} = require('../../dist/sync/compare/compare')
const {pullWith} = require('../../dist/sync/pull/pull')
const {discard} = require('../../dist/syson/project/events')
const {rootsOf} = require('../../dist/syson/project/project-zip')
const {parse} = require('../../dist/sysml/syntax/parse')
const {Canvas, classOf, labelOf} = require('./canvas')
const {withEndsSwapped, withNames, withTypes} = require('./edits')

const SAMPLE = readFileSync(path.join(__dirname, 'sample.sysml'), 'utf8')
const FILE = 'mill.sysml'
/** What the language implies, and only one of SysON's tools and its importer stores, and so shows in a label. */
const IMPLIED = {
  EnumerationDefinition: '«variation»',
  SubjectMembership: /\bin /,
  ActorMembership: /\bin /,
  StakeholderMembership: /\bin /,
  StateSubactionMembership: /\bref /,
}
/** No view exposes these. Only the diagram knows that it shows one. */
const NOTES = ['Comment', 'Documentation', 'TextualRepresentation', 'NamespaceImport']

class Rig {
  warnings = []
  /** The use that made each object, by the object's ID. */
  makers = new Map()

  static async start(setting, text = SAMPLE) {
    const rig = new Rig()
    const cwd = mkdtempSync(path.join(setting.scratch, 'folder-'))
    Object.assign(rig, {setting, file: path.join(cwd, FILE)})
    const options = {cwd, url: setting.url, env: {...process.env, SYSON_CACHE_DIR: path.join(setting.scratch, 'cache')}}
    // The sweep is about what the text alone carries.
    writeFileSync(path.join(cwd, '.sysonrc'), '{"diagrams": false}')
    await init({...options, project: `sweep ${path.basename(cwd)}`, create: true})
    rig.link = await openLink({
      ...options,
      reporter: {progress() {}, warn: (one) => rig.warnings.push(one.message ?? one)},
    })
    rig.project = rig.link.project
    writeFileSync(rig.file, text)
    await push(rig.link)
    await rig.read()
    return rig
  }

  text() {
    return readFileSync(this.file, 'utf8')
  }

  /** Pulls, with the warnings of `status`, and keeps the model that was read for it. */
  async read(prefer) {
    this.warnings = []
    let comparison
    const read = async () => (comparison = await compare(this.link, {tellsAll: true}))
    const {result} = await pullWith(this.link, read, {prefer, listChanges: false})
    this.zip = comparison.snapshot.zip
    this.roots = rootsOf(comparison.snapshot.documents)
    this.objects = new Map(subtrees(this.roots).map((one) => [one.id, one]))
    return result
  }

  subjects() {
    return this.roots.flatMap((root) => allMembers(root)).map(subjectOf)
  }

  named() {
    return new Map(
      this.subjects()
        .filter((one) => nameOf(one) && one.type !== 'Membership')
        .map((one) => [namePath(one).join('::'), one]),
    )
  }

  /** Makes a view in `owner` that shows these elements. */
  async draw(owner, kind, names) {
    const elements = this.named()
    this.kind = kind
    this.canvas = await Canvas.create(this.project, elements.get(owner).id, kind)
    await this.show(names.map((name) => elements.get(name).id))
    await this.read()
  }

  async show(objectIds) {
    if (objectIds.length > 0)
      await this.canvas.mutate('dropOnDiagram', {objectIds, startingPositionX: 0, startingPositionY: 0})
    await this.canvas.refresh()
  }

  /** Makes one use of a tool, and checks what a pull writes for it. `adds` says that the tool only adds. */
  async use(name, work, adds = false) {
    const use = {name, warnings: [], faults: [], gaps: []}
    const [before, known, warned] = [this.text(), this.objects, this.warnings]
    const {refusal} = await work()
    if (refusal !== undefined) return this.setting.uses.push({...use, refusal})
    this.setting.uses.push(use)
    await this.project.untilSaved()
    const {conflicts} = await this.read().catch((error) => {
      // A pull holds back the deletion of most of the model, until the user accepts it.
      if (name.startsWith('Delete') && error.message.includes('that would remove')) return this.read('theirs')
      use.faults.push(`the pull failed: ${error.message}`)
      throw error
    })
    for (const id of this.objects.keys()) if (!known.has(id)) this.makers.set(id, use)
    const made = this.subjects().filter(({id}) => !known.has(id))
    // The warning for a second element without a name reads the same as for the first.
    const count = (list, warning) => list.filter((one) => one === warning).length
    use.warnings = [...new Set(this.warnings)].filter((one) => count(this.warnings, one) > count(warned, one))
    const {text} = Object.assign(use, {text: this.text(), zip: this.zip})
    if (conflicts.length > 0 || parse(text).problems.length > 0) use.faults.push('the text is not valid')
    if (made.length > 0 && text === before) use.gaps.push('a new member is not in the text')
    const words = (value) => value.match(/\/\/.*|\w+/g) ?? []
    const parts = diffLines(before, text)
    const added = new Set(parts.flatMap((part) => (part.added ? words(part.value) : [])))
    // A note on a line of a deleted member goes with it.
    const gone = new Set([...known.values()].flatMap((one) => (this.objects.has(one.id) ? [] : nameOf(one))))
    const lines = parts
      .flatMap((part) => (part.removed ? (part.value.match(/^( *)\S.*\{\n[^]*?^\1\}.*|.+/gm) ?? []) : []))
      .map(words)
    const lost = lines
      .flatMap((line) => (!adds && line.some((word) => gone.has(word)) ? [] : line))
      .filter((word) => !added.has(word))
    if (lost.some((word) => adds || word.startsWith('//'))) use.faults.push(`the text lost ${lost.join(' ')}`)
    this.last = use
  }

  /** The use that made an object, or else the latest. A warning excuses its gaps, and never its faults. */
  makerOf(id) {
    return this.makers.get(id) ?? this.last
  }

  /** What a diagram has, hidden or not, each in words that hold in any project. */
  shown() {
    const items = this.canvas ? [...this.canvas.nodes(), ...this.canvas.edges()] : []
    const said = (item) => {
      if (!item) return ''
      const element = this.objects.get(item.targetObjectId)
      const implied = IMPLIED[element?.type] ?? IMPLIED[element?.owner?.type] ?? ''
      const type = element?.owner?.type === 'StateSubactionMembership' ? 'subaction' : classOf(item)
      return `${type} "${(labelOf(item)?.text ?? '').replace(implied, '').replace(/\s+/g, ' ').trim()}"`
    }
    const end = (id) => said(items.find((item) => item.id === id))
    return items.map((item) => ({
      ...item,
      elementId: this.objects.get(item.targetObjectId)?.elementId,
      words: item.sourceId ? `${said(item)} from ${end(item.sourceId)} to ${end(item.targetId)}` : said(item),
    }))
  }

  /** The text, pushed into an empty project, must give what is visible here. */
  async checkCopy() {
    if (this.canvas?.kind !== 'diagram') return
    await this.canvas.refresh()
    const copy = await Rig.start(this.setting, this.text())
    const [, view] = [...copy.named()].find(([name]) => name.endsWith('::sweep'))
    copy.canvas = await Canvas.create(copy.project, view.id, this.kind)
    await copy.show(copy.subjects().flatMap(({id, type}) => (NOTES.includes(type) ? id : [])))
    const there = new Set(copy.shown().map(({words}) => words))
    // A textual representation cannot be dropped on a diagram, so it is looked for in the model.
    const isKept = ({type, attributes}) =>
      type === 'TextualRepresentation' &&
      copy.subjects().some((one) => one.type === type && one.attributes.body?.trim() === attributes.body?.trim())
    const lacking = this.shown().filter(({words, state}) => state !== 'Hidden' && !there.has(words))
    const ids = new Set(lacking.map(({id}) => id))
    for (const {words, targetObjectId, sourceId, targetId} of lacking) {
      // A missing node takes its edges along, and is the one to blame.
      // The library's `start` and `done` are in no view's text.
      const element = this.objects.get(targetObjectId)
      if (!ids.has(sourceId) && !ids.has(targetId) && element && !isKept(element))
        this.makerOf(targetObjectId).gaps.push(`a copy lacks ${words}`)
    }
    await copy.end()
  }

  /** Edits in the text all that the tools have made. */
  async checkEdits() {
    const given = new Set(SAMPLE.match(/\w+/g))
    const names = [...this.makers.keys()].flatMap((id) => this.objects.get(id)?.attributes.declaredName ?? [])
    const made = new Set(names.filter((name) => !given.has(name)))
    await this.checkEdit(withTypes(withNames(this.text(), made)), () => [...this.objects.values()], 'id')
    // An edge's own ID follows from its ends.
    await this.checkEdit(withEndsSwapped(this.text()), () => this.subjects(), 'elementId')
  }

  /** Each object that `mustStay` lists keeps its `key`, and so does each visible node and edge. */
  async checkEdit(text, mustStay, key) {
    const before = this.text()
    if (text === before) return
    writeFileSync(this.file, text)
    await this.canvas?.refresh()
    const [objects, shown] = [mustStay(), this.shown()]
    const blame = (id, fault) => this.makerOf(id).faults.push(fault)
    await push(this.link).catch((error) => {
      blame('', `the edit was refused: ${error.message} ${error.diagnostics[0]?.message ?? ''}`)
      writeFileSync(this.file, before)
    })
    await this.read()
    await this.canvas?.refresh()
    const stayed = new Map(mustStay().map((one) => [one[key], one.elementId]))
    for (const one of objects)
      if (stayed.get(one[key]) !== one.elementId) blame(one.id, `an edit replaced its ${one.type}`)
    const kept = new Set(this.shown().map((item) => item[key]))
    for (const item of shown)
      if (item.state !== 'Hidden' && !kept.has(item[key])) blame(item.targetObjectId, `an edit removed ${item.words}`)
  }

  async end() {
    this.canvas?.close()
    await discard(this.project)
  }
}

module.exports = {Rig}
