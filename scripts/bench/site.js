// `publish` against `check`, ten copies against one, and how soon the site's search answers a key.
const path = require('node:path')
const {pathToFileURL} = require('node:url')
const {chromium} = require('playwright-core')
const {libraryFlags} = require('./commands')
const {commitAll, folderWith, median, print, row, ROUNDS, run} = require('./measure')
const {copies} = require('./models')

const TYPED = 'the crew shall'

/** In the page: the milliseconds from each letter to the frame that shows its results. */
const TYPING = `(async () => {
  const [field, times] = [document.querySelector('input[type=search]'), []]
  for (const letter of ${JSON.stringify(TYPED)}) {
    const start = performance.now()
    field.value += letter
    field.dispatchEvent(new Event('input', {bubbles: true}))
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)))
    times.push(performance.now() - start)
  }
  return times
})()`

async function searchRow(site) {
  const browser = await chromium.launch({executablePath: process.env.SYSON_CHROMIUM})
  try {
    const page = await browser.newPage()
    await page.goto(pathToFileURL(path.join(site, 'index.html')).href)
    const field = page.locator('input[type=search]').first()
    await field.fill(TYPED[0])
    await page.getByRole('option').first().waitFor()
    await field.fill('')
    const times = await page.evaluate(TYPING)
    print(
      'its search, for each key',
      `${Math.round(median(times))} ms`,
      'the slowest',
      `${Math.round(Math.max(...times))} ms`,
      '',
      '',
    )
  } finally {
    await browser.close()
  }
}

async function siteRows({url, texts}) {
  const [one, ten] = [texts, copies(texts, 10)].map((model) => folderWith(model))
  const publish = (folder, site = folderWith()) => run(['publish', '--output', site, ...libraryFlags(url)], folder)
  for (const folder of [one, ten]) commitAll(folder)
  await row('`publish`', '`check`', ROUNDS.slow, () => ({
    measured: () => publish(one),
    baseline: () => run(['check', ...libraryFlags(url)], one),
  }))
  const site = folderWith()
  await row('`publish` of ten copies', 'of one', 1, () => ({
    measured: () => publish(ten, site),
    baseline: () => publish(one),
  }))
  if (process.env.SYSON_CHROMIUM) await searchRow(site)
}

module.exports = {siteRows}
