//go:build unix

package e2e

import (
	"os"
	"regexp"
	"testing"
)

func TestDemoSignsAsYouTypeAndLeavesNothing(t *testing.T) {
	atBothSizes(t, func(u *user) {
		s := u.open("demo", "--time", "2024-01-02T03:04:05Z").sees("SIMULATION", "Bearer ••••••", "1704164645")
		hash, signature := regexp.MustCompile(`body hash (\w{8})`), regexp.MustCompile(`Signature: (\w{8})`)
		before := s.until("a signature", signature.MatchString)
		s.types("x").until("both to change", func(after string) bool {
			return hash.MatchString(after) && hash.FindString(after) != hash.FindString(before) &&
				signature.MatchString(after) && signature.FindString(after) != signature.FindString(before)
		})
		s.press("f8", "ctrl+r").sees("201 Created", "simulated by the sandbox").picture("composer")
		s.quit()
		for _, dir := range []string{u.home, u.dir} {
			if left, _ := os.ReadDir(dir); len(left) > 0 {
				u.t.Errorf("the demo left %v behind", left)
			}
		}
	})
}

func TestDemoIsAcceptedByEachVendorUntilTheSecretChanges(t *testing.T) {
	atBothSizes(t, func(u *user) {
		s := u.open("demo")
		for _, vendor := range []struct {
			request, accepted string
			// toSecret moves to the signing secret in the list of secrets.
			toSecret []string
			refusal  string
		}{
			{"tokenpay create", "201 Created", []string{"down"}, `"code": "UNAUTHORIZED"`},
			{"visa hello", `"message": "helloworld"`, nil, `"code": "9159"`},
			{"cybersource pay by", `"AUTHORIZED"`, nil, `"rmsg": "Authentication Failed"`},
			{"worldpay tokenise", `"statusCode": "100"`, nil, `"statusCode": "401"`},
			{"ixopay debit", `"success": true`, []string{"down"}, `"errorMessage": "Signature invalid"`},
		} {
			s.press("ctrl+o").answer(vendor.request).press("ctrl+r").sees(vendor.accepted)
			s.press("ctrl+g").sees("for this run only").press(vendor.toSecret...).press("enter", "c").answer("b3RoZXI=").sees("is kept")
			s.press("esc", "ctrl+r").sees("401 Unauthorized", vendor.refusal).picture("refusal")
		}
	})
}
