title: C#
file: Signer.cs
verifier_file: Verifier.cs

indent: "    "
comment: //
terminator: ;
wrap: {width: 112, hug: true, together: true, operator: leading, chain: true}
locals: camel
fields: pascal
reserved: >-
  abstract as base bool break byte case catch char checked class const continue decimal default delegate do double else
  enum event explicit extern false finally fixed float for foreach goto if implicit in int interface internal is lock
  long namespace new null object operator out override params private protected public readonly ref return sbyte sealed
  short sizeof stackalloc static string struct switch this throw true try typeof uint ulong unchecked unsafe ushort using
  var virtual void volatile while Credentials Equals request credentials now nonce args pair candidate unit
types: {text: string, bytes: "byte[]", bool: bool, headers: "Dictionary<string, string>", pairs: List<Pair>, time: DateTimeOffset}
strings:
  - {open: '"', close: '"', unit: '\u%04x', escapes: {'"': '\"', '\': '\\', "\n": '\n', "\r": '\r', "\t": '\t'}}
  - {open: '@"', close: '"', forbids: '"'}
interpolation:
  open: $"
  close: '"'
  hole: "{%s}"
  forbids: '{}"'
  escapes: {'\': '\\', "\n": '\n', "\r": '\r', "\t": '\t'}
time_layout: {"%Y": yyyy, "%m": MM, "%d": dd, "%H": HH, "%M": mm, "%S": ss, "%L": fff, "%f": ffffff, "%a": ddd, "%b": MMM, T: "'T'", Z: "'Z'"}
words:
  cipher: {aes: Aes, des3: TripleDES}
  attribute: {CN: CN, serialNumber: SERIALNUMBER}
  # .NET signs only with a salt as long as the hash.
  RSA-PSS signature with: {sha256 and a salt of 32: SHA256, sha384 and a salt of 48: SHA384, sha512 and a salt of 64: SHA512}

imports:
  Console: using System;
  IDictionary: using System.Collections.Generic;
  CultureInfo: using System.Globalization;
  MemoryStream: using System.IO;
  Main: using System.Linq;
  WebUtility: using System.Net;
  HttpClient: using System.Net.Http;
  CryptographicException: using System.Security.Cryptography;
  CryptographicOperations: using System.Security.Cryptography;
  HashAlgorithm: using System.Security.Cryptography;
  HashAlgorithmName: using System.Security.Cryptography;
  RandomNumberGenerator: using System.Security.Cryptography;
  SymmetricAlgorithm: using System.Security.Cryptography;
  AesGcm: using System.Security.Cryptography;
  RSA: using System.Security.Cryptography;
  X509Certificate2: using System.Security.Cryptography.X509Certificates;
  Encoding: using System.Text;
  UTF8Encoding: using System.Text;
  StringBuilder: using System.Text;
  Regex: using System.Text.RegularExpressions;
  Task: using System.Threading.Tasks;
  XmlDocument: using System.Xml;

forms:
  variable: "{{.name}}"
  let: var {{.name}} = {{.value}}
  set: "{{.name}} = {{.value}}"
  declare: "{{.type}} {{.name}}"
  if: "if ({{.condition}})\n{"
  else_if: "}\nelse if ({{.condition}})\n{"
  else: "}\nelse\n{"
  end_if: "}"
  each: "foreach (var {{.name}} in {{.list}})\n{"
  end_each: "}"
  fail: throw new {{if within "verify"}}CryptographicException{{else}}ArgumentException{{end}}({{.message}})
  return_request: return new Request(request.Method, {{.url}}, {{.headers}}, {{.body}})
  return_body: return {{.body}}

  "true": "true"
  "false": "false"
  and: "{{.left}} && {{.right}}"
  or: "{{.left}} || {{.right}}"
  not: "!{{.value}}"
  present: "{{.value}}.Length > 0"
  present | not: "{{.value}}.Length == 0"
  conditional: "{{.condition}} ? {{.then}} : {{.otherwise}}"
  failure: Fail({{.message}})

  utf8: Utf8({{.text}})
  from_utf8: DecodeUtf8({{.data}})
  bytes_literal: FromHex({{.hex}})
  concat: '{{.pieces.Join " + "}}'
  concat_bytes: Concat({{.pieces}})
  list: new[] { {{.items}} }
  growing_list: new List<string>{{if .items}} { {{.items}} }{{else}}(){{end}}
  append: "{{.list}}.{{if .items.Many}}AddRange(new[] { {{.items}} }){{else}}Add({{.items}}){{end}}"
  join: string.Join({{.separator}}, {{.list}})
  join_all: string.Join({{.separator}}, {{.items}})
  split_list: "{{.text}}.Split({{.separator}}, StringSplitOptions.RemoveEmptyEntries)"
  is_empty_list: "!{{.list}}.Any()"

  credential: credentials.{{.name}}
  request_method: request.Method
  request_body: request.Body
  given_body: body
  request_headers: new Dictionary<string, string>(request.Headers, StringComparer.OrdinalIgnoreCase)
  request_url: new Uri(request.Url)
  received_url: new ReceivedUrl(request.Url)
  now: now
  nonce: nonce

  url_protocol: "{{.url}}.Scheme"
  url_host: "{{.url}}.Authority"
  url_path: "{{.url}}.AbsolutePath"
  url_query: "{{.url}}.Query.TrimStart('?')"
  url_target: "{{.url}}.PathAndQuery"
  url_text: '{{if within "sign"}}{{.url}}.GetLeftPart(UriPartial.Query){{else}}request.Url{{end}}'
  with_query: WithQuery({{if within "sign"}}{{.url}}.GetLeftPart(UriPartial.Path){{else}}request.Url.Split('?')[0]{{end}}, {{.query}})
  url_encode: "{{if .data.IsBytes}}UrlEncodeBytes{{else}}Uri.EscapeDataString{{end}}({{.data.AsIs}})"
  url_decode: UrlDecode({{.text}})
  form_encode: FormEncode({{.text}})
  drop_segments: DropSegments({{.path}}, {{.count}})
  clean_path: CleanPath({{.path}})

  has_param: HasParam({{.query}}, {{.names}})
  add_param: AddParam({{.query}}, {{.name}}, {{.value}})
  param: GetParam({{.query}}, {{.name}})
  without_params: WithoutParams({{.query}}, {{.names}})
  without_empty_params: WithoutEmptyParams({{.query}})
  sort_params: SortParams({{.query}})
  sort_params_fully: SortParamsFully({{.query}})
  normalize_params: NormalizeParams({{.query}})

  form_pairs: FormPairs({{.form}})
  pair_named: "PairNamed({{.pairs}}, {{.name}})"
  pair_name: "{{.pair}}.Name"
  pair_value: "{{.pair}}.Value"
  pairs_without: WithoutNames({{.pairs}}, {{.names}})
  pairs_without_values: "WithoutValues({{.pairs}}, {{.values}})"
  pairs_only: OnlyNames({{.pairs}}, {{.patterns}})
  pairs_filled: "{{.pairs}}.FindAll(pair => pair.Value.Length > 0)"
  pairs_sorted: SortByName({{.pairs}})
  pairs_sorted_any_case: "{{.pairs}}.OrderBy(pair => LowerAscii(pair.Name), StringComparer.Ordinal).ToList()"
  pairs_upper: "{{.pairs}}.ConvertAll(pair => new Pair(UpperAscii(pair.Name), pair.Value))"
  pairs_lower: "{{.pairs}}.ConvertAll(pair => new Pair(LowerAscii(pair.Name), pair.Value))"
  pairs_names: "{{.pairs}}.Select(pair => pair.Name)"
  pairs_values: "{{.pairs}}.Select(pair => pair.Value)"
  pairs_join: JoinPairs({{.pairs}}, {{.between}}, {{.separator}})
  pairs_url_encoded: EncodePairs({{.pairs}}, Uri.EscapeDataString)
  pairs_form_encoded: EncodePairs({{.pairs}}, FormEncode)
  pairs_text: EncodePairs({{.pairs}}, EscapeMarks)

  get_header: '{{.headers}}.GetValueOrDefault({{.name}}, "")'
  has_header: "{{.headers}}.ContainsKey({{.name}})"
  set_header: "{{.headers}}[{{.name}}] = {{.value}}"
  default_header: "{{.headers}}.TryAdd({{.name}}, {{.value}})"
  remove_header: "{{.headers}}.Remove({{.name}})"
  with_header: WithHeader({{.headers}}, {{.name}}, {{.value}})
  header_names: HeaderNames({{.headers}}, {{.patterns}})
  header_lines: HeaderLines({{.headers}}, {{.patterns}})

  is: "{{if .text.IsBytes}}{{.text.AsIs}}.SequenceEqual({{.other.Bytes}}){{else}}{{.text}} == {{.other}}{{end}}"
  is | not: "{{if .text.IsBytes}}!{{.text.AsIs}}.SequenceEqual({{.other.Bytes}}){{else}}{{.text}} != {{.other}}{{end}}"
  is_any: new[] { {{.others}} }.Contains({{.text}})
  starts_with: "{{.text}}.StartsWith({{.other}}, StringComparison.Ordinal)"
  ends_with: "{{.text}}.EndsWith({{.other}}, StringComparison.Ordinal)"
  contains: "{{.text}}.Contains({{.other}})"
  is_ascii: "{{.text.AsIs}}.All(unit => unit < 0x80)"
  matches: Regex.IsMatch({{.text}}, {{.pattern}}, RegexOptions.ECMAScript)
  upper: "{{.text}}.ToUpperInvariant()"
  lower: "{{.text}}.ToLowerInvariant()"
  upper_ascii: UpperAscii({{.text}})
  lower_ascii: LowerAscii({{.text}})
  trim: '{{.text}}.Trim(" \t\n\v\f\r".ToCharArray())'
  trim_prefix: TrimPrefix({{.text}}, {{.prefix}})
  trim_suffix: TrimSuffix({{.text}}, {{.suffix}})
  trim_end: "{{.text}}.TrimEnd({{.char}}[0])"
  remove_whitespace: Regex.Replace({{.text}}, "[ \t-\r]", "")
  squeeze_spaces: Regex.Replace({{.text}}, " +", " ")
  replace: "{{.text}}.Replace({{.old}}, {{.new}})"
  before: PieceAt({{.text}}, {{.mark}}, 0)
  after: TextAfter({{.text}}, {{.mark}})
  split: PieceAt({{.text}}, {{.mark}}, {{.index}})
  first: "{{if .value.IsBytes}}{{.value}}.Take({{.count}}).ToArray(){{else}}string.Concat({{.value}}.Take({{.count}})){{end}}"
  last: "{{if .value.IsBytes}}{{.value}}.TakeLast({{.count}}).ToArray(){{else}}string.Concat({{.value}}.TakeLast({{.count}})){{end}}"
  skip: "{{if .value.IsBytes}}{{.value}}.Skip({{.count}}).ToArray(){{else}}string.Concat({{.value}}.Skip({{.count}})){{end}}"
  length: "{{.data}}.Length.ToString()"
  pad_left: "{{.text}}.PadLeft({{.width}}, {{.char}}[0])"
  pad_right: "{{.text}}.PadRight({{.width}}, {{.char}}[0])"

  json_string: JsonString({{.text}})
  json_escape: JsonEscape({{.text}})
  json_member: JsonMember({{.name}}, {{.value}})
  json_raw: JsonRaw({{.json}}{{.path.More}})
  spread_path: "{{.path}}.Split('.')"
  json_field: JsonField({{.json}}{{.path.More}})
  json_scalar: JsonScalar({{.json}}{{.path.More}})
  json_pairs: JsonPairs({{.json}}{{.path.More}})
  json_items: JsonMembers(JsonRaw({{.json}}{{.path.More}})).ConvertAll(pair => pair.Value)
  json_simple_pairs: "JsonSimplePairs({{.json}}{{.path.More}})"
  json_set: JsonSet({{.json}}, {{.raw}}{{.path.More}})
  flat_members: FlatMembers({{.json}}, {{.opening}}, {{.closing}})
  minify_json: MinifyJson({{.json}})
  sort_json: SortJson({{.json}})
  join_json: JoinJson({{.json}}, {{.between}}, {{.separator}})

  xml_field: XmlField({{.xml}}{{.path.More}})
  xml_set: XmlSet({{.xml}}, {{.value}}{{.path.More}})
  xml_add: XmlAdd({{.xml}}, {{.markup}}{{.path.More}})

  add_seconds: "{{.time}}.AddSeconds({{.count}})"
  add_milliseconds: "{{.time}}.AddMilliseconds({{.count}})"
  format_time: "{{.time}}.UtcDateTime.ToString({{.layout}}, CultureInfo.InvariantCulture)"
  unix: "{{.time}}.ToUnixTimeSeconds().ToString()"
  unix_ms: "{{.time}}.ToUnixTimeMilliseconds().ToString()"
  http_date: '{{.time}}.UtcDateTime.ToString("r")'
  from_unix: DateTimeOffset.FromUnixTimeSeconds(long.Parse({{.text}}))
  from_unix_ms: DateTimeOffset.FromUnixTimeMilliseconds(long.Parse({{.text}}))
  from_iso8601: DateTimeOffset.Parse({{.text}}, CultureInfo.InvariantCulture)
  from_http_date: DateTimeOffset.Parse({{.text}}.Replace("UTC", "GMT"), CultureInfo.InvariantCulture)
  has_passed: "{{.time}} < {{.now}}"
  is_stale: ({{.now}} - {{.time}}).Duration() > Tolerance

  uuid: Guid.NewGuid().ToString()
  random_text: RandomText({{.alphabet}}, {{.length}})
  random_bytes: RandomBytes({{.count}})
  random_int: new Random().Next({{.least}}, {{.most}} + 1).ToString()
  current_time: DateTimeOffset.UtcNow
  require_env: RequireEnv("{{.name}}")
  optional_env: Environment.GetEnvironmentVariable("{{.name}}") ?? ""

  hex: Hex({{.data}})
  base64: Convert.ToBase64String({{.data}})
  base64url: Base64Url({{.data}})
  from_hex: FromHex({{.text}})
  from_base64: Convert.FromBase64String({{.text}})
  from_base64url: FromBase64Url({{.text}})
  hash: Hash({{upper .hash}}.Create(), {{.data}})
  hmac: Hash(new HMAC{{upper .hash}}({{.key}}), {{.data}})
  crc32: Crc32({{.data}}).ToString()
  rsa_sign: SignRsa({{.key}}, {{.data}}, HashAlgorithmName.{{upper .hash}}, RSASignaturePadding.Pkcs1)
  rsa_verify: VerifyRsa({{.key}}, {{.data}}, {{.signature}}, HashAlgorithmName.{{upper .hash}}, RSASignaturePadding.Pkcs1)
  pss_sign: SignRsa({{.key}}, {{.data}}, HashAlgorithmName.{{spell "RSA-PSS signature with" (print .hash " and a salt of " .salt)}}, RSASignaturePadding.Pss)
  pss_verify: VerifyRsa({{.key}}, {{.data}}, {{.signature}}, HashAlgorithmName.{{spell "RSA-PSS signature with" (print .hash " and a salt of " .salt)}}, RSASignaturePadding.Pss)
  ecdsa_sign: SignEcdsa({{.key}}, {{.data}}, HashAlgorithmName.{{upper .hash}}, DSASignatureFormat.Rfc3279DerSequence)
  ecdsa_verify: VerifyEcdsa({{.key}}, {{.data}}, {{.signature}}, HashAlgorithmName.{{upper .hash}}, DSASignatureFormat.Rfc3279DerSequence)
  ecdsa_rs_sign: SignEcdsa({{.key}}, {{.data}}, HashAlgorithmName.{{upper .hash}}, DSASignatureFormat.IeeeP1363FixedFieldConcatenation)
  ecdsa_rs_verify: VerifyEcdsa({{.key}}, {{.data}}, {{.signature}}, HashAlgorithmName.{{upper .hash}}, DSASignatureFormat.IeeeP1363FixedFieldConcatenation)
  cert_attribute: SubjectAttribute({{.key}}, "{{spell "attribute" .attribute}}")
  cert_serial: TrimPrefix(LoadCertificate({{.key}}).SerialNumber, "00").ToLowerInvariant()
  public_der: PublicKeyDer({{.key}})

  zero_bytes: "new byte[{{.count}}]"
  zero_pad: ZeroPad({{.data}}, {{.size}})
  cbc_encrypt: EncryptCbc({{spell "cipher" .cipher}}.Create(), PaddingMode.{{if eq .padding "pkcs7"}}PKCS7{{else}}None{{end}}, {{.key}}, {{.iv}}, {{.data}})
  cbc_decrypt: DecryptCbc({{.key}}, {{.iv}}, {{.data}})
  gcm_encrypt: EncryptGcm({{.key}}, {{.iv}}, {{.data}}, {{.extra}})
  gcm_decrypt: DecryptGcm({{.key}}, {{.iv}}, {{.data}}, {{.extra}})
  without_tag: "{{.sealed}}.SkipLast(16).ToArray()"
  oaep_encrypt: EncryptRsa({{.key}}, {{.data}}, RSAEncryptionPadding.Oaep{{upper .hash}})
  oaep_decrypt: DecryptRsa({{.key}}, {{.data}}, RSAEncryptionPadding.Oaep{{upper .hash}})

  required_header: RequiredHeader({{.headers}}, {{.name}})
  match: MatchForm({{.text}}, {{.pattern}}, {{.what}})
  group: "{{.groups}}[{{.index}}].Value"
  field_values: FieldValues({{.text}}, {{.mark}}, {{.start}})
  field_value: FieldValues({{.text}}, {{.mark}}, {{.start}})[0]
  quoted_value: QuotedValue({{.text}}, {{.name}})
  same: SafeEquals({{.left}}, {{.right}})
  any_same: "{{.list}}.Any(candidate => SafeEquals(candidate, {{.text}}))"
