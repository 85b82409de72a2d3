import {execFileSync} from 'node:child_process'
import {mkdirSync, readFileSync, symlinkSync} from 'node:fs'
import path from 'node:path'
import {loadModel, review} from '../../src'
import {PROJECT_ROOT, ROVER, ROVER_VIEWS} from '../support/folder'
import {useServer} from '../support/server'

const world = useServer()
const load = (folder, options = {}) => loadModel({cwd: folder.path, env: folder.env, ...options})
const rover = () => world.folder({...ROVER, ...ROVER_VIEWS})

async function edited(text, steps) {
  const folder = world.folder({'a.sysml': text})
  await steps((await load(folder)).edit()).save()
  return folder.read('a.sysml')
}

describe('reading', () => {
  test('an element says what its declaration says, as plain data', async () => {
    const model = await load(
      world.folder({
        'a.sysml': `package P {
    metadata def Status { attribute author; attribute level; }
    part def Wheel;
    part wheels;
    part <w> 'front wheels' : Wheel[0..2] :> wheels = wheels {
        doc /* They
             * steer. */
        @Status { author = "Ann"; level = 2; }
    }
}`,
      }),
    )
    const element = model.find('w')
    expect(JSON.parse(JSON.stringify(element))).toEqual({
      kind: 'part',
      name: 'front wheels',
      shortName: 'w',
      qualifiedName: "P::'front wheels'",
      documentation: 'They\nsteer.',
      types: ['P::Wheel'],
      specializations: ['P::wheels'],
      value: 'wheels',
      multiplicity: '0..2',
      metadata: [{type: 'P::Status', values: {author: 'Ann', level: '2'}}],
      members: [expect.objectContaining({kind: 'doc'}), expect.objectContaining({kind: 'metadata'})],
      file: 'a.sysml',
      line: 5,
    })
    expect(element.owner).toBe(model.find('P'))
    for (const name of ['front wheels', 'P::front wheels', "P::'front wheels'"]) expect(model.find(name)).toBe(element)
  })

  test('every element is found by its qualified name, and a plain name must be unique', async () => {
    const model = await load(rover())
    for (const element of model.elements()) expect(model.find(element.qualifiedName)).toBe(element)
    expect(model.find('Nothing')).toBeUndefined()
    expect(() => model.find('modes')).toThrow('modes could mean 2 elements')
    expect(model.find('Vehicle::modes').kind).toBe('state')
  })

  test('references have the place of the name', async () => {
    const references = (await load(rover())).referencesTo('Wheel')
    expect(references.map(({from, file, line, column}) => [from.kind, file, line, column])).toEqual([
      ['part', 'rover.sysml', 11, 23],
      ['expose', 'views.sysml', 12, 16],
    ])
  })

  test('a definition and its only usage are one requirement, with the links of both', async () => {
    const model = await load(
      world.folder({
        'a.sysml': `package P {
    part def Car; part car : Car;
    requirement def <R1> Light { doc /* Be light. */ subject s : Car; require constraint { 1 < 2 } }
    requirement spec { requirement light : Light; }
    requirement def Limit { doc /* Stay under it. */ }
    requirement <R2> noise : Limit; requirement <R3> heat : Limit { doc /* Stay cool. */ }
    satisfy spec.light by car;
    not satisfy noise by car;
    verification def Weigh { objective { verify spec.light; } }
    #derivation connection { end #derive ::> heat; end #original ::> noise; }
    #refinement dependency Car to Light;
}`,
      }),
    )
    expect(model.requirements()).toMatchObject([
      {
        ...{id: 'R1', name: 'P::Light', text: 'Be light.', subject: 'P::Car', parent: 'P::spec', line: 3},
        ...{satisfiedBy: ['P::car'], verifiedBy: ['P::Weigh'], refinedBy: ['P::Car']},
        constraints: ['require constraint { 1 < 2 }'],
      },
      {id: '', name: 'P::spec'},
      {id: 'R2', text: 'Stay under it.', satisfiedBy: []},
      {id: 'R3', text: 'Stay cool.', derivedFrom: ['P::noise']},
    ])
  })

  test('a revision has the files of its commit, and cannot be edited', async () => {
    const folder = rover().commit().replace('rover.sysml', '42 [kg]', '44 [kg]')
    const old = await load(folder, {revision: 'HEAD'})
    expect([old.find('dryMass').value, (await load(folder)).find('dryMass').value]).toEqual(['42 [kg]', '44 [kg]'])
    expect(() => old.edit()).toThrow('cannot be edited')
    await expect(load(folder, {revision: 'nowhere'})).rejects.toThrow('no revision "nowhere"')
    const result = await review({cwd: folder.path, env: folder.env, range: 'HEAD'})
    expect(JSON.parse(JSON.stringify(result))).toEqual(
      JSON.parse((await folder.run('review', 'HEAD', '--json')).stdout),
    )
    expect(result.changes).toHaveLength(1)
  })
})

describe('editing', () => {
  test.each([
    ['part a;', {value: '1+2'}, 'part a = 1+2;'],
    ['part a  default  1 ; // n', {value: '2'}, 'part a  default  2 ; // n'],
    ['part a = 1 { part b; }', {value: null}, 'part a { part b; }'],
    ['part a;', {type: 'T', multiplicity: '1..*', value: '3'}, 'part a : T[1..*] = 3;'],
    ['part a[2] :> b;', {type: 'T'}, 'part a : T[2] :> b;'],
    ['port a: ~S, U [2];', {type: 'T', multiplicity: '3'}, 'port a: T [3];'],
    ['part a defined by S[2] = x#(1);', {type: null, multiplicity: null}, 'part a = x#(1);'],
    ['part a;', {shortName: 'A-1'}, "part <'A-1'> a;"],
    ['requirement <x> a;', {shortName: null}, 'requirement a;'],
    ['part a;', {documentation: 'One */ two'}, 'part a {\n    doc /* One * / two */\n}'],
    [
      'part a {\n  doc /*\n   * Old\n   */\n}',
      {documentation: 'One\n\nTwo'},
      'part a {\n  doc /*\n   * One\n   *\n   * Two\n   */\n}',
    ],
    ['part a {\n  doc /* Old */\n  part b;\n}', {documentation: null}, 'part a {\n  part b;\n}'],
  ])('%j with %j', async (text, change, expected) => {
    expect(await edited(text, (edit) => edit.change('a', change))).toBe(expected)
  })

  test('added text keeps its spelling and notes, and takes the indentation of its place', async () => {
    const text = 'package P {\n\tpart def A;\n\tpart def C;\n}\n'
    const steps = (edit) =>
      edit.add('P', '// why\npart def B  specializes A; // so', {after: 'A'}).add('C', 'part b:B;')
    expect(await edited(text, steps)).toBe(
      'package P {\n\tpart def A;\n\t// why\n\tpart def B  specializes A; // so\n\tpart def C {\n\t\tpart b:B;\n\t}\n}\n',
    )
  })

  test('a rename reaches references and diagram files, and no other byte', async () => {
    const folder = rover().commit()
    await (await load(folder)).edit().rename('Battery', 'Power pack').save()
    const lines = folder.git('diff', '--unified=0').match(/^[+-](?![+-]{2}).+/gm)
    const [removed, added] = ['-', '+'].map((sign) =>
      lines.filter((line) => line[0] === sign).map((line) => line.slice(1)),
    )
    expect(added.sort()).toEqual(removed.map((line) => line.replace('Battery', "'Power pack'")).sort())
    expect(folder.read('diagrams/RoverViews.structure.diagram')).toContain("Powertrain::'Power pack'")
    expect((await load(folder)).diagnostics()).toEqual([])
  })

  test('a name that a rename would capture is qualified', async () => {
    const text = 'package P { part def A; package Q { part def B; part x : A; } }'
    expect(await edited(text, (edit) => edit.rename('B', 'A'))).toContain('part x : P::A;')
  })

  test('a move takes notes along, also into a new file, and its names still find their targets', async () => {
    const folder = rover()
    await (await load(folder)).edit().move('wheels', {file: 'spare/wheels.sysml'}).save()
    expect(folder.read('spare/wheels.sysml')).toBe('part wheels : Powertrain::Wheel[4]; // six would climb better\n')
    expect((await load(folder)).diagnostics()).toEqual([])
  })

  test('links and boxes go with what is removed', async () => {
    const folder = rover()
    await (await load(folder)).edit().remove('Vehicle::battery').remove('RoverViews::modes').save()
    expect([folder.read('rover.sysml'), folder.read('views.sysml')].join()).not.toMatch(/battery|connect /)
    expect(folder.has('diagrams/RoverViews.modes.diagram')).toBe(false)
    expect((await load(folder)).diagnostics()).toEqual([])
  })

  test.each([
    ['is still in use', (edit) => edit.remove('Wheel')],
    ['Powertrain::Engine already', (edit) => edit.rename('Wheel', 'Engine')],
    ['is not an expression', (edit) => edit.change('dryMass', {value: '1; part stowaway = 2'})],
    ['is not the name of a type', (edit) => edit.change('scout', {type: 'Vehicle { part x; } part y'})],
    ['cannot be added', (edit) => edit.add('Rover', '} package Other {')],
    ['into itself', (edit) => edit.move('Vehicle', 'Vehicle::modes')],
    ['outside the model folder', (edit) => edit.add({file: '../out.sysml'}, 'package Out;')],
  ])('nothing is written for an edit that is refused with "%s"', async (message, step) => {
    const folder = rover().commit()
    await expect(step((await load(folder)).edit().rename('Go', 'Start')).save()).rejects.toThrow(message)
    expect(folder.git('status', '--porcelain')).toBe('')
  })

  test('nothing is written if a file has been saved since, or if one cannot be written', async () => {
    const folder = rover().commit()
    const edit = (await load(folder)).edit().rename('Wheel', 'Tyre')
    await expect(edit.save({dryRun: true})).resolves.toHaveLength(4)
    const tooLong = (await load(folder))
      .edit()
      .rename('Wheel', 'Tyre')
      .add({file: `${'x'.repeat(240)}.sysml`}, 'package X;')
    await expect(tooLong.save()).rejects.toThrow('Cannot write')
    folder.replace('views.sysml', 'Where each', 'Where every')
    await expect(edit.save()).rejects.toThrow('views.sysml has been saved since')
    expect(folder.git('status', '--porcelain')).toBe(' M views.sysml\n')
  })
})

test('the scripts of the manual are those in examples/, and do what it says', async () => {
  const folder = world.folder({
    'bike.sysml': `package Bike {
    part def Wheel { attribute mass = 2 [kg]; }
    part def Bike { part body { attribute mass = 5 [kg]; } part wheels : Wheel[2]; }
    requirement <'REQ-1'> light; requirement safe;
}\n`,
  })
  folder.commit().replace('bike.sysml', 'requirement safe;', 'requirement safe;\n    part def Bell; part bell : Bell;')
  mkdirSync(folder.at('node_modules'))
  symlinkSync(PROJECT_ROOT, folder.at('node_modules/syson-sync'), 'junction')
  const manual = readFileSync(path.join(PROJECT_ROOT, 'docs/api.md'), 'utf8')
  for (const [script, argument, output] of [
    ['parts-list.js', 'Bike::Bike', '1 × body: 5 [kg]\n2 × wheels: 2 [kg]\nTotal: 9 kg\n'],
    ['new-since.js', 'HEAD', 'Bike::Bell (bike.sysml:5), uses: 1\n'],
    ['number-requirements.js', 'REQ-', 'Wrote bike.sysml\n'],
  ]) {
    const source = readFileSync(path.join(PROJECT_ROOT, 'examples/scripts', script), 'utf8')
    const options = {cwd: folder.write({[script]: source}).path, env: folder.processEnv()}
    expect(String(execFileSync(process.execPath, [script, argument], options))).toBe(output)
    expect(manual).toContain(source)
    expect(manual).toContain(output)
  }
  expect(folder.read('bike.sysml')).toContain("requirement <'REQ-2'> safe;")
})
