// Without SYSON_URL the suites would quietly run against the sandbox.
if (!process.env.SYSON_URL) {
  console.error('Set SYSON_URL to a SysON server on which the tests may make and delete projects.')
  process.exit(2)
}
