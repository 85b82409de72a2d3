import {printed} from '../../../src/reports/page/printed'

function partsOf(width, height) {
  const {html} = printed([{svg: `<svg viewBox="-6 -14 ${width} ${height}"></svg>`, id: 'picture'}])
  return [...html.matchAll(/class="part">.*?viewBox="([^"]*)"/g)].map(([, box]) => box.split(' ').map(Number))
}

test('a picture that fits a sheet is printed whole', () => {
  expect(partsOf(900, 1150)).toEqual([[-6, -14, 900, 1150]])
})

test.each([
  [1866, 1201, 6],
  [901, 300, 2],
  [1800, 2300, 4],
  [400, 3500, 4],
])('one of %d by %d is cut into %d parts that cover it, and repeat only their rims', (width, height, count) => {
  const parts = partsOf(width, height)
  expect(parts).toHaveLength(count)
  for (const [axis, start, length, room] of [
    [0, -6, width, 900],
    [1, -14, height, 1150],
  ]) {
    const stretches = [...new Map(parts.map((part) => [part[axis], part[axis] + part[axis + 2]]))]
    const overlaps = stretches.slice(1).map(([from], at) => stretches[at][1] - from)
    expect([stretches[0][0], stretches.at(-1)[1]]).toEqual([start, start + length])
    expect(stretches.filter(([from, to]) => to - from > room)).toEqual([])
    expect(overlaps.filter((overlap) => overlap < 0 || overlap > 152)).toEqual([])
  }
})
