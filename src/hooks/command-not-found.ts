import type {Hook} from '@oclif/core'
import {closest} from 'fastest-levenshtein'
import {EXIT} from '../errors'
import {plain} from '../ui/terminal'

/** oclif takes the arguments after an unknown command for more words of its name. */
const hook: Hook<'command_not_found'> = ({id, config, context}) => {
  const names = config.commands.filter(({hidden}) => !hidden).map((command) => command.id)
  const words = id.split(':')
  const isTopic = names.some((name) =>
    name.startsWith(
      `${closest(
        words[0] ?? '',
        names.map((one) => one.replace(/:.*/, '')),
      )}:`,
    ),
  )
  const typed = words.slice(0, isTopic ? 2 : 1).join(' ')
  const nearest = closest(
    typed,
    names.map((name) => name.replaceAll(':', ' ')),
  )
  const message =
    nearest === typed
      ? `The command "${typed}" takes no arguments. 'syson-sync ${typed} --help' lists its flags.`
      : `There is no command "${typed}". Did you mean "${nearest}"? 'syson-sync --help' lists them all.`
  context.error(plain(message), {exit: EXIT.usage})
  return Promise.resolve()
}

export default hook
