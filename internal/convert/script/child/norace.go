//go:build !race && unix

package child

const raceDetector = false
