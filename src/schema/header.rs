//! The header entities of ISO 10303-21, which are the same for every IFC release.

pub struct HeaderEntity {
    pub keyword: &'static str,
    pub fields: &'static [Field],
}

pub struct Field {
    pub name: &'static str,
    /// How many lists the strings are inside.
    pub depth: usize,
    pub optional: bool,
}

const fn field(name: &'static str, depth: usize) -> Field {
    Field { name, depth, optional: false }
}

const fn optional(name: &'static str, depth: usize) -> Field {
    Field { name, depth, optional: true }
}

/// Every header starts with this many of [`HEADER_ENTITIES`], in their order.
pub const REQUIRED_HEADER_ENTITIES: usize = 3;

pub static HEADER_ENTITIES: [HeaderEntity; 7] = [
    HeaderEntity { keyword: "FILE_DESCRIPTION", fields: &[field("description", 1), field("implementation_level", 0)] },
    HeaderEntity {
        keyword: "FILE_NAME",
        fields: &[
            field("name", 0),
            field("time_stamp", 0),
            field("author", 1),
            field("organization", 1),
            field("preprocessor_version", 0),
            field("originating_system", 0),
            field("authorization", 0),
        ],
    },
    HeaderEntity { keyword: "FILE_SCHEMA", fields: &[field("schema_identifiers", 1)] },
    HeaderEntity {
        keyword: "FILE_POPULATION",
        fields: &[field("governing_schema", 0), field("determination_method", 0), optional("governed_sections", 1)],
    },
    HeaderEntity { keyword: "SECTION_LANGUAGE", fields: &[optional("section", 0), field("default_language", 0)] },
    HeaderEntity { keyword: "SECTION_CONTEXT", fields: &[optional("section", 0), field("context_identifiers", 1)] },
    HeaderEntity { keyword: "SCHEMA_POPULATION", fields: &[field("external_file_identifications", 2)] },
];

impl HeaderEntity {
    pub fn named(keyword: &str) -> Option<&'static HeaderEntity> {
        HEADER_ENTITIES.iter().find(|entity| entity.keyword.eq_ignore_ascii_case(keyword))
    }
}

impl Field {
    pub fn type_name(&self) -> String {
        "LIST OF ".repeat(self.depth) + "STRING"
    }
}
