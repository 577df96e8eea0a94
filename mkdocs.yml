# `make docs` builds the site with Zensical, from the pages that scripts/site_pages.py gathers.
site_name: pvbench
docs_dir: build/pages
site_dir: build/site
use_directory_urls: false
theme:
  font: false # The site then loads nothing from elsewhere.
  features: [content.code.copy, navigation.sections]
extra_css: [site.css]
markdown_extensions: [tables, pymdownx.superfences, {toc: {permalink: true}}]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [build/package]
          options:
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            members_order: source
            filters: ["!^_"]
            docstring_options: {warn_missing_types: false}
nav:
  - index.md
  - tutorial.md
  - Compare optimisers: [rank.md, add-an-optimiser.md, sweep.md, reports.md, own-parts.md, scale-out.md]
  - Fit your data: [fit.md, together.md, datasheet.md, files.md]
  - Check a paper: [papers.md, paper-readings.md, add-a-paper.md, paper-scripts.md, certify.md]
  - Reference: [glossary.md, configs.md, optimisers.md, suites.md, data.md, store.md, repeatability.md, proof.md, api.md, reference.md, architecture.md]
  - Measurements:
      - benchmarks/ranking.md
      - benchmarks/papers.md
      - benchmarks/harness.md
      - benchmarks/optimisers.md
      - benchmarks/fitting.md
      - benchmarks/together.md
      - benchmarks/datasheet.md
      - benchmarks/certify.md
      - benchmarks/statistics.md
