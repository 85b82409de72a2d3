name: syson-sync
description: Review a SysML v2 model in a pull request, push it to SysON, pull SysON's edits, or write it as a site.
inputs:
  command:
    description: review, push, pull, publish or delete-preview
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
  pictures:
    description: A branch of their own for pictures of the changed views, which the comment or request then shows
  branch:
    description: With pull, the branch that gets the commit, and from which a pull request is kept open
    default: syson-edits
  github-token:
    description: >-
      The token that writes the comment, pushes the branch and opens the pull request.
      GitHub runs no checks on a pull request that the default token opens.
    default: ${{ github.token }}
outputs:
  report:
    description: With review, the HTML file
    value: ${{ runner.temp }}/review.html
  site:
    description: With publish, the folder of the site
    value: ${{ runner.temp }}/site
runs:
  using: composite
  steps:
    - id: version
      shell: bash
      run: echo "key=$(node "$GITHUB_ACTION_PATH/scripts/install.js" --key)" >> "$GITHUB_OUTPUT"
    - uses: actions/cache@v4
      with:
        path: ${{ runner.temp }}/syson-sync
        key: syson-sync-${{ runner.os }}-${{ steps.version.outputs.key }}
    - shell: bash
      run: node "$GITHUB_ACTION_PATH/scripts/install.js" "$RUNNER_TEMP/syson-sync"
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
        PICTURES: ${{ inputs.pictures }}
        NUMBER: ${{ github.event.pull_request.number }}
        GITHUB_TOKEN: ${{ inputs.github-token }}
      run: |
        syson-sync() { node "$RUNNER_TEMP/syson-sync/bin/run.js" "$@"; }
        pictures=(${PICTURES:+--pictures "--pictures-branch=$PICTURES"})
        case "$COMMAND" in
          review)
            link=
            if [ "$GITHUB_EVENT_NAME" = pull_request_target ]; then
              # The checkout is of the base branch. The text may be a stranger's, so it gets no preview.
              git fetch --quiet origin "refs/pull/$NUMBER/head"
              tree=$(mktemp -d)
              git worktree add --quiet --detach "$tree" FETCH_HEAD
              cd "$tree/$(git rev-parse --show-prefix)"
            elif [ "$PREVIEW" = true ]; then link=$(syson-sync preview --branch="$GITHUB_HEAD_REF") || true; fi
            status=0
            summary=$GITHUB_STEP_SUMMARY
            syson-sync review "origin/$GITHUB_BASE_REF...HEAD" --format html --output="$RUNNER_TEMP/review.html"
            GITHUB_STEP_SUMMARY='' syson-sync review "origin/$GITHUB_BASE_REF...HEAD" --comment github \
              "${pictures[@]}" --fail-on="$FAIL_ON" --preview-url="$link" >> "$summary" || status=$?
            syson-sync check
            exit "$status" ;;
          delete-preview) syson-sync preview --branch="$GITHUB_HEAD_REF" --delete --missing-ok ;;
          publish) syson-sync publish --output="$RUNNER_TEMP/site" ;;
          push) syson-sync push --merge ;;
          pull)
            git config user.name syson-sync
            git config user.email syson-sync@users.noreply.github.com
            before=$(git rev-parse HEAD)
            syson-sync pull --commit
            if [ "$before" != "$(git rev-parse HEAD)" ]; then
              # The empty value drops the token that the checkout has left.
              header="http.$GITHUB_SERVER_URL/.extraheader"
              login=$(printf 'x-access-token:%s' "$GITHUB_TOKEN" | base64 | tr -d '\n')
              LOGIN="Authorization: Basic $login" git -c "$header=" --config-env="$header=LOGIN" \
                push --force origin "HEAD:refs/heads/$BRANCH"
            fi
            syson-sync review "$before..HEAD" --request github --request-branch="$BRANCH" "${pictures[@]}" >> "$GITHUB_STEP_SUMMARY" ;;
          *) echo "The command '$COMMAND' is not review, push, pull, publish or delete-preview." >&2; exit 2 ;;
        esac
    # Enterprise Server cannot run this version, and github.com refuses an action that so much as names the older one.
    - if: always() && inputs.command == 'review' && (github.server_url == 'https://github.com' || endsWith(github.server_url, '.ghe.com'))
      continue-on-error: true
      uses: actions/upload-artifact@v4
      with:
        name: model-review
        path: ${{ runner.temp }}/review.html
        if-no-files-found: ignore
        overwrite: true
