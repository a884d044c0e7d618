site_name: ridgematch
site_dir: build/site
strict: true
use_directory_urls: false  # so that the site also opens from a folder
theme:
  name: readthedocs
  highlightjs: false  # which it would load from another site
validation:
  omitted_files: warn
  anchors: warn
  unrecognized_links: warn
hooks: [docs/site.py]
markdown_extensions: [pymdownx.superfences, {toc: {permalink: true}}]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [build/reference]
          options:
            docstring_style: numpy
            docstring_section_style: list
            filters: ["!^_"]
            heading_level: 3
            inherited_members: true
            merge_init_into_class: false
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_root_full_path: false
            show_source: false

nav:
  - ridgematch: README.md
  - Tasks:
      - docs/paper.md
      - examples/README.md
      - docs/installing.md
      - docs/photos.md
      - docs/console.md
      - docs/door.md
      - docs/embedding.md
      - docs/deploying.md
      - docs/organisation.md
      - docs/registry.md
      - docs/threshold.md
      - docs/evaluating.md
      - docs/stages.md
      - docs/contributing.md
  - Looking things up:
      - docs/glossary.md
      - docs/command-line.md
      - docs/python.md
      - docs/reference.md
      - docs/service.md
      - docs/troubleshooting.md
      - docs/formats.md
      - docs/storage.md
      - docs/how-it-works.md
      - docs/accuracy.md
      - docs/speed.md
      - samples/README.md
