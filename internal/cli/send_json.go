package cli

import (
	"slices"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/redact"
)

type answerJSON struct {
	Passed  bool        `json:"passed"`
	Sent    bool        `json:"sent"`
	Error   string      `json:"error,omitempty"`
	Status  int         `json:"status"`
	Reason  string      `json:"reason"`
	Headers []namedJSON `json:"headers"`
	bodyJSON
	// Opened is there if the scheme decrypted or unwrapped the body, and ReceivedBody is then what came.
	Opened            string        `json:"opened,omitempty"`
	ReceivedBody      string        `json:"received_body,omitempty"`
	DurationMS        int64         `json:"duration_ms"`
	Checks            []checkJSON   `json:"checks"`
	Captures          []captureJSON `json:"captures"`
	Explanations      []string      `json:"explanations"`
	ResponseSignature string        `json:"response_signature,omitempty"`
	Warnings          []string      `json:"warnings"`
	Request           requestJSON   `json:"request"`
}

type checkJSON struct {
	Check  string `json:"check"`
	Passed bool   `json:"passed"`
	Wanted string `json:"wanted"`
	Got    string `json:"got,omitempty"`
}

type captureJSON struct {
	Name  string `json:"name"`
	Value string `json:"value"`
	Error string `json:"error,omitempty"`
}

func (a *app) answerJSON(answer answer) answerJSON {
	mask := answer.mask
	document := answerJSON{
		Passed: answer.Passed(), Sent: answer.WentOut(), Error: errorText(answer.Err),
		Headers: []namedJSON{}, bodyJSON: newBodyJSON(mask.Mask(answer.body())),
		Checks: []checkJSON{}, Captures: []captureJSON{}, Warnings: []string{},
		Explanations: listOf(answer.explanations), ResponseSignature: string(answer.Signature),
		Request: a.requestJSON(maskRequest(answer.Request.Request, mask)),
	}
	if answer.Opened != "" {
		document.Opened = string(answer.Opened)
		document.ReceivedBody = mask.Mask(answer.Content)
	}
	if response := answer.Response; response != nil {
		document.Status, document.Reason = response.Status, mask.Mask(response.Reason)
		document.DurationMS = response.Timing.Total.Milliseconds()
		for _, h := range response.Headers {
			document.Headers = append(document.Headers, newNamedJSON(mask.Mask(h.Name), mask.MaskNamed(h.Name, h.Value)))
		}
	}
	for _, result := range answer.Checks {
		if result = result.Masked(mask); result.Passed {
			result.Got = ""
		}
		document.Checks = append(document.Checks, checkJSON{result.Description, result.Passed, result.Wanted, result.Got})
	}
	for _, capture := range answer.Captures {
		document.Captures = append(document.Captures, captureJSON{capture.Name, mask.MaskNamed(capture.Name, a.shown(capture.Value)), mask.Mask(errorText(capture.Err))})
	}
	for _, warning := range slices.Concat(answer.Request.Warnings, answer.Warnings) {
		document.Warnings = append(document.Warnings, mask.Mask(warning))
	}
	return document
}

// maskRequest hides card data, and secrets that came back in a plain capture.
func maskRequest(request eval.Request, mask *redact.Redactor) eval.Request {
	request.URL, request.Body, request.Headers = mask.Text(request.URL), mask.Text(request.Body), slices.Clone(request.Headers)
	for i, h := range request.Headers {
		request.Headers[i].Value = mask.Text(h.Value)
	}
	return request
}

func errorText(err error) string {
	if err == nil {
		return ""
	}
	return err.Error()
}
