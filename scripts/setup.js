// Installs the dependencies if they are missing or out of date, and builds. It needs nothing but Node.
const {execSync} = require('node:child_process')
const {statSync} = require('node:fs')
const path = require('node:path')

const cwd = path.dirname(__dirname)
const modified = (file) => statSync(path.join(cwd, file), {throwIfNoEntry: false})?.mtimeMs ?? 0
const run = (command) => execSync(command, {cwd, stdio: ['ignore', process.stderr, process.stderr]})

try {
  // npm writes the two lock files a moment apart.
  if (modified('node_modules/.package-lock.json') + 5000 < modified('package-lock.json')) {
    run('npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error')
  }
  run('npm run --silent build')
} catch {
  console.error('Setting up failed; the output above says why.')
  process.exit(1)
}
