// The edits that the sweep makes to the text of what a tool has made.

/** How a statement without a name gets one, and a flow a payload as well. */
const NAMINGS = [
  [/^(\s*)connect /, '$1connection NAME connect '],
  [/^(\s*)allocate /, '$1allocation NAME allocate '],
  [/^(\s*)bind /, '$1binding NAME bind '],
  [/^(\s*)first (?=.* then )/, '$1succession NAME first '],
  [/^(\s*)transition first /, '$1transition NAME first '],
  [/^(\s*)interface (?=\S+ to )/, '$1interface NAME connect '],
  [/^(\s*)flow (?=\S+ to )/, '$1flow NAME of Grain from '],
  [/^(\s*)dependency (?=\S+ to )/, '$1dependency NAME from '],
]
/** The sample's definition for each keyword. */
const TYPES = {
  action: 'Grind',
  allocation: 'Duty',
  attribute: 'Grade',
  concern: 'Noise',
  connection: 'Shaft',
  constraint: 'Bound',
  interface: 'Coupling',
  item: 'Grain',
  occurrence: 'Harvest',
  part: 'Wheel',
  port: 'Chute',
  requirement: 'Yield',
  state: 'Wear',
  'use case': 'Bake',
}
const UNTYPED = new RegExp(`\\b(${Object.keys(TYPES).join('|')}) \\w+\\db?(?=;| \\{| connect | allocate )`, 'g')
const ENDS = /\b(connect|allocate|bind|first|from) (?!start\b)([\w:.]+) (to|=|then) (?!done\b)([\w:.]+)(?=;| \{)/g

/** Renames what has one of these names, and names what has none. */
function withNames(text, names) {
  const renamed = text.replace(/\b\w+\d\b/g, (word) => (names.has(word) ? `${word}b` : word))
  const named = (line, at) =>
    NAMINGS.reduce((so, [from, to]) => so.replace(from, to.replace('NAME', `named${at}`)), line)
  return renamed.split('\n').map(named).join('\n')
}

const withTypes = (text) => text.replace(UNTYPED, (declared, keyword) => `${declared} : ${TYPES[keyword]}`)
const withEndsSwapped = (text) => text.replace(ENDS, '$1 $4 $3 $2')

module.exports = {withEndsSwapped, withNames, withTypes}
