// Repositories of every shape, and servers that do not let a pull be noted.
import {statSync} from 'node:fs'
import {watch} from '../../../src/sync/watch/watch'
import {summary, until} from '../../support/folder'
import {CAR, FILE, garage, INCOMING, set} from '../../support/garage'
import {startProxy} from '../../support/proxy'
import {useServer} from '../../support/server'

const world = useServer()
const git = (folder, ...lines) => lines.forEach((line) => folder.git(...line.split(' ')))

test('a switch that writes into the same file on the disk, as libgit2 does, is no edit', async () => {
  const {syson, folder, value} = await garage(world)
  git(folder, 'switch old')
  git(set(folder, 'cells', 9).commit(), 'switch main')
  await syson.setValue('Car::Battery::cells', '10')
  await folder.pull({commit: true})
  const {ino} = statSync(folder.at(FILE))
  git(folder.write({[FILE]: folder.git('show', `old:${FILE}`)}), 'symbolic-ref HEAD refs/heads/old', 'reset --quiet')
  expect(statSync(folder.at(FILE)).ino).toBe(ino)
  await expect(folder.push()).rejects.toThrow('has changed in SysON')
  expect(await value('cells')).toBe(10)
})

test('files outside a sparse checkout are left alone by push, CI and review', async () => {
  const {syson, folder, fresh} = await garage(world, {'a/a.sysml': 'package A {\n}\n', 'b/b.sysml': 'package B;\n'})
  git(folder, 'sparse-checkout set a')
  folder.replace('a/a.sysml', '}', '    part x;\n}')
  const {changes} = JSON.parse((await folder.run('review', 'HEAD', '--json')).stdout)
  expect([summary(changes), summary((await folder.push()).changes)]).toEqual([['added A::x'], ['added A::x']])
  folder.commit().replace('a/a.sysml', 'x', 'y').commit()
  const job = fresh()
  git(job, 'sparse-checkout set a')
  expect(summary((await job.push({merge: true})).changes)).toEqual(['renamed A::x -> A::y'])
  await syson.insert('B', 'part z;')
  expect([(await folder.pull()).files, await syson.documentNames()]).toEqual([[], ['a/a.sysml', 'b/b.sysml']])
})

test.each([
  ['the root', {root: 'model'}],
  ['a folder in the root', {}],
])('with %s in a submodule, pull --commit and CI work as ever', async (_, config) => {
  const allow = '-c protocol.file.allow=always'
  const inner = world.folder({[FILE]: CAR}).commit()
  const outer = world.folder({'.sysonrc': JSON.stringify(config)}).commit()
  git(
    outer,
    `${allow} submodule add file://${inner.path} model`,
    '-C model config user.name Test',
    '-C model config user.email test@example.com',
  )
  const syson = await world.project()
  await (await outer.init(world.url, syson.project.id, config)).push()
  outer.commit()
  await syson.insert('Car', 'part def Gearbox;')
  await outer.pull({commit: true})
  expect([outer.git('status', '--porcelain'), outer.git('-C', 'model', 'log', '-1', '--format=%B')]).toEqual([
    '',
    expect.stringContaining('Gearbox'),
  ])

  git(
    outer.replace(`model/${FILE}`, 'cells = 8', 'cells = 9'),
    '-C model commit -am More',
    '-C model push origin HEAD:landed',
  )
  outer.commit()
  await syson.remove('Car::Gearbox')
  const job = world.folder().cloneOf(outer)
  git(job, `${allow} submodule update --init`)
  expect(summary((await job.push({merge: true})).changes)).toEqual(['modified Car::Battery::cells'])
})

test('a merge that took a rewritten member for a new one has not weighed it against its deletion', async () => {
  const {syson, folder, fresh, has} = await garage(world)
  await folder.run('git', 'setup')
  git(folder.commit(), 'switch -c more')
  await syson.rename('Car::Battery::cells', 'units')
  await folder.pull({commit: true})
  git(set(folder, 'units', 9).commit(), 'switch main')
  await syson.remove('Car::Battery::units')
  await folder.pull({commit: true})
  git(folder, 'merge --no-edit more')
  await expect(fresh().push({merge: true})).rejects.toMatchObject({exitCode: 1})
  expect(await has('Battery::units')).toBe(false)
})

test('CI knows a member by its pulled value, where one commit renames it and changes its neighbours', async () => {
  const {syson, folder, fresh, value} = await garage(world)
  await syson.setValue('Car::Battery::cells', '10')
  await folder.pull()
  folder.replace(
    FILE,
    'attribute cells = 10;\n        attribute volts = 26;',
    'attribute volts = 26;\n        attribute amps;\n        attribute units = 10;',
  )
  const {id} = await syson.find('Car::Battery::cells')
  folder.commit()
  await fresh().push({merge: true})
  expect([await value('units'), (await syson.find('Car::Battery::units')).id]).toEqual([10, id])
})

test('core.safecrlf does not stop the commit of a pull', async () => {
  const {syson, folder} = await garage(world)
  git(folder, 'config core.autocrlf true', 'config core.safecrlf true')
  await syson.insert('Car', 'part def Gearbox;')
  await folder.pull({commit: true})
  expect(folder.git('show', `HEAD:${FILE}`)).toContain('Gearbox')
})

test('log.diffMerges changes nothing in what log finds', async () => {
  const {folder} = await garage(world)
  set(folder, 'cells', 9).commit()
  git(folder, 'switch old')
  git(folder.replace(FILE, 'Seat', 'Bench').commit(), 'merge --no-edit main')
  const before = await folder.run('log', '--json')
  git(folder, 'config log.diffMerges dense-combined')
  expect([before.stdout, await folder.run('log', '--json')]).toEqual([expect.stringContaining('Bench'), before])
})

test('a partial clone fetches what it lacks by the GIT_SSH_COMMAND that the user has set', async () => {
  const {folder, fresh} = await garage(world)
  git(
    set(folder, 'cells', 9).commit(),
    'config uploadpack.allowFilter true',
    'config uploadpack.allowAnySHA1InWant true',
  )
  const clone = fresh('--filter=blob:none')
  git(clone, `remote set-url origin ssh://127.0.0.1/${folder.path.replaceAll('\\', '/').replace(/^\//, '')}`)
  // In place of ssh, this runs the remote's command on this machine.
  const env = {GIT_SSH_COMMAND: 'sh -c \'eval "$2"\' ssh', GIT_SSH_VARIANT: 'simple'}
  expect(await clone.start(['review', 'HEAD~1..HEAD'], {env}).done).toMatchObject({
    code: 0,
    stderr: '',
    stdout: expect.stringContaining('cells'),
  })
})

test.each([
  ['Reviewed-by', 9],
  ['Co-authored-by', 10],
])('a squash with %s of someone who pushed live leaves %d', async (trailer, expected) => {
  const {folder, fresh, value} = await garage(world)
  const pusher = fresh().identify('Ann')
  git(pusher, 'switch -c live')
  await set(pusher, 'cells', 9).push()
  set(folder, 'cells', 10).commit(`More cells\n\n${trailer}: Ann <ann@example.com>`)
  const {code} = await fresh().run('push', '--merge')
  expect([code, await value('cells')]).toEqual([expected === 9 ? 1 : 0, expected])
})

describe('a file with 210 commits', () => {
  /** Each sets `cells` to its own number. */
  function commitMany(folder) {
    const commits = Array.from({length: 210}, (_, at) => {
      const text = CAR.replace('cells = 8', `cells = ${100 + at}`)
      const from = at === 0 ? 'from refs/heads/main^0\n' : ''
      return `commit refs/heads/main\ncommitter Test <test@example.com> ${1_900_000_000 + at} +0000\ndata 4\nEdit\n${from}M 644 inline ${FILE}\ndata ${text.length}\n${text}\n`
    })
    folder.feedGit(commits.join(''), 'fast-import', '--quiet', '--force')
    git(folder, 'reset --hard')
  }

  test('is sent whole, and a clone that is five commits behind takes nothing back', async () => {
    const {folder, fresh, value} = await garage(world)
    commitMany(folder)
    expect(summary((await fresh().push({merge: true})).changes)).toEqual(['modified Car::Battery::cells'])
    await folder.pull()
    git(folder, 'checkout HEAD~5')
    expect([await folder.status(), (await folder.push()).applied, await value('cells')]).toEqual([INCOMING, false, 309])
  })
})

test('a commit from before an edit in SysON is not taken for a pull of the same value', async () => {
  const {syson, folder, fresh, value} = await garage(world)
  git(set(folder, 'cells', 10).commit(), 'revert --no-edit HEAD')
  await syson.setValue('Car::Battery::cells', '10')
  await fresh().push({merge: true})
  await folder.pull()
  git(folder, 'checkout -- .')
  await fresh().push({merge: true})
  await folder.sync()
  expect(await value('cells')).toBe(10)
})

test('the manifest of two branches that add neighbouring files is mended by the next command', async () => {
  const {syson, folder, fresh} = await garage(world)
  const other = fresh()
  await folder.write({'x1.sysml': 'package X1;\n'}).push()
  await other.write({'x2.sysml': 'package X2;\n'}).push()
  expect(() => git(folder.commit(), `pull --no-rebase --no-edit ${other.commit().path}`)).toThrow()
  expect(folder.read('syson-manifest.json')).toContain('<<<<<<<')
  expect((await folder.run('sync')).code).toBe(0)
  const {documents} = JSON.parse(folder.read('syson-manifest.json')).remotes.default
  expect(documents).toEqual(Object.fromEntries((await syson.documents()).map(({name, id}) => [name, id])))
})

test('a save that falls into a pull of watch --pull gives no message, and both edits arrive', async () => {
  const {syson, folder, value} = await garage(world)
  const proxy = await startProxy(world.url)
  const [events, ending] = [[], new AbortController()]
  const link = await folder.link({url: proxy.url})
  const done = watch(link, {pull: true, signal: ending.signal, onEvent: (event) => events.push(event)})
  await until(() => events.length > 0)
  // The pull has read the files by the time that it notes what it takes.
  proxy.intercept = ({request}) => {
    if (!request.body.includes('sync-ledger/')) return
    proxy.intercept = undefined
    set(folder, 'volts', 30)
  }
  await syson.setValue('Car::Battery::cells', '10')
  await until(async () => folder.read(FILE).includes('cells = 10') && (await value('volts')) === 30)
  ending.abort()
  await done
  await proxy.close()
  expect(events.filter(({event, conflicts}) => ['held', 'error'].includes(event) || conflicts?.length > 0)).toEqual([])
})

describe('someone who may only read', () => {
  let proxy
  afterEach(() => proxy.close())

  async function reader() {
    const shop = await garage(world)
    proxy = await startProxy(world.url)
    const folder = shop.fresh().identify('Reader').replace('.sysonrc', world.url, proxy.url)
    git(folder, 'update-index --assume-unchanged .sysonrc')
    // The library is cached while that is still allowed.
    await folder.run('doctor')
    const denial = {
      evaluateExpression: {data: {evaluateExpression: {__typename: 'ErrorPayload', messages: []}}},
      capabilities: {data: {viewer: {project: {capabilities: {canEdit: false, canDownload: true}}}}},
    }
    proxy.intercept = ({request, response}) => {
      const [, answer] = Object.entries(denial).find(([word]) => request.body.includes(word)) ?? []
      return answer && response.end(JSON.stringify(answer))
    }
    return {...shop, reader: folder}
  }

  test('can pull, is told once what that costs, and still knows their own pulls from edits', async () => {
    const {syson, reader: folder} = await reader()
    for (const cells of ['10', '12']) {
      await syson.setValue('Car::Battery::cells', cells)
      expect(summary((await folder.pull()).changes)).toEqual(['modified Car::Battery::cells'])
      folder.commit()
    }
    expect(folder.warnings).toEqual([expect.stringContaining('SysON cannot note what you pull')])
    git(folder, 'checkout HEAD~1')
    expect(await folder.status()).toEqual(INCOMING)
  })

  test('can pull where it is a proxy that forbids writes', async () => {
    const {syson, reader: folder} = await reader()
    proxy.intercept = ({request, response}) => request.body.includes('"mutation') && response.writeHead(403).end()
    await syson.setValue('Car::Battery::cells', '10')
    expect(summary((await folder.pull()).changes)).toEqual(['modified Car::Battery::cells'])
    expect(folder.warnings).toEqual([expect.stringContaining('SysON cannot note what you pull')])
  })

  test('tells other clones by the commit of pull --commit', async () => {
    const {syson, reader: folder, addGearbox, has} = await reader()
    await addGearbox()
    await folder.pull({commit: true})
    await syson.remove('Car::Gearbox')
    folder.replace('tools.sysml', '1', '2').commit()
    const {changes} = await world.folder().cloneOf(folder).push({merge: true})
    expect([summary(changes), await has('Gearbox')]).toEqual([['modified Tools::size'], false])
  })
})
