# For .gitlab-ci.yml. Set these CI/CD variables: SYSON_SYNC (the Git URL of syson-sync), SYSON_URL, SYSON_TOKEN if
# SysON needs one, and GITLAB_TOKEN (a project access token that may comment, push and open merge requests).
# With SYSON_PREVIEW set to true, each merge request has a project of its own in SysON for as long as it is open.
default:
  image: node:22
  cache:
    key: syson-sync
    paths: [.syson-sync/]
  before_script:
    - git clone --quiet --depth 1 "$SYSON_SYNC" /tmp/syson-sync
    - node /tmp/syson-sync/scripts/install.js .syson-sync
    - ln -s "$PWD/.syson-sync/bin/run.js" /usr/local/bin/syson-sync

variables:
  GIT_DEPTH: 0

review:
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
  script:
    # In a merged results pipeline HEAD also has the target's changes, and only there is the first variable set.
    - base="${CI_MERGE_REQUEST_TARGET_BRANCH_SHA:-$CI_MERGE_REQUEST_DIFF_BASE_SHA}"
    - syson-sync review "$base..HEAD" ${GITLAB_TOKEN:+--comment gitlab --pictures} --fail-on broken-reference,unresolved --format html -o review.html
    - syson-sync check
  artifacts:
    when: always
    paths: [review.html]

preview:
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event" && $SYSON_PREVIEW == "true"
  environment:
    name: preview/$CI_MERGE_REQUEST_IID
    on_stop: delete-preview
  script:
    - syson-sync preview --branch="$CI_MERGE_REQUEST_SOURCE_BRANCH_NAME"

delete-preview:
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event" && $SYSON_PREVIEW == "true"
      when: manual
      allow_failure: true
  environment:
    name: preview/$CI_MERGE_REQUEST_IID
    action: stop
  script:
    - syson-sync preview --branch="$CI_MERGE_REQUEST_SOURCE_BRANCH_NAME" --delete --missing-ok

push:
  rules:
    - if: $CI_PIPELINE_SOURCE == "push" && $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  resource_group: syson
  script:
    - syson-sync push --merge

pull:
  rules:
    - if: $CI_PIPELINE_SOURCE == "schedule"
  resource_group: syson
  script:
    - git config user.name syson-sync && git config user.email "syson-sync@$CI_SERVER_HOST"
    - syson-sync pull --commit
    - remote="${CI_SERVER_URL%%://*}://oauth2:$GITLAB_TOKEN@${CI_SERVER_URL#*://}/$CI_PROJECT_PATH.git"
    - if [ "$(git rev-parse HEAD)" != "$CI_COMMIT_SHA" ]; then git push --force "$remote" HEAD:refs/heads/syson-edits; fi
    - syson-sync review "$CI_COMMIT_SHA..HEAD" --request gitlab --pictures --request-branch syson-edits

# Leave this job out unless you want the model on GitLab Pages. Check who can read your Pages.
pages:
  rules:
    - if: $CI_PIPELINE_SOURCE == "push" && $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  script:
    - syson-sync publish --output public --title "$CI_PROJECT_TITLE"
  artifacts:
    paths: [public]
