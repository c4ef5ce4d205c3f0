title: Java
file: Request.java
verifier_file: Verifier.java

indent: "    "
comment: //
terminator: ;
wrap: {width: 112, hug: true, together: true, operator: leading, chain: true}
locals: camel
fields: camel
reserved: >-
  abstract assert boolean break byte case catch char class const continue default do double else enum extends false final
  finally float for goto if implements import instanceof int interface long native new null package private protected
  public record return short static strictfp super switch synchronized this throw throws transient true try var void
  volatile while yield clone finalize getClass hashCode notify notifyAll toString wait request credentials now nonce
  args pair candidate
types:
  text: String
  bytes: byte[]
  bool: boolean
  list: List<String>
  url: URI
  headers: Map<String, String>
  time: Instant
  pairs: List<Pair>
  pair: Pair
  groups: Matcher
ascii_only: true
strings:
  - {open: '"', close: '"', unit: '\u%04x', escapes: {'"': '\"', '\': '\\', "\n": '\n', "\r": '\r', "\t": '\t'}}
time_layout: {"%Y": yyyy, "%m": MM, "%d": dd, "%H": HH, "%M": mm, "%S": ss, "%L": SSS, "%f": SSSSSS, "%a": EEE, "%b": MMM, T: "'T'", Z: "'Z'"}
words:
  hash: {md5: MD5, sha1: SHA-1, sha256: SHA-256, sha384: SHA-384, sha512: SHA-512}
  cipher: {aes: AES, des3: DESede}
  attribute: {CN: CN, serialNumber: SERIALNUMBER}

imports:
  UTF_8: import static java.nio.charset.StandardCharsets.UTF_8;
  ByteArrayInputStream: import java.io.ByteArrayInputStream;
  ByteArrayOutputStream: import java.io.ByteArrayOutputStream;
  IOException: import java.io.IOException;
  StringReader: import java.io.StringReader;
  StringWriter: import java.io.StringWriter;
  URI: import java.net.URI;
  URLDecoder: import java.net.URLDecoder;
  URLEncoder: import java.net.URLEncoder;
  HttpClient: import java.net.http.HttpClient;
  HttpRequest: import java.net.http.HttpRequest;
  HttpResponse: import java.net.http.HttpResponse;
  ByteBuffer: import java.nio.ByteBuffer;
  CharacterCodingException: import java.nio.charset.CharacterCodingException;
  StandardCharsets: import java.nio.charset.StandardCharsets;
  GeneralSecurityException: import java.security.GeneralSecurityException;
  InvalidKeyException: import java.security.InvalidKeyException;
  Key: import java.security.Key;
  KeyFactory: import java.security.KeyFactory;
  MessageDigest: import java.security.MessageDigest;
  PrivateKey: import java.security.PrivateKey;
  PublicKey: import java.security.PublicKey;
  SecureRandom: import java.security.SecureRandom;
  Signature: import java.security.Signature;
  SignatureException: import java.security.SignatureException;
  CertificateFactory: import java.security.cert.CertificateFactory;
  X509Certificate: import java.security.cert.X509Certificate;
  MGF1ParameterSpec: import java.security.spec.MGF1ParameterSpec;
  PKCS8EncodedKeySpec: import java.security.spec.PKCS8EncodedKeySpec;
  PSSParameterSpec: import java.security.spec.PSSParameterSpec;
  X509EncodedKeySpec: import java.security.spec.X509EncodedKeySpec;
  Duration: import java.time.Duration;
  Instant: import java.time.Instant;
  OffsetDateTime: import java.time.OffsetDateTime;
  ZoneOffset: import java.time.ZoneOffset;
  DateTimeFormatter: import java.time.format.DateTimeFormatter;
  ArrayList: import java.util.ArrayList;
  Arrays: import java.util.Arrays;
  Base64: import java.util.Base64;
  Collections: import java.util.Collections;
  Comparator: import java.util.Comparator;
  HexFormat: import java.util.HexFormat;
  LinkedHashMap: import java.util.LinkedHashMap;
  List: import java.util.List;
  Locale: import java.util.Locale;
  Map: import java.util.Map;
  Objects: import java.util.Objects;
  TreeMap: import java.util.TreeMap;
  UUID: import java.util.UUID;
  UnaryOperator: import java.util.function.UnaryOperator;
  Matcher: import java.util.regex.Matcher;
  Pattern: import java.util.regex.Pattern;
  Collectors: import java.util.stream.Collectors;
  Stream: import java.util.stream.Stream;
  CRC32: import java.util.zip.CRC32;
  Cipher: import javax.crypto.Cipher;
  Mac: import javax.crypto.Mac;
  GCMParameterSpec: import javax.crypto.spec.GCMParameterSpec;
  IvParameterSpec: import javax.crypto.spec.IvParameterSpec;
  OAEPParameterSpec: import javax.crypto.spec.OAEPParameterSpec;
  PSource: import javax.crypto.spec.PSource;
  SecretKeySpec: import javax.crypto.spec.SecretKeySpec;
  InvalidNameException: import javax.naming.InvalidNameException;
  LdapName: import javax.naming.ldap.LdapName;
  DocumentBuilderFactory: import javax.xml.parsers.DocumentBuilderFactory;
  ParserConfigurationException: import javax.xml.parsers.ParserConfigurationException;
  TransformerException: import javax.xml.transform.TransformerException;
  TransformerFactory: import javax.xml.transform.TransformerFactory;
  DOMSource: import javax.xml.transform.dom.DOMSource;
  StreamResult: import javax.xml.transform.stream.StreamResult;
  Document: import org.w3c.dom.Document;
  Element: import org.w3c.dom.Element;
  Node: import org.w3c.dom.Node;
  InputSource: import org.xml.sax.InputSource;
  SAXException: import org.xml.sax.SAXException;

forms:
  variable: "{{.name}}"
  let: "{{.type}} {{.name}} = {{.value}}"
  set: "{{.name}} = {{.value}}"
  declare: "{{.type}} {{.name}}"
  if: if ({{.condition}}) {
  else_if: "} else if ({{.condition}}) {"
  else: "} else {"
  end_if: "}"
  each: "for ({{.type}} {{.name}} : {{.list}}) {"
  end_each: "}"
  fail: throw new {{if within "verify"}}SignatureException{{else}}IllegalArgumentException{{end}}({{.message}})
  return_request: return new Message(request.method(), {{.url}}, {{.headers}}, {{.body}})
  return_body: return {{.body}}

  "true": "true"
  "false": "false"
  and: "{{.left}} && {{.right}}"
  or: "{{.left}} || {{.right}}"
  not: "!{{.value}}"
  present: "{{if .value.IsBytes}}{{.value}}.length > 0{{else}}!{{.value}}.isEmpty(){{end}}"
  present | not: "{{if .value.IsBytes}}{{.value}}.length == 0{{else}}{{.value}}.isEmpty(){{end}}"
  conditional: "{{.condition}} ? {{.then}} : {{.otherwise}}"
  failure: fail({{.message}})

  utf8: '{{if .text.Is ""}}new byte[0]{{else}}{{.text}}.getBytes(UTF_8){{end}}'
  from_utf8: decodeUtf8({{.data}})
  bytes_literal: HexFormat.of().parseHex({{.hex}})
  concat: '{{.pieces.Join " + "}}'
  concat_bytes: concat({{.pieces}})
  list: List.of({{.items}})
  growing_list: new ArrayList<>({{if .items}}List.of({{.items}}){{end}})
  append: "{{if .items.Many}}Collections.addAll({{.list}}, {{.items}}){{else}}{{.list}}.add({{.items}}){{end}}"
  join: String.join({{.separator}}, {{.list}})
  join_all: String.join({{.separator}}, {{.items}})
  split_list: splitList({{.text}}, {{.separator}})
  is_empty_list: "{{.list}}.isEmpty()"

  credential: credentials.{{.name}}()
  request_method: request.method()
  request_body: request.body()
  given_body: body
  request_headers: copyHeaders(request.headers())
  request_url: parseUrl(request.url())
  received_url: URI.create(request.url())
  now: now
  nonce: nonce

  url_protocol: "{{.url}}.getScheme()"
  url_host: "{{.url}}.getRawAuthority()"
  url_path: "{{.url}}.getRawPath()"
  url_query: Objects.toString({{.url}}.getRawQuery(), "")
  url_target: requestTarget({{.url}})
  url_text: "{{.url}}.toString()"
  with_query: withQuery({{.url}}, {{.query}})
  url_encode: "{{if .data.IsBytes}}urlEncodeBytes{{else}}urlEncode{{end}}({{.data.AsIs}})"
  url_decode: urlDecode({{.text}})
  form_encode: URLEncoder.encode({{.text}}, UTF_8)
  drop_segments: dropSegments({{.path}}, {{.count}})
  clean_path: cleanPath({{.path}})

  has_param: hasParam({{.query}}, {{.names}})
  add_param: addParam({{.query}}, {{.name}}, {{.value}})
  param: getParam({{.query}}, {{.name}})
  without_params: withoutParams({{.query}}, {{.names}})
  without_empty_params: withoutEmptyParams({{.query}})
  sort_params: sortParams({{.query}})
  sort_params_fully: sortParamsFully({{.query}})
  normalize_params: normalizeParams({{.query}})

  form_pairs: formPairs({{.form}})
  pair_named: "pairNamed({{.pairs}}, {{.name}})"
  pair_name: "{{.pair}}.name()"
  pair_value: "{{.pair}}.value()"
  pairs_without: withoutNames({{.pairs}}, {{.names}})
  pairs_without_values: "withoutValues({{.pairs}}, {{.values}})"
  pairs_only: onlyNames({{.pairs}}, {{.patterns}})
  pairs_filled: withoutEmptyValues({{.pairs}})
  pairs_sorted: sortByName({{.pairs}})
  pairs_sorted_any_case: sortByNameInAnyCase({{.pairs}})
  pairs_upper: "{{.pairs}}.stream().map(pair -> new Pair(upperAscii(pair.name()), pair.value())).toList()"
  pairs_lower: "{{.pairs}}.stream().map(pair -> new Pair(lowerAscii(pair.name()), pair.value())).toList()"
  pairs_names: "{{.pairs}}.stream().map(Pair::name).toList()"
  pairs_values: "{{.pairs}}.stream().map(Pair::value).toList()"
  pairs_join: joinPairs({{.pairs}}, {{.between}}, {{.separator}})
  pairs_url_encoded: urlEncodePairs({{.pairs}})
  pairs_form_encoded: formEncodePairs({{.pairs}})
  pairs_text: pairsText({{.pairs}})

  get_header: '{{.headers}}.getOrDefault({{.name}}, "")'
  has_header: "{{.headers}}.containsKey({{.name}})"
  set_header: "{{.headers}}.put({{.name}}, {{.value}})"
  default_header: "{{.headers}}.putIfAbsent({{.name}}, {{.value}})"
  remove_header: "{{.headers}}.remove({{.name}})"
  with_header: withHeader({{.headers}}, {{.name}}, {{.value}})
  header_names: headerNames({{.headers}}, {{.patterns}})
  header_lines: headerLines({{.headers}}, {{.patterns}})

  is: "{{if .text.IsBytes}}Arrays.equals({{.text.AsIs}}, {{.other.Bytes}}){{else}}{{.text}}.equals({{.other}}){{end}}"
  is_any: List.of({{.others}}).contains({{.text}})
  starts_with: "{{.text}}.startsWith({{.other}})"
  ends_with: "{{.text}}.endsWith({{.other}})"
  contains: "{{.text}}.contains({{.other}})"
  is_ascii: StandardCharsets.US_ASCII.newEncoder().canEncode({{.text}})
  matches: Pattern.compile({{.pattern}}).matcher({{.text}}).find()
  upper: "{{.text}}.toUpperCase(Locale.ROOT)"
  lower: "{{.text}}.toLowerCase(Locale.ROOT)"
  upper_ascii: upperAscii({{.text}})
  lower_ascii: lowerAscii({{.text}})
  trim: '{{.text}}.replaceAll("\\A\\s+|\\s+\\z", "")'
  trim_prefix: trimPrefix({{.text}}, {{.prefix}})
  trim_suffix: trimSuffix({{.text}}, {{.suffix}})
  trim_end: '{{.text}}.replaceAll(Pattern.quote({{.char}}) + "+\\z", "")'
  remove_whitespace: '{{.text}}.replaceAll("\\s", "")'
  squeeze_spaces: '{{.text}}.replaceAll(" +", " ")'
  replace: "{{.text}}.replace({{.old}}, {{.new}})"
  before: textBefore({{.text}}, {{.mark}})
  after: textAfter({{.text}}, {{.mark}})
  split: pieceAt({{.text}}, {{.mark}}, {{.index}})
  first: "{{if .value.IsBytes}}firstBytes{{else}}firstChars{{end}}({{.value}}, {{.count}})"
  last: "{{if .value.IsBytes}}lastBytes{{else}}lastChars{{end}}({{.value}}, {{.count}})"
  skip: "{{if .value.IsBytes}}skipBytes{{else}}skipChars{{end}}({{.value}}, {{.count}})"
  length: String.valueOf({{.data}}.length)
  pad_left: "{{.char}}.repeat(Math.max(0, {{.width}} - {{.text.Name}}.length())) + {{.text}}"
  pad_right: "{{.text.Name}} + {{.char}}.repeat(Math.max(0, {{.width}} - {{.text}}.length()))"

  json_string: jsonString({{.text}})
  json_escape: jsonEscape({{.text}})
  json_member: jsonMember({{.name}}, {{.value}})
  json_raw: jsonRaw({{.json}}{{.path.More}})
  spread_path: "{{.path}}.split(\"[.]\")"
  json_field: jsonField({{.json}}{{.path.More}})
  json_scalar: jsonScalar({{.json}}{{.path.More}})
  json_pairs: jsonPairs({{.json}}{{.path.More}})
  json_items: List.copyOf(jsonMembers(jsonRaw({{.json}}{{.path.More}})).values())
  json_simple_pairs: "jsonSimplePairs({{.json}}{{.path.More}})"
  json_set: jsonSet({{.json}}, {{.raw}}{{.path.More}})
  flat_members: flatMembers({{.json}}, {{.opening}}, {{.closing}}, null)
  minify_json: minifyJson({{.json}})
  sort_json: sortJson({{.json}})
  join_json: joinJson({{.json}}, {{.between}}, {{.separator}})

  xml_field: xmlField({{.xml}}{{.path.More}})
  xml_set: xmlSet({{.xml}}, {{.value}}{{.path.More}})
  xml_add: xmlAdd({{.xml}}, {{.markup}}{{.path.More}})

  add_seconds: "{{.time}}.plusSeconds({{.count}}L)"
  add_milliseconds: "{{.time}}.plusMillis({{.count}}L)"
  format_time: formatTime({{.time}}, {{.layout}})
  unix: String.valueOf({{.time}}.getEpochSecond())
  unix_ms: String.valueOf({{.time}}.toEpochMilli())
  http_date: formatTime({{.time}}, "EEE, dd MMM yyyy HH:mm:ss 'GMT'")
  from_unix: Instant.ofEpochSecond(Long.parseLong({{.text}}))
  from_unix_ms: Instant.ofEpochMilli(Long.parseLong({{.text}}))
  from_iso8601: OffsetDateTime.parse({{.text}}).toInstant()
  from_http_date: parseHttpDate({{.text}})
  has_passed: "{{.time}}.isBefore({{.now}})"
  is_stale: Duration.between({{.time}}, {{.now}}).abs().compareTo(TOLERANCE) > 0

  uuid: UUID.randomUUID().toString()
  random_text: randomText({{.alphabet}}, {{.length}})
  random_bytes: randomBytes({{.count}})
  random_int: String.valueOf({{if ne .least "0"}}{{.least}} + {{end}}new SecureRandom().nextLong({{.count}}L))
  current_time: Instant.now()
  require_env: requireEnv("{{.name}}")
  optional_env: System.getenv().getOrDefault("{{.name}}", "")

  hex: HexFormat.of().formatHex({{.data}})
  base64: Base64.getEncoder().encodeToString({{.data}})
  base64url: base64Url({{.data}})
  from_hex: HexFormat.of().parseHex({{.text}})
  from_base64: Base64.getDecoder().decode({{.text}})
  from_base64url: fromBase64Url({{.text}})
  hash: MessageDigest.getInstance("{{spell "hash" .hash}}").digest({{.data}})
  hmac: hmac("Hmac{{upper .hash}}", {{.key}}, {{.data}})
  crc32: String.valueOf(crc32({{.data}}))
  rsa_sign: signWith(Signature.getInstance("{{upper .hash}}withRSA"), loadPrivateKey({{.key}}, "RSA"), {{.data}})
  rsa_verify: isSigned(Signature.getInstance("{{upper .hash}}withRSA"), loadPublicKey({{.key}}, "RSA"), {{.data}}, {{.signature}})
  pss_sign: signWith(pss("{{spell "hash" .hash}}", {{.salt}}), loadPrivateKey({{.key}}, "RSA"), {{.data}})
  pss_verify: isSigned(pss("{{spell "hash" .hash}}", {{.salt}}), loadPublicKey({{.key}}, "RSA"), {{.data}}, {{.signature}})
  ecdsa_sign: signWith(Signature.getInstance("{{upper .hash}}withECDSA"), loadPrivateKey({{.key}}, "EC"), {{.data}})
  ecdsa_verify: isSigned(Signature.getInstance("{{upper .hash}}withECDSA"), loadPublicKey({{.key}}, "EC"), {{.data}}, {{.signature}})
  ecdsa_rs_sign: signWith(Signature.getInstance("{{upper .hash}}withECDSAinP1363Format"), loadPrivateKey({{.key}}, "EC"), {{.data}})
  ecdsa_rs_verify: isSigned(Signature.getInstance("{{upper .hash}}withECDSAinP1363Format"), loadPublicKey({{.key}}, "EC"), {{.data}}, {{.signature}})
  ed25519_sign: signWith(Signature.getInstance("Ed25519"), loadPrivateKey({{.key}}, "Ed25519"), {{.data}})
  ed25519_verify: isSigned(Signature.getInstance("Ed25519"), loadPublicKey({{.key}}, "Ed25519"), {{.data}}, {{.signature}})
  cert_attribute: subjectAttribute({{.key}}, "{{spell "attribute" .attribute}}")
  cert_serial: certificateSerial({{.key}})
  public_der: loadPublicKey({{.key}}, "RSA").getEncoded()

  zero_bytes: "new byte[{{.count}}]"
  zero_pad: zeroPad({{.data}}, {{.size}})
  cbc_encrypt: cbc(Cipher.ENCRYPT_MODE, "{{spell "cipher" .cipher}}", "{{if eq .padding "pkcs7"}}PKCS5{{else}}No{{end}}Padding", {{.key}}, {{.iv}}, {{.data}})
  cbc_decrypt: cbc(Cipher.DECRYPT_MODE, "AES", "PKCS5Padding", {{.key}}, {{.iv}}, {{.data}})
  gcm_encrypt: gcm(Cipher.ENCRYPT_MODE, {{.key}}, {{.iv}}, {{.data}}, {{.extra}})
  gcm_decrypt: gcm(Cipher.DECRYPT_MODE, {{.key}}, {{.iv}}, {{.data}}, {{.extra}})
  without_tag: Arrays.copyOf({{.sealed.Name}}, {{.sealed}}.length - 16)
  oaep_encrypt: oaep(Cipher.ENCRYPT_MODE, "{{spell "hash" .hash}}", loadPublicKey({{.key}}, "RSA"), {{.data}})
  oaep_decrypt: oaep(Cipher.DECRYPT_MODE, "{{spell "hash" .hash}}", loadPrivateKey({{.key}}, "RSA"), {{.data}})

  required_header: requiredHeader({{.headers}}, {{.name}})
  match: matchForm({{.text}}, {{.pattern}}, {{.what}})
  group: "{{.groups}}.group({{.index}})"
  field_values: fieldValues({{.text}}, {{.mark}}, {{.start}})
  field_value: fieldValues({{.text}}, {{.mark}}, {{.start}}).get(0)
  quoted_value: quotedValue({{.text}}, {{.name}})
  same: safeEquals({{.left}}, {{.right}})
  any_same: anyEquals({{.list}}, {{.text}})
