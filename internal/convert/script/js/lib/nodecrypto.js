// Node's crypto module. Postman has none, but scripts written for other clients use it.

const bytes = host.load("bytes");
const Buffer = host.load("buffer");

function result(binary, encoding) {
  return encoding ? bytes.to(binary, encoding) : Buffer.from(binary, "binary");
}

function keyOf(key) {
  return bytes.from(key.key ?? key);
}

class Input {
  constructor(methods) {
    this.input = "";
    Object.assign(this, methods);
  }
  update(more, encoding) {
    this.input += bytes.from(more, encoding);
    return this;
  }
  write(more) { return this.update(more); }
  end() { return this; }
}

return {
  ...host.load("webcrypto").crypto,
  webcrypto: host.load("webcrypto").crypto,
  randomBytes: size => result(host.randomBytes(size)),
  createPrivateKey: key => key,
  createHash: algorithm => new Input({
    digest(encoding) { return result(host.hash(algorithm, this.input), encoding); },
  }),
  createHmac: (algorithm, key) => new Input({
    digest(encoding) { return result(host.hmac(algorithm, keyOf(key), this.input), encoding); },
  }),
  createSign: algorithm => new Input({
    sign(key, encoding) { return result(host.signRSA(algorithm, keyOf(key), this.input), encoding); },
  }),
  sign: (algorithm, input, key) => result(host.signRSA(algorithm, keyOf(key), bytes.from(input))),
};
