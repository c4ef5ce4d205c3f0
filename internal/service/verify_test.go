package service_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"sigpost/internal/service"
	"sigpost/keyring"
)

var noon = time.Date(2026, 3, 15, 12, 0, 0, 0, time.UTC)

func readText(t testing.TB, name string) string {
	t.Helper()
	content, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// verifyAll judges a paste with no collection.
func verifyAll(t testing.TB, text string, vars map[string]string, options service.VerifyOptions) service.Verifications {
	t.Helper()
	user := service.NewUser(service.UserOptions{Keyring: keyring.Memory(), StateRoot: os.DevNull})
	svc, err := user.Open(nil, service.Settings{Vars: vars})
	if err != nil {
		t.Fatal(err)
	}
	defer svc.Close()
	if options.Now.IsZero() {
		options.Now = noon
	}
	all, err := svc.Verify(t.Context(), []byte(text), options)
	if err != nil {
		t.Fatalf("%v, from:\n%s", err, text)
	}
	return all
}

func kindsOf(found *service.Verification) string {
	var kinds []string
	for _, cause := range found.Causes {
		kinds = append(kinds, string(cause.Kind))
	}
	return strings.Join(kinds, " ")
}

// verifyCase is a row of a cases.tsv.
type verifyCase struct {
	name, text, scheme string
	vars               map[string]string
	options            service.VerifyOptions
	verdict            service.Verdict
	kinds, says        string
}

func readCases(t *testing.T, dir string) []verifyCase {
	var cases []verifyCase
	for _, row := range strings.Split(strings.TrimSpace(readText(t, filepath.Join(dir, "cases.tsv"))), "\n")[1:] {
		cells := strings.Split(row, "\t")
		c := verifyCase{name: cells[0], vars: map[string]string{}, verdict: service.Verdict(cells[4]), kinds: cells[5], says: cells[6]}
		c.text = readText(t, filepath.Join(dir, c.name))
		c.scheme, c.options.Callback = strings.CutSuffix(cells[1], " --callback")
		c.options.Now, _ = time.Parse(time.RFC3339, cells[3])
		canonical, _ := os.ReadFile(filepath.Join(dir, strings.TrimSuffix(c.name, ".http")+".canonical"))
		c.options.Canonical = string(canonical)
		for _, pair := range strings.Fields(cells[2]) {
			name, value, _ := strings.Cut(pair, "=")
			if file, isFile := strings.CutPrefix(value, "@"); isFile {
				value = readText(t, filepath.Join(dir, file))
			}
			c.vars[name] = value
		}
		cases = append(cases, c)
	}
	return cases
}

func (c verifyCase) check(t *testing.T, options service.VerifyOptions) {
	t.Helper()
	all := verifyAll(t, c.text, c.vars, options)
	report := all[0].String()
	if len(all) != 1 || all[0].Scheme != c.scheme || all[0].Verdict != c.verdict || kindsOf(all[0]) != c.kinds || !strings.Contains(report, c.says) {
		t.Errorf("want %s, %s [%s] and %q; got %d reports, the first as %s:\n%s", c.scheme, c.verdict, c.kinds, c.says, len(all), all[0].Scheme, report)
	}
	encoded, _ := json.Marshal(all[0])
	if secret := c.vars["secret"]; len(secret) > 6 && strings.Contains(report+string(encoded), secret) {
		t.Errorf("the secret is in:\n%s", encoded)
	}
	if c.kinds != "" && strings.Contains(report, "different secrets") {
		t.Errorf("it has a cause, and guesses too:\n%s", report)
	}
}

func TestWhatPeoplePaste(t *testing.T) {
	for _, c := range slices.Concat(readCases(t, "testdata/verify"), readCases(t, "testdata/reports")) {
		t.Run(c.name, func(t *testing.T) {
			named := c.options
			named.Scheme = c.scheme
			c.check(t, named)
			recognised := c.options
			recognised.Callback = false
			c.check(t, recognised)
		})
	}
}

var visaCredentials = map[string]string{"api_key": "MADEUPKEY1", "secret": "made-up-visa-secret"}

func TestWithoutTheSecretNothingIsValid(t *testing.T) {
	for _, c := range readCases(t, "testdata/verify") {
		if c.verdict != service.VerdictValid {
			continue
		}
		c.options.Scheme = c.scheme
		found := verifyAll(t, c.text, nil, c.options)[0]
		if found.Verdict != service.VerdictUnknown || found.Valid || !strings.Contains(found.String(), "SIGPOST_VAR_SECRET") {
			t.Errorf("%s:\n%s", c.name, found)
		}
	}
}

func TestWrongSecretRulesOutOnlyWhatShows(t *testing.T) {
	text := readText(t, "testdata/verify/missed-final-space-signed.http")
	found := verifyAll(t, text, map[string]string{"secret": "another"}, service.VerifyOptions{})[0]
	if found.Verdict != service.VerdictInvalid || len(found.RuledOut) == 0 || strings.Contains(strings.Join(found.RuledOut, " "), "body") {
		t.Error(found)
	}
}

func TestMalformedHeaderIsDescribedWithoutTemplateSyntax(t *testing.T) {
	text := strings.Replace(readText(t, "testdata/verify/paste-basic-redacted.txt"), "Basic ***", "Token abc", 1)
	found := verifyAll(t, text, map[string]string{"secret": "made-up-ixo-secret", "username": "u1"}, service.VerifyOptions{})[0]
	if kindsOf(found) != "header" || !strings.Contains(found.Causes[0].Message, "Basic BASE64(USERNAME:") || strings.Contains(found.String(), "{'") {
		t.Error(found)
	}
}

func TestMethodAndURLAreAskedForOnlyIfTheyAreSigned(t *testing.T) {
	withoutFirstLine := func(name string) string {
		_, rest, _ := strings.Cut(readText(t, "testdata/verify/"+name), "\n")
		return rest
	}
	stripe := verifyAll(t, withoutFirstLine("missed-quoted-secret.http"), map[string]string{"secret": "whsec_madeup0001"}, service.VerifyOptions{})[0]
	if stripe.Summary() != "Valid." || stripe.LacksAddress {
		t.Error(stripe)
	}
	text := withoutFirstLine("paste-forum-indent-lost.txt")
	if visa := verifyAll(t, text, visaCredentials, service.VerifyOptions{})[0]; visa.Verdict != service.VerdictUnknown || !visa.LacksAddress {
		t.Error(visa)
	}
	if visa := verifyAll(t, text, visaCredentials, service.VerifyOptions{URL: "/vts/tokens/T1?apiKey=MADEUPKEY1"})[0]; !visa.Valid {
		t.Error(visa)
	}
}

func TestEachRequestOfALogGetsItsVerdict(t *testing.T) {
	var log strings.Builder
	for _, name := range []string{"paste-get-then-response.txt", "missed-last-segment.http", "paste-truncated.txt"} {
		log.WriteString(readText(t, "testdata/verify/"+name) + "\n\nGET /health HTTP/1.1\nHost: shop.example\n\n")
	}
	all := verifyAll(t, log.String(), map[string]string{"secret": "bWFkZS11cC1jeWJlcnNvdXJjZS1rZXktMzItYnl0ZXM="}, service.VerifyOptions{})
	if got := all.Tally(); got != "3 requests: 2 not valid, 1 unknown." || all[2].Scheme != "cybersource" || all.Worst() != all[0] {
		t.Errorf("%s\n%s", got, all.Worst())
	}
}

func TestAnotherVendorsRequestIsNotJudgedWithTheOpenOnesSecret(t *testing.T) {
	k := newTill(t, "signing: {scheme: ixopay}\nvariables: {username: u, password: p, secret: of-ixopay}",
		"debit.yaml", "method: POST\nurl: '{{base_url}}/debit'\n")
	judge := func() *service.Verification {
		svc := k.open("test")
		options := service.VerifyOptions{Now: noon}
		options.Within = svc.Collection().Request("debit.yaml")
		all, err := svc.Verify(t.Context(), []byte(readText(t, "testdata/verify/paste-fenced.txt")), options)
		k.must(err)
		return all[0]
	}
	if found := judge(); found.Scheme != "visa-xpay" || found.Verdict != service.VerdictUnknown {
		t.Errorf("with no Visa request in the collection:\n%s", found)
	}
	k.write("visa.yaml", "url: '{{base_url}}/vdp/hello'\nsigning: {scheme: visa-xpay}\nvariables: {api_key: MADEUPKEY1, secret: made-up-visa-secret}\n")
	if found := judge(); !found.Valid || !found.Recognised {
		t.Errorf("with one:\n%s", found)
	}
}
