// Package cli is sigpost's command line. It reads flags, calls the packages that
// do the work, and prints what they return. docs/commands.md is the manual.
package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"github.com/spf13/cobra"

	"sigpost/internal/service"
	"sigpost/internal/store/safefile"
	"sigpost/internal/text/printable"
)

// exitCode ends a command that has already said what went wrong.
type exitCode int

const (
	exitFailed     exitCode = 1
	exitBadInput   exitCode = 2
	exitNoResponse exitCode = 3
)

func (c exitCode) Error() string { return fmt.Sprintf("exit code %d", int(c)) }

// app is what the commands share.
type app struct {
	commonFlags
	out, err *stream
	user     *service.User
	// sent is set once a request has gone out, so that no later failure is
	// taken as a reason to send it again.
	sent bool
}

// Main runs the process's command line and returns its exit code. If version is
// empty, it comes from the build information.
func Main(version string) int { return execute(version, service.UserOptions{}) }

func execute(version string, options service.UserOptions) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second ctrl+c is not caught
	// Unless SIGPIPE is caught, a closed pipe ends the process without a word.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)

	a := &app{out: newStream(os.Stdout), err: newStream(os.Stderr)}
	options.Asker = prompter{a}
	a.user = service.NewUser(options)
	if a.err.terminal {
		a.user.Attend(func(waiting bool) {
			if waiting {
				a.note(service.WaitingNotice + "; ctrl+c stops")
			}
		})
	}
	root := a.rootCommand()
	root.Version = cmp.Or(version, unreleased)
	if version == "" && (slices.Contains(os.Args, "--version") || slices.Contains(os.Args, "-v")) {
		root.Version = builtVersion()
	}
	return int(a.finish(root.ExecuteContext(ctx)))
}

func (a *app) rootCommand() *cobra.Command {
	cobra.EnableCommandSorting = false
	root := a.composeCommand()
	root.AddCommand(
		a.newCommand(), a.demoCommand(), a.signCommand(), a.sendCommand(), a.runCommand(), a.listCommand(),
		a.verifyCommand(), a.learnCommand(), a.listenCommand(), a.sandboxCommand(), a.secretCommand(),
		a.cookiesCommand(), a.tokensCommand(),
		a.importCommand(), a.exportCommand(), a.schemesCommand(),
	)
	root.SetOut(a.out)
	root.SetErr(a.err)
	root.SilenceErrors, root.SilenceUsage = true, true
	root.SetFlagErrorFunc(explainFlagError)
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error { return a.readCommonFlags(cmd) }
	addCompletionCommand(root)
	return root
}

// finish reports how a command ended.
func (a *app) finish(err error) exitCode {
	code, reported := errors.AsType[exitCode](err)
	if failure := a.out.failure(); failure != nil {
		if errors.Is(err, failure) {
			err = nil
		}
		cure := "check the pipe or the disk that it goes to"
		if a.sent {
			cure = "what was sent may have been processed, so check before you send it again"
		}
		a.complain(fmt.Errorf("cannot write to standard output: %w; %s", safefile.Cause(failure), cure))
		code = max(code, exitBadInput)
	}
	switch {
	case err == nil || reported:
		return code
	case errors.Is(err, context.Canceled):
		a.complain(errors.New("interrupted"))
		return exitNoResponse
	}
	a.complain(err)
	return exitBadInput
}

// complain prints an error as one line.
func (a *app) complain(err error) {
	a.err.printf("%s %s\n", a.err.paint(bad, "sigpost:"), printable.Line(err.Error()))
}

func (a *app) warn(warnings ...string) { a.err.remark(caution, "warning", warnings...) }

func (a *app) note(notes ...string) { a.err.remark(muted, "note", notes...) }
