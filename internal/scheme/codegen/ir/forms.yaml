# What a language spells. Each form lists its parameters and its result; see Form for the other keys.
# One that has the name of a scheme's function does what docs/scheme-language.md says of that function.
# A result of "same" has the kind of the first argument, and one of "body" is held as a body is.

# Statements. An empty spelling of a line that closes a block writes nothing.
variable: {takes: [name fixed], gives: any}
let: {takes: [name fixed, value any, type fixed]}
let_mutable: {optional: true} # these three take what let takes, and default to it
let_checked: {optional: true}
set: {optional: true}
declare: {takes: [name fixed, type fixed]}
if: {takes: [condition bool]}
unless: {takes: [condition bool], optional: true}
else_if: {takes: [condition bool]}
else: {}
end_if: {}
each: {takes: [name fixed, list any, type fixed]}
end_each: {}
fail: {takes: [message text]}
return_request: {takes: [url text, headers headers, body body]}
return_body: {takes: [body text]}

# Truth
"true": {gives: bool}
"false": {gives: bool}
and: {takes: [left bool, right bool], gives: bool}
or: {takes: [left bool, right bool], gives: bool}
not: {takes: [value bool], gives: bool}
present: {takes: [value any], gives: bool}
conditional: {takes: [condition bool, then any, otherwise any], gives: any, optional: true}
either: {takes: [first text, second text], gives: text, optional: true}
failure: {takes: [message text], gives: text, fails: true} # fail, as an expression

# Text and bytes
utf8: {takes: [text text], gives: bytes}
from_utf8: {takes: [data bytes], gives: text, fails: true} # it must refuse what is not UTF-8
bytes_literal: {takes: [hex text], gives: bytes, optional: true, about: text with bytes that a string cannot hold}
concat: {takes: [pieces text...], gives: text}
concat_bytes: {takes: [pieces bytes...], gives: bytes, optional: true}
list: {takes: [items text...], gives: list}
growing_list: {takes: [items text...], gives: list}
append: {takes: [list list, items text...]}
join: {takes: [list list, separator text], gives: text}
join_all: {takes: [separator text, items text...], gives: text, optional: true}
split_list: {takes: [text text, separator text], gives: list, noun: names} # without the empty pieces
is_empty_list: {takes: [list list], gives: bool}

# What a function is given
credential: {takes: [name fixed], gives: text}
optional_credential: {takes: [name fixed], gives: text, optional: true}
request_method: {gives: text, noun: method, ascii: true}
request_body: {gives: body}
given_body: {gives: body} # the parameter of the function that opens one
request_headers: {gives: headers} # a copy, whose names match in any case
request_url: {gives: url, fails: true} # changed as far as the usual client would change it
received_url: {gives: url, fails: true} # unchanged
now: {gives: time}
nonce: {gives: text, ascii: true}

# URLs
url_protocol: {takes: [url url], gives: text, ascii: true}
url_host: {takes: [url url], gives: text, noun: host, ascii: true}
url_path: {takes: [url url], gives: text, noun: path, ascii: true}
url_query: {takes: [url url], gives: text, noun: query, ascii: true}
url_target: {takes: [url url], gives: text, noun: target, ascii: true}
url_text: {takes: [url url], gives: text, ascii: true}
with_query: {takes: [url url, query text], gives: text, ascii: true}
url_encode: {takes: [data bytes], gives: text, ascii: true}
url_decode: {takes: [text text], gives: text, fails: true, noun: decoded}
form_encode: {takes: [text text], gives: text, ascii: true}
drop_segments: {takes: [path text, count fixed], gives: text, cuts: true}
clean_path: {takes: [path text], gives: text, cuts: true}

# Queries and forms, as they are written
has_param: {takes: [query text, names text...], gives: bool}
add_param: {takes: [query text, name text, value text], gives: text}
param: {takes: [query text, name text], gives: text, noun: parameter, fails: true}
without_params: {takes: [query text, names text...], gives: text, cuts: true}
without_empty_params: {takes: [query text], gives: text, cuts: true}
sort_params: {takes: [query text], gives: text, cuts: true}
sort_params_fully: {takes: [query text], gives: text, cuts: true, about: sorting parameters by value}
normalize_params: {takes: [query text], gives: text, ascii: true, fails: true, noun: normal query}

# Lists of names and values, decoded
form_pairs: {takes: [form text], gives: pairs, fails: true, noun: fields}
pair_named: {takes: [pairs pairs, name text], gives: text, fails: true, noun: field} # it must refuse a name that is there twice
pair_name: {takes: [pair pair], gives: text, about: for_each over the members of a body}
pair_value: {takes: [pair pair], gives: text, about: for_each over the members of a body}
pairs_without: {takes: [pairs pairs, names text...], gives: pairs}
pairs_without_values: {takes: [pairs pairs, values text...], gives: pairs}
pairs_only: {takes: [pairs pairs, patterns text...], gives: pairs, about: the function only_params}
pairs_filled: {takes: [pairs pairs], gives: pairs}
pairs_sorted: {takes: [pairs pairs], gives: pairs}
pairs_sorted_any_case: {takes: [pairs pairs], gives: pairs, about: sorting names in any case}
pairs_upper: {takes: [pairs pairs], gives: pairs, about: the function upper_names}
pairs_lower: {takes: [pairs pairs], gives: pairs, about: the function lower_names}
pairs_names: {takes: [pairs pairs], gives: list, noun: names, about: listing the names of a body}
pairs_values: {takes: [pairs pairs], gives: list, noun: values, about: listing the values of a body}
pairs_join: {takes: [pairs pairs, between text, separator text], gives: text}
pairs_url_encoded: {takes: [pairs pairs], gives: text, ascii: true}
pairs_form_encoded: {takes: [pairs pairs], gives: text, ascii: true}
pairs_text: {takes: [pairs pairs], gives: text, about: a list of members that is used as text} # only %&=+ are escaped

# Headers
get_header: {takes: [headers headers, name text], gives: text, noun: header}
has_header: {takes: [headers headers, name text], gives: bool}
set_header: {takes: [headers headers, name text, value text]}
default_header: {takes: [headers headers, name text, value text], optional: true}
remove_header: {takes: [headers headers, name text]}
with_header: {takes: [headers headers, name text, value text], gives: headers, noun: all headers} # a copy that has it, if it was missing
header_names: {takes: [headers headers, patterns text], gives: text, ascii: true}
header_lines: {takes: [headers headers, patterns text], gives: text, noun: header lines}

# Editing text. The plain upper and lower are given only ASCII.
is: {takes: [text text, other text], gives: bool}
is_any: {takes: [text text, others text...], gives: bool, optional: true}
starts_with: {takes: [text text, other text], gives: bool}
starts_with_any: {takes: [text text, others text...], gives: bool, optional: true}
ends_with: {takes: [text text, other text], gives: bool}
contains: {takes: [text text, other text], gives: bool}
is_ascii: {takes: [text text], gives: bool}
matches: {takes: [text text, pattern text], gives: bool}
upper: {takes: [text text], gives: text, noun: upper case, ascii: true}
lower: {takes: [text text], gives: text, noun: lower case, ascii: true}
upper_ascii: {takes: [text text], gives: text}
lower_ascii: {takes: [text text], gives: text}
trim: {takes: [text text], gives: text, cuts: true}
trim_prefix: {takes: [text text, prefix text], gives: text, cuts: true}
trim_suffix: {takes: [text text, suffix text], gives: text, cuts: true}
trim_end: {takes: [text text, char text], gives: text, cuts: true} # one character
remove_whitespace: {takes: [text text], gives: text, cuts: true}
squeeze_spaces: {takes: [text text], gives: text, cuts: true}
replace: {takes: [text text, old text, new text], gives: text, cuts: true} # old is not empty
before: {takes: [text text, mark text], gives: text, cuts: true}
after: {takes: [text text, mark text], gives: text, cuts: true}
split: {takes: [text text, mark text, index fixed], gives: text, cuts: true}
first: {takes: [value any, count fixed], gives: same, cuts: true} # these are given bytes, or ASCII; count is not 0
last: {takes: [value any, count fixed], gives: same, cuts: true}
skip: {takes: [value any, count fixed], gives: same, cuts: true}
length: {takes: [data bytes], gives: text, ascii: true}
pad_left: {takes: [text text, width fixed, char text], gives: text, cuts: true} # of ASCII, with one character
pad_right: {takes: [text text, width fixed, char text], gives: text, cuts: true}

# JSON. A raw value is text as it is written, and a path is names and indexes.
json_string: {takes: [text text], gives: text}
json_escape: {takes: [text text], gives: text}
json_member: {takes: [name text, value text], gives: text, optional: true} # "name":"value"
spread_path: {takes: [path text], gives: any} # the names of a path with dots in it, as the last arguments
json_raw: {takes: [json text, path text...], gives: text, fails: true, noun: member, about: reading JSON as it is written}
json_field: {takes: [json text, path text...], gives: text, noun: member, fails: true}
json_scalar: {takes: [json text, path text...], gives: text, fails: true} # empty for an object or a list
json_pairs: {takes: [json text, path text...], gives: pairs, fails: true, noun: members}
json_simple_pairs: {takes: [json text, path text...], gives: pairs, fails: true, noun: members} # no object or list
json_items: {takes: [json text, path text...], gives: list, fails: true, noun: items, about: a batch of messages}
json_set: {takes: [json text, raw text, path text...], gives: text, fails: true, noun: new body}
flat_members: {takes: [json text, opening text, closing text], gives: pairs, fails: true, noun: members}
minify_json: {takes: [json text], gives: text, fails: true, noun: minified}
sort_json: {takes: [json text], gives: text, fails: true, noun: sorted}
join_json: {takes: [json text, between text, separator text], gives: text, fails: true, noun: joined}
# A language with a map that keeps its order may build an object itself, given all five.
object: {takes: [members any...], gives: object, optional: true}
object_member: {takes: [name text, value text], gives: any, optional: true}
object_spread: {takes: [object object], gives: any, optional: true}
object_number: {takes: [digits text], gives: any, optional: true}
object_json: {takes: [object object], gives: text, optional: true}

# XML. A path is local names from the root element down, and may end in "@attribute".
xml_field: {takes: [xml text, path text...], gives: text, fails: true, about: reading an XML body}
xml_set: {takes: [xml text, value text, path text...], gives: text, fails: true, noun: new body, about: writing into an XML body}
xml_add: {takes: [xml text, markup text, path text...], gives: text, fails: true, noun: new body, about: writing into an XML body}

# Time
add_seconds: {takes: [time time, count fixed], gives: time}
add_milliseconds: {takes: [time time, count fixed], gives: time}
format_time: {takes: [time time, layout text], gives: text, ascii: true}
unix: {takes: [time time], gives: text, ascii: true}
unix_ms: {takes: [time time], gives: text, ascii: true}
iso8601_ms: {takes: [time time], gives: text, ascii: true, optional: true}
http_date: {takes: [time time], gives: text, ascii: true, optional: true}
time %L: {takes: [time time], gives: text, optional: true} # these are for what time_layout lacks
time %a: {takes: [time time], gives: text, optional: true}
time %b: {takes: [time time], gives: text, optional: true}
time %f: {takes: [time time], gives: text, optional: true}
from_unix: {takes: [text text], gives: time, noun: time, fails: true}
from_unix_ms: {takes: [text text], gives: time, noun: time, fails: true}
from_iso8601: {takes: [text text], gives: time, fails: true} # with Z or an offset, and any fraction
from_http_date: {takes: [text text], gives: time, fails: true}
has_passed: {takes: [time time, now time], gives: bool}
is_stale: {takes: [time time, now time], gives: bool}

# Chance, and the example's own values
uuid: {gives: text, ascii: true}
random_text: {takes: [alphabet text, length fixed], gives: text, ascii: true}
random_bytes: {takes: [count fixed], gives: bytes, binary: true, about: encryption as a JWE}
random_int: {takes: [least fixed, most fixed, count fixed], gives: text, ascii: true}
current_time: {gives: time}
header_line: {takes: [line text], gives: text, optional: true} # if the example has its headers as lines
require_env: {takes: [name fixed], gives: text}
optional_env: {takes: [name fixed], gives: text}

# Encodings, hashes and keys. A hash is md5, sha1, sha256, sha384 or sha512, and a key is PEM.
hex: {takes: [data bytes], gives: text, ascii: true}
base64: {takes: [data bytes], gives: text, ascii: true}
base64url: {takes: [data bytes], gives: text, ascii: true}
from_hex: {takes: [text text], gives: bytes, fails: true, noun: decoded}
from_base64: {takes: [text text], gives: bytes, fails: true, noun: decoded}
from_base64url: {takes: [text text], gives: bytes, fails: true, noun: decoded} # either alphabet, padded or not
hash: {takes: [hash fixed, data bytes], gives: bytes, noun: digest, binary: true}
hmac: {takes: [hash fixed, key bytes, data bytes], gives: bytes, noun: mac, binary: true}
crc32: {takes: [data bytes], gives: text, ascii: true} # in decimal
rsa_sign: {takes: [hash fixed, key text, data bytes], gives: bytes, binary: true, fails: true, noun: raw signature, about: an RSA signature}
rsa_verify: {takes: [hash fixed, key text, data bytes, signature bytes], gives: bool, fails: true, noun: valid, about: an RSA signature}
pss_sign: {takes: [hash fixed, salt fixed, key text, data bytes], gives: bytes, binary: true, fails: true, noun: raw signature, about: an RSA-PSS signature}
pss_verify: {takes: [hash fixed, salt fixed, key text, data bytes, signature bytes], gives: bool, fails: true, noun: valid, about: an RSA-PSS signature}
ecdsa_sign: {takes: [hash fixed, key text, data bytes], gives: bytes, binary: true, fails: true, noun: raw signature, about: an ECDSA signature}
ecdsa_verify: {takes: [hash fixed, key text, data bytes, signature bytes], gives: bool, fails: true, noun: valid, about: an ECDSA signature}
ecdsa_rs_sign: {takes: [hash fixed, key text, data bytes], gives: bytes, binary: true, fails: true, noun: raw signature, about: an ECDSA signature as r and s}
ecdsa_rs_verify: {takes: [hash fixed, key text, data bytes, signature bytes], gives: bool, fails: true, noun: valid, about: an ECDSA signature as r and s}
ed25519_sign: {takes: [key text, data bytes], gives: bytes, binary: true, fails: true, noun: raw signature, about: an Ed25519 signature}
ed25519_verify: {takes: [key text, data bytes, signature bytes], gives: bool, fails: true, noun: valid, about: an Ed25519 signature}
cert_attribute: {takes: [key text, attribute fixed], gives: text, fails: true, noun: attribute, about: the function cert_subject} # CN or serialNumber
cert_serial: {takes: [key text], gives: text, ascii: true, fails: true, noun: serial} # in hex, as whole bytes
public_der: {takes: [key text], gives: bytes, binary: true, fails: true, noun: public key info}

# Ciphers. A cipher is aes or des3, and a padding is pkcs7 or none. What GCM seals has its 16-byte tag at the end.
zero_bytes: {takes: [count fixed], gives: bytes, binary: true, noun: iv}
zero_pad: {takes: [data bytes, size fixed], gives: bytes, binary: true}
cbc_encrypt: {takes: [cipher fixed, padding fixed, key bytes, iv bytes, data bytes], gives: bytes, binary: true, fails: true, noun: encrypted, about: CBC encryption}
cbc_decrypt: {takes: [key bytes, iv bytes, data bytes], gives: bytes, fails: true, noun: decrypted, about: CBC decryption} # AES with pkcs7
gcm_encrypt: {takes: [key bytes, iv bytes, data bytes, extra bytes], gives: bytes, binary: true, fails: true, noun: sealed, about: encryption with AES-GCM}
gcm_decrypt: {takes: [key bytes, iv bytes, data bytes, extra bytes], gives: bytes, fails: true, noun: decrypted, about: encryption with AES-GCM}
without_tag: {takes: [sealed bytes], gives: bytes, binary: true, about: encryption with AES-GCM}
oaep_encrypt: {takes: [hash fixed, key text, data bytes], gives: bytes, binary: true, fails: true, noun: wrapped key, about: encryption with RSA-OAEP}
oaep_decrypt: {takes: [hash fixed, key text, data bytes], gives: bytes, binary: true, fails: true, noun: content key, about: encryption with RSA-OAEP}

# Verifying. Each of these that reads must fail if there is nothing to read; "what" is for the message.
required_header: {takes: [headers headers, name text], gives: text, noun: header, fails: true}
match: {takes: [text text, pattern text, what text], gives: groups, fails: true, noun: groups} # the whole text must fit
group: {takes: [groups groups, index fixed], gives: text}
field_values: {takes: [text text, mark text, start text], gives: list, fails: true, noun: candidates} # what follows start
field_value: {takes: [text text, mark text, start text], gives: text, noun: field, fails: true}
quoted_value: {takes: [text text, name text], gives: text} # of name="value"; empty if there is none
same: {takes: [left text, right text], gives: bool} # in constant time
any_same: {takes: [list list, text text], gives: bool}
