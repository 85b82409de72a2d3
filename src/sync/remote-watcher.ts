/** Tells when a project may have changed: by subscription, or by a slow beat for as long as that cannot be had. */
import {subscribe} from '../syson/events'
import type {Project} from '../syson/project'

const FIRST_RETRY_MS = 1000

/** Returns a function that stops it. `pollMs` is the longest pause between two tries to subscribe. */
export function watchRemote(project: Project, pollMs: number, onChange: () => void): () => void {
  let delay = FIRST_RETRY_MS
  let isStopped = false
  let unsubscribe: (() => void) | undefined
  let timer: NodeJS.Timeout | undefined

  const retryLater = (): void => {
    if (isStopped) return
    timer = setTimeout(
      () => {
        if (delay >= pollMs) onChange()
        delay *= 2
        void start()
      },
      Math.min(delay, pollMs),
    )
  }
  const onEvent = (requestId: string | undefined): void => {
    delay = FIRST_RETRY_MS
    if (!requestId || !project.isOwnRequest(requestId)) onChange()
  }
  const start = async (): Promise<void> => {
    unsubscribe = await subscribe(project, {onChange: onEvent, onClose: retryLater}).catch(() => void retryLater())
    if (isStopped) unsubscribe?.()
  }
  void start()
  return () => {
    isStopped = true
    clearTimeout(timer)
    unsubscribe?.()
  }
}
