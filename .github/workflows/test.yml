# This workflow has never run. It calls the commands that `.ci/run` and the README do.
name: test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-24.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal --component clippy,rustfmt
      - run: rustup default 1.95
      # Without a terminal, the xtask does not ask whether it may use sudo.
      - if: runner.os == 'Linux'
        run: cargo build --package xtask && sudo target/debug/xtask setup
      - if: runner.os == 'Windows'
        run: choco install nsis --yes; Add-Content $env:GITHUB_PATH "${env:ProgramFiles(x86)}\NSIS"
      - run: cargo fmt --all --check
      - run: cargo clippy --workspace --lib --bins --tests --examples --locked -- -D warnings
      - run: cargo xtask test
      - run: cargo xtask test-slow
      - run: cargo xtask dist
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.system }}
          path: target/dist
