package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"sigpost/internal/exchange"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/schemetest"
	"sigpost/internal/service"
	"sigpost/internal/store/filenames"
	"sigpost/internal/text/printable"
)

func (a *app) schemesCommand() *cobra.Command {
	var dir string
	cmd := &cobra.Command{
		Use:   "schemes",
		Short: "List, show or check signing schemes",
		Long: `List the built-in signing schemes and a collection's own, with what each was
checked against: the vendor's published values, its SDK, or only its description.`,
		Example: `  sigpost schemes
  sigpost schemes show tokenpay > payments/schemes/acme.yaml
  sigpost schemes check payments/schemes/acme.yaml`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 {
				return needsSubcommand("show NAME, check NAME|FILE, or nothing")(cmd, args)
			}
			return a.listSchemes(cmd.Context(), dir)
		},
	}
	show := &cobra.Command{
		Use: "show NAME", Short: "Print a scheme's file, to read or to start from",
		Example: "  sigpost schemes show tokenpay > payments/schemes/acme.yaml",
		RunE:    onScheme(&dir, a.showScheme),
	}
	check := &cobra.Command{
		Use: "check NAME|FILE", Short: "Run the test vectors that a scheme's file carries",
		Example: "  sigpost schemes check payments/schemes/acme.yaml",
		RunE:    onScheme(&dir, a.checkScheme),
	}
	for _, sub := range []*cobra.Command{show, check} {
		sub.Args, sub.ValidArgsFunction = takes(1, 1, "one scheme's name or file"), completeSchemes
		cmd.AddCommand(sub)
	}
	for _, each := range []*cobra.Command{cmd, show, check} {
		addCollectionFlag(each, &dir, "include the schemes of the collection in `DIR` (default: the working directory's)")
		a.addCommonFlags(each, "json")
	}
	return cmd
}

// schemeSession reaches the built-in schemes and those of the collection in dir.
// own has the paths of the latter.
func schemeSession(ctx context.Context, dir string) (session *exchange.Session, own []string, err error) {
	c, err := openNearby(dir)
	if err != nil {
		return nil, nil, err
	}
	if session, err = exchange.NewSession(exchange.Config{Collection: c}); err != nil || c == nil {
		return session, nil, err
	}
	if own, err = filenames.SchemeFiles(c.Dir); err != nil {
		return nil, nil, service.FromHere(c.Dir, err)
	}
	return session, own, session.Load(ctx, []exchange.Need{exchange.SchemesNeed()})
}

// onScheme makes a command that acts on the scheme that its argument names.
func onScheme(dir *string, act func(*eval.Scheme) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		session, _, err := schemeSession(cmd.Context(), *dir)
		if err != nil {
			return err
		}
		scheme, err := session.Scheme(cmd.Context(), args[0])
		if err != nil {
			return err
		}
		return act(scheme)
	}
}

type schemeJSON struct {
	Name    string `json:"name"`
	Title   string `json:"title"`
	About   string `json:"about"`
	Checked string `json:"checked"`
	// File is empty for a built-in scheme.
	File      string         `json:"file,omitempty"`
	Callback  bool           `json:"callback"`
	Variables []variableJSON `json:"variables"`
	Options   []optionJSON   `json:"options"`
	Source    string         `json:"source,omitempty"`
}

type variableJSON struct {
	Name     string `json:"name"`
	About    string `json:"about"`
	Secret   bool   `json:"secret"`
	Optional bool   `json:"optional"`
}

type optionJSON struct {
	Name    string   `json:"name"`
	About   string   `json:"about"`
	Default string   `json:"default"`
	Values  []string `json:"values"`
}

func newSchemeJSON(scheme *eval.Scheme) schemeJSON {
	def := scheme.Definition()
	entry := schemeJSON{
		Name: def.Name, Title: scheme.Title(), About: def.About, Checked: def.Checked, Callback: def.Callback,
		Variables: []variableJSON{}, Options: []optionJSON{},
	}
	for _, v := range scheme.Variables() {
		entry.Variables = append(entry.Variables, variableJSON{v.Name, v.About, v.Secret, v.Optional})
	}
	for _, o := range scheme.Options() {
		entry.Options = append(entry.Options, optionJSON{o.Name, o.About, o.Default, listOf(o.Values)})
	}
	return entry
}

func (a *app) listSchemes(ctx context.Context, dir string) (failure error) {
	session, own, err := schemeSession(ctx, dir)
	if err != nil {
		return err
	}
	listed, rows := []schemeJSON{}, [][]string{}
	for _, name := range session.SchemeNames() {
		scheme, err := session.Scheme(ctx, name)
		if err != nil {
			a.complain(err)
			failure = exitBadInput
			continue
		}
		entry := newSchemeJSON(scheme)
		entry.Name = name
		title := entry.Title
		if i := slices.IndexFunc(own, func(path string) bool { return filenames.Stem(path) == name }); i >= 0 {
			entry.File, title = own[i], title+" ("+own[i]+")"
		}
		listed, rows = append(listed, entry), append(rows, []string{name, checkedAgainst(entry.Checked), title})
	}
	if a.json {
		return cmp.Or(a.out.json(listed), failure)
	}
	a.out.table([]string{"NAME", "CHECKED AGAINST", "TITLE"}, rows)
	return failure
}

func checkedAgainst(checked string) string {
	switch checked {
	case "published":
		return "published values"
	case "sdk":
		return "the vendor's SDK"
	}
	return "description only"
}

func (a *app) showScheme(scheme *eval.Scheme) error {
	if a.json {
		entry := newSchemeJSON(scheme)
		entry.Source = scheme.Source()
		return a.out.json(entry)
	}
	a.out.document(scheme.Source())
	return nil
}

type checkedJSON struct {
	Scheme  string              `json:"scheme"`
	Passed  bool                `json:"passed"`
	Vectors []schemetest.Result `json:"vectors"`
}

func (a *app) checkScheme(scheme *eval.Scheme) (failure error) {
	results := listOf(schemetest.Run(scheme))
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
