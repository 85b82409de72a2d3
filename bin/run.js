#!/usr/bin/env node
const {execute, settings} = require('@oclif/core')

// The commands are compiled; without this, oclif loads TypeScript to look for their sources.
settings.enableAutoTranspile = false
void execute({dir: __dirname})
