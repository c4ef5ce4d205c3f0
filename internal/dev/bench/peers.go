//go:build unix

package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

const target = "/v1/payments"

func payment(i int) string {
	return fmt.Sprintf(`{"amount":"10.00","currency":"AUD","reference":"order-%d"}`, i)
}

// contender is a command that sends the requests.
type contender struct {
	name    string
	args    []string
	runs    int
	samples []time.Duration
}

// compare times n signed POSTs. The contenders take turns, so that a busy moment
// slows them all.
func (b *bench) compare(n int) error {
	dir, err := b.writeCollection(n, target)
	if err = errors.Join(err, b.writeCurlConfig(n), b.writePostman(n)); err != nil {
		return err
	}
	ours := []string{b.sigpost, "run", dir}
	if n == 1 {
		ours = []string{b.sigpost, "send", filepath.Join(dir, "folder-0", "payment-0000.yaml")}
	}
	contenders := []*contender{{name: "curl", args: []string{"curl", "--config", "curl.conf"}, runs: b.runs}, {name: "sigpost", args: ours, runs: b.runs}}
	if b.newman != "" {
		contenders = append(contenders, &contender{name: "newman", args: []string{b.newman, "run", "postman.json"}, runs: max(1, b.runs/5)})
	}
	for round := range b.runs + 1 {
		for _, c := range contenders {
			if round > c.runs {
				continue
			}
			took, err := b.time(c.args, n)
			if err != nil {
				return err
			}
			if round > 0 { // the first round warms the caches
				c.samples = append(c.samples, took)
			}
		}
	}
	for _, c := range contenders {
		took := median(c.samples)
		report(fmt.Sprintf("%d signed POST: %s", n, c.name), "%s (%.2fx curl)", ms(took), took.Seconds()/median(contenders[0].samples).Seconds())
	}
	return nil
}

func (b *bench) time(args []string, requests int) (time.Duration, error) {
	before, start := b.server.accepted.Load(), time.Now()
	err := quietly(b.command(args[0], args[1:]...))
	took := time.Since(start)
	if accepted := b.server.accepted.Load() - before; err == nil && accepted != int64(requests) {
		err = fmt.Errorf("%s: the server accepted %d of %d requests", args[0], accepted, requests)
	}
	return took, err
}

// writeCollection makes n requests, a hundred to a folder, each with a check.
func (b *bench) writeCollection(n int, path string) (string, error) {
	dir, err := os.MkdirTemp(b.dir, "collection-")
	write := func(name, content string) {
		name = filepath.Join(dir, name)
		err = errors.Join(err, os.MkdirAll(filepath.Dir(name), 0o755), os.WriteFile(name, []byte(content), 0o644))
	}
	write("sigpost.yaml", "version: 1\nid: "+filepath.Base(dir)+"\nname: Bench\nsigning: tokenpay\nvariables: {base_url: '"+b.server.URL+"'}\n")
	for i := range n {
		write(fmt.Sprintf("folder-%d/payment-%04d.yaml", i/100, i), fmt.Sprintf(
			"name: Payment %d\nmethod: POST\nurl: '{{base_url}}%s'\nheaders:\n  - {name: Content-Type, value: application/json}\nbody: '%s'\nexpect:\n  - {status: 200}\n",
			i, path, payment(i)))
	}
	return dir, err
}

// writeCurlConfig signs beforehand, since curl cannot, and has one process send
// all the requests over one connection.
func (b *bench) writeCurlConfig(n int) error {
	timestamp := strconv.FormatInt(time.Now().Unix(), 10)
	var requests []string
	for i := range n {
		requests = append(requests, fmt.Sprintf("silent\nfail\nurl = %q\ndata-binary = %q\nheader = \"Content-Type: application/json\"\n"+
			"header = \"Authorization: Bearer %s\"\nheader = \"X-TokenPay-Timestamp: %s\"\nheader = \"X-TokenPay-Signature: %s\"\n",
			b.server.URL+target, payment(i), apiKey, timestamp, signature("POST", target, timestamp, payment(i))))
	}
	return os.WriteFile(filepath.Join(b.dir, "curl.conf"), []byte(strings.Join(requests, "next\n")), 0o644)
}

func (b *bench) writePostman(n int) error {
	const sign = `const time = String(Math.floor(Date.now() / 1000));
const text = [pm.request.method, pm.request.url.getPathWithQuery(), time, CryptoJS.SHA256(pm.request.body.raw)].join("\n");
pm.request.headers.add({key: "X-TokenPay-Timestamp", value: time});
pm.request.headers.add({key: "X-TokenPay-Signature", value: CryptoJS.HmacSHA256(text, "` + secret + `").toString()});`
	var items []string
	for i := range n {
		items = append(items, fmt.Sprintf(`{"name":"Payment %d","request":{"method":"POST","url":%q,"body":{"mode":"raw","raw":%q},`+
			`"header":[{"key":"Content-Type","value":"application/json"},{"key":"Authorization","value":"Bearer %s"}]}}`, i, b.server.URL+target, payment(i), apiKey))
	}
	collection := fmt.Sprintf(`{"info":{"name":"Bench"},"item":[%s],"event":[{"listen":"prerequest","script":{"exec":%q}},`+
		`{"listen":"test","script":{"exec":"pm.test('status', () => pm.response.to.have.status(200));"}}]}`, strings.Join(items, ","), sign)
	return os.WriteFile(filepath.Join(b.dir, "postman.json"), []byte(collection), 0o644)
}
