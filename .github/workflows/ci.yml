# This has not been run on GitHub yet.
name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    # Debian, as root: .ci/run installs Chromium, PostgreSQL and Wine with apt.
    container: python:3.11-bookworm
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # one test runs release 1.0.0 from the history
      - run: git config --global --add safe.directory "$PWD"
      - uses: mamba-org/setup-micromamba@v2 # it fetches Python for Windows
      - run: .ci/run

  windows:
    runs-on: windows-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python -m pip install -c constraints.txt -e ".[dev]"
      # With CI empty, a test that needs Chromium, PostgreSQL or Poppler may skip.
      - run: CI= python -m pytest -q -n auto --dist loadfile
        shell: bash
