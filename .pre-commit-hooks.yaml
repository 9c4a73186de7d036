- id: lambdac-check
  name: lambdac check
  description: Type-checks the changed programs, and all that they import.
  entry: lambdac check --skip-latex
  language: rust
  files: \.(lambda|toc|tltss)$
  # lambdac is parallel itself, and one process reports a shared import once.
  require_serial: true
- id: lambdac-fmt
  name: lambdac fmt
  description: Formats the changed programs.
  entry: lambdac fmt
  language: rust
  files: \.lambda$
