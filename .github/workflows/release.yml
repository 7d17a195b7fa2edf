# A tag such as v0.2.0 tests on the three systems, and then publishes the binaries and the page.
# Started by hand, on a tag too, it does all but publish. Each job can be run again.
name: release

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
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      # The fixtures must keep their line ends.
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v6
      - run: cargo test --locked
      - run: .ci/notices --check
        if: runner.os == 'Linux'
      - name: The oldest Rust that the README names
        if: runner.os == 'Linux'
        run: rustup toolchain install 1.88 --profile minimal && cargo +1.88 check --locked --workspace --all-targets

  binaries:
    strategy:
      matrix:
        include:
          - { os: ubuntu-latest, target: x86_64-unknown-linux-gnu }
          - { os: macos-latest, target: aarch64-apple-darwin }
          - { os: macos-15-intel, target: x86_64-apple-darwin }
          - { os: windows-latest, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.os }}
    env:
      TARGET: ${{ matrix.target }}
      # So that it needs no Visual C++ runtime beside it.
      CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v6
      # On Linux it builds in a container with an old C library, so that the wheel runs on most systems.
      - uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          manylinux: auto
          args: --profile dist --locked --strip --bindings bin --out wheels
      - name: Install the wheel and run it
        run: |
          pipx install wheels/*.whl
          unravel verify philosophers
          if [[ $GITHUB_REF_TYPE == tag ]]; then test "$(unravel --version)" = "unravel ${GITHUB_REF_NAME#v}"; fi
      - name: Pack the same binary by itself
        run: |
          mkdir dist
          cp wheels/*.whl dist
          python -m zipfile --extract wheels/*.whl unpacked
          cd unpacked/*.data/scripts
          chmod +x unravel*
          cp ../../*.dist-info/licenses/{LICENSE,NOTICE} .
          if [[ $RUNNER_OS == Windows ]]; then
            python -m zipfile --create "../../../dist/unravel-$TARGET.zip" unravel.exe LICENSE NOTICE
          else
            tar -czf "../../../dist/unravel-$TARGET.tar.gz" unravel LICENSE NOTICE
          fi
      - uses: actions/upload-artifact@v7
        with:
          name: dist-${{ matrix.target }}
          path: dist
          overwrite: true

  page:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - run: rustup target add wasm32-unknown-unknown
      - run: cargo build --locked
      - run: cargo run --locked -p build-page
      - run: npm run check && npm test
        working-directory: page
        env:
          CHROMIUM: /usr/bin/google-chrome
      - run: mkdir dist && cd target && python -m zipfile --create ../dist/unravel-page.zip web
      - uses: actions/upload-artifact@v7
        with:
          name: dist-page
          path: dist
          overwrite: true

  release:
    # Only a tag is ever pushed to this workflow.
    if: github.event_name == 'push'
    needs: [test, binaries, page]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    env:
      GH_TOKEN: ${{ github.token }}
      GH_REPO: ${{ github.repository }}
    steps:
      - uses: actions/download-artifact@v8
        with:
          pattern: dist-*
          merge-multiple: true
          path: dist
      # It stays a draft until all its files are there.
      - run: |
          gh release view "$GITHUB_REF_NAME" || gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes
          gh release upload "$GITHUB_REF_NAME" dist/* --clobber
          gh release edit "$GITHUB_REF_NAME" --draft=false

  pages:
    if: github.event_name == 'push'
    needs: release
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.pages.outputs.page_url }}
    steps:
      - uses: actions/download-artifact@v8
        with:
          name: dist-page
      - run: python -m zipfile --extract unravel-page.zip .
      # An earlier attempt's artifact stays, and two of one name cannot be deployed.
      - uses: actions/upload-pages-artifact@v5
        with:
          name: pages-${{ github.run_attempt }}
          path: web
      - id: pages
        uses: actions/deploy-pages@v5
        with:
          artifact_name: pages-${{ github.run_attempt }}
