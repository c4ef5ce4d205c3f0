package envname

import "testing"

func TestSoundsLive(t *testing.T) {
	for _, name := range []string{"production", "prod", "live", "PROD", "Live", "eu-prod", "prod2", "productionUS", "Shop (live)"} {
		if !SoundsLive(name) {
			t.Errorf("%q is taken for a test system", name)
		}
	}
	for _, name := range []string{"", "test", "pre-prod", "preprod", "nonProd", "delivery", "products", "live-sandbox"} {
		if SoundsLive(name) {
			t.Errorf("%q is taken for production", name)
		}
	}
}
