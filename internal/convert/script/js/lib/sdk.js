// The parts of the postman-collection library that describe a request.

const dynamic = {
  $guid: () => host.uuid(),
  $uuid: () => host.uuid(),
  $randomUUID: () => host.uuid(),
  $timestamp: () => Math.floor(Date.now() / 1000),
  $timestampMs: () => Date.now(),
  $isoTimestamp: () => new Date().toISOString(),
  $randomInt: () => host.randomNumber(0, 1000),
  $randomAlphaNumeric: () => Math.floor(Math.random() * 36).toString(36),
  $randomPassword: () => Array.from({length: 15}, dynamic.$randomAlphaNumeric).join(""),
};

function substitute(text, sources, depth = 0) {
  return text.replace(/\{\{([^{}]+)\}\}/g, (whole, name) => {
    if (dynamic.hasOwnProperty(name)) return dynamic[name]();
    const value = sources.map(source => source[name]).find(found => found !== undefined);
    return value === undefined || depth > 18 ? whole : substitute(String(value), sources, depth + 1);
  });
}

function sourcesOf(list) {
  return list.flat().filter(Boolean).map(source => typeof source.toObject === "function" ? source.toObject() : source);
}

function substituteIn(subject, sources) {
  if (typeof subject === "string") return substitute(subject, sources);
  if (subject === null || typeof subject !== "object") return subject;
  if (subject instanceof Url) return new Url(substitute(subject.toString(), sources));
  if (subject instanceof RequestBody) return new RequestBody(substituteIn(subject.toJSON(), sources));
  if (subject instanceof PropertyList) return new subject.constructor(subject.type, null, substituteIn(subject.toJSON(), sources));
  if (Array.isArray(subject)) return subject.map(item => substituteIn(item, sources));
  return Object.fromEntries(Object.entries(subject).map(([key, value]) => [key, substituteIn(value, sources)]));
}

class Property {
  static replaceSubstitutions(text, ...sources) {
    return typeof text === "string" ? substitute(text, sourcesOf(sources)) : text;
  }
  static replaceSubstitutionsIn(subject, ...sources) {
    return substituteIn(subject, sourcesOf(sources));
  }
  toObjectResolved(scope, sources) {
    return substituteIn(this.toJSON(), sourcesOf([sources || []]));
  }
  toJSON() {
    const plain = value => value && typeof value.toJSON === "function" ? value.toJSON() : value;
    return Object.fromEntries(Object.entries(this).map(([key, value]) => [key, plain(value)]));
  }
}

class Variable extends Property {
  constructor(row) {
    super();
    this.key = row.key ?? row.name;
    this.value = row.value;
    if (row.disabled) this.disabled = true;
  }
  update(row) {
    Object.assign(this, row);
  }
  valueOf() {
    return this.value;
  }
}

class Header extends Variable {
  constructor(row, name) {
    if (typeof row === "string" && name === undefined) {
      const colon = (row + ":").indexOf(":");
      row = {key: row.slice(0, colon).trim(), value: row.slice(colon + 1).trim()};
    }
    super(name === undefined ? row : {key: name, value: row});
  }
  static create(...args) {
    return new Header(...args);
  }
  toString() {
    return `${this.key}: ${this.value}`;
  }
}

class QueryParam extends Variable {
  constructor(row) {
    super(typeof row === "string" ? QueryParam.parse(row)[0] : row);
  }
  static parse(query) {
    return query.split("&").filter(Boolean).map(pair => {
      const equals = pair.indexOf("=");
      return equals < 0 ? {key: pair, value: null} : {key: pair.slice(0, equals), value: pair.slice(equals + 1)};
    });
  }
  static unparse(rows) {
    return rows.filter(row => !row.disabled).map(row => String(new QueryParam(row))).join("&");
  }
  toString() {
    return this.value === null || this.value === undefined ? this.key : `${this.key}=${this.value}`;
  }
}

class PropertyList {
  constructor(type, parent, rows) {
    Object.defineProperty(this, "type", {value: type});
    this.members = [];
    this.populate(rows);
  }
  populate(rows) {
    if (rows instanceof PropertyList) rows = rows.all();
    if (typeof rows === "string") rows = this.type === Header ? rows.split("\n") : QueryParam.parse(rows);
    if (rows && !Array.isArray(rows)) {
      rows = "key" in rows ? [rows] : Object.entries(rows).map(([key, value]) => ({key, value}));
    }
    for (const row of rows || []) this.add(row);
  }
  repopulate(rows) {
    const kept = rows instanceof PropertyList ? rows.all() : rows;
    this.clear();
    this.populate(kept);
  }
  assimilate(rows, prune) {
    const others = new this.constructor(this.type, null, rows);
    others.each(row => this.upsert(row));
    if (prune) this.remove(row => !others.has(row.key));
  }
  matches(row, key) { return row.key === key; }
  add(row, name) { this.members.push(new this.type(row, name)); }
  append(row) { this.add(row); }
  insert(row) { this.add(row); }
  prepend(row) { this.members.unshift(new this.type(row)); }
  upsert(row) {
    const added = new this.type(row);
    const old = this.one(added.key);
    if (old) old.update({value: added.value, disabled: added.disabled});
    else this.members.push(added);
  }
  remove(which) {
    const isGone = typeof which === "function" ? which : row => row === which || this.matches(row, which);
    this.members = this.members.filter(row => !isGone(row));
  }
  clear() { this.members = []; }
  one(key) { return this.members.findLast(row => this.matches(row, key)); }
  get(key) { return this.one(key)?.value; }
  has(key, value) {
    const row = this.one(key?.key ?? key);
    return Boolean(row) && (value === undefined || row.value === value);
  }
  indexOf(key) { return this.members.findIndex(row => row === key || this.matches(row, key)); }
  idx(index) { return this.members[index]; }
  all() { return this.members.slice(); }
  count() { return this.members.length; }
  each(action) { this.all().forEach(action); }
  map(change) { return this.members.map(change); }
  filter(test) { return this.members.filter(asTest(test)); }
  find(test) { return this.members.find(asTest(test)); }
  reduce(step, start) { return this.members.reduce(step, start); }
  toJSON() { return this.members.map(row => row.toJSON()); }
  toString() { return this.type === Header ? this.members.join("\n") : QueryParam.unparse(this.members); }
  toObject(enabledOnly, keepCase) {
    const object = {};
    for (const row of this.members.filter(row => !(enabledOnly && row.disabled))) {
      const key = this.type === Header && !keepCase ? row.key.toLowerCase() : row.key;
      object[key] = object.hasOwnProperty(key) ? [].concat(object[key], row.value) : row.value;
    }
    return object;
  }
}

function asTest(test) {
  return typeof test === "function" ? test : row => Object.keys(test).every(key => row[key] === test[key]);
}

// HeaderList tells the world which headers a script looks for.
class HeaderList extends PropertyList {
  matches(row, key) { return String(row.key).toLowerCase() === String(key).toLowerCase(); }
  get(key) {
    host.askedFor(String(key));
    return super.get(key);
  }
  has(key, value) {
    host.askedFor(String(key));
    return super.has(key, value);
  }
  toObject(enabledOnly, keepCase) {
    return new Proxy(super.toObject(enabledOnly, keepCase), {
      get(headers, key) {
        if (typeof key === "string" && !(key in Object.prototype) && key !== "toJSON") host.askedFor(key);
        return headers[key];
      },
    });
  }
}

// listProperty keeps a property a list, whatever a script assigns to it.
function listProperty(object, name, list) {
  Object.defineProperty(object, name, {enumerable: true, get: () => list, set: rows => list.repopulate(rows)});
}

class Url extends Property {
  constructor(address) {
    super();
    listProperty(this, "query", new PropertyList(QueryParam));
    this.variables = new PropertyList(Variable);
    this.update(address ?? "");
  }
  static parse(address) {
    const [, protocol, authority, path, query] = /^(?:([\w+.-]+):\/\/)?([^/?#]*)([^?#]*)(?:\?([^#]*))?/.exec(address.trim());
    const [, name, port] = /^(.*?)(?::(\d+|\{\{[^{}]*\}\}))?$/.exec(authority);
    return {
      protocol, port,
      host: name.match(/(?:\{\{[^{}]*\}\}|[^.])+/g) || [],
      path: path ? path.slice(1).split("/") : undefined,
      query: QueryParam.parse(query || ""),
    };
  }
  update(address) {
    const parts = typeof address === "string" ? Url.parse(address) : address;
    for (const name of ["protocol", "host", "port", "path", "query"]) this[name] = parts[name];
  }
  getHost() { return [].concat(this.host ?? []).join("."); }
  getRemote() { return this.getHost() + (this.port ? ":" + this.port : ""); }
  getPath() { return "/" + [].concat(this.path ?? []).join("/").replace(typeof this.path === "string" ? /^\// : /^$/, ""); }
  getQueryString() { return this.query.toString(); }
  getPathWithQuery() { return this.getPath() + this.search(); }
  getRaw() { return this.toString(); }
  addQueryParams(rows) { this.query.populate(rows); }
  removeQueryParams(keys) {
    for (const key of [].concat(keys)) this.query.remove(key.key ?? key);
  }
  search() { return this.getQueryString() && "?" + this.getQueryString(); }
  toString() {
    return (this.protocol ? this.protocol + "://" : "") + this.getRemote() + (this.path ? this.getPath() : "") + this.search();
  }
}

class RequestBody extends Property {
  constructor(options) {
    super();
    this.update(options);
  }
  update(options) {
    if (typeof options === "string") options = {mode: "raw", raw: options};
    const mode = options.mode ?? (options.raw === undefined ? undefined : "raw");
    if (!mode) return;
    const content = options[mode];
    for (const old of ["raw", "urlencoded", "formdata"]) delete this[old];
    this.mode = mode;
    this[mode] = mode === "urlencoded" || mode === "formdata" ? new PropertyList(QueryParam, this, content) : content ?? "";
  }
  isEmpty() { return this.mode === "formdata" ? !this.formdata.count() : this.toString() === ""; }
  toString() { return this.mode === "raw" || this.mode === "urlencoded" ? String(this[this.mode] ?? "") : ""; }
}

class Request extends Property {
  constructor(options) {
    super();
    this.method = options.method || "GET";
    let url = new Url(typeof options === "string" ? options : options.url);
    let body = new RequestBody(options.body || {});
    Object.defineProperty(this, "url", {enumerable: true, get: () => url, set: address => { url = new Url(address); }});
    Object.defineProperty(this, "body", {enumerable: true, get: () => body, set: content => { body = new RequestBody(content ?? {}); }});
    listProperty(this, "headers", new HeaderList(Header, this, options.header));
  }
  getHeaders(options = {}) { return this.headers.toObject(options.enabled, !options.ignoreCase); }
  forEachHeader(action) { this.headers.each(action); }
  addHeader(row) { this.headers.add(row); }
  upsertHeader(row) { this.headers.upsert(row); }
  removeHeader(key) { this.headers.remove(key.key ?? key); }
  addQueryParams(rows) { this.url.addQueryParams(rows); }
  removeQueryParams(keys) { this.url.removeQueryParams(keys); }
  update(options) {
    for (const name of ["method", "url", "body"]) {
      if (options[name]) this[name] = options[name];
    }
    if (options.header) this.headers = options.header;
  }
  clone() { return new Request(this.toJSON()); }
  toJSON() {
    return {method: this.method, url: this.url.toJSON(), header: this.headers.toJSON(), body: this.body.toJSON()};
  }
}

return {Property, PropertyList, Variable, Header, HeaderList, QueryParam, FormParam: QueryParam, Url, RequestBody, Request};
