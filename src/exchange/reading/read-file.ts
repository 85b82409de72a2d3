/** Reads a file of requirements by what it is, whatever its name says. */
import {decode} from '../../decode'
import {LIMITS, unreadable, type RequirementsFile} from '../document'
import {Archive, passwordError} from '../files/archive'
import {readCsv} from '../files/csv'
import {readWorkbook, WORKBOOK} from '../files/workbook'
import {parseXml, type Xml} from '../files/xml'
import {readReqif} from './reqif'
import type {ColumnMap} from './roles'
import {readSheets} from './sheets'

/** The container of `.xls` files, and of any Office file that has a password. */
const COMPOUND_FILE = 'd0cf11e0'

async function readArchive(archive: Archive, map: ColumnMap): Promise<RequirementsFile> {
  if (archive.paths.includes(WORKBOOK)) {
    const {sheets, dropped} = await readWorkbook(archive)
    const file = readSheets(sheets, map)
    return {...file, dropped: [...file.dropped, ...dropped]}
  }
  const documents: Xml[] = []
  for (const path of archive.paths.filter((one) => /\.reqif$/i.test(one) && !one.startsWith('__MACOSX/')))
    documents.push(parseXml((await archive.read(path)) as Buffer, path))
  return readReqif(documents, map)
}

/** `extension` is that of the file's name, in lower case. It only helps to tell damage from CSV. */
export async function readRequirementsFile(
  bytes: Buffer,
  extension: string,
  map: ColumnMap,
): Promise<RequirementsFile> {
  if (bytes.length > LIMITS.bytes)
    throw unreadable(
      `the file is larger than the limit of ${LIMITS.bytes / 2 ** 20} MB`,
      'Split it into smaller files.',
    )
  if (bytes.toString('hex', 0, 4) === COMPOUND_FILE)
    throw extension === '.xls' && !bytes.includes('EncryptedPackage', 0, 'utf16le')
      ? unreadable('the file is in the old format of Excel', 'Save it as .xlsx, and import that.')
      : passwordError()
  if (bytes.toString('latin1', 0, 4) === 'PK\x03\x04') return readArchive(await Archive.open(bytes), map)
  if (/^\s*<[?!\w]/.test(decode(bytes.subarray(0, 200)).text.replace(/^ï»¿/, '')))
    return readReqif([parseXml(bytes, 'the file')], map)
  if (['.xlsx', '.reqif', '.reqifz'].includes(extension))
    throw unreadable(
      `the file is damaged (it does not start as a ${extension} file does)`,
      'Save or download it again.',
    )
  return readSheets([readCsv(bytes)], map)
}
