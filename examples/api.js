// Uses syson-sync as a library: node api.js URL FOLDER puts a folder's models into a new project.
const {diffModel, init, openLink, parse, pull, push, Server, status} = require('syson-sync')

async function main([url, cwd]) {
  console.log(`Errors in 'part def;;': ${parse('part def;;').diagnostics.length}`)
  const {id} = await new Server({url}).createProject('From the API')
  await init({cwd, url, project: id})
  const link = await openLink({cwd})
  for (const {change, kind, name} of (await diffModel(link)).changes) console.log(`${change} ${kind} ${name}`)
  await push(link)
  await pull(link)
  console.log(`Files out of step: ${(await status(link)).files.length}`)
}

void main(process.argv.slice(2))
