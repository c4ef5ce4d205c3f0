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
    - forbidigo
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
        # A front end parses input, calls the service, and draws what it returns.
        front-ends:
          list-mode: lax
          files: ["**/internal/cli/*.go", "**/tui/*.go", "**/tui/**/*.go", "!$test"]
          deny:
            - {pkg: sigpost/internal/secret/vault, desc: secrets go through internal/service}
            - {pkg: sigpost/internal/secret/detect, desc: internal/service says what is a credential}
            - {pkg: sigpost/internal/exchange/wire, desc: only an approved request is sent}
            - {pkg: sigpost/internal/exchange/auth, desc: tokens are fetched at the send}
            - {pkg: sigpost/internal/exchange/cookies, desc: see service.Logins}
            - {pkg: sigpost/internal/scheme/diagnose, desc: verdicts come from internal/service}
            - {pkg: sigpost/internal/scheme/identify, desc: verdicts come from internal/service}
            - {pkg: sigpost/internal/scheme/explain, desc: learn through internal/service}
            - {pkg: sigpost/internal/scheme/keys, desc: keys are read by internal/service}
            - {pkg: sigpost/internal/scheme/codegen, desc: export through internal/service}
            - {pkg: sigpost/internal/convert, desc: import and export through internal/service}
            - {pkg: sigpost/internal/gateway/inbox, desc: listen through internal/service}
            - {pkg: sigpost/internal/gateway/receiver, desc: listen through internal/service}
            - {pkg: sigpost/signing, desc: inside the module use internal/scheme/eval}
        below-the-service:
          list-mode: lax
          files: ["**/internal/**/*.go", "**/signing/**/*.go", "**/signing/*.go", "**/collections/*.go", "**/keyring/*.go",
                  "!$test", "!**/internal/cli/*.go", "!**/tui/**/*.go", "!**/internal/dev/**"]
          deny:
            - {pkg: sigpost/internal/service, desc: only a front end calls the service}
            - {pkg: sigpost/internal/cli, desc: nothing below a front end knows of one}
            - {pkg: sigpost/tui, desc: nothing below a front end knows of one}
            - {pkg: charm.land, desc: only the composer draws}
            - {pkg: github.com/spf13/cobra, desc: only the command line has flags}
    # Front ends need these packages' types, so depguard cannot keep out their functions.
    forbidigo:
      analyze-types: true
      forbid:
        - {pattern: '^keyring\.(OS|File|Memory|FromEnv)$', msg: secrets go through internal/service}
        - {pattern: '^exchange\.NewSession$', msg: only an approved request is sent}
    gocognit:
      min-complexity: 30
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    presets: [std-error-handling]
    rules:
      - {linters: [forbidigo], path-except: '^(internal/cli|tui)/'}
      - {linters: [forbidigo], path: '_test\.go$'}
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
formatters:
  enable: [gofmt]
