# For .gitlab-ci.yml. Set these CI/CD variables: SYSON_SYNC (the Git URL of syson-sync), SYSON_URL, SYSON_TOKEN if
# SysON needs one, and GITLAB_TOKEN (a project access token that may comment and push).
default:
  image: node:22
  before_script:
    - git clone --quiet --depth 1 "$SYSON_SYNC" /tmp/syson-sync
    - node /tmp/syson-sync/scripts/setup.js
    - ln -s /tmp/syson-sync/bin/run.js /usr/local/bin/syson-sync

variables:
  GIT_DEPTH: 0

review:
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
  script:
    - syson-sync review "$CI_MERGE_REQUEST_DIFF_BASE_SHA..HEAD" --comment gitlab --fail-on broken-reference --format html -o review.html
    - syson-sync check
  artifacts:
    when: always
    paths: [review.html]

push:
  rules:
    - if: $CI_PIPELINE_SOURCE == "push" && $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  resource_group: syson
  script:
    - syson-sync push

pull:
  rules:
    - if: $CI_PIPELINE_SOURCE == "schedule"
  resource_group: syson
  script:
    - git config user.name syson-sync && git config user.email "syson-sync@$CI_SERVER_HOST"
    - syson-sync pull --commit
    - if [ "$(git rev-parse HEAD)" != "$CI_COMMIT_SHA" ]; then git push --force "https://oauth2:$GITLAB_TOKEN@$CI_SERVER_HOST/$CI_PROJECT_PATH.git" HEAD:refs/heads/syson-edits; fi
