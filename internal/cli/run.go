package cli

import (
	"cmp"
	"context"
	"errors"
	"os"
	"runtime"
	"strings"

	"github.com/spf13/cobra"

	"sigpost/internal/exchange/datafile"
	"sigpost/internal/exchange/runner"
	"sigpost/internal/service"
)

type runFlags struct {
	bail        bool
	data, junit string
}

func (a *app) runCommand() *cobra.Command {
	var flags runFlags
	cmd := &cobra.Command{
		Use:   "run PATH",
		Short: "Send a collection, folder or request, with captures and checks",
		Long: `Send the requests of a collection or folder in order, or one request, with their
captures and checks. Each is signed as it is sent, and none is sent twice.`,
		Example: `  sigpost run payments --env test --junit report.xml
  sigpost run payments/refunds --data amounts.csv --bail`,
		Args: takes(1, 1, "one collection, folder or request file"),
		RunE: func(cmd *cobra.Command, args []string) error { return a.run(cmd.Context(), args[0], flags) },
	}
	cmd.Flags().BoolVar(&flags.bail, "bail", false, "stop at the first request that does not pass")
	cmd.Flags().StringVar(&flags.data, "data", "", "repeat the run for each row of this CSV or JSON `FILE`")
	cmd.Flags().StringVar(&flags.junit, "junit", "", "also write the report to `FILE` as JUnit XML")
	a.addCommonFlags(cmd, signingFlags("timeout", "json")...)
	return cmd
}

func (a *app) run(ctx context.Context, path string, flags runFlags) error {
	c, target, err := service.ReadPath(path)
	if err != nil {
		return err
	}
	start := a.openPartial
	if target == "" {
		start = a.open
	}
	svc, err := start(c)
	if err != nil {
		return err
	}
	defer svc.Close()
	plan := svc.PlanRun(target)
	plan.Bail = flags.bail
	if flags.data != "" {
		plan.Rows, err = datafile.Load(flags.data)
		if err != nil {
			return err
		}
	}
	// A path that cannot be written must stop the run before anything is sent.
	junit, err := createJUnit(flags.junit)
	if err != nil {
		return err
	}
	progress := a.out
	if a.json {
		progress = a.err
	}
	lines := &batch{to: progress}
	plan.Progress = func(result runner.Result) {
		a.sent = a.sent || result.Sent
		lines.print(paintResult(progress, result))
	}
	// A run does one thing at a time, and waking idle threads would cost more than signing.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	report := plan.Start(ctx)
	lines.flush()
	return a.finishRun(report, progress, junit)
}

func createJUnit(name string) (*os.File, error) {
	if name == "" {
		return nil, nil
	}
	if err := prepareOutput("--junit", name); err != nil {
		return nil, err
	}
	file, err := os.Create(name)
	return file, writeError(name, err)
}

// paintResult colours the first word of a result, which is its outcome.
func paintResult(out *stream, result runner.Result) string {
	ink := bad
	switch result.Outcome {
	case runner.Passed:
		ink = good
	case runner.Skipped, runner.LeftOut:
		ink = caution
	}
	outcome, rest, _ := strings.Cut(result.Text(), " ")
	return out.paint(ink, outcome) + " " + rest
}

func (a *app) finishRun(report *runner.Report, progress *stream, junit *os.File) error {
	if len(report.Results)+report.NotRun == 0 {
		a.complain(errors.New(report.Summary()))
	} else {
		progress.print(progress.paint(bold, report.Summary()) + "\n")
	}
	var err error
	if a.json {
		err = report.WriteJSON(a.out)
	}
	if junit != nil {
		if err := cmp.Or(report.WriteJUnit(junit), junit.Close()); err != nil {
			return writeError(junit.Name(), err)
		}
	}
	if code := report.ExitCode(); code != 0 {
		return exitCode(code)
	}
	return err
}
