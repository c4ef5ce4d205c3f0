// The lodash functions that signers use, under the names of versions 3 and 4.

const keys = value => Object.keys(value ?? {});
const values = value => Array.isArray(value) ? value.slice() : Object.values(value ?? {});
const entries = value => Array.isArray(value) ? value.map((item, i) => [i, item]) : Object.entries(value ?? {});
const compare = (a, b) => a < b ? -1 : a > b ? 1 : 0;
const steps = path => Array.isArray(path) ? path : String(path).split(/[.[\]]+/).filter(Boolean);

function get(object, path, fallback) {
  const found = steps(path).reduce((value, step) => value?.[step], object);
  return found === undefined ? fallback : found;
}

function iteratee(how = value => value) {
  if (typeof how === "function") return how;
  if (typeof how === "object") return value => keys(how).every(key => value[key] === how[key]);
  return value => get(value, how);
}

function where(collection, test) {
  return entries(collection).filter(([key, value]) => iteratee(test)(value, key));
}

function sortBy(collection, ...ways) {
  const rankings = ways.length ? ways.flat().map(way => iteratee(way)) : [iteratee()];
  return values(collection).sort((a, b) => rankings.reduce((order, rank) => order || compare(rank(a), rank(b)), 0));
}

function zipObject(names, items) {
  return Object.fromEntries(items ? names.map((name, i) => [name, items[i]]) : names);
}

function each(collection, action) {
  entries(collection).every(([key, value]) => action(value, key, collection) !== false);
  return collection;
}

function pickBy(object, test) {
  return Object.fromEntries(where(object, test));
}

function omitBy(object, test) {
  return pickBy(object, (value, key) => !iteratee(test)(value, key));
}

function named(names) {
  return typeof names[0] === "function" ? names[0] : (value, key) => names.flat().includes(key);
}

function random(low = 1, high) {
  if (high === undefined) return random(0, low);
  // A large one is an id or an amount, and no index.
  if (high >= 1000 && high < 2 ** 31 - 1 && low >= 0) return host.randomNumber(low, high);
  return low + Math.floor(Math.random() * (high - low + 1));
}

const functions = {
  keys, values, get, sortBy, zipObject, each, pickBy, omitBy, random,
  forEach: each, forOwn: each, forIn: each, object: zipObject, fromPairs: zipObject,
  toPairs: entries, pairs: entries, entries,
  assign: Object.assign, extend: Object.assign, assignIn: Object.assign,
  map: (collection, how) => entries(collection).map(([key, value]) => iteratee(how)(value, key)),
  mapValues: (object, how) => Object.fromEntries(entries(object).map(([key, value]) => [key, iteratee(how)(value, key)])),
  mapKeys: (object, how) => Object.fromEntries(entries(object).map(([key, value]) => [how(value, key), value])),
  filter: (collection, test) => where(collection, test).map(entry => entry[1]),
  reject: (collection, test) => values(omitBy(collection, test)),
  find: (collection, test) => where(collection, test)[0]?.[1],
  some: (collection, test) => where(collection, test).length > 0,
  every: (collection, test) => where(collection, test).length === entries(collection).length,
  reduce: (collection, step, start) => entries(collection).reduce((sum, [key, value]) => step(sum, value, key), start),
  pick: (object, ...names) => pickBy(object, named(names)),
  omit: (object, ...names) => omitBy(object, named(names)),
  has: (object, path) => get(object, path) !== undefined,
  set(object, path, value) {
    const route = steps(path);
    route.slice(0, -1).reduce((parent, step) => parent[step] ??= {}, object)[route.at(-1)] = value;
    return object;
  },
  includes: (collection, item) => (typeof collection === "string" ? collection : values(collection)).includes(item),
  size: value => value?.length ?? keys(value).length,
  compact: list => list.filter(Boolean),
  concat: (...lists) => [].concat(...lists),
  flatten: list => list.flat(),
  uniq: list => [...new Set(list)],
  first: list => list[0],
  head: list => list[0],
  last: list => list.at(-1),
  join: (list, between) => list.join(between),
  sort: (list, order) => list.sort(order),
  split: (text, at) => String(text).split(at),
  times: (count, make) => Array.from({length: count}, (item, i) => iteratee(make)(i)),
  sample: list => list[random(list.length - 1)],
  clone: value => Array.isArray(value) ? value.slice() : {...value},
  cloneDeep: value => JSON.parse(JSON.stringify(value)),
  now: () => Date.now(),
  trim: text => String(text ?? "").trim(),
  toLower: text => String(text ?? "").toLowerCase(),
  toUpper: text => String(text ?? "").toUpperCase(),
  toString: value => String(value ?? ""),
  startsWith: (text, start) => String(text).startsWith(start),
  endsWith: (text, end) => String(text).endsWith(end),
  padStart: (text, width, fill) => String(text).padStart(width, fill),
  isArray: Array.isArray,
  isEmpty: value => functions.size(value) === 0,
  isNil: value => value === null || value === undefined,
  isNull: value => value === null,
  isUndefined: value => value === undefined,
  isString: value => typeof value === "string",
  isNumber: value => typeof value === "number",
  isFunction: value => typeof value === "function",
  isObject: value => value !== null && typeof value === "object",
  isPlainObject: value => value?.constructor === Object,
};

function chain(value) {
  const links = {value: () => value};
  for (const name of keys(functions)) links[name] = (...args) => chain(functions[name](value, ...args));
  return links;
}

// Without chain, a call that gives one value ends the sequence.
function lodash(value) {
  const links = {value: () => value};
  for (const name of keys(functions)) {
    links[name] = (...args) => {
      const result = functions[name](value, ...args);
      return /^(join|reduce|find|get|has|first|head|last|size|some|every|includes|is)/.test(name) ? result : lodash(result);
    };
  }
  return links;
}

return Object.assign(lodash, functions, {chain});
