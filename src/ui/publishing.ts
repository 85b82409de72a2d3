/** Puts a review on GitHub or GitLab, and says what came of it. */
import {hash} from 'node:crypto'
import {SyncError} from '../errors'
import type {Host} from '../hosts/api'
import {keepComment} from '../hosts/comment'
import {publishPictures} from '../hosts/pictures'
import {keepRequest, type RequestOutcome} from '../hosts/pull-request'
import {COMMENT_MARK, MAX_VIEWS, type Addresses} from '../reports/review/markdown'
import type {Report} from '../reports/review/report'
import {picturesOf} from '../reports/review/view-pictures'
import type {ViewChange} from '../reports/review/views'

const TITLE = 'Edits made in SysON'
const OUTCOMES: Record<RequestOutcome, string> = {
  opened: 'Request opened.',
  updated: 'Request updated.',
  closed: 'Request closed, since there is nothing left to merge.',
  needless: 'There is nothing to merge, so no request was opened.',
  forbidden: 'This token may not open or change a request, so open one from the branch yourself.',
}

/** Nothing if that fails, since the report is worth having without them. A picture is named by its content, so no user's text is in an address. */
export async function publishViews(
  host: Host,
  branch: string,
  {views, insides}: Report,
  warn: (message: string) => void,
): Promise<Addresses | undefined> {
  const files = new Map<string, string>()
  const fileOf = (svg: string | undefined): string => {
    const name = svg ? `${hash('sha256', svg).slice(0, 24)}.svg` : ''
    if (svg) files.set(name, svg)
    return name
  }
  const named: [ViewChange, string, string][] = []
  for (const view of [...views, ...insides].slice(0, MAX_VIEWS)) {
    const {before, after} = await picturesOf(view)
    named.push([view, fileOf(before), fileOf(after)])
  }
  let found: Map<string, string> | undefined
  try {
    found = await publishPictures(host, branch, files, process.env)
    if (!found) warn('This token may not publish the pictures, so they are left out.')
  } catch (error) {
    if (!(error instanceof SyncError)) throw error
    warn(`${error.message} The report has no pictures. ${error.nextSteps.join(' ')}`)
  }
  return (
    found && new Map(named.map(([view, before, after]) => [view, {before: found.get(before), after: found.get(after)}]))
  )
}

export async function publishComment(host: Host, description: string): Promise<string> {
  const outcome = await keepComment(host, COMMENT_MARK, description, process.env)
  return outcome === 'forbidden'
    ? "This token may not comment, as in a pull request from a fork. The review is in the job's summary."
    : `Comment ${outcome}.`
}

/** Without a description there is nothing to merge. */
export async function publishRequest(host: Host, branch: string, description: string | undefined): Promise<string> {
  const request = description === undefined ? undefined : {title: TITLE, description}
  return OUTCOMES[await keepRequest(host, branch, request, process.env)]
}
