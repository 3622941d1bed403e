name: test

on:
  push:
  pull_request:

permissions:
  contents: read

jobs:
  test:
    name: ${{ matrix.script }} on Debian ${{ matrix.debian }}
    runs-on: ubuntu-latest
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        include:
          - { debian: 12, script: .ci/run }
          - { debian: 13, script: .ci/run }
          - { debian: 12, script: scripts/test-windows }
          - { debian: 12, script: scripts/package }
    container:
      image: debian:${{ matrix.debian }}
      # The sanitizers run with address randomisation off, which Docker's default profile forbids.
      options: --security-opt seccomp=unconfined
    env:
      LANG: C.UTF-8
    steps:
      - run: apt-get update && apt-get install --yes ca-certificates git
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$PWD"
      - run: ${{ matrix.script }}
