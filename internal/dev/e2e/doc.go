// Package e2e holds the end-to-end tests. They build the real binary, run it on a
// pseudo-terminal with a home directory of its own, and do what a user would.
//
// With SIGPOST_TEST_PICTURES set to a directory, each call of picture saves the
// screen there as SVG.
package e2e
