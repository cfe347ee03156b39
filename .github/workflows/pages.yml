# Publishes the book, its PDF, the slides and the labs. See book/reference/take_home.md.
name: Publish the book

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions: {}

concurrency:
  group: pages
  cancel-in-progress: false

jobs:
  build:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    permissions:
      contents: read
      pages: read
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - id: pages
        uses: actions/configure-pages@v5
      - name: Install
        run: |
          sudo apt-get update -q
          sudo apt-get install -y -q --no-install-recommends texlive-xetex texlive-fonts-recommended
          pip install -c requirements.txt -e ".[data,course,book]"
      - name: Build
        env:
          ADDRESS: ${{ steps.pages.outputs.base_url }}
          # Binder can open only a public repository.
          REPOSITORY: ${{ !github.event.repository.private && github.repository || '' }}
        run: >-
          python -m tools.book build --pdf
          --address "$ADDRESS" --repository "$REPOSITORY" --commit "$GITHUB_SHA"
      - uses: actions/upload-pages-artifact@v3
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
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - id: deploy
        uses: actions/deploy-pages@v4
