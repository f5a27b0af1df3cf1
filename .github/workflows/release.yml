# Pushing the tag vVERSION publishes a release: the zip, its debug symbols and their checksums.
name: Release

on:
  push:
    tags: ['v*']

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-latest
    container: debian:12
    steps:
      # Without Git the checkout is a bare archive, and the zip takes its dates from the commit.
      - name: Install Git
        run: apt-get update && apt-get install --yes --no-install-recommends git ca-certificates
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - name: Build the package
        run: |
          git config --global --add safe.directory '*'
          tools/package "$RUNNER_TEMP/release"
      - name: Check that the tag names the project's version
        run: ls "$RUNNER_TEMP/release/flip9-${GITHUB_REF_NAME#v}.zip"
      - name: Check that a second build gives the same bytes
        run: |
          git worktree add "$RUNNER_TEMP/again" HEAD
          "$RUNNER_TEMP/again/tools/package" "$RUNNER_TEMP/rebuilt"
          diff --recursive "$RUNNER_TEMP/release" "$RUNNER_TEMP/rebuilt"
          cp -r "$RUNNER_TEMP/release" release
      - uses: actions/upload-artifact@v4
        with:
          name: release
          path: release/
          if-no-files-found: error

  publish:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: release
      - name: Publish the release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum --check flip9-*.sha256
          gh release create "$GITHUB_REF_NAME" flip9-* --verify-tag --generate-notes --title "flip9 ${GITHUB_REF_NAME#v}"
