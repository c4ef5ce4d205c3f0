package runner

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"strings"
	"time"
)

type junitCounts struct {
	Name     string `xml:"name,attr"`
	Tests    int    `xml:"tests,attr"`
	Failures int    `xml:"failures,attr"`
	Errors   int    `xml:"errors,attr"`
	Time     string `xml:"time,attr"`
}

type junitReport struct {
	XMLName xml.Name `xml:"testsuites"`
	junitCounts
	Suite junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	junitCounts
	Skipped   int         `xml:"skipped,attr"`
	Timestamp string      `xml:"timestamp,attr"`
	Cases     []junitCase `xml:"testcase"`
}

type junitCase struct {
	Name     string     `xml:"name,attr"`
	Class    string     `xml:"classname,attr"`
	Time     string     `xml:"time,attr"`
	Failure  *junitNote `xml:"failure"`
	Error    *junitNote `xml:"error"`
	Skipped  *junitNote `xml:"skipped"`
	Warnings string     `xml:"system-err,omitempty"`
}

type junitNote struct {
	Message string `xml:"message,attr"`
	Type    string `xml:"type,attr,omitempty"`
	Text    string `xml:",chardata"`
}

// WriteJUnit writes one suite with a test case for each result.
func (r *Report) WriteJUnit(w io.Writer) error {
	suite := junitSuite{
		junitCounts: junitCounts{
			Name: cmp.Or(r.Name, "sigpost"), Time: seconds(r.Duration),
			Failures: r.Count(Failed), Errors: r.Count(BadInput) + r.Count(NoResponse),
		},
		Skipped: r.Count(Skipped) + r.Count(LeftOut), Timestamp: r.Started.UTC().Format("2006-01-02T15:04:05"),
	}
	for _, result := range r.Results {
		suite.Cases = append(suite.Cases, result.junit())
	}
	if r.Interrupted || r.isEmpty() { // or CI would show the run as a success
		suite.Errors++
		suite.Cases = append(suite.Cases, junitCase{Name: "run", Class: suite.Name, Time: seconds(0), Error: &junitNote{Message: r.Summary()}})
	}
	suite.Tests = len(suite.Cases)
	data, err := xml.MarshalIndent(junitReport{junitCounts: suite.junitCounts, Suite: suite}, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, data)
	}
	return err
}

func (r Result) junit() junitCase {
	c := junitCase{
		Name: r.Title(), Class: strings.TrimSuffix(strings.TrimSuffix(r.Path, ".yaml"), ".yml"),
		Time: seconds(r.Duration), Warnings: strings.Join(r.Warnings, "\n"),
	}
	details := r.Details()
	if len(details) == 0 {
		return c
	}
	note := &junitNote{Message: details[0], Type: string(r.Outcome), Text: strings.TrimSpace(r.Method + " " + r.URL + "\n" + strings.Join(details, "\n"))}
	switch r.Outcome {
	case Failed:
		c.Failure = note
	case Skipped, LeftOut:
		c.Skipped = &junitNote{Message: note.Message}
	default:
		c.Error = note
	}
	return c
}

func seconds(d time.Duration) string { return fmt.Sprintf("%.3f", d.Seconds()) }
