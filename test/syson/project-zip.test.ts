import JSZip from 'jszip'
import {readProjectZip} from '../../src/syson/project/project-zip'

test('refuses a ZIP that would unpack to more than the limit, without unpacking it', async () => {
  const bytes = await new JSZip().file('P/manifest.json', '{}').generateAsync({type: 'nodebuffer'})
  const sizeInDirectory = 24
  bytes.writeUInt32LE(3 * 2 ** 30, bytes.lastIndexOf('PK\x01\x02') + sizeInDirectory)
  await expect(readProjectZip(bytes)).rejects.toThrow(
    expect.objectContaining({exitCode: 4, message: expect.stringContaining('limit of 2 GB')}),
  )
})

test.each([
  ['checksum', 16, 'fails its checksum'],
  ['size', 24, 'larger than 1 bytes'],
])('refuses a file whose %s is not the one that the ZIP states', async (_, offset, cause) => {
  const zip = new JSZip().file('P/manifest.json', '{"documentIdsToName": {}}')
  const bytes = await zip.generateAsync({type: 'nodebuffer', compression: 'DEFLATE'})
  expect((await readProjectZip(bytes)).name).toBe('P')
  bytes.writeUInt32LE(1, bytes.lastIndexOf('PK\x01\x02') + offset)
  await expect(readProjectZip(bytes)).rejects.toThrow(cause)
})
