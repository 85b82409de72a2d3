# For .github/workflows/model.yml. Replace OWNER/syson-sync@REF with where you keep syson-sync.
name: Model
on:
  pull_request:
    types: [opened, synchronize, reopened, closed]
  push:
    branches: [main]
  schedule:
    - cron: '0 5 * * *'
concurrency: model-${{ github.event.pull_request.number || github.event_name }}
permissions:
  contents: write
  pull-requests: write
jobs:
  model:
    # A pull request from a fork has no preview to delete, and no login for SysON.
    if: github.event.action != 'closed' || !github.event.pull_request.head.repo.fork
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
          command: ${{ github.event.action == 'closed' && 'delete-preview' || github.event_name == 'pull_request' && 'review' || github.event_name == 'push' && 'push' || 'pull' }}
          fail-on: broken-reference,unresolved
          pictures: syson-pictures
          url: ${{ vars.SYSON_URL }}
          syson-token: ${{ secrets.SYSON_TOKEN }}

  # Leave this job out unless Pages is switched on, with GitHub Actions as its source. Check who can read your Pages.
  site:
    if: github.event_name == 'push'
    runs-on: ubuntu-latest
    permissions:
      contents: read
      pages: write
      id-token: write
    environment: github-pages
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - id: model
        uses: OWNER/syson-sync@REF
        with:
          command: publish
      - uses: actions/upload-pages-artifact@v3
        with:
          path: ${{ steps.model.outputs.site }}
      - uses: actions/deploy-pages@v4
