[
  (instance)
  (header_entity)
  (list)
  (comment)
] @fold
