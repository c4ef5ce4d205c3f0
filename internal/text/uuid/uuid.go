// Package uuid writes random bytes as a UUID.
package uuid

import "fmt"

// V4 returns the version 4 UUID that is made of the given random bytes.
func V4(b [16]byte) string {
	b[6] = b[6]&0x0f | 0x40 // the version
	b[8] = b[8]&0x3f | 0x80 // the variant
	return fmt.Sprintf("%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:])
}
