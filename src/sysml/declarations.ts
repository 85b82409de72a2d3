/** A text's declarations as plain data, for the public API. */
import type {Diagnostic} from '../errors'
import {subjectOf} from '../model/members'
import {nameOf} from '../model/names'
import {kindOf} from './describe'
import {syntaxDiagnostics} from './diagnostics'
import {parseFile} from './syntax/parse'
import type {Body} from './syntax/tree'

export interface Declaration {
  /** The keyword, such as `part def`. */
  kind: string
  name?: string
  /** The offsets of its statement in the text. */
  start: number
  end: number
  members: Declaration[]
}

function declarationsIn(body: Body | undefined): Declaration[] {
  return (body?.statements ?? []).flatMap(({member, start, end, body: inner}) =>
    member
      ? {kind: kindOf(subjectOf(member)), name: nameOf(subjectOf(member)), start, end, members: declarationsIn(inner)}
      : [],
  )
}

/** It never throws: an invalid statement is left out, and named in `diagnostics`. */
export function parseDeclarations(text: string, file = ''): {declarations: Declaration[]; diagnostics: Diagnostic[]} {
  const tree = parseFile(file, text)
  return {declarations: declarationsIn(tree.body), diagnostics: syntaxDiagnostics(file, tree)}
}
