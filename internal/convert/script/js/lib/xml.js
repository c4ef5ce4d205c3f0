// Postman's xml2Json: attributes go under $, text beside them under _, and
// elements of one name in a list.

const entities = {lt: "<", gt: ">", amp: "&", quot: '"', apos: "'"};
const decode = text => text.replace(/&(lt|gt|amp|quot|apos);/g, (whole, name) => entities[name]);

function close(open) {
  const {name, members, text} = open.pop();
  const trimmed = text.trim();
  const isPlain = Object.keys(members).length === 0;
  const value = isPlain ? trimmed : Object.assign(members, trimmed ? {_: trimmed} : {});
  const parent = open.at(-1).members;
  parent[name] = parent.hasOwnProperty(name) ? [].concat(parent[name], value) : value;
}

return function (xml) {
  const open = [{members: {}, text: ""}];
  const pieces = /<!\[CDATA\[(.*?)\]\]>|<!--.*?-->|<[?!][^>]*>|<(\/?)([^\s/>]+)([^>]*?)(\/?)>|([^<]+)/gs;
  for (const [, data, ends, name, attributes, isEmpty, text] of String(xml).matchAll(pieces)) {
    if (name && !ends) {
      const pairs = [...attributes.matchAll(/([^\s=]+)\s*=\s*(["'])(.*?)\2/gs)].map(found => [found[1], decode(found[3])]);
      open.push({name, members: pairs.length ? {$: Object.fromEntries(pairs)} : {}, text: ""});
    }
    if (ends || isEmpty) close(open);
    else open.at(-1).text += data ?? decode(text ?? "");
  }
  return open[0].members;
};
