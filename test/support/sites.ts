import {readdirSync, readFileSync} from 'node:fs'
import path from 'node:path'
import {publish} from '../../src'

/** Publishes into a sub-path, and gives the site's files by path. */
export async function published(folder, options = {}) {
  const output = folder.at('out/sub path')
  await publish({cwd: folder.path, env: folder.env, output, ...options})
  const entries = readdirSync(output, {recursive: true, withFileTypes: true}).filter((entry) => entry.isFile())
  const paths = entries.map((entry) => path.join(entry.parentPath, entry.name))
  const files = new Map(
    paths.map((file) => [path.relative(output, file).replaceAll(path.sep, '/'), readFileSync(file, 'utf8')]),
  )
  return {files, at: (file) => path.join(output, file)}
}
