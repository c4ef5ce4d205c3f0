package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"sigpost/collections"
	"sigpost/internal/service"
	"sigpost/internal/text/printable"
)

// addCompletionCommand adds cobra's own, with examples.
func addCompletionCommand(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	completion, _, err := root.Find([]string{"completion"})
	if err != nil {
		return
	}
	completion.Short = "Print a script that completes sigpost's commands in a shell"
	completion.Example = "  source <(sigpost completion bash)\n  sigpost completion fish > ~/.config/fish/completions/sigpost.fish"
	completion.Args, completion.RunE = nil, needsSubcommand("bash, zsh, fish or powershell")
}

func completeFlag(cmd *cobra.Command, name string, complete cobra.CompletionFunc) {
	_ = cmd.RegisterFlagCompletionFunc(name, complete) // it fails only for an unknown flag
}

func completeDirs(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	return nil, cobra.ShellCompDirectiveFilterDirs
}

// typedFlag returns what a flag has been given so far, if the command has it.
func typedFlag(cmd *cobra.Command, name string) string {
	value, _ := cmd.Flags().GetString(name)
	return value
}

// typedCollection returns the path that leads to a command's collection, if any.
func typedCollection(cmd *cobra.Command, args []string) string {
	if dir := typedFlag(cmd, "collection"); dir != "" || len(args) == 0 {
		return dir
	}
	if dir, _, err := collections.Locate(args[0]); err == nil {
		return dir
	}
	return ""
}

// offer leaves out names that would confuse a shell's list or a terminal.
func offer(names []string, directive cobra.ShellCompDirective) ([]string, cobra.ShellCompDirective) {
	return slices.DeleteFunc(names, func(name string) bool {
		return printable.Line(name) != name || strings.ContainsAny(name, "$`\\\"'<>|;&")
	}), directive
}

func completeEnvironments(cmd *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
	var names []string
	if c, _ := openNearby(typedCollection(cmd, args)); c != nil {
		for _, environment := range c.Environments {
			names = append(names, environment.Name)
		}
	}
	return offer(names, cobra.ShellCompDirectiveNoFileComp)
}

// completeSchemes offers files only once no name fits.
func completeSchemes(cmd *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	svc, err := schemeService(typedCollection(cmd, args))
	if err != nil {
		return nil, cobra.ShellCompDirectiveDefault
	}
	names := slices.DeleteFunc(svc.SchemeNames(cmd.Context()), func(name string) bool { return !strings.HasPrefix(name, typed) })
	return offer(names, cobra.ShellCompDirectiveDefault)
}

func completeSecrets(cmd *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	scope, _ := openSecretScope(cmd.Context(), service.NewUser(service.UserOptions{}), typedFlag(cmd, "collection"), typedFlag(cmd, "env"))
	return offer(scope.names, cobra.ShellCompDirectiveNoFileComp)
}
