// Package signing signs, encrypts and verifies HTTP requests for payment APIs.
//
// How a vendor signs is data: a [Scheme], written as a small YAML file. [Builtin]
// returns the ones that ship with sigpost, and [Parse] reads your own. One
// definition both signs and verifies.
//
// To sign, give [Scheme.Sign] a [Request] and [Params], and send exactly the
// request that it returns, its body included; [Scheme.SignHTTP] does the same to a
// net/http request. [Scheme.Open] decrypts the response, if the vendor encrypts it.
//
// To verify, give [Scheme.Verify] or [Scheme.VerifyHTTP] the request as it
// arrived. A nil error means that it is authentic. It does not mean that it is
// recent: age is checked only if the scheme has a [Scheme.Tolerance] or you set
// [Params.Tolerance], and some schemes sign no time at all, which leaves
// [Verified.Time] zero. Refusing a replay is up to the caller.
// Package [sigpost/signing/httpsign] has middleware that does, and a RoundTripper.
//
// The package does no I/O and reads no clock: the time and the nonce are inputs.
// The same inputs give the same bytes, except that encryption, RSA-PSS and ECDSA
// take fresh randomness from crypto/rand. A Scheme is safe for concurrent use.
//
// # Secrets
//
// Values are [Text], which knows which of its bytes are secret and masks them when
// it is printed, logged or marshalled. The mark follows a secret through whatever
// can be undone (joining, upper-casing, Base64) and ends at a hash or an HMAC. So
// the [Trace] of a signature, which shows every step that led to it, gives away no
// key. It does hold the request's body.
package signing
