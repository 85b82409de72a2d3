#!/usr/bin/env node
// With memory to spare, V8 lets the heap grow to four times what is in use before it collects.
require('node:v8').setFlagsFromString('--heap-growing-percent=40')

const {execute, settings} = require('@oclif/core')

// The commands are compiled; without this, oclif loads TypeScript to look for their sources.
settings.enableAutoTranspile = false
void execute({dir: __dirname})
