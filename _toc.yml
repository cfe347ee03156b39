format: jb-book
root: book/index
parts:
  - caption: Start here
    chapters:
      - file: book/start/01_first_experiment
      - file: book/start/00_prerequisites
      - file: book/materials
  - caption: Why workers stay
    chapters:
      - glob: book/acm/*
  - caption: Hat algebra
    chapters:
      - glob: book/hat/*
      - glob: book/data/*
  - caption: Linear models
    chapters:
      - glob: book/linear/*
  - caption: Uncertainty and beliefs
    chapters:
      - glob: book/perturbation/*
      - glob: book/beliefs/*
  - caption: Mean field games
    chapters:
      - glob: book/mfg/*
  - caption: Look it up
    chapters:
      - file: book/reference/notation
      - file: book/reference/glossary
      - file: book/reference/bibliography
      - file: book/reference/errata
  - caption: Manual
    chapters:
      - file: book/reference/formats
      - file: book/reference/tables
      - file: book/reference/data
      - file: book/reference/publishers
      - file: book/reference/imputation
      - file: book/reference/solvers
      - file: book/reference/speed
      - file: book/reference/labs
      - file: book/reference/kit
      - glob: book/reference/api*
