# For a tag such as v0.1.0: publishes the playground to GitHub Pages, and attaches the npm tarball, the
# wheels and the binaries to a release. It has not been run.
name: release
on:
  push:
    tags: ["v*"]
permissions:
  contents: read

jobs:
  package:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 22
      - run: rustup update stable && npm ci && npm/build
      - uses: actions/upload-artifact@v7
        with:
          name: release-npm
          path: npm/lambdac-*.tgz
      - uses: actions/upload-pages-artifact@v5
        with:
          path: npm/built/playground

  binary:
    strategy:
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v7
      - shell: bash
        run: |
          rustup update stable
          cargo install --locked --path . --root installed
          tar -czf "lambdac-$(rustc --print host-tuple).tar.gz" LICENSE-* -C installed/bin .
      - uses: actions/upload-artifact@v7
        with:
          name: release-${{ matrix.os }}
          path: lambdac-*.tar.gz

  wheel:
    strategy:
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v7
      - uses: PyO3/maturin-action@v1
        with:
          args: --release --locked --manifest-path python/Cargo.toml --out wheels
          manylinux: auto
          rust-toolchain: stable
      - uses: actions/upload-artifact@v7
        with:
          name: release-wheel-${{ matrix.os }}
          path: wheels/lambdac-*.whl

  # The native tier on AArch64: emulated under Linux, and on Apple's processor.
  aarch64-linux:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - run: rustup update stable && .ci/aarch64

  aarch64-macos:
    runs-on: macos-latest
    steps:
      - uses: actions/checkout@v7
      - run: |
          rustup update stable
          cargo test --locked --test suite -- native:: edges:: generated

  release:
    needs: [package, binary, wheel, aarch64-linux, aarch64-macos]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          pattern: release-*
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" lambdac-* --repo "$GITHUB_REPOSITORY" --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}

  playground:
    needs: package
    runs-on: ubuntu-latest
    permissions:
      id-token: write
      pages: write
    environment: github-pages
    steps:
      - uses: actions/deploy-pages@v5
