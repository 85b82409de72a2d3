// The server for a suite: the sandbox, or for the contract suites a real SysON if SYSON_URL is set.
import {execFile} from 'node:child_process'
import {randomUUID} from 'node:crypto'
import {mkdtempSync, realpathSync, rmSync} from 'node:fs'
import {tmpdir} from 'node:os'
import path from 'node:path'
import {promisify} from 'node:util'
import {startSandbox} from '../../src/sandbox/sandbox'
import {discard} from '../../src/syson/project/events'
import {Project} from '../../src/syson/project/project'
import {Server} from '../../src/syson/client/server'
import {Editor} from './editor'
import {Folder} from './folder'

export const LIVE_URL = process.env.SYSON_URL

export function useServer({live = false, library = undefined} = {}) {
  const scratch = realpathSync(mkdtempSync(path.join(tmpdir(), 'syson-sync-test-')))
  const projects = []
  const world = {
    url: '',
    isLive: live && !!LIVE_URL,
    sandbox: undefined,
    env: {SYSON_CACHE_DIR: path.join(scratch, 'cache')},

    /** Takes charge of a project, to delete it after the test. */
    adopt(info) {
      const project = new Project(new Server({url: world.url}), info)
      projects.push(project)
      return new Editor(project, world.isLive)
    },
    async project(name = `test ${randomUUID().slice(0, 8)}`) {
      return world.adopt(await new Server({url: world.url}).createProject(name))
    },
    folder(files = {}) {
      return new Folder(mkdtempSync(path.join(scratch, 'folder-')), world.env).write(files)
    },
    async linked(syson, files = {}, url = world.url) {
      return world.folder(files).init(url, syson.project.id)
    },
    /** A new project with these files in it, and the folder that pushed them. */
    async pushed(files) {
      const syson = await world.project()
      const folder = await world.linked(syson, files)
      await folder.push()
      return {syson, folder}
    },
    async cloned(syson) {
      const folder = await world.linked(syson)
      await folder.pull()
      return folder
    },
    canRestore: !(live && LIVE_URL) || !!process.env.SYSON_DATABASE,
    /** Returns a function that puts the server back to how it is now. */
    async backUp({project}) {
      if (!world.isLive) return world.sandbox.backUp(project.id)
      const database = (step) => promisify(execFile)(process.env.SYSON_DATABASE, [step])
      await database('dump')
      return () => database('restore')
    },
    async cleanUp() {
      for (const project of projects.splice(0)) await discard(project)
    },
  }
  beforeAll(async () => {
    world.sandbox = world.isLive ? undefined : await startSandbox({library: await library?.()})
    world.url = world.sandbox?.url ?? LIVE_URL
  })
  afterEach(() => world.cleanUp())
  afterAll(async () => {
    await world.sandbox?.close()
    rmSync(scratch, {recursive: true, force: true})
  })
  return world
}
