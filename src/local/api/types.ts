/** The types that `loadModel` gives to scripts. They are plain data, and docs/api.md describes them. */
import type {Diagnostic} from '../../errors'

export interface ModelElement {
  /** The keyword, such as `part def` or `attribute`. */
  readonly kind: string
  /** Missing for an element with no name, such as most connections. */
  readonly name?: string
  /** What stands between `<` and `>`. For a requirement, that is its ID. */
  readonly shortName?: string
  /** `find` takes this. An element with no name is described in brackets, as in `Rover::(connection a b)`. */
  readonly qualifiedName: string
  /** The text of its `doc`s, without the margins. Empty if it has none. */
  readonly documentation: string
  /** Qualified names. A name that finds nothing is given as written. */
  readonly types: readonly string[]
  /** Likewise, for what it specializes, subsets, redefines or references. */
  readonly specializations: readonly string[]
  /** The expression after `=`, such as `42 [kg]`. */
  readonly value?: string
  /** What stands between the square brackets, such as `4` or `0..*`. */
  readonly multiplicity?: string
  readonly direction?: 'in' | 'out' | 'inout'
  readonly metadata: readonly Metadata[]
  /** Missing at the top level of a file. It is not enumerable, so an element can be written as JSON. */
  readonly owner?: ModelElement
  /** All that its body declares, in the order of the text. */
  readonly members: readonly ModelElement[]
  /** From the model's folder, with forward slashes. */
  readonly file: string
  readonly line: number
}

export interface Metadata {
  /** The qualified name of its definition. */
  readonly type: string
  /** A string is given without its quotes, and any other value as written. */
  readonly values: Readonly<Record<string, string>>
}

/** One place in the text that names an element. */
export interface ModelReference {
  /** What the statement with that name declares. */
  readonly from: ModelElement
  readonly file: string
  readonly line: number
  readonly column: number
}

/** A definition and its only usage are one requirement. Other elements are given by their qualified names. */
export interface ModelRequirement {
  /** Its short name. Empty if it has none. */
  readonly id: string
  /** Qualified. */
  readonly name: string
  readonly text: string
  /** The type of its subject, or else the subject's name. */
  readonly subject?: string
  /** Each `require` and `assume`, as written. */
  readonly constraints: readonly string[]
  readonly parent?: string
  readonly metadata: readonly Metadata[]
  readonly satisfiedBy: readonly string[]
  readonly verifiedBy: readonly string[]
  readonly derivedFrom: readonly string[]
  readonly refinedBy: readonly string[]
  readonly file: string
  readonly line: number
}

/** An element, or any name that `find` takes. */
export type ElementOrName = ModelElement | string

/** A body to put members into: that of an element, or the top level of a file, which is made if need be. */
export type Destination = ElementOrName | {file: string}

/** Each is SysML text, but for the documentation. `null` takes it away, and what is not given stays. */
export interface ElementChange {
  value?: string | null
  type?: string | null
  multiplicity?: string | null
  documentation?: string | null
  shortName?: string | null
}

/** A missing text is a file that is not there. */
export interface EditedFile {
  readonly path: string
  readonly before?: string
  readonly after?: string
}

/** Steps name elements as the loaded model has them, whatever earlier steps do to them. */
export interface ModelEdit {
  /** Adds whole statements, at the end unless `after` names a member. Their names are read in the edited model. */
  add(to: Destination, text: string, options?: {after?: ElementOrName}): ModelEdit
  change(element: ElementOrName, change: ElementChange): ModelEdit
  rename(element: ElementOrName, name: string): ModelEdit
  move(element: ElementOrName, to: Destination, options?: {after?: ElementOrName}): ModelEdit
  /** Its `expose`, `satisfy`, imports and connections go with it. Anything else that still refers to it is an error. */
  remove(element: ElementOrName): ModelEdit
  /** Writes all the files that change, or none. Load the model again to see the result. */
  save(options?: {dryRun?: boolean}): Promise<EditedFile[]>
}

export interface LoadedModel {
  /** What `check` would report. */
  diagnostics(): Diagnostic[]
  /** By qualified name, short name, or plain name if that is unique. It throws for a name that fits several. */
  find(name: string): ModelElement | undefined
  /** Every element of the model's own files, owners first. */
  elements(): ModelElement[]
  referencesTo(element: ElementOrName): ModelReference[]
  requirements(): ModelRequirement[]
  /** Only for the working tree. */
  edit(): ModelEdit
}
