/** One version of a model, compiled, with the indexes that questions about it need. Each is built when first used. */
import {Terms} from '../diagram/file/terms'
import type {SyncError} from '../errors'
import type {Element} from '../model/element'
import {memberOf} from '../model/members'
import {compile, type Compilation, type PathOf} from '../sysml/compile/compile'
import {Locator} from '../sysml/diagnostics'
import {indentAt, reindent} from '../sysml/syntax/chunks'
import type {ColumnSettings} from './requirement-fields'
import {Requirements} from './requirements'
import {Usages} from './usages'

/** By path: the text of each diagram file, or why it cannot be read. */
export type DiagramTexts = ReadonlyMap<string, string | SyncError>

export class ModelVersion {
  /** By the key of each file, which is its path unless `pathOf` says otherwise. */
  readonly roots: ReadonlyMap<string, Element>
  readonly locator: Locator
  readonly terms: Terms
  private readonly indexes: {usages?: Usages; requirements?: Requirements} = {}

  constructor(
    readonly compilation: Compilation,
    readonly library: readonly Element[],
    readonly diagrams: DiagramTexts = new Map(),
    private readonly pathOf?: PathOf,
    readonly columnSettings: ColumnSettings = {},
  ) {
    this.roots = new Map([...compilation.trees].map(([key, {root}]) => [key, root]))
    this.locator = new Locator(compilation, pathOf)
    this.terms = new Terms([...this.roots.values()], library)
  }

  /** `texts` are by path. */
  static of(texts: ReadonlyMap<string, string>, library: readonly Element[], diagrams?: DiagramTexts): ModelVersion {
    return new ModelVersion(compile(texts, library), library, diagrams)
  }

  /** The same model, read with these places for the values of its requirements. */
  withColumns(settings: ColumnSettings = {}): ModelVersion {
    return new ModelVersion(this.compilation, this.library, this.diagrams, this.pathOf, settings)
  }

  get texts(): Map<string, string> {
    return new Map([...this.compilation.trees].map(([key, {text}]) => [key, text]))
  }

  get usages(): Usages {
    return (this.indexes.usages ??= new Usages([...this.roots.values()]))
  }

  get requirements(): Requirements {
    return (this.indexes.requirements ??= new Requirements(this.usages, this.columnSettings))
  }

  /** The statement that declares an element, with its body, as if it stood at the start of a line. */
  sourceOf(element: Element): string {
    const [text, statement] = [this.textAround(element), this.locator.statementOf(memberOf(element))]
    return statement ? reindent(text.slice(statement.start, statement.end), indentAt(text, statement.start), '') : ''
  }

  /** The text of the file that holds an element. */
  textAround(element: Element): string {
    return this.compilation.trees.get(this.locator.keyOf(element))?.text ?? ''
  }
}

export function readableTexts(diagrams: DiagramTexts): Map<string, string> {
  return new Map([...diagrams].filter((entry): entry is [string, string] => typeof entry[1] === 'string'))
}
