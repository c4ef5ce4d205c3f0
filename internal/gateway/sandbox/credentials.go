package sandbox

import (
	"sigpost/internal/gateway/receiver"
	"sigpost/internal/scheme/eval"
)

// TokenPay's demo keys. They share a secret.
const (
	TokenPayTestKey = "tp_test_sandbox_key"
	TokenPayLiveKey = "tp_live_sandbox_key"
)

// Credentials returns the fixed demo values of a built-in scheme's inputs, or
// nil for any other name. They are public, and good for nothing but the sandbox.
func Credentials(scheme string) map[string]string {
	const base64Secret = "c2FuZGJveC1jeWJlcnNvdXJjZS1zZWNyZXQtMDAwMDE="
	switch scheme {
	case "tokenpay":
		return map[string]string{"api_key": TokenPayTestKey, "secret": "tokenpay-demo-secret"}
	case "visa-xpay":
		return map[string]string{"api_key": "VISADEMOKEY", "secret": "visa-demo-secret"}
	case "cybersource", "cybersource-jwt":
		return map[string]string{"merchant_id": "demo_merchant", "key_id": "demo-key-1", "secret": base64Secret}
	case "cybersource-webhook":
		return map[string]string{"key_id": "demo-key-1", "secret": base64Secret}
	case "worldpay-tms":
		return map[string]string{"merchant_id": "demo-merchant", "secret": "worldpay-demo-secret"}
	case "ixopay":
		return map[string]string{"username": "demo-user", "password": "ixopay-demo-password", "secret": "ixopay-demo-secret"}
	case "worldline":
		return map[string]string{"key_id": "demo-key-1", "secret": "worldline-demo-secret"}
	case "paytrail":
		return map[string]string{"merchant_id": "100001", "secret": "paytrail-demo-secret"}
	case "fiserv":
		return map[string]string{"api_key": "fiserv-demo-key", "secret": "fiserv-demo-secret"}
	case "rapyd":
		return map[string]string{"api_key": "rapyd-demo-key", "secret": "rapyd-demo-secret"}
	case "stripe-webhook":
		return map[string]string{"secret": "whsec_demo"}
	case "aws-sigv4":
		return map[string]string{"key_id": "DEMOKEYID", "secret": "aws-demo-secret", "region": "us-east-1", "service": "execute-api"}
	}
	return nil
}

// variablesFor lays the caller's values over the demo's. A caller with a secret
// of their own has ids of their own too, so then the demo's are left out and the
// request's word is taken.
func variablesFor(scheme *eval.Scheme, supplied map[string]eval.Text) map[string]eval.Text {
	demo := Credentials(scheme.Name())
	if supplied[receiver.SigningSecret(scheme)].Reveal() != "" {
		demo = nil
	}
	variables := map[string]eval.Text{}
	for _, v := range scheme.Variables() {
		if value := supplied[v.Name]; value.Reveal() != "" {
			variables[v.Name] = value
		} else if value, found := demo[v.Name]; found {
			variables[v.Name] = eval.Plain(value)
		}
	}
	return variables
}
