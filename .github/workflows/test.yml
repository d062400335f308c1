# Only the Linux commands have been tried. Expect to mend the other two on their first run.
name: Test and bundle

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: pyproject.toml
      - name: Install Qt's libraries and SCRAM
        if: runner.os == 'Linux'
        run: .ci/install-packages
      - name: Install
        id: install
        run: python -m pip install -e ".[test,lint,bundle]"
      - name: Lint
        run: ruff check . && ruff format --check . && lint-imports && mypy
      - name: Test
        if: ${{ !cancelled() && steps.install.outcome == 'success' }}
        run: pytest
        env:
          PYTHONUTF8: "1"
          # Qt's offscreen platform does not find Windows' fonts by itself.
          QT_QPA_FONTDIR: ${{ runner.os == 'Windows' && 'C:/Windows/Fonts' || '' }}
      - name: Bundle
        id: bundle
        if: ${{ !cancelled() && steps.install.outcome == 'success' }}
        # An artifact is a zip, which would lose the links and the right to execute.
        run: python packaging/make_bundle.py && tar -czf "RapDesk-$RUNNER_OS.tar.gz" -C dist .
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() && steps.bundle.outcome == 'success' }}
        with:
          name: RapDesk-${{ runner.os }}
          path: RapDesk-*.tar.gz
