// Prints the definitions that are new since a revision, and how often each is used: node new-since.js v1.0
const {loadModel} = require('syson-sync')

async function main(revision) {
  const [old, model] = await Promise.all([loadModel({revision}), loadModel()])
  for (const element of model.elements()) {
    if (!element.kind.endsWith(' def') || old.find(element.qualifiedName)) continue
    console.log(
      `${element.qualifiedName} (${element.file}:${element.line}), uses: ${model.referencesTo(element).length}`,
    )
  }
}

void main(process.argv[2])
