/** Gets a patch into a project: in one request if that fits, undone if it fails, and known to be saved. */
import {emptyPatch, type Patch} from '../../model/patch'
import {writeExpression} from '../client/aql'
import {RequestCut, RequestTooLarge} from '../client/faults'
import type {PageChange} from '../project/ledger-page'
import {failure, type Payload, type Project} from '../project/project'
import {APPLIED, PATCH_PROGRAM, patchData, STALE, type PatchData, type StampChange} from './patch-program'
import {CLEAR_PROGRAM, cutIntoPieces, JOIN_PROGRAM, parkExpression, piecesExpression, type ParkedPiece} from './pieces'

/** The sizes of request to try, in bytes. 1 MB is the commonest limit of a proxy. */
const FIRST_LIMIT = 8_000_000
const LIMITS = [FIRST_LIMIT, 1_000_000, 500_000, 250_000, 125_000, 62_000, 31_000]
/** What a request needs besides its piece. */
const ENVELOPE = 2000
/** Some proxies hang up on a large body without an answer. A smaller one that is cut off means a broken line. */
const LARGE = 64_000

export interface SendOptions {
  /** Pieces that an earlier push left. They are used if they fit, and cleared away. */
  parked?: readonly ParkedPiece[]
  /** Whether a subscription has told of this request and is still open, so that the project cannot have been unloaded. */
  wasHeard?: (requestId: string) => Promise<boolean>
  onPiece?: (number: number, count: number) => void
}

export class PatchSender {
  private readonly parked: ParkedPiece[]
  private limit = FIRST_LIMIT

  constructor(
    private readonly project: Project,
    private readonly options: SendOptions = {},
  ) {
    this.parked = [...(options.parked ?? [])]
  }

  /** Returns the IDs of the new objects, or nothing if nothing was written: the model had changed, or SysON forgot. */
  async apply(patch: Patch, stamps: StampChange[], pages: readonly PageChange[] = []): Promise<string[] | undefined> {
    const {requestId, payload} = await this.run(patch, stamps, pages, false)
    const [outcome, ...ids] = payload.result?.value ?? []
    if (outcome === STALE) return undefined
    if (outcome === APPLIED && ids.length >= patch.create.length) {
      if (!(await this.isSaved(requestId, stamps, pages, ids[patch.create.length] ?? ids[0]))) return undefined
      await this.clear()
      return ids.slice(0, patch.create.length)
    }
    // An expression is no transaction: when one step throws, the others still apply.
    const isUndone = await this.undo(requestId, patch).catch(() => false)
    const next = isUndone
      ? "The change was undone. Try again; if it goes on, look at the server's log."
      : "It may be partly applied: run 'syson-sync diff' to see, and push again."
    throw failure('apply the change', payload, next)
  }

  async clear(): Promise<void> {
    const pieces = this.parked.splice(0)
    const roots = [...new Set(pieces.map(({rootId}) => rootId))]
    if (pieces.length > 0) await this.project.evaluate(piecesExpression(pieces, CLEAR_PROGRAM), roots)
  }

  /** SysON reports success even when it has forgotten the request, so the patch's guard is asked whether it worked. */
  private async undo(requestId: string, patch: Patch): Promise<boolean> {
    return (await this.project.undo(requestId)) && (patch.expected.length === 0 || this.holds(patch, [], []))
  }

  /** When SysON unloads a project in the middle of a write, as it does after its last tab closes, it reports success and saves nothing. */
  private async isSaved(
    requestId: string,
    stamps: StampChange[],
    pages: readonly PageChange[],
    newId: string | undefined,
  ): Promise<boolean> {
    const isAnnotating = stamps.length + pages.length > 0
    if ((!isAnnotating && !newId) || (await this.options.wasHeard?.(requestId))) return true
    // Unlike an expression, asking for an object saves nothing.
    if (newId && (await this.project.hasObject(newId))) return true
    if (!isAnnotating) return false
    // An annotation's ID is not stored, so it is also gone if the project was unloaded after it was saved.
    return this.holds(
      emptyPatch(),
      stamps.map(({rootId, source, expected}) => ({rootId, expected: source ?? expected})),
      pages.map((page) => ({...page, expected: page.source})),
    )
  }

  /** Runs a guard alone. */
  private async holds(patch: Patch, stamps: StampChange[], pages: readonly PageChange[]): Promise<boolean> {
    const {payload} = await this.run({...patch, create: [], settings: []}, stamps, pages, true)
    return payload.result?.value?.[0] === APPLIED
  }

  /** Sending a patch again is safe even if it did arrive, since the stamps that its guard expects are then gone. */
  private async run(
    patch: Patch,
    stamps: StampChange[],
    pages: readonly PageChange[],
    isRead: boolean,
  ): ReturnType<Project['evaluate']> {
    const {data, selection} = patchData(patch, stamps, pages)
    const expression = (): string => writeExpression(data, PATCH_PROGRAM)
    const least = Object.values(data).reduce((sum, {length}) => sum + length, 0)
    const size = least > this.limit ? least : Buffer.byteLength(JSON.stringify([expression(), selection]))
    const rootId = stamps[0]?.rootId ?? pages[0]?.rootId ?? this.parked[0]?.rootId
    for (;;) {
      try {
        if (size <= this.limit || rootId === undefined)
          return await this.project.evaluate(expression(), selection, isRead)
        return await this.runInPieces(data, selection, rootId)
      } catch (error) {
        const refused = Math.min(size, this.limit)
        const smaller = LIMITS.find((limit) => limit < refused)
        const mayHelp = error instanceof RequestTooLarge || (error instanceof RequestCut && refused > LARGE)
        if (!mayHelp || smaller === undefined || rootId === undefined) throw error
        this.limit = smaller
      }
    }
  }

  private async runInPieces(data: PatchData, selection: string[], rootId: string): ReturnType<Project['evaluate']> {
    const pieces = cutIntoPieces(data, selection, this.limit - ENVELOPE)
    for (const [at, piece] of pieces.entries()) {
      if (this.parked.some((one) => one.rootId === rootId && one.hash === piece.hash)) continue
      this.options.onPiece?.(at + 1, pieces.length)
      const answer = await this.project.evaluate(parkExpression(piece), [rootId])
      if (isStale(answer.payload)) return answer
      if (answer.payload.result?.value?.[0] !== APPLIED) throw failure('store a part of the change', answer.payload)
      this.parked.push({rootId, hash: piece.hash})
    }
    return this.project.evaluate(piecesExpression(pieces, JOIN_PROGRAM), [rootId])
  }
}

function isStale({result}: Payload): boolean {
  return result?.value?.[0] === STALE
}
