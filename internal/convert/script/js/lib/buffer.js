// Node's Buffer.

const bytes = host.load("bytes");

function wrap(array) {
  return Object.setPrototypeOf(array, Buffer.prototype);
}

function Buffer(value, encoding) {
  return wrap(typeof value === "number" ? new Uint8Array(value) : bytes.toArray(bytes.from(value, encoding)));
}

Buffer.prototype = Object.assign(Object.create(Uint8Array.prototype), {
  toString(encoding) { return bytes.to(bytes.from(this), encoding); },
  toJSON() { return {type: "Buffer", data: Array.from(this)}; },
});

return Object.assign(Buffer, {
  from: (value, encoding) => Buffer(value, encoding),
  alloc: (size, fill) => Buffer(size).fill(fill ?? 0),
  concat: parts => Buffer(parts.map(part => bytes.from(part)).join(""), "binary"),
  byteLength: (value, encoding) => bytes.from(value, encoding).length,
  isBuffer: value => value instanceof Buffer,
});
