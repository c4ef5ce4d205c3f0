version: "2"
run:
  tests: true
  build-tags: [outside]
  timeout: 15m
  allow-parallel-runners: true
linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - gocognit
    - gocritic
    - misspell
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
  settings:
    depguard:
      rules:
        front-ends:
          files: ["**/internal/cli/*.go", "**/tui/*.go", "**/tui/**/*.go", "!$test"]
          deny:
            - {pkg: sigpost/internal/scheme/diagnose, desc: verdicts come from internal/service}
            - {pkg: sigpost/internal/scheme/codegen, desc: export through internal/service}
            - {pkg: sigpost/internal/convert/importer, desc: import through internal/service}
            - {pkg: sigpost/internal/convert/export, desc: export through internal/service}
            - {pkg: sigpost/internal/gateway/inbox, desc: listen through internal/service}
            - {pkg: sigpost/internal/gateway/receiver, desc: listen through internal/service}
        below-the-service:
          files: ["$all", "!$test", "!**/internal/cli/*.go", "!**/tui/*.go", "!**/tui/**/*.go", "!**/internal/dev/**"]
          deny:
            - {pkg: sigpost/internal/service, desc: only a front end calls the service}
            - {pkg: sigpost/tui, desc: nothing below a front end knows of one}
    gocognit:
      min-complexity: 30
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    presets: [std-error-handling]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
formatters:
  enable: [gofmt]
