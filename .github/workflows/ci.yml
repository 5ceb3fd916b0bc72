name: CI
on: [push, pull_request]
permissions:
  contents: read
jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0 # the upgrade tests start from earlier releases
      - uses: actions/setup-python@v7
        with:
          # The last one listed becomes `python`; .ci/run finds the newest by itself.
          python-version: |
            3.13
            3.11
      - run: bash .ci/run
        env:
          # Ubuntu ships Chromium only as a snap, and the runner already has Chrome.
          DTBC_BROWSER: /usr/bin/google-chrome
