// Builds a released version from this repository's own history, to test what it leaves and how it works beside this one.
import {execFileSync} from 'node:child_process'
import {existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, symlinkSync, writeFileSync} from 'node:fs'
import path from 'node:path'
import typescript from 'typescript'
import {PROJECT_ROOT} from './folder'

const git = (...args) => execFileSync('git', args, {cwd: PROJECT_ROOT, stdio: 'pipe', maxBuffer: 2 ** 28})

/** False in a shallow clone, and in a copy that has no history. */
export function hasRelease(commit) {
  try {
    return !!git('cat-file', '-e', `${commit}^{commit}`)
  } catch {
    return false
  }
}

/**
 * Returns the folder of the build. `ownPackages` is for a release that needs other packages than this one.
 * package.json has proxy-from-env only so that 7471e67 does not.
 */
export function buildRelease(commit, ownPackages = false) {
  const folder = path.join(PROJECT_ROOT, '.releases', commit)
  if (existsSync(folder)) return folder
  const draft = `${folder}-${process.pid}`
  rmSync(draft, {recursive: true, force: true})
  mkdirSync(draft, {recursive: true})
  const files = ['src', 'bin', 'package.json', 'package-lock.json', 'oclif.manifest.json']
  execFileSync('tar', ['-x', '-C', draft], {input: git('archive', commit, ...files)})
  for (const file of readdirSync(path.join(draft, 'src'), {recursive: true})
    .map(String)
    .filter((name) => name.endsWith('.ts'))) {
    const compilerOptions = {
      module: typescript.ModuleKind.CommonJS,
      target: typescript.ScriptTarget.ES2023,
      esModuleInterop: true,
    }
    const {outputText} = typescript.transpileModule(readFileSync(path.join(draft, 'src', file), 'utf8'), {
      compilerOptions,
    })
    const target = path.join(draft, 'dist', file.replace(/ts$/, 'js'))
    mkdirSync(path.dirname(target), {recursive: true})
    writeFileSync(target, outputText)
  }
  rmSync(path.join(draft, 'src'), {recursive: true})
  if (ownPackages)
    execFileSync('npm', ['ci', '--omit=dev', '--ignore-scripts', '--no-audit', '--no-fund'], {
      cwd: draft,
      stdio: 'pipe',
    })
  else symlinkSync(path.join(PROJECT_ROOT, 'node_modules'), path.join(draft, 'node_modules'), 'junction')
  renameSync(draft, folder)
  return folder
}
