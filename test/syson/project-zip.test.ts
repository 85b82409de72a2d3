import JSZip from 'jszip'
import {readProjectZip} from '../../src/syson/project-zip'

test('refuses a ZIP that would unpack to more than the limit, without unpacking it', async () => {
  const bytes = await new JSZip().file('P/manifest.json', '{}').generateAsync({type: 'nodebuffer'})
  const sizeInDirectory = 24
  bytes.writeUInt32LE(3 * 2 ** 30, bytes.lastIndexOf('PK\x01\x02') + sizeInDirectory)
  expect(() => readProjectZip(bytes)).toThrow(
    expect.objectContaining({exitCode: 4, message: expect.stringContaining('limit of 2 GB')}),
  )
})
