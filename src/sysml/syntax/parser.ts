import type {Element} from '../../model/element'
import type {Cursor} from './cursor'
import type {Body, Statement} from './tree'

/** What the rules of the grammar share. */
export interface Parser {
  cursor: Cursor
  /** Parses `{ … }` into `owner`. The rules reach it through here, because bodies and rules contain each other. */
  braces: (owner: Element) => Body
}

/** A parser at work on one statement. */
export interface StatementParser extends Parser {
  statement: Statement
  /** The element in whose body the statement stands. */
  owner: Element
}
