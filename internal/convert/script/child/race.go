//go:build race && unix

package child

// The race detector reserves more memory than the limit.
const raceDetector = true
