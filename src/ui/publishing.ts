/** Puts a review on GitHub or GitLab, and says what came of it. */
import type {Host} from '../hosts/api'
import {keepComment} from '../hosts/comment'
import {keepRequest, type RequestOutcome} from '../hosts/pull-request'
import {COMMENT_MARK, markdown} from '../review/markdown'
import type {Report} from '../review/report'

const TITLE = 'Edits made in SysON'
const OUTCOMES: Record<RequestOutcome, string> = {
  opened: 'Request opened.',
  updated: 'Request updated.',
  closed: 'Request closed, since there is nothing left to merge.',
  needless: 'There is nothing to merge, so no request was opened.',
  forbidden: 'This token may not open or change a request, so open one from the branch yourself.',
}

export async function publishComment(host: Host, report: Report): Promise<string> {
  const outcome = await keepComment(host, COMMENT_MARK, markdown(report), process.env)
  return outcome === 'forbidden'
    ? "This token may not comment, as in a pull request from a fork. The review is in the job's summary."
    : `Comment ${outcome}.`
}

/** Without a report there is nothing to merge. */
export async function publishRequest(host: Host, branch: string, report: Report | undefined): Promise<string> {
  return OUTCOMES[await keepRequest(host, branch, report && {title: TITLE, description: markdown(report)}, process.env)]
}
