/** The grammar of comments, documentation, textual representations and metadata. */
import {createElement, setAttribute, type Element} from '../../model/element'
import {isA} from '../../model/metamodel'
import type {Cursor} from './cursor'
import {parseIdentification} from './declarations'
import {parsePath} from './expressions'
import type {StatementParser} from './parser'
import {createUsage, own, relate} from './shapes'
import {createStatement} from './tree'

/** An import, alias or dependency is no namespace, so it holds what annotates it directly. */
export function annotatingMembership(owner: Element): string {
  return isA(owner, 'Namespace') ? 'OwningMembership' : 'Annotation'
}

function parseAbout(cursor: Cursor, element: Element): void {
  if (!cursor.accept('about')) return
  do relate(element, 'Annotation', [cursor.qualifiedName()])
  while (cursor.accept(','))
}

export function atComment(cursor: Cursor): boolean {
  return !!cursor.pendingComment() || ['comment', 'doc', 'rep', 'language', 'locale'].includes(cursor.peek().text)
}

export function parseComment({cursor, statement}: StatementParser): Element {
  // Whatever follows the comment text belongs to the next statement.
  const goesOn = (): boolean => !cursor.pendingComment()
  const keyword = goesOn() ? cursor.acceptAny(['comment', 'doc', 'rep']) : undefined
  const isText = keyword === 'rep' || (goesOn() && !keyword && cursor.at('language'))
  const element = createElement(isText ? 'TextualRepresentation' : keyword === 'doc' ? 'Documentation' : 'Comment')
  if (keyword && goesOn()) parseIdentification(cursor, element, statement)
  if (keyword === 'comment' && goesOn()) parseAbout(cursor, element)
  if (isText) {
    cursor.expect('language')
    setAttribute(element, 'language', cursor.string())
  } else if (goesOn() && cursor.accept('locale')) setAttribute(element, 'locale', cursor.string())
  setAttribute(element, 'body', cursor.commentBody())
  return element
}

/** Any `#M` prefixes. They are noted in the statement, and `attachTags` adds them to its element. */
export function parseTags({cursor, statement}: StatementParser): void {
  while (cursor.at('#')) {
    const {start} = cursor.next()
    const metadata = cursor.language === 'kerml' ? createElement('MetadataFeature') : createUsage('MetadataUsage')
    relate(metadata, 'FeatureTyping', parsePath(cursor))
    const member = own(createElement('Namespace'), 'OwningMembership', metadata).owner
    statement.tags = [...statement.tags, createStatement(start, cursor.end, member)]
  }
}

export function attachTags({statement}: StatementParser, element: Element): void {
  for (const tag of statement.tags) {
    tag.member = own(element, annotatingMembership(element), tag.member!.elements[0]!).owner
  }
}

/** What follows `@` or `metadata`. */
export function parseMetadata({cursor, statement}: StatementParser, metadata: Element): void {
  const separators = [':', 'defined by', 'typed by']
  const afterName = cursor.atName() && !cursor.at('typed by') ? 1 : 0
  if (cursor.at('<') || separators.some((separator) => cursor.at(separator, afterName))) {
    if (!cursor.at('typed by')) parseIdentification(cursor, metadata, statement)
    if (!cursor.acceptAny(separators)) cursor.fail("':'")
  }
  relate(metadata, 'FeatureTyping', parsePath(cursor))
  parseAbout(cursor, metadata)
}
