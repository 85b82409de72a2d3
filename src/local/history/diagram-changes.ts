/** What one commit changed in diagram files. Names that only follow a rename in the text are no change. */
import {differences, valueAt, type Arrangement} from '../../diagram/file/arrangement'
import {tryDiagramFile} from '../../diagram/file/file'
import {addressOf, shortened} from '../../diagram/file/keys'
import {renamed, termsOf} from '../../diagram/file/renaming'
import type {DescribedChange, Detail} from '../../reports/review/report'
import type {Step} from './step'

const PROPERTY_WORDS: Record<string, string | undefined> = {at: 'place'}

/** The old arrangement under the new names: those that the text has got in this step, or that the file shows to have changed. */
function underNewNames(old: Arrangement, now: Arrangement | undefined, step: Step): Arrangement {
  const {before, after, matching} = step.compared()
  const [oldTerms, newTerms] = [termsOf(old), now ? termsOf(now) : new Set<string>()]
  const lineOf = ({items}: Arrangement, term: string): string => JSON.stringify(items.get(`node ${term}`)?.at)
  const renaming = [...oldTerms].flatMap((term): [string, string][] => {
    if (newTerms.has(term)) return []
    const element = before.terms.find(term)
    const successor = element && matching.after(element)
    // The file may follow a rename some commits later. The box is then still in its place.
    const inPlace = [...newTerms].find(
      (other) => !oldTerms.has(other) && now && lineOf(old, term) && lineOf(old, term) === lineOf(now, other),
    )
    const next = successor ? after.terms.of(successor) : inPlace
    return next === undefined ? [] : [[term, next]]
  })
  return renamed(old, new Map(renaming))
}

export function diagramChanges(step: Step): DescribedChange[] {
  const olds = step.diagrams.flatMap(({path, before, after}) => {
    const file = tryDiagramFile(before)
    return file ? {path, file: underNewNames(file, tryDiagramFile(after), step)} : []
  })
  const news = step.diagrams.flatMap(({path, after}) =>
    [tryDiagramFile(after) ?? []].flat().map((file) => ({path, file})),
  )
  const changeOf = (
    change: DescribedChange['change'],
    path: string,
    {view}: Arrangement,
    details: Detail[] = [],
  ): DescribedChange => ({change, kind: 'diagram', name: view, file: path, line: 1, package: '', details, text: {}})
  const changes = news.flatMap(({path, file}) => {
    const at = [olds.findIndex((old) => old.path === path), olds.findIndex((old) => old.file.view === file.view)].find(
      (index) => index >= 0,
    )
    const [old] = at === undefined ? [] : olds.splice(at, 1)
    if (!old) return changeOf('added', path, file)
    const details = differences(old.file, file)
      .map((aspect) => ({
        aspect: `${PROPERTY_WORDS[aspect.name] ?? aspect.name} of ${addressOf(shortened(aspect.key)) || 'the diagram'}`,
        before: valueAt(old.file, aspect) ?? 'no',
        after: valueAt(file, aspect) ?? 'no',
      }))
      .map((detail) => ({...detail, before: detail.before || 'yes', after: detail.after || 'yes'}))
    return details.length > 0 ? changeOf('modified', path, file, details) : []
  })
  return [...changes, ...olds.map(({path, file}) => changeOf('removed', path, file))]
}
