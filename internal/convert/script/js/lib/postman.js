// The pm object, and the older postman and request objects.

const sdk = host.load("sdk");
const given = JSON.parse(host.request());
const bodyModes = ["raw", "urlencoded", "formdata", "file"];

function rows(fields) {
  return (fields || []).map(f => ({key: f.Name, value: f.NoValue ? null : f.Value}));
}

function givenBody() {
  const mode = bodyModes[given.Kind];
  if (mode === "raw") return given.Body === "" ? {} : {mode, raw: given.Body};
  return {mode, [mode]: mode === "file" ? {} : rows(given.Form)};
}

const request = new sdk.Request({method: given.Method, url: given.URL, header: rows(given.Headers), body: givenBody()});
request.name = given.Name;
request.url.query.populate(rows(given.Query));

// A variable keeps its type for as long as the scripts run.
const typed = new Map();

function get(name) {
  return typed.has(name) ? typed.get(name) : host.get(String(name));
}

function spell(value) {
  const isPlain = Array.isArray(value) || value && value.toString === Object.prototype.toString;
  return isPlain ? JSON.stringify(value) : String(value ?? "");
}

function set(name, value) {
  typed.set(name, value);
  host.set(String(name), spell(value));
}

function unset(name) {
  typed.delete(name);
  host.unset(String(name));
}

function names() {
  return JSON.parse(host.variables()) || [];
}

const variables = new Proxy({}, {
  get(target, name) {
    return typeof name === "symbol" || name in target || name === "toJSON" ? target[name] : get(name);
  },
  set(target, name, value) {
    set(name, value);
    return true;
  },
  has: (target, name) => get(name) !== undefined,
  ownKeys: names,
  getOwnPropertyDescriptor(target, name) {
    const value = get(name);
    return value === undefined ? undefined : {value, enumerable: true, configurable: true};
  },
});

function replaceIn(subject) {
  return sdk.Property.replaceSubstitutionsIn(subject, variables);
}

const scope = {
  name: "environment",
  get, set, unset, replaceIn,
  has: name => get(name) !== undefined,
  clear: () => {},
  toObject: () => variables,
  get values() {
    const list = new sdk.PropertyList(sdk.Variable, null, names().map(key => ({key, value: get(key)})));
    return Object.assign(list, {substitute: replaceIn, replace: replaceIn});
  },
};

const libraries = /jsrsasign|forge(\.min|\.all|@|\/)|postman-util-lib/i;

// sendRequest answers a download of a library that the sandbox has, and nothing else.
function sendRequest(options, callback) {
  const address = String(options.url || options);
  if (!libraries.test(address)) host.refuse("network", "pm.sendRequest");
  const response = {code: 200, status: "OK", text: () => "/* library */", stream: "/* library */"};
  if (!callback) return Promise.resolve(response);
  setTimeout(callback, 0, null, response);
}

// Any assertion passes: none of them changes the request.
function anything() {
  return new Proxy(function () {}, {get: (target, name) => name === "then" ? undefined : anything(), apply: anything});
}

const pm = {
  request, sendRequest,
  variables: scope,
  environment: scope,
  collectionVariables: scope,
  globals: scope,
  iterationData: {get: () => undefined, has: () => false, toObject: () => ({})},
  vault: {get: async name => get("vault:" + name)},
  info: {eventName: "prerequest", iteration: 0, iterationCount: 1, requestName: given.Name},
  execution: {skipRequest: host.steer, setNextRequest: host.steer},
  expect: anything,
  test(name, action) {
    if (action) action(() => {});
  },
};

const legacy = {
  getEnvironmentVariable: get,
  getGlobalVariable: get,
  setEnvironmentVariable: (name, value) => set(name, String(value)),
  setGlobalVariable: (name, value) => set(name, String(value)),
  clearEnvironmentVariable: unset,
  clearGlobalVariable: unset,
  setNextRequest: host.steer,
};

function legacyRequest() {
  const body = request.body || {};
  const form = body.urlencoded || body.formdata;
  return {
    name: given.Name,
    method: request.method,
    url: request.url.toString(),
    // Postman's app once kept the case of these names, and scripts are written for both.
    headers: new Proxy(request.headers.toObject(true, false), {
      get: (headers, name) => headers[name] ?? (typeof name === "string" ? headers[name.toLowerCase()] : undefined),
    }),
    data: body.raw || (form ? form.toObject(true) : {}),
  };
}

function fields(list) {
  return list.filter(row => !row.disabled && row.key).map(row => ({
    Name: String(row.key),
    Value: String(row.value ?? ""),
    NoValue: list.type === sdk.QueryParam && (row.value === null || row.value === undefined),
  }));
}

// finish hands back the request, any part of which a script may have replaced.
function finish() {
  const url = pm.request.url instanceof sdk.Url ? pm.request.url : new sdk.Url(pm.request.url);
  const body = new sdk.RequestBody(pm.request.body || {});
  const form = body.mode === "urlencoded" ? body.urlencoded : body.mode === "formdata" && body.formdata;
  const address = url.toString().split("?")[0];
  host.setRequest(JSON.stringify({
    Name: given.Name,
    Method: String(pm.request.method).toUpperCase(),
    URL: address,
    Query: fields(url.query),
    Headers: fields(pm.request.headers),
    Kind: Math.max(0, bodyModes.indexOf(body.mode)),
    Body: body.mode === "raw" ? spell(body.raw) : "",
    Form: form ? fields(form) : null,
  }));
}

return {pm, legacy, legacyRequest, variables, finish};
