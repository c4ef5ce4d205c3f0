package cli

import (
	"cmp"
	"path"
	"strings"

	"github.com/spf13/cobra"

	"sigpost/collections"
	"sigpost/internal/service"
	"sigpost/internal/text/phrase"
)

func (a *app) listCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "list [DIR]",
		Short: "List the requests of a collection or folder, in run order",
		Long: `List the requests of a collection or folder, in run order. A file that cannot be
read is named on standard error, and the exit code is then 2.`,
		Example: `  sigpost list payments
  sigpost list payments --json | jq -r '.[].path'`,
		Args:              takes(0, 1, "one directory"),
		ValidArgsFunction: completeDirs,
		RunE:              func(_ *cobra.Command, args []string) error { return a.list(argOr(args, ".")) },
	}
	a.addCommonFlags(cmd, "json")
	return cmd
}

type listedJSON struct {
	Path   string `json:"path"`
	Name   string `json:"name"`
	Method string `json:"method"`
	URL    string `json:"url"`
	Scheme string `json:"scheme"`
}

func (a *app) list(dir string) error {
	c, target, err := service.ReadPath(dir)
	if err != nil {
		return err
	}
	listed, rows := []listedJSON{}, [][]string{}
	for _, r := range c.Requests() {
		settings, _ := c.Settings(r) // a broken folder is among the problems
		entry := listedJSON{pathBelow(target, r), r.Name, r.Method, r.URL, settings.Signing.Scheme}
		listed, rows = append(listed, entry), append(rows, []string{entry.Path, r.Method, r.Name, cmp.Or(entry.Scheme, collections.NoScheme)})
	}
	switch {
	case a.json:
		err = a.out.json(listed)
	case len(rows) > 0:
		a.out.table([]string{"PATH", "METHOD", "NAME", "SCHEME"}, rows)
	case len(c.Problems) == 0:
		a.note("there are no requests here yet; add one with `sigpost " + phrase.Shell(dir) + "`")
	}
	return cmp.Or(a.reportBroken(c), err)
}

// reportBroken names each file of a collection that could not be read.
func (a *app) reportBroken(c *collections.Collection) (err error) {
	for _, problem := range c.Problems {
		a.complain(service.FromHere(c.Dir, problem))
		err = exitBadInput
	}
	return err
}

// pathBelow returns a request's path from the folder target, or its file's name
// if it is the target.
func pathBelow(target string, r *collections.Request) string {
	if r.Path == target {
		return path.Base(r.Path)
	}
	return strings.TrimPrefix(r.Path, target+"/")
}
