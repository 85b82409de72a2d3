// The manual's links.
import {existsSync, readdirSync, readFileSync} from 'node:fs'
import path from 'node:path'
import {PROJECT_ROOT} from '../support/folder'

const pages = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(path.join(PROJECT_ROOT, 'docs'), {recursive: true}).map((name) => `docs/${name}`),
]
  .filter((name) => name.endsWith('.md'))
  .map((name) => path.join(PROJECT_ROOT, name))
const prose = (file) => readFileSync(file, 'utf8').replace(/^```[^]*?^```$/gm, '')
const anchorsIn = (file) =>
  prose(file)
    .match(/(?<=^#+ ).*/gm)
    .map((heading) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    )

test('every link leads to a file and a heading that exist, and every page is linked to', () => {
  const links = pages.flatMap((page) =>
    [...prose(page).matchAll(/(?:\]\(|src=")(?!https?:)([^)"#]*)(?:#([^)]*))?/g)].map(([, target, anchor]) => ({
      page,
      file: target ? path.join(path.dirname(page), target) : page,
      anchor,
    })),
  )
  expect(links.filter(({file, anchor}) => !existsSync(file) || (anchor && !anchorsIn(file).includes(anchor)))).toEqual(
    [],
  )
  expect(pages.slice(1).filter((page) => !links.some((link) => link.file === page && link.page !== page))).toEqual([])
})
