package runner

import (
	"encoding/json"
	"io"
	"time"
)

type jsonReport struct {
	Name        string       `json:"name"`
	Environment string       `json:"environment"`
	Started     time.Time    `json:"started"`
	DurationMS  float64      `json:"duration_ms"`
	ExitCode    int          `json:"exit_code"`
	Interrupted bool         `json:"interrupted"`
	Summary     jsonSummary  `json:"summary"`
	Results     []jsonResult `json:"results"`
}

type jsonSummary struct {
	Passed     int `json:"passed"`
	Failed     int `json:"failed"`
	Skipped    int `json:"skipped"`
	LeftOut    int `json:"left_out"`
	BadInput   int `json:"bad_input"`
	NoResponse int `json:"no_response"`
	NotRun     int `json:"not_run"`
}

type jsonResult struct {
	Path       string      `json:"path"`
	Name       string      `json:"name"`
	Row        int         `json:"row,omitempty"`
	Line       int         `json:"line,omitempty"`
	Method     string      `json:"method,omitempty"`
	URL        string      `json:"url,omitempty"`
	Outcome    Outcome     `json:"outcome"`
	Reason     string      `json:"reason,omitempty"`
	Sent       bool        `json:"sent"`
	Status     int         `json:"status,omitempty"`
	DurationMS float64     `json:"duration_ms"`
	Refusal    string      `json:"refusal,omitempty"`
	Checks     []jsonCheck `json:"checks"`
	Captures   []Capture   `json:"captures"`
	Warnings   []string    `json:"warnings"`
}

type jsonCheck struct {
	Check  string `json:"check"`
	Passed bool   `json:"passed"`
	Wanted string `json:"wanted"`
	Got    string `json:"got,omitempty"`
}

// WriteJSON writes the report as one object. Its lists are never null.
func (r *Report) WriteJSON(w io.Writer) error {
	out := jsonReport{
		Name: r.Name, Environment: r.Environment, Started: r.Started.UTC().Truncate(time.Millisecond),
		DurationMS: milliseconds(r.Duration), ExitCode: r.ExitCode(), Interrupted: r.Interrupted,
		Summary: jsonSummary{r.Count(Passed), r.Count(Failed), r.Count(Skipped), r.Count(LeftOut), r.Count(BadInput), r.Count(NoResponse), r.NotRun},
		Results: make([]jsonResult, len(r.Results)),
	}
	for i, result := range r.Results {
		out.Results[i] = result.json()
	}
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(out)
}

func (r Result) json() jsonResult {
	out := jsonResult{
		Path: r.Path, Name: r.Name, Row: r.Row, Line: r.Line, Method: r.Method, URL: r.URL,
		Outcome: r.Outcome, Reason: r.Reason, Sent: r.Sent, Status: r.Status,
		DurationMS: milliseconds(r.Duration), Refusal: r.Refusal,
		Checks: []jsonCheck{}, Captures: append([]Capture{}, r.Captures...), Warnings: append([]string{}, r.Warnings...),
	}
	for _, c := range r.Checks {
		out.Checks = append(out.Checks, jsonCheck{c.Description, c.Passed, c.Wanted, c.Got})
	}
	return out
}

func milliseconds(d time.Duration) float64 { return float64(d.Microseconds()) / 1000 }
