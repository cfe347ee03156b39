# Build with `python -m tools.book build`. See book/reference/kit.md.
title: Dynamic Spatial Models
author: The spatialteach developers
copyright: "2026"
exclude_patterns: [".*", "**/.*", _build, node_modules]

execute:
  execute_notebooks: "off" # the local extension runs them, several at a time

parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath]

latex:
  latex_engine: xelatex
  use_jupyterbook_latex: false
  latex_documents: {targetname: book.tex}

sphinx:
  extra_extensions: [sphinx.ext.autodoc, sphinx.ext.githubpages, sphinx.ext.napoleon]
  local_extensions:
    tools.book.bibliography: .
    tools.book.extension: .
    tools.book.printing: .
    tools.book.publishing: .
  recursive_update: true
  config:
    include_patterns: ["book/**"]
    language: en
    autodoc_typehints: none  # NumPy's aliases expand to several lines each
    autodoc_member_order: bysource
    html_scaled_image_link: false
    html_show_copyright: false
    html_context:
      default_mode: auto
    html_theme_options:
      navbar_persistent: []
    myst_heading_anchors: 3
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
