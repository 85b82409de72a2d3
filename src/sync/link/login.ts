/** Logins come from the environment, and go only to a server that the user has named themselves. */
import {readFile} from 'node:fs/promises'
import path from 'node:path'
import {createSecureContext} from 'node:tls'
import {z} from 'zod'
import {messageOf, SyncError} from '../../errors'
import type {ClientCertificate, Connection} from '../../syson/client/http'
import {cacheFolder, type Environment} from '../../workspace/cache-folder'
import {readJson, writeJson} from '../../workspace/disk/stored-json'

const trustSchema = z.object({version: z.literal(1), origins: z.array(z.string())})
const HEADER = /^([\w!#$%&'*+.^`|~-]+):\s*([\t -~\x80-\xff]*)$/

function headersFrom({SYSON_TOKEN, SYSON_USER, SYSON_PASSWORD, SYSON_HEADERS}: Environment): Record<string, string> {
  const basic = SYSON_USER && `Basic ${Buffer.from(`${SYSON_USER}:${SYSON_PASSWORD ?? ''}`).toString('base64')}`
  const login = SYSON_TOKEN ? `Bearer ${SYSON_TOKEN.trim()}` : basic
  const lines = [...(login ? [`Authorization: ${login}`] : []), ...(SYSON_HEADERS?.split(/\r?\n/) ?? [])]
  const entries = lines.filter((line) => line.trim() !== '').map((line) => HEADER.exec(line.trim())?.slice(1))
  if (entries.every((entry) => entry !== undefined)) return Object.fromEntries(entries) as Record<string, string>
  throw new SyncError('usage', 'SYSON_HEADERS or SYSON_TOKEN holds something that cannot be sent as a header.', [
    "Write SYSON_HEADERS as 'Name: value', one header on each line, and the token on one line.",
  ])
}

/** OpenSSL's own words for the usual mistakes mean nothing to a user. */
function causeOf(error: unknown): string {
  const message = messageOf(error)
  if (/mac verify failure|bad decrypt|interrupted or cancelled/.test(message)) return 'its password is missing or wrong'
  if (/key values mismatch/.test(message)) return 'the key belongs to another certificate'
  return /DECODER routines/.test(message) ? 'no private key was found for it' : message
}

async function certificateFrom(env: Environment): Promise<ClientCertificate | undefined> {
  const {SYSON_CLIENT_CERT: file, SYSON_CLIENT_KEY: keyFile, SYSON_CLIENT_PASSWORD: passphrase} = env
  if (!file) return undefined
  try {
    const cert = await readFile(file)
    const isPem = cert.includes('-----BEGIN')
    const certificate = isPem
      ? {cert, key: keyFile ? await readFile(keyFile) : cert, passphrase}
      : {pfx: cert, passphrase}
    createSecureContext(certificate)
    return certificate
  } catch (error) {
    throw new SyncError('usage', `The client certificate in ${file} cannot be used: ${causeOf(error)}.`, [
      'Give a PEM or PKCS #12 file in SYSON_CLIENT_CERT, a separate key in SYSON_CLIENT_KEY, and a password in SYSON_CLIENT_PASSWORD.',
    ])
  }
}

/** `isNamedByUser` is false for a URL that only `.sysonrc` gives, which anyone with a pull request can change. */
export async function connectionTo(url: string, isNamedByUser: boolean, env: Environment): Promise<Connection> {
  const headers = headersFrom(env)
  const certificate = await certificateFrom(env)
  if (Object.keys(headers).length === 0 && !certificate) return {url}
  const file = path.join(cacheFolder(env), 'trusted-servers.json')
  const origins = (await readJson(file, 1, trustSchema, 'Delete it.'))?.origins ?? []
  const {origin} = new URL(url)
  if (origins.includes(origin)) return {url, headers, certificate}
  if (!isNamedByUser) {
    return {
      url,
      loginAdvice: `Your login was not sent, because only .sysonrc names ${origin}. If that is your server, give it once with --url or SYSON_URL.`,
    }
  }
  await writeJson(file, {version: 1, origins: [...origins, origin]}).catch(() => undefined)
  return {url, headers, certificate}
}
