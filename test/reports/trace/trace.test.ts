import {trace} from '../../../src'
import {useServer} from '../../support/server'

const world = useServer()
const MODEL = `package P {
    requirement <A> light { doc /* At most 10 kg | <b>net</b>. */ }
    requirement <B> quiet { doc /* At most 60 dB. */ }
    viewpoint concerns;
    part def Frame;
    part body : Frame;
    satisfy light by body;
    verification weigh { objective { verify light; } }
}
`

test('trace gives the table with totals, and --fail-on names what is lacking', async () => {
  const folder = world.folder().write({'p.sysml': MODEL})
  expect(await folder.run('requirements', 'trace', '--fail-on', 'unsatisfied,unverified')).toMatchObject({
    code: 1,
    stdout: `ID   Name    Satisfied by   Verified by
A    light   body           weigh
B    quiet   -              -

2 requirements: 1 satisfied (50%), 1 verified (50%).
`,
    stderr: 'Nothing satisfies 1 requirement: B\nNothing verifies 1 requirement: B\n',
  })
  const {stdout} = await folder.run('requirements', 'list', '--format', 'markdown')
  expect(stdout).toContain('| A | light | At most 10 kg &#124; &#60;b&#62;net&#60;/b&#62;. |')
})

test('a link is suspect while its requirement has changed and its other end has not', async () => {
  const folder = world.folder().write({'p.sysml': MODEL}).commit()
  const suspects = async () =>
    (await trace({cwd: folder.path, since: 'HEAD'})).requirements.flatMap(({suspect}) => suspect)
  folder.replace('p.sysml', '60 dB', '50 dB').replace('p.sysml', 'At most 10', 'At  most\n 10')
  expect(await suspects()).toEqual([])
  folder.replace('p.sysml', '10 kg', '8 kg')
  expect(await suspects()).toEqual(['P::body', 'P::weigh'])
  folder.replace('p.sysml', 'part def Frame;', 'part def Frame { attribute mass = 8; }')
  expect(await suspects()).toEqual(['P::weigh'])
})
