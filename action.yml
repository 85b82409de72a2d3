name: syson-sync
description: Review a SysML v2 model in a pull request, push it to SysON, or pull SysON's edits.
inputs:
  command:
    description: review, push, pull or delete-preview
    required: true
  directory:
    description: The folder that holds .sysonrc
    default: .
  url:
    description: The address of SysON. A login is sent only if this is given.
  syson-token:
    description: A bearer token for SysON
  preview:
    description: With review, true also gives the branch a project of its own in SysON
    default: 'false'
  fail-on:
    description: With review, the findings that fail the job
    default: broken-reference
  branch:
    description: With pull, the branch that gets the commit
    default: syson-edits
  github-token:
    description: The token that writes the comment
    default: ${{ github.token }}
runs:
  using: composite
  steps:
    - shell: bash
      run: node "$GITHUB_ACTION_PATH/scripts/setup.js"
    - shell: bash
      working-directory: ${{ inputs.directory }}
      # Inputs and branch names reach the script as variables, so that they stay text.
      env:
        COMMAND: ${{ inputs.command }}
        SYSON_URL: ${{ inputs.url }}
        SYSON_TOKEN: ${{ inputs.syson-token }}
        PREVIEW: ${{ inputs.preview }}
        FAIL_ON: ${{ inputs.fail-on }}
        BRANCH: ${{ inputs.branch }}
        GITHUB_TOKEN: ${{ inputs.github-token }}
      run: |
        syson-sync() { node "$GITHUB_ACTION_PATH/bin/run.js" "$@"; }
        case "$COMMAND" in
          review)
            link=
            if [ "$PREVIEW" = true ]; then link=$(syson-sync preview --branch="$GITHUB_HEAD_REF") || true; fi
            status=0
            syson-sync review "origin/$GITHUB_BASE_REF...HEAD" --comment github --fail-on="$FAIL_ON" \
              --preview-url="$link" >> "$GITHUB_STEP_SUMMARY" || status=$?
            syson-sync check
            exit "$status" ;;
          delete-preview) syson-sync preview --branch="$GITHUB_HEAD_REF" --delete ;;
          push) syson-sync push ;;
          pull)
            git config user.name syson-sync
            git config user.email syson-sync@users.noreply.github.com
            before=$(git rev-parse HEAD)
            syson-sync pull --commit
            if [ "$before" != "$(git rev-parse HEAD)" ]; then git push --force origin "HEAD:refs/heads/$BRANCH"; fi ;;
          *) echo "The command '$COMMAND' is not review, push, pull or delete-preview." >&2; exit 2 ;;
        esac
