// What a team gates on: `check`, the findings that a branch adds, and the merge driver.
import {useServer} from '../support/server'
import {reviewOf} from '../support/reviews'

const world = useServer()
const OPS = 'package Ops {\n    action def Brew;\n    action def Serve;\n}\n'
const SYS = 'package Sys {\n    private import Ops::*;\n    action brew : Brew;\n}\n'
const messages = ({findings}) => findings.map(({code, message}) => `${code}: ${message}`)

describe('review', () => {
  test('reports new findings and not the old ones, even if those were renamed or moved down', () => {
    const old = 'part def Car; attribute a : Car; part b : Missing;'
    const report = reviewOf(
      `package P { ${old} }`,
      `package P {\n action go : Car; part c : Missing;\n ${old.replace(' a :', ' z :')} }`,
    )
    expect(messages(report)).toEqual([
      'type-kind: action go is typed by part def Car; expected an action def',
      'unresolved: cannot find Missing',
    ])
  })

  test('reports what an edit breaks in a file that has not changed, at any remove', () => {
    const files = {
      'a.sysml': 'package A { part def X; }',
      'b.sysml': 'package B { alias Y for A::X; }',
      'c.sysml': 'package C { part c : B::Y; }',
      'd.sysml': 'part d : Missing;',
    }
    const {findings} = reviewOf(files, {...files, 'a.sysml': 'package A { attribute def X; }'})
    expect(findings.map(({code, file}) => [code, file])).toEqual([['type-kind', 'c.sysml']])
  })

  test('gives a rename as the hint for a new name that finds nothing', async () => {
    const renamed = OPS.replace('Brew', 'Boil')
    expect(messages(reviewOf({'ops.sysml': OPS}, {'ops.sysml': renamed, 'sys.sysml': SYS}))).toEqual([
      'unresolved: cannot find Brew; Brew was renamed to Ops::Boil',
    ])
    const folder = world
      .folder({'ops.sysml': OPS})
      .commit()
      .write({'ops.sysml': renamed})
      .commit()
      .write({'sys.sysml': SYS})
    expect(await folder.run('review', 'HEAD', '--fail-on', 'any')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('Brew was renamed to Ops::Boil'),
    })
    expect(
      (await folder.write({'.sysonrc': 'rules: {unresolved: "off"}'}).run('review', 'HEAD', '--fail-on', 'any')).code,
    ).toBe(0)
  })

  test('sees no change in a rewrapped doc or a moved file, and shows both short names', () => {
    const wrapped = reviewOf(
      'requirement r { doc /* It shall\n * float. */ }',
      'requirement r { doc /* It\n * shall float. */ }',
    )
    expect([wrapped.changes, wrapped.findings, wrapped.requirements]).toEqual([[], [], []])
    expect(reviewOf({'a.sysml': '/* Just a remark. */'}, {'sub/b.sysml': '/* Just a remark. */'}).changes).toEqual([])
    expect(reviewOf('part def <A1> Pump;', 'part def <B2> Pump;').changes).toMatchObject([
      {change: 'renamed', details: [{aspect: 'short name', before: 'A1', after: 'B2'}]},
    ])
  })

  test('says what it could not compare', async () => {
    const folder = world.folder({'a.sysml': 'package id X Plant { part def Pump; }', 'k.kerml': 'class K;'}).commit()
    folder.replace('a.sysml', 'Pump', 'Valve').replace('k.kerml', 'K', 'L')
    const {code, stdout} = await folder.run('review', 'HEAD', '--exit-code')
    expect([code, stdout]).toEqual([1, expect.stringMatching(/could not be compared[^]*a\.sysml:1[^]*k\.kerml/)])
    expect((await folder.run('diff', 'HEAD', '--model', '--exit-code')).code).toBe(1)
  })
})

test('check gives annotations with paths from the top of the repository, at the level that rules set', async () => {
  const config = '{"root": "my, model", "rules": {"unresolved": "error"}}'
  const folder = world.folder({'.sysonrc': config, 'my, model/a.sysml': "part p : '100%\\n::x';"}).commit()
  const github = await folder.run('check', '--format', 'github')
  expect([github.code, github.stdout.split('\n')[0]]).toEqual([
    3,
    "::error file=my%2C model/a.sysml,line=1,col=10,title=unresolved::cannot find '100%25\\n::x'",
  ])
  const [result] = JSON.parse((await folder.run('check', '--format', 'sarif')).stdout).runs[0].results
  expect([result.level, result.locations[0].physicalLocation.artifactLocation.uri]).toEqual([
    'error',
    'my%2C%20model/a.sysml',
  ])
})

describe('the merge driver', () => {
  const merged = async (base, ours, theirs) => {
    const folder = world.folder({base, ours, theirs})
    const {code} = await folder.run('git', 'merge', 'base', 'ours', 'theirs')
    return {code, text: folder.read('ours')}
  }
  const BASE = 'package P {\n  part def Pump;\n  part def Valve;\n}\n'
  const [WITHOUT, USING] = [
    BASE.replace('  part def Valve;\n', ''),
    BASE.replace('Valve;', 'Valve;\n  part v : Valve;'),
  ]

  test('conflicts where one side deletes what the other begins to use, unless it has moved to another file', async () => {
    expect(await merged(BASE, WITHOUT, USING)).toEqual({
      code: 1,
      text: expect.stringMatching(/=======\n {2}part def Valve;\n>>>>>>>/),
    })
    expect((await merged(BASE, USING, WITHOUT)).code).toBe(1)
    expect((await merged(BASE, WITHOUT.replace('{', '{\n  private import Valves::*;'), USING)).code).toBe(0)
  })

  test.each([
    ['a long comment', 'package P {\n  language "c" /* 1\n 2\n 3\n 4\n 5\n */\n}\n'],
    ['a long expression', 'attribute a = (\n 1,\n 2,\n 3,\n 4,\n 5\n);\n'],
    ['KerML', 'class C { feature a = 1; feature b = 5; }\n'],
  ])('merges edits at the two ends of %s', async (_, base) => {
    const text = base.replace('1', '7').replace('5', '9')
    expect(await merged(base, base.replace('1', '7'), base.replace('5', '9'))).toEqual({code: 0, text})
  })

  test('keeps a conflict that lines would merge into two members of one name', async () => {
    const [first, last] = [BASE.replace('{', '{\n  part x = 1;'), BASE.replace('Valve;', 'Valve;\n  part x = 2;')]
    expect((await merged(BASE, first, last)).code).toBe(1)
  })
})
