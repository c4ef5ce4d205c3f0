package cli

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"sigpost/internal/service"
	"sigpost/internal/text/printable"
)

func (a *app) schemesCommand() *cobra.Command {
	var dir string
	cmd := &cobra.Command{
		Use:   "schemes",
		Short: "List, search, show or check signing schemes",
		Long: `List the built-in signing schemes by vendor, and a collection's own, with what
each was checked against: published values, an SDK, or only a description.`,
		Example: `  sigpost schemes
  sigpost schemes search webhook
  sigpost schemes show tokenpay > payments/schemes/acme.yaml
  sigpost schemes check payments/schemes/acme.yaml`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 {
				return needsSubcommand("search WORD..., show NAME, check NAME|FILE, or nothing")(cmd, args)
			}
			return a.listSchemes(cmd.Context(), dir, "")
		},
	}
	search := &cobra.Command{
		Use:     "search WORD...",
		Short:   "List the schemes that have every word in their name, vendor or description",
		Example: "  sigpost schemes search visa encryption",
		Args:    takes(1, math.MaxInt, "one or more words"),
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.listSchemes(cmd.Context(), dir, strings.Join(args, " "))
		},
	}
	show := &cobra.Command{
		Use:     "show NAME",
		Short:   "Print a scheme's file, to read or to start from",
		Example: "  sigpost schemes show tokenpay > payments/schemes/acme.yaml",
		RunE:    onScheme(&dir, a.showScheme),
	}
	check := &cobra.Command{
		Use:     "check NAME|FILE",
		Aliases: []string{"test"},
		Short:   "Run the test vectors that a scheme's file carries",
		Example: "  sigpost schemes check payments/schemes/acme.yaml",
		RunE:    onScheme(&dir, a.checkScheme),
	}
	for _, sub := range []*cobra.Command{show, check} {
		sub.Args = takes(1, 1, "one scheme's name or file")
		sub.ValidArgsFunction = completeSchemes
	}
	cmd.AddCommand(search, show, check)
	for _, each := range []*cobra.Command{cmd, search, show, check} {
		addCollectionFlag(each, &dir, "include the schemes of the collection in `DIR` (default: the working directory's)")
		a.addCommonFlags(each, "json")
	}
	return cmd
}

// schemeService reaches the built-in schemes and those of the collection in dir.
func schemeService(dir string) (*service.Service, error) {
	c, err := openNearby(dir)
	if err != nil {
		return nil, err
	}
	return service.NewUser(service.UserOptions{}).Open(c, service.Settings{})
}

// onScheme makes a command that acts on the scheme that its argument names.
func onScheme(dir *string, act func(*service.Scheme) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		svc, err := schemeService(*dir)
		if err != nil {
			return err
		}
		scheme, err := svc.Session().Scheme(cmd.Context(), args[0])
		if err != nil {
			return err
		}
		return act(scheme)
	}
}

func (a *app) showScheme(scheme *service.Scheme) error {
	if a.json {
		entry := newSchemeJSON(scheme)
		entry.Source = scheme.Source()
		return a.out.json(entry)
	}
	a.out.document(scheme.Source())
	return nil
}

type checkedJSON struct {
	Scheme  string                 `json:"scheme"`
	Passed  bool                   `json:"passed"`
	Vectors []service.VectorResult `json:"vectors"`
}

func (a *app) checkScheme(scheme *service.Scheme) (failure error) {
	a.warn(scheme.Definition().Cautions...)
	results := listOf(service.RunVectors(scheme))
	var text strings.Builder
	passed := 0
	for i, result := range results {
		results[i].Failures = listOf(result.Failures)
		if len(result.Failures) == 0 {
			passed++
			fmt.Fprintf(&text, "%s    %s\n", a.out.paint(good, "ok"), printable.Line(result.Name))
			continue
		}
		failure = exitFailed
		fmt.Fprintf(&text, "%s  %s (line %d)\n", a.out.paint(bad, "FAIL"), printable.Line(result.Name), result.Line)
		for _, reason := range result.Failures {
			fmt.Fprintf(&text, "      %s\n", printable.Line(reason))
		}
	}
	if len(results) == 0 {
		a.complain(fmt.Errorf("%s carries no test vectors, so nothing was checked; add some under `tests` in its file", scheme.Name()))
		failure = exitFailed
	}
	if a.json {
		return cmp.Or(a.out.json(checkedJSON{scheme.Name(), failure == nil, results}), failure)
	}
	if len(results) > 0 {
		a.out.printf("%s%d of %d passed\n", text.String(), passed, len(results))
	}
	return failure
}
