# Builds the eight binaries once, runs those very files on real machines, and installs their
# tarball on each. On a tag it publishes that tarball.
name: Platforms

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:
  workflow_dispatch:

permissions:
  contents: read # Only `publish` has more, and it runs none of the project's code.

defaults:
  run:
    shell: bash

jobs:
  prebuilds:
    name: Cross-build and emulate
    runs-on: ubuntu-24.04
    container: node:22-bookworm
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - name: Install the toolchains and emulators
        run: |
          apt-get update
          apt-get install --yes --no-install-recommends clang-19 lld-19 llvm-19 g++ make python3 \
            g++-aarch64-linux-gnu g++-mingw-w64-x86-64-posix musl qemu-user wine wine64 \
            ccache cmake chromium
      - run: npm ci
      - run: npm run setup -- platforms
      - run: npm run vectors:fetch
      - run: npm run prebuilds
      - run: npm run test:prebuilds -- --json out/reports/emulated.json
      - run: npm run check -- platforms
      - name: Install and bundle the package
        run: |
          git config --global --add safe.directory '*' # The container's user does not own the clone.
          npm run check -- package
      - uses: actions/upload-artifact@043fb46d1a93c77aae656e7c1c64a875d1fc6a0a # v7.0.1
        with:
          name: prebuilds
          path: prebuilds
          if-no-files-found: error
      - uses: actions/upload-artifact@043fb46d1a93c77aae656e7c1c64a875d1fc6a0a # v7.0.1
        with:
          name: vectors
          path: vectors/public
          if-no-files-found: error
      - uses: actions/upload-artifact@043fb46d1a93c77aae656e7c1c64a875d1fc6a0a # v7.0.1
        with:
          name: report-emulated
          path: out/reports
          if-no-files-found: error

  native:
    name: ${{ matrix.target }}
    needs: prebuilds
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        include:
          - { target: linux-x64-glibc, runner: ubuntu-24.04 }
          - { target: linux-arm64-glibc, runner: ubuntu-24.04-arm }
          - { target: darwin-x64, runner: macos-15-intel }
          - { target: darwin-arm64, runner: macos-15 }
          - { target: win32-x64, runner: windows-2022 }
          - { target: win32-arm64, runner: windows-11-arm }
    env:
      TARGET: ${{ matrix.target }}
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - uses: actions/setup-node@820762786026740c76f36085b0efc47a31fe5020 # v7.0.0
        with:
          node-version: 24
      - uses: actions/download-artifact@3e5f45b2cfb9172054b4087a40e8e0b5a5461e7c # v8.0.1
        with: { name: prebuilds, path: prebuilds }
      - uses: actions/download-artifact@3e5f45b2cfb9172054b4087a40e8e0b5a5461e7c # v8.0.1
        with: { name: vectors, path: vectors/public }
      - name: Build from source with the system's compiler
        run: npm ci
      - name: Run the vectors on the source build
        run: bash .github/source-build-vectors.sh
      - name: Run the vectors on the prebuilt binary
        run: npm run test:prebuilds -- --here "$TARGET" --json "out/reports/$TARGET.json"

      - name: Install Electron
        run: |
          npm run setup -- electron
          node test/electron/node_modules/electron/install.js
      - name: Give Electron a display
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install --yes xvfb xauth libgtk-3-0t64 libnss3 libgbm1 libasound2t64
      - run: npm run check -- electron

      - uses: actions/upload-artifact@043fb46d1a93c77aae656e7c1c64a875d1fc6a0a # v7.0.1
        with:
          name: report-${{ matrix.target }}
          path: out/reports
          if-no-files-found: error

  alpine:
    name: ${{ matrix.target }}
    needs: prebuilds
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        include:
          - { target: linux-x64-musl, runner: ubuntu-24.04 }
          - { target: linux-arm64-musl, runner: ubuntu-24.04-arm }
    env:
      TARGET: ${{ matrix.target }}
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - uses: actions/download-artifact@3e5f45b2cfb9172054b4087a40e8e0b5a5461e7c # v8.0.1
        with: { name: prebuilds, path: prebuilds }
      - uses: actions/download-artifact@3e5f45b2cfb9172054b4087a40e8e0b5a5461e7c # v8.0.1
        with: { name: vectors, path: vectors/public }
      # Not as the job's container: JavaScript actions do not run in Alpine on arm64.
      - name: Build from source, and run the vectors on that and on the prebuilt binary
        run: |
          docker run --rm --volume "$PWD:/project" --workdir /project \
            --env CI --env TARGET --env npm_config_nodedir=/usr/local node:24-alpine sh -ec '
              apk add --no-cache python3 make g++
              npm ci
              sh .github/source-build-vectors.sh
              npm run test:prebuilds -- --here "$TARGET" --json "out/reports/$TARGET.json"'
      - uses: actions/upload-artifact@043fb46d1a93c77aae656e7c1c64a875d1fc6a0a # v7.0.1
        with:
          name: report-${{ matrix.target }}
          path: out/reports
          if-no-files-found: error

  pack:
    name: Pack the binaries that passed
    needs: [prebuilds, native, alpine]
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - uses: actions/setup-node@820762786026740c76f36085b0efc47a31fe5020 # v7.0.0
        with:
          node-version: 24
      - run: npm ci --ignore-scripts
      - uses: actions/download-artifact@3e5f45b2cfb9172054b4087a40e8e0b5a5461e7c # v8.0.1
        with: { name: prebuilds, path: prebuilds }
      - uses: actions/download-artifact@3e5f45b2cfb9172054b4087a40e8e0b5a5461e7c # v8.0.1
        with: { pattern: report-*, path: out/reports, merge-multiple: true }
      - name: Require a native pass of each file
        run: npx tsx scripts/prebuilds/release.mts out/reports/*.json >> "$GITHUB_STEP_SUMMARY"
      - run: sh .github/name-release.sh
      - run: npm pack
      - uses: actions/upload-artifact@043fb46d1a93c77aae656e7c1c64a875d1fc6a0a # v7.0.1
        with:
          name: package
          path: mldsa-*.tgz
          if-no-files-found: error

  install:
    name: Install on ${{ matrix.runner }}
    needs: pack
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 15
    strategy:
      fail-fast: false
      matrix:
        runner:
          [ubuntu-24.04, ubuntu-24.04-arm, macos-15-intel, macos-15, windows-2022, windows-11-arm]
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - uses: actions/setup-node@820762786026740c76f36085b0efc47a31fe5020 # v7.0.0
        with:
          node-version: 24
      - uses: actions/download-artifact@3e5f45b2cfb9172054b4087a40e8e0b5a5461e7c # v8.0.1
        with: { name: package }
      - run: sh .github/try-tarball.sh mldsa-*.tgz
      - name: Install on Alpine
        if: runner.os == 'Linux'
        run: |
          docker run --rm --volume "$PWD:/project:ro" --workdir /project node:24-alpine \
            sh .github/try-tarball.sh mldsa-*.tgz

  publish:
    name: Publish to npm
    if: startsWith(github.ref, 'refs/tags/v')
    needs: install
    runs-on: ubuntu-24.04
    timeout-minutes: 10
    environment: npm
    permissions:
      id-token: write # For trusted publishing and provenance.
    steps:
      - uses: actions/setup-node@820762786026740c76f36085b0efc47a31fe5020 # v7.0.0
        with:
          node-version: 24
      - uses: actions/download-artifact@3e5f45b2cfb9172054b4087a40e8e0b5a5461e7c # v8.0.1
        with: { name: package }
      - name: Publish
        env:
          CHANNEL: ${{ contains(github.ref_name, '-') && 'next' || 'latest' }}
        run: npm publish ./mldsa-*.tgz --provenance --access public --tag "$CHANNEL"

  benchmark:
    name: Benchmark on ${{ matrix.runner }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04-arm, macos-15, windows-11-arm]
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - uses: actions/setup-node@820762786026740c76f36085b0efc47a31fe5020 # v7.0.0
        with:
          node-version: 26
      - name: Measure NEON beside node:crypto
        run: |
          MLDSA_BENCH_NODE=$(node -p process.execPath) npm run --silent bench -- --quick |
            tee -a "$GITHUB_STEP_SUMMARY"
