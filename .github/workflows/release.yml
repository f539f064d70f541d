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
          - { os: windows-latest, name: windows-x86_64 }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal && rustup override set 1.95
      - run: cargo test --locked --release
      - run: cargo build --locked --release
        env:
          POPSCOPE_ICON: 1
          # So that it starts without the Visual C++ runtime.
          CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -Ctarget-feature=+crt-static
      - if: runner.os == 'Linux'
        run: |
          mkdir popscope
          cp target/release/popscope README.md LICENSE-* assets/popscope.desktop assets/popscope.svg popscope/
          tar czf popscope-${{ matrix.name }}.tar.gz popscope
      - if: runner.os == 'macOS'
        run: |
          packaging/macos target/release/popscope .
          ditto -c -k --keepParent popscope.app popscope-${{ matrix.name }}.zip
      - if: runner.os == 'Windows'
        run: python packaging/windows target/release/popscope.exe popscope-${{ matrix.name }}.zip
      - uses: actions/upload-artifact@v4
        with:
          name: popscope-${{ matrix.name }}
          path: popscope-${{ matrix.name }}.*

  web:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal && rustup override set 1.95
      - run: web/build
      - run: mv target/web popscope && zip -r popscope-web.zip popscope
      - uses: actions/upload-artifact@v4
        with:
          name: popscope-web
          path: popscope-web.zip

  publish:
    if: startsWith(github.ref, 'refs/tags/')
    needs: [build, web]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --draft --repo "$GITHUB_REPOSITORY" popscope-*
        env:
          GH_TOKEN: ${{ github.token }}
