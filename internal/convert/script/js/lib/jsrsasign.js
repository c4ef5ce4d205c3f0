// jsrsasign, whose results are hex, and postman-util-lib, which wraps it.

const bytes = host.load("bytes");
const hex = binary => bytes.to(binary, "hex");

class RSAKey {
  constructor(material = "") { this.material = material; }
  readPrivateKeyFromPEMString(pem) { this.material = bytes.from(pem); }
  sign(text, algorithm) { return hex(host.signRSA(algorithm, this.material, bytes.from(text))); }
  signString(text, algorithm) { return this.sign(text, algorithm); }
}

function getKey(key) {
  return key instanceof RSAKey ? key : new RSAKey(bytes.from(key));
}

// secretOf reads a password such as {utf8: "…"}. A plain text that looks like hex
// is decoded by the real library, which a marker cannot show.
function secretOf(password) {
  if (typeof password === "string") return bytes.from(password);
  const encodings = {utf8: "utf8", rstr: "binary", hex: "hex", b64: "base64", b64u: "base64"};
  const [kind] = Object.keys(password);
  return bytes.from(password[kind], encodings[kind]);
}

class Input {
  constructor(options) {
    this.options = options;
    this.input = "";
  }
  updateString(text) { this.input += bytes.from(text); }
  updateHex(text) { this.input += bytes.from(text, "hex"); }
  finishWith(text, encoding, finish) {
    this.input += bytes.from(text, encoding);
    return finish.call(this);
  }
}

class Signature extends Input {
  init(key) { this.key = getKey(key); }
  sign() {
    const key = this.key ?? getKey(this.options.prvkeypem);
    return hex(host.signRSA(this.options.alg, key.material, this.input));
  }
  signString(text) { return this.finishWith(text, "utf8", this.sign); }
  signHex(text) { return this.finishWith(text, "hex", this.sign); }
}

class MessageDigest extends Input {
  digest() { return hex(host.hash(this.options.alg, this.input)); }
  digestString(text) { return this.finishWith(text, "utf8", this.digest); }
  digestHex(text) { return this.finishWith(text, "hex", this.digest); }
}

class Mac extends Input {
  doFinal() { return hex(host.hmac(this.options.alg, secretOf(this.options.pass), this.input)); }
  doFinalString(text) { return this.finishWith(text, "utf8", this.doFinal); }
}

function signToken(algorithm, header, claims, key) {
  const parsed = typeof header === "string" ? JSON.parse(header) : {...header};
  parsed.alg ??= algorithm;
  const part = value => bytes.to(bytes.from(typeof value === "string" ? value : JSON.stringify(value)), "base64url");
  const input = part(parsed) + "." + part(claims);
  const hash = "sha" + parsed.alg.slice(2);
  switch (parsed.alg.slice(0, 2)) {
    case "HS": return input + "." + bytes.to(host.hmac(hash, secretOf(key), input), "base64url");
    case "RS": return input + "." + bytes.to(host.signRSA(hash, getKey(key).material, input), "base64url");
    default: return host.refuse("unsupported", `the algorithm ${parsed.alg}`);
  }
}

function seconds(when = "now") {
  const spans = {"now": 0, "now + 1hour": 3600, "now + 1day": 86400, "now + 1month": 2592000, "now + 1year": 31536000};
  return Math.floor(Date.now() / 1000) + spans[when];
}

const Util = {
  hashString: (text, algorithm) => hex(host.hash(algorithm, bytes.from(text))),
  hashHex: (text, algorithm) => hex(host.hash(algorithm, bytes.from(text, "hex"))),
  getRandomHexOfNbytes: size => hex(host.randomBytes(size)),
};
for (const algorithm of ["md5", "sha1", "sha256", "sha512"]) Util[algorithm] = text => Util.hashString(text, algorithm);

const library = {
  RSAKey,
  KEYUTIL: {
    getKey,
    getKeyFromPlainPrivatePKCS8PEM: getKey,
    getKeyFromPlainPrivatePKCS8Hex: text => new RSAKey(bytes.from(text, "hex")),
  },
  KJUR: {
    crypto: {Signature, MessageDigest, Mac, Util, Cipher: bytes.lacking("RSA encryption")},
    jws: {JWS: {sign: signToken}, IntDate: {get: seconds, getNow: seconds}},
  },
  hextob64: text => bytes.to(bytes.from(text, "hex"), "base64"),
  hextob64u: text => bytes.to(bytes.from(text, "hex"), "base64url"),
  b64tohex: text => hex(bytes.from(text, "base64")),
  utf8tob64: text => bytes.to(bytes.from(text), "base64"),
  utf8tob64u: text => bytes.to(bytes.from(text), "base64url"),
  b64tob64u: bytes.urlSafe,
};
library.crypto = library.KJUR.crypto;
library.jws = library.KJUR.jws;
library.pmlib = {rs: library, sha256: Util.sha256};

return library;
