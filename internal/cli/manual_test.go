package cli

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"mvdan.cc/sh/v3/expand"
	"mvdan.cc/sh/v3/syntax"
)

// eachCommand visits sigpost's own commands.
func eachCommand(cmd *cobra.Command, visit func(*cobra.Command)) {
	visit(cmd)
	for _, sub := range cmd.Commands() {
		if cmd.Name() != "completion" {
			eachCommand(sub, visit)
		}
	}
}

func TestEveryCommandHasExamplesAndIsInTheManual(t *testing.T) {
	manual, err := os.ReadFile("../../docs/commands.md")
	must(t, err)
	eachCommand((&app{}).rootCommand(), func(cmd *cobra.Command) {
		if !strings.Contains(cmd.Example, cmd.CommandPath()) {
			t.Errorf("%s has no example", cmd.CommandPath())
		}
		words := []string{cmd.CommandPath()}
		cmd.Flags().VisitAll(func(flag *pflag.Flag) { words = append(words, "--"+flag.Name) })
		for _, word := range words {
			if !strings.Contains(string(manual), word) {
				t.Errorf("the manual does not mention %s, of %s", word, cmd.CommandPath())
			}
		}
	})
}

func TestExamplesAreValidCommandLines(t *testing.T) {
	eachCommand((&app{}).rootCommand(), func(cmd *cobra.Command) { checkShell(t, cmd.CommandPath(), cmd.Example) })
	pages, err := filepath.Glob("../../docs/*.md")
	must(t, err)
	for _, page := range pages {
		text, err := os.ReadFile(page)
		must(t, err)
		for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllSubmatch(text, -1) {
			checkShell(t, page, string(block[1]))
		}
	}
}

// checkShell parses the flags and arguments of each sigpost command in a script.
func checkShell(t *testing.T, where, script string) {
	t.Helper()
	file, err := syntax.NewParser().Parse(strings.NewReader(script), where)
	must(t, err)
	syntax.Walk(file, func(node syntax.Node) bool {
		call, isCall := node.(*syntax.CallExpr)
		if !isCall || len(call.Args) == 0 || call.Args[0].Lit() != "sigpost" {
			return true
		}
		var args []string
		for _, word := range call.Args[1:] {
			arg, _ := expand.Literal(nil, word) // a substitution stands for an empty word
			args = append(args, arg)
		}
		if err := parseCommandLine(args); err != nil {
			t.Errorf("%s: sigpost %s: %v", where, strings.Join(args, " "), err)
		}
		return true
	})
}

func parseCommandLine(args []string) error {
	cmd, rest, err := (&app{}).rootCommand().Find(args)
	if err != nil {
		return err
	}
	cmd.InitDefaultHelpFlag()
	if !cmd.HasParent() {
		cmd.Version, cmd.Args = "any", cobra.MaximumNArgs(1) // its directory need not be here
		cmd.InitDefaultVersionFlag()
	}
	if err := cmd.ParseFlags(rest); err != nil {
		return err
	}
	return cmd.ValidateArgs(cmd.Flags().Args())
}
