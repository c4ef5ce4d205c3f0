package js

import (
	"testing"

	"sigpost/internal/convert/script/world"
)

func BenchmarkRun(b *testing.B) {
	const source = `pm.request.addHeader({key: 'S', value: CryptoJS.HmacSHA256(pm.request.url.getPath() + pm.request.body.raw, 'k').toString()})`
	w := &world.World{
		Scripts: []world.Script{{Language: world.JavaScript, Source: source}},
		Request: world.Request{Method: "POST", URL: "https://shop.example/pay", Body: `{"amount": 1}`},
	}
	for b.Loop() {
		if stop := world.Watch(w, Interpret).Stop; stop != nil {
			b.Fatal(stop)
		}
	}
}
