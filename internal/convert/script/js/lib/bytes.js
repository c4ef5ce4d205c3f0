// Conversions between binary strings and the other shapes that bytes take.

function fromArray(bytes) {
  let binary = "";
  for (let i = 0; i < bytes.length; i++) binary += String.fromCharCode(bytes[i] & 255);
  return binary;
}

function toArray(binary) {
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < binary.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}

function fromHex(text) {
  return String(text).replace(/..?/gs, pair => String.fromCharCode(parseInt(pair, 16) || 0));
}

function urlSafe(base64) {
  return base64.replace(/=+$/, "").replace(/\+/g, "-").replace(/\//g, "_");
}

// from reads text in an encoding, a buffer or an array.
function from(value, encoding = "utf8") {
  if (value instanceof ArrayBuffer) return fromArray(new Uint8Array(value));
  if (ArrayBuffer.isView(value)) return fromArray(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
  if (Array.isArray(value)) return fromArray(value);
  switch (String(encoding).toLowerCase()) {
    case "hex": return fromHex(value);
    case "base64": case "base64url": return host.fromBase64(String(value));
    case "binary": case "latin1": case "ascii": case "raw": return String(value);
    case "utf8": case "utf-8": return host.fromText(String(value));
    default: return host.refuse("unsupported", `the encoding ${encoding}`);
  }
}

function to(binary, encoding = "utf8") {
  switch (String(encoding).toLowerCase()) {
    case "hex": return host.encode("hex", binary);
    case "base64": return host.encode("base64", binary);
    case "base64url": return urlSafe(host.encode("base64", binary));
    case "binary": case "latin1": case "ascii": case "raw": return binary;
    case "utf8": case "utf-8": return host.toText(binary);
    default: return host.refuse("unsupported", `the encoding ${encoding}`);
  }
}

// lacking returns a stand-in that stops the run as soon as it is used.
function lacking(what) {
  const refuse = () => host.refuse("unsupported", what);
  return new Proxy(function () {}, {get: refuse, apply: refuse, construct: refuse});
}

return {from, to, fromArray, toArray, urlSafe, lacking};
