// Two clones and an editor in SysON work on one model at random. Each edits only the members that it made itself, in
// bodies that all three share, so any conflict is a false one, and what each last wrote must be there in the end.
import {ownedThrough} from '../../src/model/element'
import {compiled, dump} from '../support/models'
import {picker} from '../support/random-edits'
import {useServer} from '../support/server'

const world = useServer({live: true})
const ROUNDS = Number(process.env.SYSON_ROUNDS ?? (process.env.SYSON_URL ? 12 : 60))
const SEED = Number(process.env.SYSON_SEED ?? 1)
const FILE_OF = {A: 'a.sysml', B: 'b.sysml'}
const MOST_MEMBERS = 10

function textAuthor(folder) {
  const line = ({name}) => new RegExp(`^ *attribute ${name}\\b.*\\n`, 'm')
  const change = ({owner}, from, to) => {
    expect(folder.read(FILE_OF[owner])).toMatch(from)
    folder.write({[FILE_OF[owner]]: folder.read(FILE_OF[owner]).replace(from, to)})
  }
  return {
    add: (member) => change(member, /\}\n$/, `    attribute ${member.name} = ${member.value}; // ${member.note}\n}\n`),
    setValue: (member, value) => change(member, new RegExp(`(attribute ${member.name} = )\\d+`), `$1${value}`),
    rename: (member, name) => change(member, new RegExp(`attribute ${member.name}\\b`), `attribute ${name}`),
    remove: (member) => change(member, line(member), ''),
    pull: async () => expect((await folder.pull()).conflicts).toEqual([]),
    async push() {
      const isBehind = await folder.push().then(
        () => false,
        (error) => /changed in SysON/.test(error.message) || Promise.reject(error),
      )
      if (isBehind) await this.pull().then(() => folder.push())
    },
  }
}

function editorAuthor(syson) {
  return {
    add: ({owner, name, value}) => syson.insert(owner, `attribute ${name} = ${value};`),
    setValue: ({owner, name}, value) => syson.setValue(`${owner}::${name}`, String(value)),
    rename: ({owner, name}, label) => syson.rename(`${owner}::${name}`, label),
    remove: ({owner, name}) => syson.remove(`${owner}::${name}`),
  }
}

test(`after ${ROUNDS} random rounds all three are equal, with no edit and no note missing`, async () => {
  const {syson, folder} = await world.pushed({'a.sysml': 'package A {\n}\n', 'b.sysml': 'package B {\n}\n'})
  const second = await world.cloned(syson)
  const authors = [textAuthor(folder), textAuthor(second), editorAuthor(syson)].map((author) => ({author, members: []}))
  const pick = picker(SEED, ROUNDS * 6)
  for (let round = 0; round < ROUNDS; round++) {
    const {author, members} = pick(authors)
    const member = pick(members)
    const action = member
      ? pick([members.length < MOST_MEMBERS ? 'add' : 'remove', 'add', 'setValue', 'rename', 'remove'])
      : 'add'
    if (action === 'add') {
      members.push({
        owner: pick(['A', 'B']),
        name: `n${round}`,
        value: round + 1,
        note: author.push && `note ${round}.`,
      })
      await author.add(members.at(-1))
    } else if (action === 'remove') await author.remove(...members.splice(members.indexOf(member), 1))
    else {
      const [key, next] = action === 'rename' ? ['name', `n${round}`] : ['value', round + 1]
      await author[action](member, next)
      member[key] = next
    }
    await author[pick(['push', 'pull', 'neither'])]?.()
  }
  for (const step of ['push', 'pull']) for (const {author} of authors) await author[step]?.()

  const members = authors.flatMap((one) => one.members)
  const stored = [...(await syson.elements())].filter(([name]) => name.includes('::'))
  expect(
    stored.map(([name, one]) => `${name} ${ownedThrough(one, 'FeatureValue')[0].attributes.value}`).sort(),
  ).toEqual(members.map(({owner, name, value}) => `${owner}::${name} ${value}`).sort())
  expect(second.files()).toEqual(folder.files())
  expect(dump(compiled(folder.files()).roots)).toEqual(dump(await syson.roots()))
  for (const {owner, name, value, note} of members)
    expect(folder.read(FILE_OF[owner])).toContain(`${name} = ${value};${note ? ` // ${note}` : ''}\n`)
  expect([...(await folder.status()), ...(await second.status())]).toEqual([])
}, 7_200_000)
