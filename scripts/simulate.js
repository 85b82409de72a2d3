// The long run of the team simulation: `npm run simulate -- [ROUNDS] [SEEDS] [FIRST SEED]`. With SYSON_URL it uses that server.
const [rounds = '200', count = '20', first = '1'] = process.argv.slice(2)
const seeds = Array.from({length: Number(count)}, (_, at) => Number(first) + at)
Object.assign(process.env, {SYSON_ROUNDS: rounds, SYSON_TEAM_SEEDS: seeds.join()})
void require('jest').run(['--verbose', '--runInBand', 'contract/simulation'])
