version: "2"
run:
  tests: true
linters:
  default: standard
  enable:
    - errorlint
    - misspell
    - nilerr
    - unconvert
    - wastedassign
  exclusions:
    generated: strict
  settings:
    staticcheck:
      # The defaults, less one quick fix: expected values are written as their formulas are.
      checks: [all, -ST1000, -ST1003, -ST1016, -ST1020, -ST1021, -ST1022, -QF1005]
issues:
  max-same-issues: 0
