#!/usr/bin/env bash
# Runs the suites that need no Git with Node for Windows, under Wine. It needs wine and micromamba on the PATH.
# Arguments replace the list of suites, and go to jest. With SYSON_WINE_FOLDER, the set-up is kept there for the next run.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
for program in wine micromamba; do
  command -v "$program" > /dev/null || { echo "$program is not on the PATH. See docs/internals/testing.md." >&2; exit 2; }
done
work=${SYSON_WINE_FOLDER:-$(mktemp -d)}
[ -n "${SYSON_WINE_FOLDER:-}" ] || trap 'rm -rf "$work"' EXIT
export WINEPREFIX="$work/prefix" WINEDEBUG=-all
suites=(
  'commands/(windows|usability)' 'contract/(edit|pull|push)' diagram/ exchange/other-files local/render model/
  'reports/review/(review|views)' 'sync/(drawn|requests|push/push|decide/ledger)' sysml/
  'syson/(packed-library|project-zip|versions)' 'workspace/(config|folder|journal|operations)'
)

# Under Wine, Node cannot write into a pipe of this system's.
in_wine() {
  local status=0
  wine "$@" > "$work/output" 2>&1 < /dev/null || status=$?
  cat "$work/output"
  return "$status"
}

mkdir -p "$work/project"
[ -e "$work/node/node.exe" ] || micromamba create -y -q -p "$work/node" --platform win-64 -c conda-forge nodejs=22
in_wine reg add 'HKCU\Software\Wine' /v Version /d win10 /f > /dev/null
# Wine comes with no font, and a PNG needs one.
find /usr/share/fonts -name 'LiberationSans-*.ttf' -exec cp {} "$WINEPREFIX/drive_c/windows/Fonts" \;

node "$root/scripts/setup.js"
cd "$work/project"
if ! cmp -s "$root/package-lock.json" package-lock.json; then
  cp "$root"/package*.json .
  # Jest 30 finds modules with a native library that Wine 8 cannot load.
  npm install jest@29 --no-save --os=win32 --cpu=x64 --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error
fi
for name in .sysonrc.example bin dist docs examples src test jest.config.js tsconfig.json package.json oclif.manifest.json sysonrc.schema.json; do
  rm -rf "$name"
  cp -r "$root/$name" .
done
[ $# -gt 0 ] || set -- "${suites[@]/#/test/}"
in_wine "$work/node/node.exe" node_modules/jest/bin/jest.js --runInBand --no-colors "$@"
