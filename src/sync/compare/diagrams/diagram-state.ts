/** One diagram and its file. Every arrangement in it has the names of the stored model. */
import type {Arrangement, Aspect} from '../../../diagram/file/arrangement'
import type {DiagramFile} from '../../../diagram/file/file'
import type {Renaming} from '../../../diagram/file/renaming'
import type {Element} from '../../../model/element'
import type {StoredLog} from '../../../syson/patch/diagram-log'
import type {Page} from '../../../syson/project/ledger-page'
import type {DiagramRecord} from '../../../workspace/diagram-record'
import type {Why} from '../../decide/reasons'
import type {Reading} from './reading'

export interface LocalDiagram extends Arrangement {
  path: string
  text: string
  /** The file as it is written. */
  written: DiagramFile
  /** From the stored model's names to those of the working files, where the file has those already. */
  ahead: Renaming
}

export interface Recorded {
  stored: DiagramRecord
  base: Arrangement | undefined
  /** Whether SysON drew this item then. */
  had: (key: string) => boolean
}

export interface Sides {
  view: string
  /** The view in the stored model. */
  owner: Element | undefined
  /** Where its file is, or belongs. */
  path: string
  local?: LocalDiagram
  remote?: Reading
  recorded?: Recorded
  log?: StoredLog
  /** What its file has and SysON lacks was not taken off by a colleague. See `hasLostInside`. */
  hasLostInside?: boolean
  /** Every path that its file is known to have had. */
  paths: string[]
  /** Its page of the ledger, which has no event if the server has none. */
  page: Page
}

export interface Verdicts {
  /** What a push is to write to SysON, and a pull to the file. Where only one side is there, it is `EXISTENCE`. */
  outgoing: Aspect[]
  incoming: Aspect[]
  /** Those incoming aspects that were changed here too. */
  contested: Aspect[]
  /** Those outgoing aspects that take back what this clone pushed from another branch. */
  takenBack: Aspect[]
  why: Why[]
}

export type DiagramState = Sides & Verdicts

export interface DiagramChange {
  /** The view's qualified name. */
  view: string
  change: 'added' | 'removed' | 'modified' | 'rearranged'
  file: string
}
