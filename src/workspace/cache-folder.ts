/** The user's own cache folder, which all their workspaces share. */
import envPaths from 'env-paths'

export type Environment = Readonly<Record<string, string | undefined>>

export function cacheFolder(env: Environment): string {
  return env.SYSON_CACHE_DIR || envPaths('syson-sync', {suffix: ''}).cache
}
