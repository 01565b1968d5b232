(comment) @comment @spell

(id) @label

(reference) @variable

(record
  entity: (keyword) @type)

(typed_value
  type: (keyword) @type.builtin)

(header_entity
  name: (keyword) @function.builtin)

(string) @string

(enumeration) @constant

((enumeration) @boolean
  (#any-of? @boolean ".T." ".F." ".U."))

[
  (integer)
  (binary)
] @number

(real) @number.float

[
  (unset)
  (derived)
] @constant.builtin

[
  "ISO-10303-21"
  "END-ISO-10303-21"
  "HEADER"
  "DATA"
  "ENDSEC"
] @keyword

"=" @operator

[
  "("
  ")"
] @punctuation.bracket

[
  ","
  ";"
] @punctuation.delimiter
