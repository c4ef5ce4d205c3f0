// Command sigpost is a terminal request composer for signed payment APIs.
package main

import (
	"os"

	"sigpost/internal/cli"
)

// version is set for a release with -ldflags "-X main.version=v1.2.3".
var version string

func main() { os.Exit(cli.Main(version)) }
