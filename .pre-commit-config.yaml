# The tools come from the `lint` extra, at the versions that pyproject.toml pins. Commit with .venv activated.
repos:
  - repo: local
    hooks:
      - {id: ruff, name: ruff check, entry: ruff check --fix, language: system, types: [python]}
      - {id: ruff-format, name: ruff format, entry: ruff format, language: system, types: [python]}
      - {id: mypy, name: mypy, entry: mypy, language: system, types: [python], pass_filenames: false}
      - {id: imports, name: import rules, entry: lint-imports, language: system, types: [python], pass_filenames: false}
      - {id: quick, name: quick tests, entry: python bootstrap.py quick, language: system, types: [python], pass_filenames: false}
