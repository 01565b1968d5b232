(source_file) @local.scope

(id) @local.definition

(reference) @local.reference
