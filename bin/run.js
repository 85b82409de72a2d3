#!/usr/bin/env node
async function main(argv) {
  if (argv[0] === '--version') {
    const {name, version} = require('../package.json')
    return console.log(`${name}/${version} ${process.platform}-${process.arch} node-${process.version}`)
  }
  const readsProject = ['status', 'pull', 'push', 'clone'].includes(argv[0])
  const finish = readsProject ? await require('../dist/sync/read-ahead').readAhead(argv) : undefined

  const {execute, settings} = require('@oclif/core')
  // The commands are compiled; without this, oclif loads TypeScript to look for their sources.
  settings.enableAutoTranspile = false
  await execute({dir: __dirname})
  await finish?.()
}

void main(process.argv.slice(2))
