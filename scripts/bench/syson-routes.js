// SysON's own ways in and out, which the benchmark compares against.
const {randomUUID} = require('node:crypto')
const {rootOf, subtree} = require('../../dist/model/element')
const {compile} = require('../../dist/sysml/compile/compile')

const UPLOAD = 'mutation($input: UploadDocumentInput!) { uploadDocument(input: $input) { __typename } }'

/** The paths, each after those that it refers to, as far as cycles allow. */
function dependenciesFirst(texts) {
  const {trees} = compile(texts, [])
  const fileOf = new Map([...trees].map(([file, {root}]) => [root, file]))
  const [order, seen] = [[], new Set()]
  const visit = (file) => {
    if (seen.has(file)) return
    seen.add(file)
    const targets = subtree(trees.get(file).root).flatMap(({references}) =>
      references.flatMap(({target}) => target ?? []),
    )
    for (const target of targets) visit(fileOf.get(rootOf(target)))
    order.push(file)
  }
  for (const file of texts.keys()) visit(file)
  return order
}

async function upload(project, file, text) {
  const input = {id: randomUUID(), editingContextId: (await project.editingContext()).id, file: null, readOnly: false}
  const body = new FormData()
  body.set('operations', JSON.stringify({query: UPLOAD, variables: {input}}))
  body.set('map', JSON.stringify({0: 'variables.file'}))
  body.set('0', new Blob([text]), file.replaceAll('/', '__'))
  const {data} = await (await fetch(`${project.server.http.url}/api/graphql/upload`, {method: 'POST', body})).json()
  if (data?.uploadDocument.__typename !== 'UploadDocumentSuccessPayload') throw new Error(`SysON did not take ${file}.`)
}

async function exportText(project, documentId) {
  const address = `${project.server.http.url}/api/editingcontexts/${(await project.editingContext()).id}/documents/${documentId}`
  const response = await fetch(address, {headers: {accept: 'text/html'}})
  if (!response.ok) throw new Error(`SysON did not export ${documentId}.`)
  await response.text()
}

module.exports = {dependenciesFirst, exportText, upload}
