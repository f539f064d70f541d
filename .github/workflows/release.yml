name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-22.04, name: linux-x86_64 }
          - { os: ubuntu-22.04-arm, name: linux-aarch64 }
          - { os: macos-latest, name: macos-aarch64 }
          - { os: windows-latest, name: windows-x86_64, suffix: .exe }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal && rustup override set 1.95
      - run: cargo test --locked --release
      - run: cargo build --locked --release
      - name: Pack
        run: |
          mkdir popscope
          cp target/release/popscope${{ matrix.suffix }} README.md LICENSE-* assets/popscope.desktop assets/popscope.svg popscope/
          tar czf popscope-${{ matrix.name }}.tar.gz popscope
      - uses: actions/upload-artifact@v4
        with:
          name: popscope-${{ matrix.name }}
          path: popscope-${{ matrix.name }}.tar.gz

  publish:
    if: startsWith(github.ref, 'refs/tags/')
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --draft --repo "$GITHUB_REPOSITORY" popscope-*.tar.gz
        env:
          GH_TOKEN: ${{ github.token }}
