import iconv from 'iconv-lite'
import JSZip from 'jszip'
import writeExcelFile from 'write-excel-file/node'
import {check, trace} from '../../src'
import {useServer} from '../support/server'
import {importing, told} from '../support/sheets'

const world = useServer()
const CLEAN =
  'ID,Title,Description,Priority\n007,Brake,"It shall stop, café or not.",High\n8,Bell,It shall ring.,High\n'
const SEMICOLONS =
  'id;TITLE;description;Priority\r\n007;Brake;It shall stop, café or not.;High\r\n8;Bell;It shall ring.;High\r\n'

async function imported(content, name = 'bike.csv', options = {}) {
  const folder = world.folder().write({[name]: content})
  return {folder, result: await importing(folder, name, options), text: folder.read('Bike.sysml')}
}

async function workbook(sheets, change = (xml) => xml) {
  const zip = await JSZip.loadAsync(await writeExcelFile(sheets).toBuffer())
  for (const file of zip.file(/worksheets\/sheet\d/)) zip.file(file.name, change(await file.async('string')))
  return zip.generateAsync({type: 'nodebuffer'})
}

const reqif = (
  objects,
  rest = '',
  start = '',
) => `<?xml version="1.0"?>${start}<REQ-IF xmlns:x="x"><CORE-CONTENT><REQ-IF-CONTENT>
<SPEC-TYPES><SPEC-OBJECT-TYPE IDENTIFIER="t"><SPEC-ATTRIBUTES><ATTRIBUTE-DEFINITION-XHTML IDENTIFIER="text" LONG-NAME="ReqIF.Text"/></SPEC-ATTRIBUTES></SPEC-OBJECT-TYPE>
<SPEC-RELATION-TYPE IDENTIFIER="d" LONG-NAME="is derived from"/></SPEC-TYPES>
<SPEC-OBJECTS>${Object.entries(objects)
  .map(
    ([id, text]) =>
      `<SPEC-OBJECT IDENTIFIER="${id}"><VALUES><ATTRIBUTE-VALUE-XHTML><DEFINITION><R>text</R></DEFINITION><THE-VALUE><x:div>${text}</x:div></THE-VALUE></ATTRIBUTE-VALUE-XHTML></VALUES></SPEC-OBJECT>`,
  )
  .join('')}</SPEC-OBJECTS>
${rest}</REQ-IF-CONTENT></CORE-CONTENT></REQ-IF>`

test('a sheet becomes a package, and the import says what it chose', async () => {
  const {folder, result, text} = await imported(CLEAN)
  expect(text).toBe(`package Bike {
    metadata def ImportedColumns {
        attribute Priority : ScalarValues::String;
    }
    requirement <'007'> Brake {
        doc /* It shall stop, café or not. */
        @ImportedColumns { Priority = "High"; }
    }
    requirement <'8'> Bell {
        doc /* It shall ring. */
        @ImportedColumns { Priority = "High"; }
    }
}
`)
  expect(result.chosen[0]).toBe(
    'The file has its header in row 1. It takes IDs from "ID", names from "Title", texts from "Description".',
  )
  expect((await check({cwd: folder.path})).diagnostics).toEqual([])
})

test.each([
  ['semicolons and other letter case', () => SEMICOLONS],
  ['tabs and a BOM', () => `\ufeff${SEMICOLONS.replaceAll(';', '\t')}`],
  ['Windows-1252', () => iconv.encode(SEMICOLONS, 'windows1252')],
  ['UTF-16', () => iconv.encode(SEMICOLONS.replaceAll(';', '\t'), 'utf16')],
  [
    'title rows and empty rows',
    () => `Bike requirements,,,\nDocument ID,B-1,,\n\n${CLEAN.replace('\n8', '\n,,,\n\n8')}`,
  ],
  [
    'a workbook with a cover, merged cells, numbers and a formula',
    () =>
      workbook(
        [
          {
            sheet: 'Cover',
            data: [
              ['Version', 'Description'],
              ['1', 'First issue of this document.'],
            ],
          },
          {
            sheet: 'List',
            data: [
              [{value: 'Requirements', columnSpan: 4}, null, null, null],
              [],
              ['ID', 'Title', 'Description', 'Priority'],
              [{value: 7, format: '000'}, 'Brake', 'It shall stop, café or not.', {value: 'High', rowSpan: 2}],
              [1234, 'Bell', 'It shall ring.', null],
            ],
          },
        ],
        (xml) => xml.replace('<v>1234</v>', '<f>A4+1</f><v>8</v>'),
      ),
  ],
])('a file with %s gives the same text as a clean one', async (_, content) => {
  expect((await imported(await content(), 'bike.dat')).text).toBe((await imported(CLEAN)).text)
})

test('a second import updates by ID, also under another file name, and keeps what was edited here', async () => {
  const {folder} = await imported(CLEAN)
  folder.replace('Bike.sysml', 'It shall ring.', 'It shall ring loudly.')
  folder.write({
    'v2.csv': `${CLEAN.replace('stop,', 'halt,').replace('Priority', 'Priority,Risk').replace('not.",High', 'not.",,Low')}9,Lamp,It shall shine.,Low\n`,
  })
  expect(told((await importing(folder, 'v2.csv')).changes)).toEqual([
    'modified 007 Text',
    'modified 007 Priority',
    'modified 007 Risk',
    'added 9',
  ])
  expect(folder.read('Bike.sysml')).toContain('ring loudly')
  expect([Object.keys(folder.files()), (await check({cwd: folder.path})).diagnostics]).toEqual([['Bike.sysml'], []])
  expect((await importing(folder, 'v2.csv')).files).toEqual([])
  const {conflicts, missing} = await importing(folder.replace('bike.csv', 'ring.', 'buzz.'), 'bike.csv')
  expect([told(conflicts), told(missing)]).toEqual([['modified 8 Text'], ['removed 9']])
})

test('headings, parents and derivations become packages, nesting and links', async () => {
  const {folder} = await imported(
    'ID,Text,Parent,Derived from\nSafety and law,,,\nA-1,It shall be safe.,,\nA-2,It shall stop.,A-1,\nComfort,,,\nB-1,It shall be soft.,,"A-2, X-9"\n',
  )
  const {requirements} = await trace({cwd: folder.path})
  expect(requirements.map(({name, derivedFrom}) => [name, ...derivedFrom])).toEqual([
    ["Bike::'Safety and law'::'A-1'"],
    ["Bike::'Safety and law'::'A-1'::'A-2'"],
    ["Bike::Comfort::'B-1'", "Bike::'Safety and law'::'A-1'::'A-2'"],
  ])
  expect(folder.read('Bike.sysml')).toContain(`'Derived from' = "X-9"`)
  expect((await importing(folder, 'bike.csv')).files).toEqual([])
})

test.each([
  [
    'DOORS Next',
    'id,Artifact Type,Primary Text,Name,parentBinding\n1,Heading,Ride,Ride,\n2,Heading,Brakes,Brakes,1\n3,Requirement,It shall stop.,It shall stop.,2\n',
    ["Bike::Ride::Brakes::'3'"],
  ],
  [
    'DOORS 9',
    'Object Identifier;Object Level;Object Heading;Object Text\nS_1;1;Ride;\nS_2;2;Brakes;\nS_3;3;;It shall stop.\nS_4;2;;It shall roll.\n',
    ['Bike::Ride::Brakes::S_3', 'Bike::Ride::S_4'],
  ],
  [
    'Jama',
    'Item Type,ID,Name,Description\nFolder,F1,Ride,\nRequirement,R1,Stop,It shall stop.\nFolder,F2,Look,\nRequirement,R2,Red,It shall be red.\n',
    ['Bike::Ride::Stop', 'Bike::Look::Red'],
  ],
  [
    'a numbered outline with a total',
    'Req #,Title,Statement,Cost\n1,Ride,It shall ride.,1\n1.1,Stop,It shall stop.,2\n1.10,Roll,It shall roll.,3\nTotal,,,6\n',
    ['Bike::Ride', 'Bike::Ride::Stop', 'Bike::Ride::Roll'],
  ],
])('a sheet from %s keeps its hierarchy, and only requirements count', async (_, content, names) => {
  const {folder} = await imported(content)
  expect((await trace({cwd: folder.path})).requirements.map(({name}) => name)).toEqual(names)
  expect((await check({cwd: folder.path})).diagnostics).toEqual([])
  expect((await importing(folder, 'bike.csv')).files).toEqual([])
})

test('a cell of HTML becomes readable text, and one that only mentions a tag stays', async () => {
  const {folder, result} = await imported(
    'ID,Text\nA1,"<p>Take <b>12&nbsp;V</b> &amp; more:<br><img src=""plug.png""></p><ul><li>AC<li>DC</ul>"\nA2,<b> shall show as <b></b>\n',
  )
  expect((await trace({cwd: folder.path})).requirements.map(({text}) => text)).toEqual([
    'Take 12 V & more:\n[not imported: plug.png]\n- AC\n- DC',
    '<b> shall show as <b></b>',
  ])
  expect(result.dropped).toEqual(['Pictures and other embedded files: plug.png.'])
})

test('text stays text', async () => {
  const odd = ['*/ part def X; /*', 'a "b" \\ \'c\'', 'requirement', '* one\n* two', '}']
  const {folder} = await imported(
    `ID,Name,Text,part\n${odd
      .map((text) =>
        Array(4)
          .fill(`"${text.replaceAll('"', '""')}"`)
          .join(),
      )
      .join('\n')}`,
  )
  expect((await check({cwd: folder.path})).diagnostics).toEqual([])
  const {requirements} = await trace({cwd: folder.path})
  expect(requirements.map(({metadata}) => metadata[0].values.Part)).toEqual(odd)
  expect(requirements.map(({text}) => text)).toEqual(['∗/ part def X; /*', odd[1], odd[2], '- one\n- two', '}'])
  expect((await importing(folder, 'bike.csv')).files).toEqual([])
})

test('rich text keeps its lists and tables, a picture is named, and a relation is a derivation', async () => {
  const rich =
    '<x:p>Stop <x:b>soon</x:b>:</x:p><x:ul><x:li>wet</x:li><x:li>dry</x:li></x:ul><x:table><x:tr><x:td>a</x:td><x:td>m<x:sup>2</x:sup></x:td></x:tr></x:table><x:object data="p/brake.png"/>'
  const relation =
    '<SPEC-RELATIONS><SPEC-RELATION><SOURCE><R>b</R></SOURCE><TARGET><R>a</R></TARGET><TYPE><R>d</R></TYPE></SPEC-RELATION></SPEC-RELATIONS>'
  const {folder, result} = await imported(reqif({a: rich, b: 'Brake'}, relation), 'bike.reqif')
  const [first, second] = (await trace({cwd: folder.path})).requirements
  expect([first.text, second.derivedFrom]).toEqual([
    'Stop soon:\n- wet\n- dry\na | m^2\n[not imported: brake.png]',
    [first.name],
  ])
  expect(result.dropped).toEqual(['Pictures and other embedded files: brake.png.'])
  expect(told((await importing(folder.replace('bike.reqif', '>Brake<', '>Halt<'), 'bike.reqif')).changes)).toEqual([
    'modified Bike::Brake Text',
  ])
})

test('it asks for --map where it cannot tell', async () => {
  const sheet = 'Alpha,Beta\nx,stop\ny,ring\n'
  await expect(imported(sheet)).rejects.toMatchObject({
    exitCode: 2,
    nextSteps: [expect.stringContaining('--map "Beta=text"')],
  })
  expect((await imported(sheet, 'bike.csv', {map: ['a=id', 'beta=text']})).text).toContain(
    'requirement <x> {\n        doc /* stop */',
  )
  await expect(imported(sheet, 'bike.csv', {map: ['Gamma=text']})).rejects.toThrow('which the file lacks')
})

test.each([
  ['a repeated ID', 'bike.csv', () => `${CLEAN}\n007,Again,Text.,Low`, 'the ID "007" is in row 2 and again in row 5'],
  ['a circle of parents', 'bike.csv', () => 'ID,Text,Parent\nA,a,B\nB,b,A', 'row 2 is its own parent'],
  ['an open quote', 'bike.csv', () => `${CLEAN}9,"Lamp`, 'damaged in row 4'],
  ['nothing', 'bike.csv', () => '', 'has no rows'],
  ['a password', 'bike.xlsx', () => Buffer.from('d0cf11e0a1b11ae1', 'hex'), 'protected by a password'],
  ['half a workbook', 'bike.xlsx', async () => (await workbook([{data: [['ID']]}])).subarray(0, 900), 'is damaged'],
  ['half a ReqIF', 'bike.reqif', () => reqif({a: 'A'}).slice(0, -30), 'is damaged (line'],
  ['an entity', 'bike.reqif', () => reqif({a: '&e;'}, '', '<!DOCTYPE r [<!ENTITY e "big">]>'), 'never expanded'],
  ['deep nesting', 'bike.reqif', () => reqif({a: '<x:b>'.repeat(300) + '</x:b>'.repeat(300)}), 'more than 200 levels'],
])('a file with %s is refused, and nothing changes', async (_, name, content, message) => {
  const folder = world.folder().write({[name]: await content()})
  await expect(importing(folder, name)).rejects.toMatchObject({exitCode: 3, message: expect.stringContaining(message)})
  expect(folder.files()).toEqual({})
})
