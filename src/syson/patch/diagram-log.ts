/** The log of a diagram: an annotation on a document's root that tells other clones what was pushed to the diagram. */
import {z} from 'zod'
import {SyncError} from '../../errors'
import {fieldInAql, writeExpression, writeField, writeRows} from '../client/aql'
import {failure, type Project} from '../project/project'
import type {StoredDocument} from '../project/project-zip'
import {textHash} from '../project/stamp'
import {annotate, APPLIED, STALE} from './patch-program'

const PREFIX = 'diagram-log/'
const VERSION = 1
const ATTEMPTS = 3
const HEAD = /^diagram-log\/(\d+) \S+ /

const logSchema = z.object({
  /** The `elementId` of its view. */
  view: z.string(),
  path: z.string(),
  /** A hash of what the file said at the last push. */
  last: z.string(),
  /** The commits of the file whose changes were sent, newest first. */
  commits: z.array(z.string()),
  /** Hashes of what was asked for and not drawn when it was last opened. */
  undrawn: z.array(z.string()),
  /** A push has begun to make it from its file. */
  isBuilding: z.boolean().optional(),
  /** The push that wrote this also kept the ledger. */
  isNoted: z.boolean().optional(),
})

export type DiagramLog = z.infer<typeof logSchema>

export interface StoredLog extends DiagramLog {
  rootId: string
  head: string
}

export function readLogs(documents: readonly StoredDocument[]): StoredLog[] {
  return documents.flatMap(({root, name, annotations}) =>
    annotations.flatMap((source) => {
      const [head, version] = HEAD.exec(source) ?? []
      if (!root || !head) return []
      if (Number(version) > VERSION)
        throw new SyncError('usage', `A diagram in ${name} was pushed by a newer syson-sync (version ${version}).`, [
          'Upgrade syson-sync, then run this again.',
        ])
      try {
        return {...logSchema.parse(JSON.parse(source.slice(head.length))), rootId: root.id, head}
      } catch {
        return []
      }
    }),
  )
}

const IS_OLD = `a.source <> null and heads.tokenize(';')->exists(h | a.source.startsWith(${fieldInAql('h')}))`

/** Answers `applied`, followed by the IDs of the new logs. */
export const LOG_PROGRAM =
  `if selection->size() <> size.toInteger() then Sequence{'${STALE}'} else ` +
  `let cleared = selection->collect(o | o.eSet('eAnnotations', o.eAnnotations->asSequence()->reject(a | ${IS_OLD}))) in ` +
  `let done = logs.tokenize(';')->collect(row | let c = row.tokenize(',') in ` +
  `let o = selection->at(c->first().toInteger()) in ${annotate('o', fieldInAql('c->at(2)'), '')}) in ` +
  `Sequence{'${APPLIED}'}->concat(selection->collect(o | o.eAnnotations->select(a | ${IS_OLD}))->collect(a | a.getURIFragment())) endif`

/** Puts these logs in the place of the old ones, and returns them as stored. */
export async function writeLogs(
  project: Project,
  old: readonly StoredLog[],
  logs: readonly (DiagramLog & {rootId: string})[],
): Promise<StoredLog[]> {
  const stored = logs.map((log) => ({...log, head: `${PREFIX}${VERSION} ${textHash(log.path)} `}))
  const roots = [...new Set([...old, ...stored].map(({rootId}) => rootId))]
  if (roots.length === 0) return []
  const data = {
    size: String(roots.length),
    heads: writeRows([...old, ...stored].map(({head}) => [writeField(head)])),
    logs: writeRows(
      stored.map((log) => [roots.indexOf(log.rootId) + 1, writeField(log.head + JSON.stringify(logSchema.parse(log)))]),
    ),
  }
  // A push has just closed its diagrams, so SysON may unload the project in the middle of this write, and forget it.
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const {payload} = await project.evaluate(writeExpression(data, LOG_PROGRAM), roots)
    const [outcome, logId] = payload.result?.value ?? []
    if (outcome !== APPLIED) throw failure('note what was pushed to its diagrams', payload)
    if (!logId || (await project.hasObject(logId))) break
  }
  return stored
}
