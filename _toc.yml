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
  - caption: Choosing a method
    chapters:
      - glob: book/closing/*
  - caption: For teachers
    chapters:
      - file: book/teaching/syllabus
      - file: book/teaching/grading
      - file: book/teaching/projects
  - caption: Look it up
    chapters:
      - file: book/reference/notation
      - file: book/reference/glossary
      - file: book/reference/bibliography
      - file: book/reference/errata
      - file: book/reference/results
      - file: book/reference/take_home
  - caption: Manual
    chapters:
      - file: book/reference/formats
      - file: book/reference/tables
      - file: book/reference/data
      - file: book/reference/publishers
      - file: book/reference/imputation
      - file: book/reference/solvers
      - file: book/reference/speed
      - file: book/reference/api_overview
        sections:
          - file: book/reference/api
          - file: book/reference/api_acm
          - file: book/reference/api_linear
          - file: book/reference/api_perturbation
          - file: book/reference/api_beliefs
          - file: book/reference/api_mfg
          - file: book/reference/api_data
          - file: book/reference/api_teaching
          - file: book/reference/api_northeast
          - file: book/reference/api_cdp
          - file: book/reference/api_climate
          - file: book/reference/api_china
  - caption: For contributors
    chapters:
      - file: book/reference/architecture
      - file: book/reference/kit
      - file: book/reference/labs
