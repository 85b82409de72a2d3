// One project with the sample in it, a folder that follows it, and the three checks.
const {mkdtempSync, readFileSync, writeFileSync} = require('node:fs')
const path = require('node:path')
const {diffLines} = require('diff')
const {init, openLink, push} = require('../../dist')
const {subtrees} = require('../../dist/model/element')
const {allMembers, subjectOf} = require('../../dist/model/members')
const {namePath, nameOf} = require('../../dist/model/names')
const {compare} = require('../../dist/sync/compare/compare')
const {pullFrom} = require('../../dist/sync/pull/pull')
const {discard} = require('../../dist/syson/client/events')
const {rootsOf} = require('../../dist/syson/project/project-zip')
const {parse} = require('../../dist/sysml/syntax/parse')
const {Canvas, classOf, labelOf} = require('./canvas')

const SAMPLE = readFileSync(path.join(__dirname, 'sample.sysml'), 'utf8')
const FILE = 'mill.sysml'
/** How a statement without a name gets one, and a flow a payload as well. */
const NAMINGS = [
  [/^(\s*)connect /, '$1connection NAME connect '],
  [/^(\s*)allocate /, '$1allocation NAME allocate '],
  [/^(\s*)bind /, '$1binding NAME bind '],
  [/^(\s*)first (?=.* then )/, '$1succession NAME first '],
  [/^(\s*)transition first /, '$1transition NAME first '],
  [/^(\s*)interface (?=\S+ to )/, '$1interface NAME connect '],
  [/^(\s*)flow (?=\S+ to )/, '$1flow NAME of Grain from '],
  [/^(\s*)dependency (?=\S+ to )/, '$1dependency NAME from '],
]

class Rig {
  warnings = []
  /** The use that made each object, by the object's ID. */
  makers = new Map()

  static async start(setting, text = SAMPLE) {
    const rig = new Rig()
    const cwd = mkdtempSync(path.join(setting.scratch, 'folder-'))
    Object.assign(rig, {setting, file: path.join(cwd, FILE)})
    const options = {cwd, url: setting.url, env: {...process.env, SYSON_CACHE_DIR: path.join(setting.scratch, 'cache')}}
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

  /** Pulls, and keeps the model that was read for it. */
  async read() {
    const comparison = await compare(this.link)
    const {result} = await pullFrom(this.link, comparison, {listChanges: false})
    this.roots = rootsOf(comparison.snapshot.documents)
    this.objects = new Map(subtrees(this.roots).map((one) => [one.id, one]))
    return result
  }

  named() {
    const subjects = this.roots.flatMap((root) => allMembers(root)).map(subjectOf)
    return new Map(
      subjects.filter((one) => nameOf(one) && one.type !== 'Membership').map((one) => [namePath(one).join('::'), one]),
    )
  }

  /** Makes a view in `owner` that shows these elements. */
  async draw(owner, kind, names) {
    const elements = this.named()
    this.kind = kind
    this.canvas = await Canvas.create(this.project, elements.get(owner).id, kind)
    const objectIds = names.map((name) => elements.get(name).id)
    if (names.length > 0)
      await this.canvas.mutate('dropOnDiagram', {objectIds, startingPositionX: 0, startingPositionY: 0})
    await this.canvas.refresh()
    await this.read()
  }

  /** Makes one use of a tool, and checks what a pull writes for it. `adds` says that the tool only adds. */
  async use(name, work, adds = false) {
    const use = {name, warnings: [], faults: []}
    const [before, known] = [this.text(), this.objects]
    const {refusal} = await work()
    if (refusal !== undefined) return this.setting.uses.push({...use, refusal})
    this.setting.uses.push(use)
    await this.project.untilSaved()
    const old = new Set(this.warnings)
    const {conflicts} = await this.read()
    for (const id of this.objects.keys()) if (!known.has(id)) this.makers.set(id, use)
    use.warnings = [...new Set(this.warnings)].filter((one) => !old.has(one))
    const text = (use.text = this.text())
    const isNew = (one) => !known.has(one.elements[0]?.id ?? one.id)
    const gainsMember = this.roots.flatMap((root) => allMembers(root)).some(isNew)
    if (conflicts.length > 0 || parse(text).problems.length > 0) use.faults.push('the text is not valid')
    // The same warning for a second element reads the same.
    if (gainsMember && text === before && this.warnings.length === 0) use.faults.push('a new member is not in the text')
    const words = (value) => value.match(/\/\/.*|\w+/g) ?? []
    const parts = diffLines(before, text)
    const added = new Set(parts.flatMap((part) => (part.added ? words(part.value) : [])))
    const lost = parts.flatMap((part) => (part.removed ? words(part.value) : [])).filter((word) => !added.has(word))
    if (lost.some((word) => adds || word.startsWith('//'))) use.faults.push(`the text lost ${lost.join(' ')}`)
    this.last = use
  }

  /** Puts a fault on the use that made an object, or else on the latest. */
  blame(id, fault) {
    ;(this.makers.get(id) ?? this.last)?.faults.push(fault)
  }

  /** What a diagram has, hidden or not, each in words that hold in any project. */
  static shown(canvas) {
    const items = [...canvas.nodes(), ...canvas.edges()]
    const said = (item) => (item ? `${classOf(item)} "${labelOf(item)?.text.replace(/\s+/g, ' ').trim() ?? ''}"` : '')
    const end = (id) => said(items.find((item) => item.id === id))
    return items.map((item) => ({
      ...item,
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
    const there = new Set(Rig.shown(copy.canvas).map(({words}) => words))
    for (const {words, state, targetObjectId} of Rig.shown(this.canvas))
      if (state !== 'Hidden' && !there.has(words)) this.blame(targetObjectId, `a copy lacks ${words}`)
    await copy.end()
  }

  /** Renames or names in the text all that the tools have made. Every object, node and edge must stay. */
  async checkEdit() {
    const given = new Set(SAMPLE.match(/\w+/g))
    const names = new Set([...this.makers.keys()].flatMap((id) => this.objects.get(id)?.attributes.declaredName ?? []))
    const renamed = this.text().replace(/\b\w+\d\b/g, (word) =>
      names.has(word) && !given.has(word) ? `${word}b` : word,
    )
    const named = (line, at) =>
      NAMINGS.reduce((so, [from, to]) => so.replace(from, to.replace('NAME', `named${at}`)), line)
    writeFileSync(this.file, renamed.split('\n').map(named).join('\n'))
    await this.canvas?.refresh()
    const [objects, shown] = [this.objects, this.canvas ? Rig.shown(this.canvas) : []]
    await push(this.link).catch((error) =>
      this.blame('', `the edit was refused: ${error.message} ${error.diagnostics[0]?.message}`),
    )
    await this.read()
    await this.canvas?.refresh()
    for (const [id, {type, elementId}] of objects)
      if (this.objects.get(id)?.elementId !== elementId) this.blame(id, `an edit replaced its ${type}`)
    const kept = new Set(this.canvas ? Rig.shown(this.canvas).map(({id}) => id) : [])
    for (const {id, state, words, targetObjectId} of shown)
      if (state !== 'Hidden' && !kept.has(id)) this.blame(targetObjectId, `an edit removed ${words}`)
  }

  async end() {
    this.canvas?.close()
    await discard(this.project)
  }
}

module.exports = {Rig}
