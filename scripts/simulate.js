// The long run of the team simulation: `npm run simulate -- [ROUNDS] [SEED]`. With SYSON_URL it uses that server.
const [rounds = '1000', seed = '1'] = process.argv.slice(2)
Object.assign(process.env, {SYSON_ROUNDS: rounds, SYSON_SEED: seed})
void require('jest').run(['--verbose', '--runInBand', 'contract/simulation'])
