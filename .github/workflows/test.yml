name: Test

on:
  push:
    branches: ["**"]
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  lint:
    runs-on: ubuntu-latest
    env:
      # Pinned, so that a new rule of clippy or rustfmt does not fail an unchanged tree.
      RUSTUP_TOOLCHAIN: "1.95.0"
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --component clippy,rustfmt
      - run: make lint

  test:
    name: ${{ matrix.os }}, Python ${{ matrix.versions.python }}, ${{ matrix.versions.numpy }}
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        # The oldest and the newest that pyproject.toml claims.
        versions:
          - { python: "3.11", numpy: "numpy==1.26.*" }
          - { python: "3.14", numpy: "numpy>=2" }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - name: Keep the line endings of the test data
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.versions.python }}
      - run: python -m pip install "pip>=25.1"
      - run: python -m pip install --group test "${{ matrix.versions.numpy }}" .
      - run: cargo test --locked -p cavityfield-core
      - run: python -m pytest -q
