// forge: hashes, HMACs and RSA signatures. Its bytes are binary strings already.

const bytes = host.load("bytes");

function buffer(binary = "", encoding = "raw") {
  let data = bytes.from(binary, encoding);
  return {
    data,
    bytes: () => data,
    getBytes: () => data,
    length: () => data.length,
    toHex: () => bytes.to(data, "hex"),
    putBytes(more) { this.data = data += more; },
  };
}

function gatherer(methods) {
  return {
    input: "",
    update(more, encoding = "raw") {
      this.input += bytes.from(more, encoding);
      return this;
    },
    ...methods,
  };
}

const md = {};
for (const algorithm of ["md5", "sha1", "sha256", "sha384", "sha512"]) {
  md[algorithm] = {
    create: () => gatherer({
      algorithm,
      start() { this.input = ""; },
      digest() { return buffer(host.hash(algorithm, this.input)); },
    }),
  };
}

function createHMAC() {
  return gatherer({
    start(hash, key) {
      this.algorithm = hash.algorithm ?? hash;
      this.key = typeof key === "string" ? key : key.getBytes();
      this.input = "";
    },
    digest() { return buffer(host.hmac(this.algorithm, this.key, this.input)); },
    getMac() { return this.digest(); },
  });
}

function privateKey(material) {
  return {
    sign(hash, scheme = "RSASSA-PKCS1-V1_5") {
      if (scheme !== "RSASSA-PKCS1-V1_5") host.refuse("unsupported", "this kind of RSA signature");
      return host.signRSA(hash.algorithm, material.data ?? material, hash.input);
    },
  };
}

return {
  md, ...md,
  hmac: {create: createHMAC},
  asn1: {fromDer: der => der, Class: {}, Type: {}},
  pki: {
    privateKeyFromPem: privateKey,
    privateKeyFromAsn1: privateKey,
    decryptRsaPrivateKey: privateKey,
    publicKeyFromPem: bytes.lacking("RSA encryption"),
  },
  random: {getBytesSync: host.randomBytes, getBytes: host.randomBytes},
  util: {
    createBuffer: buffer,
    encode64: binary => bytes.to(binary, "base64"),
    decode64: text => bytes.from(text, "base64"),
    bytesToHex: binary => bytes.to(binary, "hex"),
    hexToBytes: text => bytes.from(text, "hex"),
    encodeUtf8: host.fromText,
    decodeUtf8: host.toText,
  },
  pss: bytes.lacking("RSA-PSS"),
  pkcs12: bytes.lacking("forge.pkcs12"),
  cipher: bytes.lacking("forge.cipher"),
};
