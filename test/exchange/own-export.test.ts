import {readFileSync} from 'node:fs'
import fc from 'fast-check'
import JSZip from 'jszip'
import {check, loadModel, resolve, trace} from '../../src'
import {useServer} from '../support/server'
import {editSheet, exporting, importing, told} from '../support/sheets'

const world = useServer()
const FILE = 'needs.sysml'
const NEEDS = `package Needs {
	metadata def Why { attribute text; }
	enum def Stage { draft; agreed; }
	metadata def Review { attribute stage : Stage; }

	requirement def <'N-01'> Range {
		doc /* It shall go 40 km
			on one charge. */
		@Why { text = "Commuters."; }
		@Review { stage = Stage::draft; }
	}

	// Legal limit.
	requirement def <'N-02'> Speed {
		doc /* It shall stop at 25 km/h. */
	}

	requirement def <'007'> Bell {
		doc /* =1+1 is no formula */
	}

	requirement spec {
		requirement 'n-01' : Range;
		requirement 'n-02' : Speed;
		requirement bell : Bell;
	}
	part bike;
	satisfy spec.'n-02' by bike;
}
`

async function exported(text = NEEDS, more = {}) {
  const folder = world.folder().write({[FILE]: text, ...more})
  await exporting(folder)
  return folder
}

test.each(['xlsx', 'csv', 'reqif', 'reqifz'])(
  'an untouched %s changes no byte, even if the model has moved on',
  async (format) => {
    const odd = NEEDS.replace('Commuters.', '\\t<a> & \\"b\\"  _x000D_ \\\\ \\n- c\\f')
    const folder = world.folder().write({[FILE]: odd})
    await exporting(folder, `out.${format}`)
    expect(await importing(folder, `out.${format}`)).toMatchObject({applied: false, changes: [], dropped: []})
    folder.replace(FILE, '25 km/h', '20 km/h').replace(FILE, 'Range', 'Reach')
    const before = folder.read(FILE)
    expect(await importing(folder, `out.${format}`)).toMatchObject({changes: [], conflicts: [], missing: []})
    expect(folder.read(FILE)).toBe(before)
  },
)

test('each edit is written where its value lives, though rows and columns have moved', async () => {
  const folder = await exported()
  editSheet(folder, (row, rows) => {
    Object.assign(row('N-01'), {Text: 'It shall go 60 km\non one charge.', Why: 'Say "tourers".', Stage: 'agreed'})
    Object.assign(row('N-02'), {Name: 'TopSpeed', Why: 'Law.'})
    return rows.toReversed().map((one) => ({Remark: 'seen', ...Object.fromEntries(Object.entries(one).reverse())}))
  })
  const {dropped} = await importing(folder)
  expect(folder.read(FILE)).toBe(
    NEEDS.replace('40 km', '60 km')
      .replace('Commuters.', 'Say \\"tourers\\".')
      .replace('Stage::draft', 'Stage::agreed')
      .replaceAll('Speed', 'TopSpeed')
      .replace('km/h. */\n', 'km/h. */\n\t\t@Why { text = "Law."; }\n'),
  )
  expect(dropped).toEqual([expect.stringContaining('Columns that the model lacks: Remark')])
  expect((await importing(folder)).changes).toEqual([])
  await importing(folder, 'out.csv', {map: ['Remark=doc:remark']})
  expect(folder.read(FILE)).toContain('doc remark /* seen */')
})

test('a new row is written as its neighbours are, and a copied row is a new one', async () => {
  const folder = await exported()
  editSheet(folder, (row, rows) => [
    {...row('N-02'), ID: 'N-03', Name: 'Lights', Text: 'It shall shine */ part def X; /* far.'},
    ...rows,
  ])
  expect(told((await importing(folder)).changes)).toEqual(['added N-03'])
  expect(folder.read(FILE)).toContain(
    "\t}\n\n\trequirement def <'N-03'> Lights {\n\t\tdoc /* It shall shine * / part def X; /* far. */\n\t}\n",
  )
  expect(folder.read(FILE)).toMatch(/\t\trequirement 'n-03' : Lights;\n/)
  expect([(await importing(folder)).changes, (await check({cwd: folder.path})).diagnostics]).toEqual([[], []])
})

test('a missing row deletes only with --allow-deletion, and undo brings it back', async () => {
  const folder = await exported()
  folder.replace(FILE, '\tpart bike;', '\trequirement later;\n\tpart bike;')
  const before = folder.read(FILE)
  editSheet(folder, (row, rows) => rows.filter((one) => one !== row('N-02')))
  expect(told((await importing(folder)).missing)).toEqual(['removed N-02'])
  expect((await importing(folder, 'out.csv', {allowDeletion: true, dryRun: true})).files).toEqual([FILE])
  expect(folder.read(FILE)).toBe(before)
  await importing(folder, 'out.csv', {allowDeletion: true})
  expect(folder.read(FILE)).not.toMatch(/Speed|n-02/)
  expect(folder.read(FILE)).toContain('requirement later;')
  expect((await folder.run('undo')).code).toBe(0)
  expect(folder.read(FILE)).toBe(before)
})

test.each([
  ['ours', '30 km/h'],
  ['theirs', '45 km/h'],
])('a cell that both sides changed is a conflict, which resolve settles for %s', async (choose, kept) => {
  const folder = (await exported()).replace(FILE, '25 km/h', '30 km/h')
  editSheet(folder, (row) => void ((row('N-02').Text = 'It shall stop at 45 km/h.'), (row('N-01').Why = 'All.')))
  const {code, stdout} = await folder.run('requirements', 'import', 'out.csv')
  expect([code, stdout]).toEqual([1, expect.stringMatching(/conflict N-02 {3}Text/)])
  await resolve({cwd: folder.path, elements: ['Speed'], choose: choose as 'ours'})
  expect(folder.read(FILE)).toBe(NEEDS.replace('25 km/h', kept).replace('Commuters.', 'All.'))
})

test('a deletion on one side and an edit on the other is a conflict', async () => {
  const folder = await exported(
    'package P {\n    requirement a { doc /* A. */ }\n    requirement b { doc /* B. */ }\n    requirement c;\n}\n',
  )
  folder.write({[FILE]: 'package P {\n    requirement b { doc /* B, too. */ }\n    requirement c;\n}\n'})
  editSheet(folder, (row) => [{...row('a'), Text: 'A, too.'}, row('c')])
  expect(told((await importing(folder, 'out.csv', {allowDeletion: true})).conflicts)).toEqual([
    'added P::a',
    'removed P::b',
  ])
})

test('another clone finds a renamed and reworded requirement through the commit of the export', async () => {
  const text =
    'package P {\n    requirement a { doc /* One two three four. */ doc note /* Old. */ }\n    requirement b;\n}\n'
  const folder = world
    .folder()
    .write({[FILE]: text})
    .commit()
  await exporting(folder)
  editSheet(folder, (row) => [{...row('a'), Note: 'New.'}])
  const clone = world
    .folder()
    .cloneOf(folder)
    .write({'out.csv': folder.read('out.csv')})
  clone.replace(FILE, 'requirement a', 'requirement z').replace(FILE, 'four', 'five')
  const {changes, missing} = await importing(clone)
  expect([told(changes), told(missing)]).toEqual([['modified P::z Note'], ['removed P::b']])
})

test('.sysonrc names the attributes that hold the ID and the text, and a shared value is given anew', async () => {
  const folder = await exported(
    `package P {
    requirement def Req { attribute key; attribute says; attribute owner default "Safety"; }
    requirement a : Req { attribute :>> key = "A-1"; attribute :>> says = "Old."; }
    requirement b : Req { attribute :>> key = "A-2"; attribute :>> says = "Other."; }
}
`,
    {'.sysonrc': JSON.stringify({requirements: {columns: {ID: 'attribute key', Text: 'attribute says'}}})},
  )
  editSheet(folder, (row, rows) => [
    ...rows.map((one) => (one === row('A-1') ? {...one, Text: 'New.', Owner: 'Me'} : one)),
    {ID: 'A-3', Name: 'c', Text: 'Third.'},
  ])
  await importing(folder)
  for (const line of [
    'says = "New.";',
    'attribute :>> owner = "Me";',
    'default "Safety"',
    'requirement c : Req {',
    'attribute :>> key = "A-3";',
  ])
    expect(folder.read(FILE)).toContain(line)
  expect((await trace({cwd: folder.path})).requirements.map(({id, text}) => `${id} ${text}`)).toEqual([
    'A-1 New.',
    'A-2 Other.',
    'A-3 Third.',
  ])
})

test('a repeated ID changes nothing, and an edit of a computed column is named', async () => {
  const folder = await exported()
  editSheet(folder, (row) => void (row('N-02')['Satisfied by (computed)'] = 'car'))
  expect((await importing(folder)).dropped).toEqual([expect.stringContaining('"Satisfied by (computed)" in row 3')])
  editSheet(folder, (row) => void (row('N-02').ID = 'N-01'))
  await expect(importing(folder)).rejects.toThrow('the ID "N-01" is in row 2 and again in row 3')
  expect(folder.read(FILE)).toBe(NEEDS)
})

test('the workbook has a frozen header, a filter and text cells, and CSV guards what a spreadsheet would convert', async () => {
  const folder = await exported()
  expect(folder.read('out.csv')).toMatch(/^\ufeffID,Name,Text,.*\r\n[^]*"=""007""",Bell,'=1\+1 is no formula/)
  await exporting(folder, 'out.xlsx')
  const sheet = await (
    await JSZip.loadAsync(readFileSync(folder.at('out.xlsx')))
  )
    .file('xl/worksheets/sheet1.xml')
    .async('string')
  for (const part of [/state="frozen"/, /<autoFilter ref="A1:[A-Z]5"/, /<col [^>]*hidden="1"/])
    expect(sheet).toMatch(part)
  expect(sheet).not.toContain('<f>')
})

test('ReqIF has the same identifiers at each export, and takes an edit back', async () => {
  const folder = await exported()
  const identifiers = async () => (
    await exporting(folder, 'out.reqif'),
    folder.read('out.reqif').match(/ IDENTIFIER="[^"]*"/g)
  )
  const first = await identifiers()
  folder.replace(FILE, 'Range', 'Reach').replace(FILE, '40 km', '50 km')
  expect(await identifiers()).toEqual(first)
  await importing(folder.replace('out.reqif', '25 km/h', '<xhtml:b>20</xhtml:b> km/h'), 'out.reqif')
  expect(folder.read(FILE)).toContain('/* It shall stop at 20 km/h. */')
})

test('whatever the two sides edit, each cell ends as the side that changed it has it, or is a conflict', async () => {
  const words = fc.array(
    fc.constantFrom('go', '"q"', "it's", '=1', '007', 'a,b;', 'part', '\\', '}', '<x>', '//', 'é\nz'),
    {minLength: 1, maxLength: 3},
  )
  const cell = fc.option(
    words.map((all) => all.join(' ')),
    {freq: 2},
  )
  const side = fc.record({Text: cell, Note: cell, rename: fc.boolean()})
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(side, side), {minLength: 1, maxLength: 4}), async (plan) => {
      const body = plan.map((_, at) => `    requirement <R${at}> r${at} { doc /* Text. */ doc note /* Note. */ }\n`)
      const folder = await exported(`package P {\n${body.join('')}}\n`)
      const edit = (await loadModel({cwd: folder.path})).edit()
      for (const [at, [ours]] of plan.entries()) if (ours.rename) edit.rename(`R${at}`, `ours${at}`)
      await edit.save()
      const lines = folder.read(FILE).split('\n')
      const own = (line, {Text, Note}) =>
        line.replace('Text.', () => Text ?? 'Text.').replace('Note.', () => Note ?? 'Note.')
      folder.write({[FILE]: lines.map((line, at) => (plan[at - 1] ? own(line, plan[at - 1][0]) : line)).join('\n')})
      editSheet(folder, (_, rows) =>
        rows
          .map((row, at) => ({
            ...row,
            Text: plan[at][1].Text ?? row.Text,
            Note: plan[at][1].Note ?? row.Note,
            ...(plan[at][1].rename && {Name: `theirs${at}`}),
          }))
          .reverse(),
      )
      const {conflicts} = await importing(folder)
      const contested = plan.flatMap(([ours, theirs], at) => [
        ...(ours.rename && theirs.rename ? [`modified R${at} Name`] : []),
        ...['Text', 'Note']
          .filter((title) => ours[title] && theirs[title] && ours[title] !== theirs[title])
          .map((title) => `modified R${at} ${title}`),
      ])
      expect(told(conflicts).sort()).toEqual(contested.sort())
      await resolve({cwd: folder.path, choose: 'ours'})
      const model = await loadModel({cwd: folder.path})
      for (const [at, [ours, theirs]] of plan.entries()) {
        const {name, documentation} = model.find(`R${at}`)
        expect(name).toBe(`${ours.rename ? 'ours' : theirs.rename ? 'theirs' : 'r'}${at}`)
        expect(documentation).toBe(`${ours.Text ?? theirs.Text ?? 'Text.'}\n${ours.Note ?? theirs.Note ?? 'Note.'}`)
      }
    }),
    {seed: 27, numRuns: 40},
  )
})
