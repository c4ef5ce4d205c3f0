// Package sdks holds the tests that compare sigpost with vendors' own libraries, on
// seeded random requests and in both directions. They carry the build tag outside,
// and need the packages of .ci/package.json on NODE_PATH. Every script runs behind
// testdata/loopback.js, so no library can reach its vendor.
package sdks
