//go:build unix

package main

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"sync/atomic"
	"time"
)

const (
	apiKey = "tp_test_bench"
	secret = "bench-secret"
)

// signature is TokenPay's, written without sigpost's engine.
func signature(method, target, timestamp, body string) string {
	mac := hmac.New(sha256.New, []byte(secret))
	_, _ = fmt.Fprintf(mac, "%s\n%s\n%s\n%x", method, target, timestamp, sha256.Sum256([]byte(body)))
	return hex.EncodeToString(mac.Sum(nil))
}

// server counts the requests whose signature is right.
type server struct {
	*httptest.Server
	accepted atomic.Int64
}

func startServer() *server {
	s := &server{}
	const record = `{"id":12345678901234567890,"amount":10.00,"currency":"AUD","status":"settled","tags":["a","b"]},`
	large := `{"first":true,"payments":[` + strings.Repeat(record, 10_000_000/len(record)) + `"last"]}`
	s.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		timestamp := r.Header.Get("X-TokenPay-Timestamp")
		seconds, _ := strconv.ParseInt(timestamp, 10, 64)
		if r.Header.Get("X-TokenPay-Signature") != signature(r.Method, r.RequestURI, timestamp, string(body)) ||
			r.Header.Get("Authorization") != "Bearer "+apiKey || time.Since(time.Unix(seconds, 0)).Abs() > 5*time.Minute {
			w.WriteHeader(http.StatusUnauthorized)
			return
		}
		s.accepted.Add(1)
		answer := `{"success":true}`
		if r.URL.Path == "/large" {
			answer = large
		}
		w.Header().Set("Content-Type", "application/json")
		w.Header().Set("Content-Length", strconv.Itoa(len(answer)))
		_, _ = io.WriteString(w, answer)
	}))
	return s
}
