/** Subscriptions. The one that SysON's explorer uses tells of every change to a project. */
import {randomUUID} from 'node:crypto'
import {once} from 'node:events'
import {HttpsProxyAgent} from 'https-proxy-agent'
import WebSocket from 'ws'
import {z} from 'zod'
import {SUBSCRIPTIONS} from '../client/operations'
import {proxyFor} from '../client/proxy'
import type {Project} from './project'

/** SysON sends a keep-alive every few seconds; this long without any frame means that the line is dead. */
const SILENCE_MS = 90_000
const PONG_MS = 2000
/** No such item exists, so this explorer opens at once, and nobody else depends on it. */
const NOTHING_EXPANDED = ['syson-sync']

const frameSchema = z.object({
  type: z.string(),
  payload: z
    .object({data: z.record(z.string(), z.object({id: z.string().optional()})).nullish()})
    .nullish()
    .catch(undefined),
})

export interface Listener {
  /** Called at once when subscribed, and then for each change, with the ID of the request that made it. */
  onChange(requestId: string | undefined): void
  /** Called once, when the subscription could not start or has ended. */
  onClose(): void
}

export interface Subscription {
  /** Whether the other end answers. If so, every event that it had sent before has arrived. */
  ping(): Promise<boolean>
  end(): void
}

function readFrame(data: WebSocket.RawData): z.infer<typeof frameSchema> | undefined {
  try {
    return frameSchema.parse(JSON.parse((data as Buffer).toString('utf8')))
  } catch {
    return undefined
  }
}

export async function subscribe(project: Project, listener: Listener, expanded?: string[]): Promise<Subscription> {
  const input = {
    id: randomUUID(),
    editingContextId: (await project.editingContext()).id,
    representationId: await project.explorerAddress(expanded),
  }
  return listen(project, SUBSCRIPTIONS.explorer, input, listener)
}

export function listen(project: Project, query: string, input: object, listener: Listener): Subscription {
  const {url, headers, certificate} = project.server.http
  const proxy = proxyFor(url)
  // This is the old protocol that is named `graphql-ws`, not that of the library of the same name.
  const socket = new WebSocket(`${url.replace(/^http/, 'ws')}/subscriptions`, 'graphql-ws', {
    headers,
    ...certificate,
    agent: proxy ? new HttpsProxyAgent(proxy) : undefined,
    handshakeTimeout: 10_000,
  })
  const silence = setTimeout(() => socket.terminate(), SILENCE_MS)
  socket.on('open', () => socket.send(JSON.stringify({type: 'connection_init'})))
  socket.on('message', (data) => {
    silence.refresh()
    const frame = readFrame(data)
    if (frame?.type === 'connection_ack')
      socket.send(JSON.stringify({id: '1', type: 'start', payload: {query, variables: {input}}}))
    else if (frame?.type === 'data') listener.onChange(Object.values(frame.payload?.data ?? {})[0]?.id)
    else if (frame?.type !== 'ka') socket.terminate()
  })
  socket.on('error', () => socket.terminate())
  socket.on('close', () => {
    clearTimeout(silence)
    listener.onClose()
  })
  return {
    async ping() {
      if (socket.readyState !== WebSocket.OPEN) return false
      const pong = once(socket, 'pong', {signal: AbortSignal.timeout(PONG_MS)})
      socket.ping()
      const isAnswered = await pong.then(
        () => true,
        () => false,
      )
      if (!isAnswered) socket.terminate()
      return isAnswered
    },
    end: () => socket.terminate(),
  }
}

/** Keeps the project loaded until the subscription is ended. Resolves to nothing if none could be had. */
export function hold(project: Project): Promise<Subscription | undefined> {
  return new Promise((resolve) => {
    const onClose = (): void => resolve(undefined)
    const subscribed = subscribe(project, {onChange: () => resolve(subscribed), onClose}, NOTHING_EXPANDED)
    subscribed.catch(onClose)
  })
}

/** Subscribes and leaves again. Resolves to whether a subscription could be had. */
export async function visit(project: Project): Promise<boolean> {
  const subscription = await hold(project)
  subscription?.end()
  return subscription !== undefined
}

/** Deletes a project. SysON would keep it in memory even then, unless a subscriber has come and gone. */
export async function discard(project: Project): Promise<void> {
  await visit(project)
  await project.server.deleteProject(project.id)
}
