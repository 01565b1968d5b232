; As queries/highlights.scm, with the names that Helix's themes know.

(comment) @comment.block

(id) @label

(reference) @variable

(record
  entity: (keyword) @type)

(typed_value
  type: (keyword) @type.builtin)

(header_entity
  name: (keyword) @function.builtin)

(string) @string

(enumeration) @type.enum.variant

[
  (integer)
  (binary)
] @constant.numeric.integer

(real) @constant.numeric.float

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
