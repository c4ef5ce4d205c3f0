// CryptoJS: hashes, HMACs and encodings.

const bytes = host.load("bytes");

function WordArray(words = [], sigBytes = words.length * 4) {
  this.words = words;
  this.sigBytes = sigBytes;
}

function fromBinary(binary) {
  const words = [];
  for (let i = 0; i < binary.length; i++) words[i >>> 2] |= binary.charCodeAt(i) << (24 - (i % 4) * 8);
  return new WordArray(words, binary.length);
}

// toBinary takes text, as UTF-8, or a word array. Anything else is empty.
function toBinary(value) {
  if (typeof value === "string") return host.fromText(value);
  let binary = "";
  for (let i = 0; i < (value?.sigBytes || 0); i++) {
    binary += String.fromCharCode(value.words[i >>> 2] >>> (24 - (i % 4) * 8) & 255);
  }
  return binary;
}

function encoder(name) {
  return {
    parse: text => fromBinary(bytes.from(String(text), name)),
    stringify: words => bytes.to(toBinary(words), name),
  };
}

const enc = {
  Hex: encoder("hex"),
  Base64: encoder("base64"),
  Base64url: encoder("base64url"),
  Utf8: encoder("utf8"),
  Latin1: encoder("latin1"),
};

Object.assign(WordArray.prototype, {
  toString(encoding) { return (encoding || enc.Hex).stringify(this); },
  concat(other) { return Object.assign(this, fromBinary(toBinary(this) + toBinary(other))); },
  clone() { return fromBinary(toBinary(this)); },
  clamp() { Object.assign(this, this.clone()); },
});
WordArray.init = WordArray;
WordArray.random = size => fromBinary(host.randomBytes(size));
WordArray.create = (words, sigBytes) =>
  words instanceof ArrayBuffer || ArrayBuffer.isView(words) ? fromBinary(bytes.from(words)) : new WordArray(words, sigBytes);

function progressive(finish) {
  let input = "";
  return {
    reset() { input = ""; },
    update(more) {
      input += toBinary(more);
      return this;
    },
    finalize(more) { return fromBinary(finish(input + toBinary(more))); },
  };
}

function hmac(name, key) {
  if (key === undefined || key === null) throw new TypeError("the key of the HMAC is not set");
  return progressive(input => host.hmac(name, toBinary(key), input));
}

const CryptoJS = {enc, lib: {WordArray}, algo: {HMAC: {create: (hasher, key) => hmac(hasher.algorithm, key)}}};

for (const name of ["MD5", "SHA1", "SHA224", "SHA256", "SHA384", "SHA512", "SHA3", "RIPEMD160"]) {
  CryptoJS.algo[name] = {algorithm: name, create: () => progressive(input => host.hash(name, input))};
  CryptoJS[name] = message => CryptoJS.algo[name].create().finalize(message);
  CryptoJS["Hmac" + name] = (message, key) => hmac(name, key).finalize(message);
}
for (const name of ["AES", "DES", "TripleDES", "RC4", "Rabbit", "PBKDF2", "mode", "pad"]) {
  CryptoJS[name] = bytes.lacking("CryptoJS." + name);
}
enc.Utf16 = enc.Utf16LE = enc.Utf16BE = bytes.lacking("UTF-16");

return CryptoJS;
