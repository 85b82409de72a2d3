/** Checks the diagram files against the text, and the pictures of views, with no server. */
import {readableTexts, ModelVersion} from '../analysis/model-version'
import {VIEW} from '../diagram/file/arrangement'
import {readOrWarn, tryDiagramFile} from '../diagram/file/file'
import {isWithin, segmentsOf, termsIn} from '../diagram/file/keys'
import type {LeftOut} from '../diagram/meaning/drawing'
import {endsOf} from '../diagram/meaning/ends'
import {pictureOfView, shortfallsOf, type Picture} from '../diagram/meaning/pictures'
import {exposedTargets} from '../diagram/scene/exposure'
import {viewsIn} from '../diagram/scene/shown'
import {withStandIns} from '../diagram/scene/stand-ins'
import type {Diagnostic} from '../errors'
import type {Element} from '../model/element'
import {hasStandardLibrary} from '../sysml/compile/library-texts'

export function checkDiagramFiles(
  {diagrams, terms, library}: ModelVersion,
  renamed: ReadonlySet<string> = new Set(),
): Diagnostic[] {
  const hasLibrary = hasStandardLibrary(library)
  // Without the library, a name that starts outside the model may be one of its own.
  const isLost = (term: string): boolean =>
    !terms.find(term) && !renamed.has(term) && (hasLibrary || !!terms.find(segmentsOf(term)[0] ?? ''))
  return [...diagrams].flatMap(([path, text]) => {
    const file = readOrWarn(path, text)
    if (!('items' in file)) return file
    const told: string[] = []
    return [...file.lines].flatMap(([key, line]): Diagnostic[] => {
      const term =
        key === VIEW ? [file.view].find((view) => !terms.find(view) && !renamed.has(view)) : termsIn(key).find(isLost)
      if (term === undefined || told.some((outer) => isWithin(term, outer))) return []
      told.push(term)
      const message = `${term} is not in the model; delete ${key === VIEW ? 'this file' : 'its lines'} unless it is to come back`
      const source = typeof text === 'string' ? text.split('\n')[line - 1] : undefined
      return [{severity: 'warning', code: 'diagram', message, file: path, line, column: 1, source}]
    })
  })
}

export function pictureWarnings({locator}: ModelVersion, subject: Element, picture: Picture): Diagnostic[] {
  const place = locator.placeOf(subject)
  return shortfallsOf(subject, picture).map((message) => ({severity: 'warning', code: 'picture', message, ...place}))
}

/** The views that have no diagram file. A name that finds nothing has a finding of its own. */
function viewsToCheck({terms, diagrams}: ModelVersion): Element[] {
  const files = [...readableTexts(diagrams).values()].flatMap((text) => tryDiagramFile(text) ?? [])
  return viewsIn(terms, files).flatMap(({view, file}) => (!file && exposedTargets(view).length > 0 ? view : []))
}

export function checkPictures(model: ModelVersion): Diagnostic[] {
  const hasLibrary = hasStandardLibrary(model.library)
  if (viewsToCheck(model).length === 0) return []
  // The kind of a view comes from the library. Without that, an end that is not found may be one of the library's.
  const drawn = hasLibrary ? model : ModelVersion.of(model.texts, withStandIns([...model.library]), model.diagrams)
  const isSure = ({element}: LeftOut): boolean =>
    hasLibrary || endsOf(element).every((end) => end.every(({target}) => target))
  return viewsToCheck(drawn).flatMap((view) => {
    const {shown, leftOut} = pictureOfView(view, drawn.terms, undefined)
    return pictureWarnings(drawn, view, {shown, leftOut: leftOut.filter(isSure)})
  })
}
