# Builds the plugin for Linux, Windows and macOS, and puts the three into one package.
# This workflow comes from `{{command}} new`, whose authors have not run it on GitHub.
name: package

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      matrix:
        include:
          # The oldest Ubuntu on offer, because a library needs the glibc that it was built with.
          - { runner: ubuntu-22.04, system: linux-x86_64, prefix: lib, extension: so }
          - { runner: windows-latest, system: windows-x86_64, prefix: "", extension: dll }
          - { runner: macos-latest, system: macos-aarch64, prefix: lib, extension: dylib }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install stable --profile minimal && rustup default stable
      - run: cargo test
      - run: cargo build --release
      - run: cp target/release/${{ matrix.prefix }}{{library}}.${{ matrix.extension }} plugin.${{ matrix.extension }}
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.system }}
          path: plugin.${{ matrix.extension }}

  package:
    needs: build
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          path: package/systems
      # A package is a zip archive, so this needs no {{app}}. Unlike `{{command}} pack`, it leaves out
      # other crates' licence notices, and the manifest that an index needs.
      - name: Pack
        run: |
          shopt -s nullglob
          echo '{"format": 1}' > package/package.json
          if [ -d assets ]; then cp -RL assets package/; fi
          mkdir -p package/licenses/sdk
          cp {{sdk}}/LICENSE-* {{sdk}}/assets/font-notices.txt package/licenses/sdk/
          for notice in LICEN* COPYING* NOTICE*; do cp -RL "$notice" package/licenses/; done
          cd package && python3 -m zipfile -c ../{{library}}.tabshell ./*
      - uses: actions/upload-artifact@v4
        with:
          name: package
          path: {{library}}.tabshell
