// Prints the parts of a definition, with how many there are and what they weigh: node parts-list.js Vehicle
const {loadModel} = require('syson-sync')

async function main(name) {
  const model = await loadModel()
  let total = 0
  for (const part of model.find(name).members.filter(({kind}) => kind === 'part')) {
    const members = [part, ...part.types.map((type) => model.find(type))].flatMap((element) => element?.members ?? [])
    const mass = members.find((member) => member.name === 'mass')?.value
    const count = Number(part.multiplicity ?? 1)
    total += count * parseFloat(mass ?? 0)
    console.log(`${count} × ${part.name}: ${mass ?? 'no mass given'}`)
  }
  console.log(`Total: ${total} kg`)
}

void main(process.argv[2])
