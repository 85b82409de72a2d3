/** `.sysonrc`: which project a folder is linked to. */
import path from 'node:path'
import {defaultLoaders} from 'cosmiconfig'
import {closest} from 'fastest-levenshtein'
import {z} from 'zod'
import {decode} from '../decode'
import {messageOf, SyncError} from '../errors'
import {readIfExists, refuseNewer, writeJson} from './disk/stored-json'
import {CONFIG_FILES} from './layout'

const VERSION = 1

const remoteSchema = z.strictObject({url: z.string().optional(), project: z.string().min(1).optional()})
const fieldSchema = z
  .string()
  .regex(
    /^(?:(?:doc|attribute)[ :]+\S|(?:@|metadata[ :]+).+\..)/,
    'write it like "doc rationale", "attribute statement" or "@StatusInfo.status"',
  )
export const configSchema = remoteSchema.extend({
  $schema: z.string().optional(),
  version: z.literal(VERSION).optional(),
  root: z.string().optional(),
  diagrams: z.union([z.string().min(1), z.literal(false)]).optional(),
  kerml: z.boolean().optional(),
  libraries: z.array(z.string().min(1)).optional(),
  rules: z.record(z.string(), z.enum(['off', 'warning', 'error'])).optional(),
  requirements: z.strictObject({columns: z.record(z.string(), fieldSchema).optional()}).optional(),
  remotes: z.record(z.string(), remoteSchema).optional(),
})

export type Config = z.infer<typeof configSchema>

export interface FoundConfig {
  file: string
  config: Config
}

function describe(issue: z.core.$ZodIssue): string {
  if (issue.code !== 'unrecognized_keys') return `"${issue.path.join('.') || 'the file'}" is wrong (${issue.message})`
  const key = issue.keys[0] ?? ''
  if (/token|password|secret/i.test(key))
    return `"${key}" does not belong in a file that goes into Git; use SYSON_TOKEN`
  const known =
    issue.path[0] === 'requirements'
      ? ['columns']
      : Object.keys((issue.path.length === 0 ? configSchema : remoteSchema).shape)
  return `the key "${key}" is unknown; did you mean "${closest(key, known)}"?`
}

function parseConfig(file: string, text: string): Config {
  const invalid = (why: string): SyncError =>
    new SyncError('usage', `${file} is not valid: ${why.replace(/[^?]$/, '$&.')}`, [
      'Correct it. It holds url, project, root, diagrams, kerml, libraries, rules, requirements and remotes, as JSON or YAML.',
    ])
  let value: unknown
  try {
    // Only cosmiconfig's loader: its search would run a `.config/config.js`, and any script that `$import` names.
    value = defaultLoaders.noExt(file, text) ?? {}
  } catch (error) {
    throw invalid(messageOf(error).split('\n')[1] ?? 'it is neither JSON nor YAML')
  }
  refuseNewer(file, value, VERSION)
  const result = configSchema.safeParse(value)
  if (!result.success) throw invalid(result.error.issues.slice(0, 1).map(describe).join())
  return result.data
}

export async function readConfig(folder: string): Promise<FoundConfig | undefined> {
  for (const file of CONFIG_FILES.map((name) => path.join(folder, name))) {
    const bytes = await readIfExists(file)
    if (bytes) return {file, config: parseConfig(file, decode(bytes).text)}
  }
  return undefined
}

export async function findConfig(from: string): Promise<FoundConfig | undefined> {
  const folder = path.resolve(from)
  return (await readConfig(folder)) ?? (path.dirname(folder) === folder ? undefined : findConfig(path.dirname(folder)))
}

export function writeConfig(file: string, config: Config): Promise<void> {
  return writeJson(file, {version: VERSION, ...config})
}
