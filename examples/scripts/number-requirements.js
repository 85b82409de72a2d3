// Gives each requirement that has no ID the next free one: node number-requirements.js REQ-
const {loadModel} = require('syson-sync')

async function main(prefix) {
  const model = await loadModel()
  const edit = model.edit()
  let number = 1
  for (const {name} of model.requirements().filter(({id}) => !id)) {
    while (model.find(prefix + number)) number++
    edit.change(name, {shortName: prefix + number++})
  }
  for (const {path} of await edit.save()) console.log(`Wrote ${path}`)
}

void main(process.argv[2])
