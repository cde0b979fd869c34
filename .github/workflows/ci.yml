name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  smoke:
    runs-on: ubuntu-24.04
    timeout-minutes: 10
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: make smoke

  ci:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          # The last one is python3, and the first serves `make test-newest`.
          python-version: |
            3.x
            3.11
      - run: .ci/run
        env:
          VORTEX_SPECTRA_TEST_RUN: ${{ runner.temp }}/whole run
      # The report links to the data beside it, so the whole folder is kept.
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: report
          path: ${{ runner.temp }}/whole run/results/
