/** Settings for V8. They wait until the command is loaded, since any change voids the code cache of Node's own modules. */
import {setFlagsFromString} from 'node:v8'
import type {Hook} from '@oclif/core'

const hook: Hook<'prerun'> = ({Command}) => {
  // With memory to spare, V8 lets the heap grow to four times what is in use before it collects.
  setFlagsFromString('--heap-growing-percent=40')
  // Most commands are over in about a second, in which inlining costs more to compile than it saves.
  if (Command.id !== 'watch') setFlagsFromString('--no-turbo-inlining')
  return Promise.resolve()
}

export default hook
