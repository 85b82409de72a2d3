# For .github/workflows/model.yml. Replace OWNER/syson-sync@REF with where you keep syson-sync.
name: Model
on:
  pull_request:
  push:
    branches: [main]
  schedule:
    - cron: '0 5 * * *'
concurrency: model-${{ github.ref }}
permissions:
  contents: write
  pull-requests: write
jobs:
  model:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - uses: OWNER/syson-sync@REF
        with:
          command: ${{ github.event_name == 'pull_request' && 'review' || github.event_name == 'push' && 'push' || 'pull' }}
          url: ${{ vars.SYSON_URL }}
          syson-token: ${{ secrets.SYSON_TOKEN }}
