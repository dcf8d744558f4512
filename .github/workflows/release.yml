name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  ci:
    uses: ./.github/workflows/ci.yml

  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - name: Check that the tag is the package's version
        run: test "$GITHUB_REF_NAME" = "v$(node -p 'require("./package.json").version')"
      - run: node src/scripts/bootstrap.mjs
      - run: npm run release
      - name: Add the npm package
        run: |
          package=$(npm pack --silent --pack-destination dist/release)
          cd dist/release
          sha256sum "$package" >> SHA256SUMS
      - uses: actions/upload-artifact@v4
        with:
          name: release
          path: dist/release

  # The binaries are cross-compiled, so each system that has a runner starts its own before any is published.
  start:
    needs: build
    strategy:
      matrix:
        include:
          - { target: linux-x64, runner: ubuntu-latest }
          - { target: linux-arm64, runner: ubuntu-24.04-arm }
          - { target: darwin-arm64, runner: macos-latest }
          - { target: windows-x64, runner: windows-latest }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: release
      - run: |
          tar -xzf scopelab-${{ matrix.target }}.tar.gz
          ./scopelab &
          curl --fail --retry 10 --retry-all-errors --retry-delay 1 \
            -H "Authorization: Bearer demo-admin-token" http://localhost:4000/api/v2/admin/users/getCurrent
          kill $!

  publish:
    needs: [ci, start]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: release
      - run: sha256sum --check SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" ./* --repo "$GITHUB_REPOSITORY" --verify-tag --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
