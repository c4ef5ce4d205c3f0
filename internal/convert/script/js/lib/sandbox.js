// The globals of Postman's sandbox. Each is made when it is first used.

const modules = {
  "crypto-js": () => host.load("cryptojs"),
  "crypto": () => host.load("nodecrypto"),
  "lodash": () => host.load("lodash"),
  "moment": () => host.load("moment"),
  "moment-timezone": () => host.load("moment"),
  "node-forge": () => host.load("forge"),
  "jsrsasign": () => host.load("jsrsasign"),
  "postman-collection": () => host.load("sdk"),
  "url": () => host.load("url"),
  "querystring": () => host.load("url").querystring,
  "buffer": () => ({Buffer: host.load("buffer")}),
  "atob": () => atob,
  "btoa": () => btoa,
  "uuid": () => Object.assign(() => host.uuid(), {v4: () => host.uuid()}),
};

const forbidden = {
  fs: "files", path: "files", child_process: "system", os: "system", process: "system",
  http: "network", https: "network", net: "network", dns: "network", tls: "network", dgram: "network",
};

function require(path) {
  const [name, part] = String(path).replace(/^(node|npm):/, "").replace(/@[\d.]+$/, "").split("/");
  if (!modules.hasOwnProperty(name)) {
    host.refuse(forbidden[name] || "unsupported", `the module ${path}`);
  }
  const module = modules[name]();
  if (!part) return module;
  if (name !== "crypto-js") return module[part];
  const [kind, detail] = part.split("-");
  if (kind === "enc") return module.enc[detail[0].toUpperCase() + detail.slice(1)];
  return module[kind === "hmac" ? "Hmac" + detail.toUpperCase() : kind.toUpperCase()];
}

function atob(text) {
  return host.fromBase64(String(text));
}

function btoa(text) {
  return host.encode("base64", String(text));
}

function lazily(name, make) {
  const settle = value => Object.defineProperty(globalThis, name, {value, writable: true, configurable: true});
  Object.defineProperty(globalThis, name, {
    configurable: true,
    get: () => settle(make())[name],
    set: settle,
  });
}

// Timers fire in order once the script has run, with no wait.
let timers = [];
let lastTimer = 0;

function setTimeout(action, delay, ...args) {
  timers.push({id: ++lastTimer, delay: Number(delay) || 0, action, args});
  return lastTimer;
}

function clearTimeout(id) {
  timers = timers.filter(timer => timer.id !== id);
}

const postman = host.load("postman");

Object.assign(globalThis, {
  require, atob, btoa, setTimeout, clearTimeout,
  pm: postman.pm,
  postman: postman.legacy,
  environment: postman.variables,
  globals: postman.variables,
  data: {},
  tests: {},
  iteration: 0,
  console: new Proxy({}, {get: () => () => {}}),
  setImmediate: (action, ...args) => setTimeout(action, 0, ...args),
  // Scripts set an interval only to keep the sandbox open.
  setInterval: () => ++lastTimer,
  clearInterval: () => {},
  fetch: () => host.refuse("network", "fetch"),
  XMLHttpRequest: function () { host.refuse("network", "XMLHttpRequest"); },
});
postman.pm.require = require;
Date.prototype.toGMTString = Date.prototype.toUTCString;

lazily("CryptoJS", modules["crypto-js"]);
lazily("_", modules.lodash);
lazily("Buffer", () => host.load("buffer"));
lazily("crypto", () => host.load("webcrypto").crypto);
lazily("TextEncoder", () => host.load("webcrypto").TextEncoder);
lazily("TextDecoder", () => host.load("webcrypto").TextDecoder);
lazily("URL", () => host.load("url").URL);
lazily("URLSearchParams", () => host.load("url").URLSearchParams);
lazily("xml2Json", () => host.load("xml"));
lazily("process", () => host.refuse("system", "process"));

// Scripts keep these libraries in a variable and evaluate it. Ours stand in.
lazily("forge", modules["node-forge"]);
lazily("pmlib", () => host.load("jsrsasign").pmlib);
for (const name of ["KJUR", "KEYUTIL", "RSAKey", "hextob64", "hextob64u", "b64tohex", "utf8tob64", "utf8tob64u", "b64tob64u"]) {
  lazily(name, () => host.load("jsrsasign")[name]);
}

return {
  begin() {
    lazily("request", postman.legacyRequest);
  },
  fireTimer() {
    timers.sort((a, b) => a.delay - b.delay || a.id - b.id);
    const timer = timers.shift();
    if (timer && typeof timer.action === "function") timer.action(...timer.args);
    return Boolean(timer);
  },
  finish: postman.finish,
};
