name: Publish the book

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: pages
  cancel-in-progress: false

jobs:
  build:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
      # The site offers the PDF if that is built first, and is published without it if that fails.
      - name: Typeset the PDF
        continue-on-error: true
        run: |
          sudo apt-get update -qq
          sudo apt-get install -y -qq latexmk texlive-xetex texlive-latex-extra \
            texlive-fonts-recommended fonts-freefont-otf tex-gyre
          make pdf || { rm -rf _build/latex; exit 1; }
      - run: make book
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html

  deploy:
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
