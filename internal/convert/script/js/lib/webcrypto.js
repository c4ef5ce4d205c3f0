// The Web Crypto API, and the text codecs that go with it.

const bytes = host.load("bytes");

function nameOf(algorithm) {
  return String(algorithm.name ?? algorithm);
}

function buffer(binary) {
  return bytes.toArray(binary).buffer;
}

const subtle = {
  async digest(algorithm, input) {
    return buffer(host.hash(nameOf(algorithm), bytes.from(input)));
  },
  async importKey(format, material, algorithm) {
    return {algorithm, material: format === "jwk" ? bytes.from(material.k ?? "", "base64") : bytes.from(material)};
  },
  async sign(algorithm, key, input) {
    switch (nameOf(algorithm).toUpperCase()) {
      case "HMAC": return buffer(host.hmac(nameOf(key.algorithm.hash), key.material, bytes.from(input)));
      case "RSASSA-PKCS1-V1_5": return buffer(host.signRSA(nameOf(key.algorithm.hash), key.material, bytes.from(input)));
      default: return host.refuse("unsupported", `the algorithm ${nameOf(algorithm)}`);
    }
  },
  encrypt: bytes.lacking("crypto.subtle.encrypt"),
};

const crypto = {
  subtle,
  randomUUID: () => host.uuid(),
  getRandomValues(array) {
    new Uint8Array(array.buffer, array.byteOffset, array.byteLength).set(bytes.toArray(host.randomBytes(array.byteLength)));
    return array;
  },
};

class TextEncoder {
  encode(text = "") { return bytes.toArray(host.fromText(String(text))); }
}

class TextDecoder {
  decode(input) { return host.toText(bytes.from(input)); }
}

return {crypto, TextEncoder, TextDecoder};
