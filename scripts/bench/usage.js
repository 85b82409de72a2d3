// Preloaded into each measured process. It reports on file descriptor 3 when the process ends, and whenever it is asked.
function usage() {
  const {userCPUTime, systemCPUTime, maxRSS} = process.resourceUsage()
  return {cpu: (userCPUTime + systemCPUTime) / 1e6, peak: maxRSS / 1024}
}

process.on('exit', () => require('node:fs').writeSync(3, JSON.stringify(usage())))
if (process.channel) {
  process.on('message', (collects) => {
    const before = usage()
    if (collects) globalThis.gc()
    process.send({...before, heap: process.memoryUsage().heapUsed / 2 ** 20})
  })
  process.channel.unref()
}
