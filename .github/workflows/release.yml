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
          # A program can need a glibc as new as the one it is built with. The container's is 2.35.
          - { os: ubuntu-24.04, container: "ubuntu:22.04", name: linux-x86_64 }
          - { os: ubuntu-24.04-arm, container: "ubuntu:22.04", name: linux-aarch64 }
          - { os: macos-latest, name: macos-aarch64 }
          - { os: windows-latest, name: windows-x86_64 }
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    defaults:
      run:
        shell: bash
    steps:
      - if: matrix.container
        run: |
          apt-get update
          apt-get install -y --no-install-recommends ca-certificates curl gcc git libc6-dev
          curl --proto =https --tlsv1.2 -sSf https://sh.rustup.rs | sh -s -- -y --default-toolchain none --no-modify-path
          echo "$HOME/.cargo/bin" >>"$GITHUB_PATH"
        env:
          DEBIAN_FRONTEND: noninteractive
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

  # One wheel serves every Python from 3.10 on.
  wheel:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      # On Linux this builds in a container with glibc 2.17, which old clusters have.
      - uses: PyO3/maturin-action@v1
        with:
          rust-toolchain: "1.95"
          manylinux: auto
          args: --release --manifest-path python/Cargo.toml --out dist
      - run: |
          python -m pip install dist/*.whl
          python -c "import popscope; popscope.Run('attractor').figure().save('page.pdf')"
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.os }}
          path: dist/*.whl

  source-archive:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: PyO3/maturin-action@v1
        with:
          rust-toolchain: "1.95"
          command: sdist
          args: --manifest-path python/Cargo.toml --out dist
      - uses: actions/upload-artifact@v4
        with:
          name: source-archive
          path: dist/*.tar.gz

  publish:
    if: startsWith(github.ref, 'refs/tags/')
    needs: [build, web, wheel, source-archive]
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
