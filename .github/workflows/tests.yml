name: Test the book

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    env:
      # The runner comes with Chrome. Its "chromium" may be only a stub that asks for a snap.
      CHROMIUM: google-chrome
      REQUIRE_BROWSER: "1"
      DOWNLOAD_LAB_DATA: "1"
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
      - run: make lint
      - run: make test
