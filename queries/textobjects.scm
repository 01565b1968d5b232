; A record is a "function" and a value a "parameter", so the usual key maps apply.
[
  (instance)
  (header_entity)
] @function.outer

(arguments) @function.inner

(arguments
  (_) @parameter.inner)

(arguments
  (_) @parameter.outer
  .
  ","? @parameter.outer)

(list) @block.outer

(typed_value
  value: (_) @call.inner) @call.outer

(comment) @comment.outer
