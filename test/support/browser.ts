// Needs Chromium, on the PATH or named by SYSON_CHROMIUM, and for PDFs Poppler's pdftotext. CI installs both. Without Chromium these tests are skipped.
import {execFileSync} from 'node:child_process'
import {existsSync, readFileSync} from 'node:fs'
import path from 'node:path'
import {pathToFileURL} from 'node:url'
import {chromium} from 'playwright-core'

const candidates = process.env.PATH.split(path.delimiter).flatMap((folder) =>
  ['chromium', 'chromium-browser', 'google-chrome'].map((name) => path.join(folder, name)),
)
const executablePath = process.env.SYSON_CHROMIUM ?? candidates.find(existsSync)
export const inChromium = executablePath ? describe : describe.skip
export const PHONE = {viewport: {width: 390, height: 800}, hasTouch: true, isMobile: true}

export function useBrowser() {
  let browser
  beforeAll(async () => (browser = await chromium.launch({executablePath})))
  afterAll(() => browser.close())
  return {
    newPage: (options = {}) => browser.newPage(options),
    /** `incidents` gets each error, dialog and request that leaves the disk. */
    async open(file, options = {}, hash = '') {
      const page = await browser.newPage({viewport: {width: 1280, height: 900}, ...options})
      const incidents = []
      page.setDefaultTimeout(20_000)
      for (const event of ['pageerror', 'dialog', 'console', 'requestfailed'])
        page.on(event, (detail) => incidents.push(`${event} ${detail.text?.() ?? detail.message ?? ''}`))
      page.on('request', (request) => /^(file|data):/.test(request.url()) || incidents.push(request.url()))
      await page.goto(pathToFileURL(file).href + hash)
      await settled(page)
      return {page, incidents}
    },
  }
}

export const settled = (page) =>
  page.evaluate(
    'new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(() => requestAnimationFrame(done))))',
  )
export const widthOf = (page) => page.evaluate('document.documentElement.scrollWidth')

export async function seriousFaults(page) {
  await page.evaluate(readFileSync(require.resolve('axe-core/axe.min.js'), 'utf8'))
  const {violations} = await page.evaluate("axe.run({preload: false, resultTypes: ['violations']})")
  return violations
    .filter(({impact}) => ['serious', 'critical'].includes(impact))
    .map(({id, nodes}) => `${id}: ${nodes[0].html.slice(0, 150)}`)
}

/** The words of the page as a PDF has them, each with the height of its letters in points. */
export async function printedWords(page) {
  const xml = execFileSync('pdftotext', ['-bbox', '-', '-'], {
    input: await page.pdf({format: 'A4'}),
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  })
  const words = xml.matchAll(/yMin="([\d.]+)" xMax="[\d.]+" yMax="([\d.]+)">([^<]*)</g)
  return [...words].map(([, top, bottom, text]) => ({text, height: Number(bottom) - Number(top)}))
}

/** Moves one or two fingers from each first point to its second. */
export async function touch(page, ...fingers) {
  const client = await page.context().newCDPSession(page)
  const at = (share) =>
    fingers.map(([from, to], id) => ({id, x: from.x + (to.x - from.x) * share, y: from.y + (to.y - from.y) * share}))
  await client.send('Input.dispatchTouchEvent', {type: 'touchStart', touchPoints: at(0)})
  for (let step = 1; step <= 8; step++)
    await client.send('Input.dispatchTouchEvent', {type: 'touchMove', touchPoints: at(step / 8)})
  await client.send('Input.dispatchTouchEvent', {type: 'touchEnd', touchPoints: []})
  await settled(page)
}

/** The links and files that the pages of a folder name, and that are not there. `files` are the texts by path. */
export function deadLinks(files: Map<string, string>) {
  const ids = new Map(
    [...files].map(([file, text]) => [file, new Set([...text.matchAll(/ id="([^"]*)"/g)].map(([, id]) => id))]),
  )
  return [...files].flatMap(([file, text]) =>
    [...(file.endsWith('.html') ? text.matchAll(/<[^<>]* (?:href|src)="(?!data:)([^"#]*)#?([^"]*)"/g) : [])].flatMap(
      ([, address, id]) => {
        const target = address ? path.posix.join(path.posix.dirname(file), address) : file
        return files.has(target) && (!id || ids.get(target).has(id)) ? [] : `${file}: ${address}#${id}`
      },
    ),
  )
}
