package cli

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rivo/uniseg"

	"sigpost/internal/service"
	"sigpost/internal/text/printable"
)

type schemeJSON struct {
	Name           string `json:"name"`
	Title          string `json:"title"`
	Vendor         string `json:"vendor"`
	About          string `json:"about"`
	Checked        string `json:"checked"`
	CheckedAgainst string `json:"checked_against"`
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
	Key      string `json:"key,omitempty"`
}

type optionJSON struct {
	Name    string   `json:"name"`
	About   string   `json:"about"`
	Default string   `json:"default"`
	Values  []string `json:"values"`
}

func newSchemeJSON(scheme *service.Scheme) schemeJSON {
	summary := scheme.Entry()
	entry := schemeJSON{
		Name:           summary.Name,
		Title:          summary.Title,
		Vendor:         summary.Vendor,
		About:          summary.About,
		Checked:        summary.Checked,
		CheckedAgainst: summary.CheckedAgainst,
		Callback:       summary.Callback,
		Variables:      []variableJSON{},
		Options:        []optionJSON{},
	}
	for _, v := range scheme.Variables() {
		entry.Variables = append(entry.Variables, variableJSON{v.Name, v.About, v.Secret, v.Optional, string(v.Key)})
	}
	for _, o := range scheme.Options() {
		entry.Options = append(entry.Options, optionJSON{o.Name, o.About, o.Default, listOf(o.Values)})
	}
	return entry
}

func (a *app) listSchemes(ctx context.Context, dir, words string) (failure error) {
	svc, err := schemeService(dir)
	if err != nil {
		return err
	}
	all, err := svc.FindSchemes(ctx, words)
	if err != nil {
		return err
	}
	listed := []schemeJSON{}
	for _, found := range all {
		if found.Err != nil {
			a.complain(found.Err)
			failure = exitBadInput
			continue
		}
		entry := newSchemeJSON(found.Scheme)
		entry.Name = found.Name
		entry.File = found.File
		listed = append(listed, entry)
	}
	if len(all) == 0 {
		a.complain(fmt.Errorf("no scheme has all the words of %q; `sigpost schemes` lists them all", words))
		failure = exitFailed
	}
	if a.json {
		return cmp.Or(a.out.json(listed), failure)
	}
	if len(listed) > 0 {
		a.printSchemes(listed)
	}
	return failure
}

// schemeGroup is the schemes under one heading.
type schemeGroup struct {
	heading string
	schemes []schemeJSON
}

// groupSchemes gives a heading to each vendor that has several.
func groupSchemes(listed []schemeJSON) []schemeGroup {
	own := schemeGroup{heading: "This collection"}
	byVendor := map[string][]schemeJSON{}
	for _, scheme := range listed {
		if scheme.File != "" {
			own.schemes = append(own.schemes, scheme)
		} else {
			byVendor[scheme.Vendor] = append(byVendor[scheme.Vendor], scheme)
		}
	}
	groups := []schemeGroup{own}
	others := schemeGroup{heading: "Other vendors"}
	anyCase := func(a, b string) int { return strings.Compare(strings.ToLower(a), strings.ToLower(b)) }
	for _, vendor := range slices.SortedFunc(maps.Keys(byVendor), anyCase) {
		if schemes := byVendor[vendor]; len(schemes) > 1 {
			groups = append(groups, schemeGroup{vendor, schemes})
		} else {
			others.schemes = append(others.schemes, schemes...)
		}
	}
	return slices.DeleteFunc(append(groups, others), func(g schemeGroup) bool { return len(g.schemes) == 0 })
}

func (a *app) printSchemes(listed []schemeJSON) {
	const evidenceWidth = len("a community library  ")
	nameWidth := len("NAME")
	for _, scheme := range listed {
		nameWidth = max(nameWidth, uniseg.StringWidth(printable.Line(scheme.Name)))
	}
	line := func(name, evidence, title string) string {
		return pad(printable.Line(name), nameWidth+2) + pad(evidence, evidenceWidth) + printable.Line(title)
	}
	var text strings.Builder
	text.WriteString(a.out.paint(bold, line("NAME", "CHECKED AGAINST", "TITLE")) + "\n")
	groups := groupSchemes(listed)
	for _, group := range groups {
		if len(groups) > 1 {
			text.WriteString("\n" + a.out.paint(accent, printable.Line(group.heading)) + "\n")
		}
		for _, scheme := range group.schemes {
			title := scheme.Title
			if scheme.File != "" {
				title += " (" + scheme.File + ")"
			}
			text.WriteString(line(scheme.Name, scheme.evidence(), title) + "\n")
		}
	}
	a.out.print(text.String())
}

func (s schemeJSON) evidence() string {
	switch {
	case s.Checked == "published":
		return "published values"
	case s.Checked == "sdk" && strings.Contains(s.CheckedAgainst, "community"):
		return "a community library"
	case s.Checked == "sdk":
		return "the vendor's SDK"
	}
	return "description only"
}
