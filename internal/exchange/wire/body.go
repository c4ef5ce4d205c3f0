package wire

import (
	"errors"
	"io"
	"net/http"
	"net/http/httputil"
	"slices"
	"strconv"
	"strings"
	"unsafe"
)

var errTooLarge = errors.New("too large")

// untilClosed is the length of a body that ends with its connection or its last chunk.
const untilClosed = -1

// framing says where a response's body ends.
type framing struct {
	length  int64
	chunked bool
	// doubtful is set if the server gave lengths that differ. length is the largest.
	doubtful bool
	reusable bool
}

func frame(method string, response *Response) framing {
	connection := listItems(response.Header("Connection"))
	f := framing{reusable: !slices.Contains(connection, "close")}
	if response.Proto != "HTTP/1.1" && !slices.Contains(connection, "keep-alive") {
		f.reusable = false
	}
	lengths := response.Header("Content-Length")
	switch status := response.Status; {
	case status == http.StatusSwitchingProtocols, method == http.MethodConnect && status/100 == 2:
		return framing{}
	case method == http.MethodHead, status == http.StatusNoContent, status == http.StatusNotModified:
		return f
	case slices.Contains(listItems(response.Header("Transfer-Encoding")), "chunked"):
		// Proxies repeat the header, and not the chunking.
		return framing{length: untilClosed, chunked: true, reusable: f.reusable && lengths == ""}
	case lengths == "":
		return framing{length: untilClosed}
	}
	for i, item := range listItems(lengths) {
		length, err := strconv.ParseUint(item, 10, 63)
		if err != nil && !errors.Is(err, strconv.ErrRange) {
			response.noteFlaw("the response's Content-Length is not a number, so the body was read until the connection closed")
			return framing{length: untilClosed}
		}
		f.doubtful = f.doubtful || i > 0 && int64(length) != f.length
		f.length = max(f.length, int64(length))
	}
	if f.doubtful {
		response.noteFlaw("the response gives different values of Content-Length, so its body may not be whole")
		f.reusable = false
	}
	return f
}

// listItems splits a header's comma-separated value, in lower case.
func listItems(value string) []string {
	return strings.Fields(strings.ToLower(strings.ReplaceAll(value, ",", " ")))
}

// readBody fills in the response's body, and reports whether the connection can be used again.
func (c *conn) readBody(method string, response *Response, progress func(done, total int64)) (reusable bool, err error) {
	f := frame(method, response)
	var body io.Reader = c.reader
	switch {
	case f.length == 0:
		return f.reusable, nil
	case f.chunked:
		body = httputil.NewChunkedReader(c.reader)
	case f.length != untilClosed:
		body = io.LimitReader(c.reader, f.length)
	}
	response.Body, err = readLimited(body, f.length, func(done int) { progress(int64(done), f.length) })
	switch {
	case err != nil:
		return false, err
	case f.chunked:
		trailers := headReader{c, maxHead}
		return trailers.headers(new(Response)) == nil && f.reusable, nil // the body is whole without them
	case int64(len(response.Body)) < f.length && !f.doubtful:
		return false, io.ErrUnexpectedEOF
	}
	return f.reusable, nil
}

// readLimited reads up to MaxBody bytes, and returns what it got even beside an
// error. size is what to expect, or -1.
func readLimited(r io.Reader, size int64, progress func(done int)) (string, error) {
	if size > MaxBody {
		return "", errTooLarge
	}
	if size < 0 {
		size = 4 << 10
	}
	data := make([]byte, 0, size+1)
	for {
		progress(len(data))
		if len(data) == cap(data) {
			// Growing eightfold copies little, and pages never written cost nothing.
			data = append(make([]byte, 0, min(8*len(data), MaxBody+1)), data...)
		}
		n, err := r.Read(data[len(data):cap(data)])
		data = data[:len(data)+n]
		if len(data) > MaxBody {
			return freeze(data[:MaxBody]), errTooLarge
		}
		if err != nil {
			progress(len(data))
			if errors.Is(err, io.EOF) {
				err = nil
			}
			return freeze(data), err
		}
	}
}

// freeze turns bytes that nothing else holds into a string, without the copy
// that would double the memory of a large body.
func freeze(data []byte) string { return unsafe.String(unsafe.SliceData(data), len(data)) }
