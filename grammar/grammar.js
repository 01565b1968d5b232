/**
 * @file The exchange structure of ISO 10303-21, as IFC files use it.
 * @license MIT OR Apache-2.0
 *
 * A file is a flat run of statements, with the section keywords among them. So any run of whole statements
 * parses on its own, and a missing ENDSEC spoils nothing.
 */

const separated = (rule) => optional(seq(rule, repeat(seq(",", rule))));

export default grammar({
  name: "ifc",

  extras: ($) => [/[\s\uFEFF]/, $.comment],

  word: ($) => $.keyword,

  rules: {
    source_file: ($) => repeat(choice($.instance, $.header_entity, $.section_marker)),

    section_marker: ($) =>
      seq(choice("ISO-10303-21", "END-ISO-10303-21", "HEADER", "ENDSEC", seq("DATA", optional($.arguments))), ";"),

    header_entity: ($) => seq(field("name", $.keyword), field("arguments", $.arguments), ";"),

    instance: ($) => seq(field("id", $.id), "=", field("body", choice($.record, $.complex_record)), ";"),

    record: ($) => seq(field("entity", $.keyword), field("arguments", $.arguments)),

    complex_record: ($) => seq("(", repeat1($.record), ")"),

    arguments: ($) => seq("(", separated($._value), ")"),

    _value: ($) =>
      choice(
        alias($.id, $.reference),
        $.string,
        $.integer,
        $.real,
        $.enumeration,
        $.binary,
        $.unset,
        $.derived,
        $.list,
        $.typed_value,
      ),

    list: ($) => seq("(", separated($._value), ")"),

    typed_value: ($) => seq(field("type", $.keyword), "(", field("value", $._value), ")"),

    id: () => /#[0-9]+/,

    keyword: () => /!?[A-Za-z_][A-Za-z0-9_]*/,

    string: () => {
      // A line break is allowed, but not before `#`: an unclosed string must not swallow the records below it.
      const lineBreak = /[\r\n]+[^#'\\\r\n]/;
      // It may also stand anywhere within an escape.
      const wrapped = (...parts) => seq(...parts.flatMap((part) => [/[\r\n]*/, part]));
      const plain = choice(/[^'\\\r\n]/, lineBreak, wrapped("'", "'"));
      const directive = choice(
        wrapped("\\", "\\"),
        // `\S\` takes the next character as it is, even an apostrophe.
        wrapped("\\", "S", "\\", /[^\r\n]/),
        wrapped("\\", /[XNF]/, "\\"),
        wrapped("\\", "X", /[024]/, "\\"),
        wrapped("\\", "P", /[A-Z]/, "\\"),
      );
      const strayBackslash = /\\[^'\\\r\n]/;
      return token(seq("'", repeat(choice(plain, directive, strayBackslash)), optional("\\"), /[\r\n]*/, "'"));
    },

    integer: () => /[+-]?[0-9]+/,

    real: () => /[+-]?[0-9]+\.[0-9]*([Ee][+-]?[0-9]+)?/,

    enumeration: () => /\.[A-Za-z_][A-Za-z0-9_]*\./,

    binary: () => /"[0-3][0-9A-Fa-f]*"/,

    unset: () => "$",

    derived: () => "*",

    comment: () => token(seq("/*", /[^*]*\*+([^/*][^*]*\*+)*/, "/")),
  },
});
