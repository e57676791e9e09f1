# The steps are all in .ci/run, so that CI does the same here as on a developer's machine.
name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  ci:
    runs-on: ubuntu-latest
    # The tests install their browsers by Debian's package names; Ubuntu offers them only as snaps.
    container:
      image: golang:1.26-bookworm
      options: --init --shm-size 2g
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 20
          package-manager-cache: false
      - uses: actions/cache@v5
        with:
          path: |
            /go/pkg/mod
            ~/.cache/go-build
            ~/.cache/asianmc
          key: go-${{ hashFiles('go.sum', 'Makefile', 'mk/lint.mk') }}
          restore-keys: go-
      # The container's user does not own the checkout.
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: bash .ci/run
