name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  smoke:
    runs-on: ubuntu-latest
    timeout-minutes: 10
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: make smoke

  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: .ci/run
        env:
          VORTEX_SPECTRA_TEST_RUN: ${{ runner.temp }}/whole run
      # The report links to the data beside it, so the whole folder is kept.
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: report
          path: ${{ runner.temp }}/whole run/results/
