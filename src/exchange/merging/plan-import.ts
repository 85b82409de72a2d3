/** Works out the files that an import leads to. Nothing is written here. */
import {diffLines} from 'diff'
import {planSteps, type EditPlan, type FileEdit} from '../../analysis/edit-plan'
import type {ModelVersion} from '../../analysis/model-version'
import {ID, NAME, TEXT} from '../../analysis/requirement-columns'
import type {Element} from '../../model/element'
import {membersOf, subjectOf} from '../../model/members'
import {isA} from '../../model/metamodel'
import {declaredName, nameOf} from '../../model/names'
import {qualifiedName} from '../../sysml/describe'
import {markConflict} from '../../sysml/merge/conflicts'
import type {RequirementsFile} from '../document'
import {IMPORTED} from '../imported'
import {canonical} from '../keys'
import type {ColumnMap} from '../reading/roles'
import type {ExportedTable} from '../writing/table'
import {Changes, type Memory} from './changes'
import {mergeOwnExport, type Exported} from './own-export'
import {declaredIn, mergeIntoPackage, pairWithPackage, type Target} from './package'

export interface ImportSetting {
  model: ModelVersion
  /** The model's own table. */
  table: ExportedTable
  exported: Exported | undefined
  target: Target
  /** The user has named the target. */
  isTargetChosen: boolean
  map: ColumnMap
  memory: Memory
  allowsDeletion: boolean
  /** What the file's side of a conflict is called. */
  label: string
}

export interface ImportPlan {
  changes: Changes
  files: FileEdit[]
  /** Without the conflicts. Missing if nothing changes. */
  edit?: EditPlan
  chosen: string[]
}

function holdsImport(element: Element): boolean {
  return isA(element, 'Package') && membersOf(element).some((member) => nameOf(subjectOf(member)) === IMPORTED)
}

/** Whether most of the file's rows are among these already, as when a file comes again under another name. */
function isKnownAmong({items}: RequirementsFile, declared: Parameters<typeof pairWithPackage>[1]): boolean {
  const rows = items.filter(({isHeading}) => !isHeading)
  const alike = [...pairWithPackage(rows, declared)].filter(
    ([item, {element, text}]) =>
      (text !== '' && canonical(item?.cells.get(TEXT) ?? '') === canonical(text)) ||
      (declaredName(element) ?? '\n') === item?.cells.get(NAME) ||
      // IDs such as 1, 2 and 3 are in any file.
      (/^\p{L}.*\d/u.test(item?.cells.get(ID) ?? '') && !/^(req|r)\W?\d+$/i.test(item?.cells.get(ID) ?? '')),
  )
  return alike.length * 2 > Math.min(rows.length, declared.length) && alike.length * 10 > rows.length
}

/** Nothing if the rows are the model's own requirements, wherever those are. */
function targetFor(file: RequirementsFile, {model, target, isTargetChosen}: ImportSetting): Target | undefined {
  if (isTargetChosen && (!file.mark || !model.requirements.all.length)) return target
  if (file.mark) return model.requirements.all.length > 0 ? undefined : target
  if (target.existing) return target
  const existing = model.usages.subjects.filter(holdsImport).find((top) => isKnownAmong(file, declaredIn({model}, top)))
  if (existing) return {name: nameOf(existing) ?? '', existing}
  return isKnownAmong(file, model.requirements.all) ? undefined : target
}

function marked(ours: string, theirs: string, label: string): string {
  const [parts, sides] = [diffLines(ours, theirs), {ours: '', theirs: ''}]
  let text = ''
  for (const {value, added, removed} of [...parts, {value: '', added: false, removed: false}]) {
    if (added || removed) sides[added ? 'theirs' : 'ours'] += value
    if (added || removed) continue
    const lines = [sides.ours, sides.theirs].map((side) => side.replace(/\n$/, '') || undefined)
    text +=
      (lines.some(Boolean) ? `${markConflict([undefined, ...lines], {ours: 'local', theirs: label})}\n` : '') + value
    sides.ours = sides.theirs = ''
  }
  return text
}

export function planImport(file: RequirementsFile, setting: ImportSetting): ImportPlan {
  const {model, map} = setting
  const target = targetFor(file, setting)
  const changes = new Changes(model, setting.memory, target?.name ?? '', setting.allowsDeletion)
  if (target) mergeIntoPackage(file, changes, target, map)
  else mergeOwnExport(file, changes, setting.table, setting.exported, map)
  const where = target
    ? `${target.existing ? 'updates' : 'makes'} the package ${target.existing ? qualifiedName(target.existing) : target.name}`
    : 'updates the requirements that the model has'
  const chosen = [...file.chosen, ...(file.mark && !target ? [] : [`It ${where}.`])]
  const edit = changes.steps.length > 0 ? planSteps(model, changes.steps) : undefined
  const files = new Map(edit?.files.map((one) => [one.path, one]))
  if (changes.contestedSteps.length > 0) {
    const [ours, before] = [(edit?.result ?? model).texts, model.texts]
    for (const [path, theirs] of planSteps(model, [...changes.steps, ...changes.contestedSteps]).result.texts)
      if (theirs !== ours.get(path))
        files.set(path, {path, before: before.get(path), after: marked(ours.get(path) ?? '', theirs, setting.label)})
  }
  return {changes, files: [...files.values()], edit, chosen}
}
