// Node's url and querystring modules, and the URL classes.

function decode(text) {
  const spaced = text.replace(/\+/g, " ");
  try {
    return decodeURIComponent(spaced);
  } catch {
    return spaced;
  }
}

function formEncode(text) {
  const escape = c => "%" + c.charCodeAt(0).toString(16).toUpperCase();
  return encodeURIComponent(text).replace(/[!'()~]/g, escape).replace(/%20/g, "+");
}

function pairsOf(query) {
  return query.replace(/^\?/, "").split("&").filter(Boolean).map(pair => {
    const [name, ...value] = pair.split("=");
    return [decode(name), decode(value.join("="))];
  });
}

const querystring = {
  escape: encodeURIComponent,
  unescape: decodeURIComponent,
  parse: query => Object.fromEntries(pairsOf(query ?? "")),
  stringify(object, between = "&", equals = "=") {
    const pairs = Object.entries(object ?? {}).flatMap(([name, values]) => [].concat(values).map(value => [name, value ?? ""]));
    return pairs.map(pair => pair.map(encodeURIComponent).join(equals)).join(between);
  },
};

class URLSearchParams {
  constructor(init = "") {
    const pairs = typeof init === "string" ? pairsOf(init) : init[Symbol.iterator] ? [...init] : Object.entries(init);
    this.pairs = pairs.map(pair => pair.map(String));
  }
  get size() { return this.pairs.length; }
  append(name, value) { this.pairs.push([String(name), String(value)]); }
  delete(name) { this.pairs = this.pairs.filter(pair => pair[0] !== name); }
  getAll(name) { return this.pairs.filter(pair => pair[0] === name).map(pair => pair[1]); }
  get(name) { return this.getAll(name)[0] ?? null; }
  has(name) { return this.get(name) !== null; }
  set(name, value) {
    const pair = this.pairs.find(pair => pair[0] === name);
    if (pair) pair[1] = String(value);
    else this.append(name, value);
  }
  sort() { this.pairs.sort(([a], [b]) => a < b ? -1 : a > b ? 1 : 0); }
  forEach(action) { this.pairs.forEach(([name, value]) => action(value, name)); }
  entries() { return this.pairs.values(); }
  keys() { return this.pairs.map(pair => pair[0]).values(); }
  values() { return this.pairs.map(pair => pair[1]).values(); }
  [Symbol.iterator]() { return this.entries(); }
  toString() { return this.pairs.map(pair => pair.map(formEncode).join("=")).join("&"); }
}

function split(address) {
  const [href, protocol, name, port, path, search] = /^(?:(\w+:)\/\/([^/?#:]*)(?::(\d+))?)?([^?#]*)(\?[^#]*)?/.exec(String(address));
  const hostname = name?.toLowerCase();
  return {href, protocol, hostname, port, search, host: port ? `${hostname}:${port}` : hostname, pathname: path || "/"};
}

function parse(address, withQuery) {
  const parts = split(address);
  const query = parts.search?.slice(1);
  return {
    ...Object.fromEntries(Object.entries(parts).map(([name, value]) => [name, value ?? null])),
    path: parts.pathname + (parts.search ?? ""),
    query: withQuery ? querystring.parse(query) : query ?? null,
  };
}

class URL {
  constructor(address, base) {
    let parts = split(address);
    if (!parts.protocol && base) parts = split(new URL(base).origin + "/" + String(address).replace(/^\//, ""));
    if (!parts.protocol) throw new TypeError("Invalid URL");
    Object.assign(this, parts, {port: parts.port ?? "", search: parts.search ?? "", hash: ""});
    this.origin = `${this.protocol}//${this.host}`;
    this.searchParams = new URLSearchParams(this.search);
  }
  toString() { return this.href; }
}

return {parse, URL, URLSearchParams, querystring};
