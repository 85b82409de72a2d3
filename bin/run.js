#!/usr/bin/env node
// With memory to spare, V8 lets the heap grow to four times what is in use before it collects.
require('node:v8').setFlagsFromString('--heap-growing-percent=40')

async function main([command, ...rest]) {
  // Any other argument takes oclif to understand.
  const isPlain = ['status', 'pull', 'push'].includes(command) && ['', '--json'].includes(rest.join(' '))
  const finish = isPlain ? await require('../dist/sync/read-ahead').readAhead(command) : undefined

  const {execute, settings} = require('@oclif/core')
  // The commands are compiled; without this, oclif loads TypeScript to look for their sources.
  settings.enableAutoTranspile = false
  await execute({dir: __dirname})
  await finish?.()
}

void main(process.argv.slice(2))
