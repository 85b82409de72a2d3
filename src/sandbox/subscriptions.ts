/** Subscriptions over the old `graphql-ws` protocol, which is the one that SysON speaks. */
import {parse, subscribe, type GraphQLSchema} from 'graphql'
import type {WebSocket} from 'ws'
import {z} from 'zod'

const KEEP_ALIVE_MS = 10_000

export const requestSchema = z.object({query: z.string(), variables: z.record(z.string(), z.unknown()).nullish()})
const frameSchema = z.object({type: z.string(), id: z.string().optional(), payload: z.unknown().optional()})

export function serveSubscriptions(socket: WebSocket, schema: GraphQLSchema, rootValue: object): void {
  const closing = new AbortController()
  const send = (frame: object): void => socket.send(JSON.stringify(frame))
  const keepAlive = setInterval(() => send({type: 'ka'}), KEEP_ALIVE_MS)
  const answer = async (text: string): Promise<void> => {
    const {type, id, payload} = frameSchema.parse(JSON.parse(text))
    if (type === 'connection_init') return send({type: 'connection_ack'})
    if (type !== 'start') return
    const {query, variables} = requestSchema.parse(payload)
    const results = await subscribe({
      schema,
      document: parse(query),
      rootValue,
      contextValue: closing.signal,
      variableValues: variables,
    })
    if (!(Symbol.asyncIterator in results)) return send({type: 'error', id, payload: results.errors})
    for await (const result of results) send({type: 'data', id, payload: result})
  }
  socket.on('message', (data: Buffer) => void answer(data.toString('utf8')).catch(() => socket.close()))
  socket.on('error', () => socket.terminate())
  socket.on('close', () => {
    clearInterval(keepAlive)
    closing.abort()
  })
}
