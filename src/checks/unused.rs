//! The code for records that nothing uses, which two families report.

use super::{Code, Severity};

pub static UNUSED_RESOURCE: Code = Code {
    name: "unused-resource",
    title: "Something that nothing uses",
    severity: Severity::Hint,
    finds: "A document or library that is attached to nothing, neither itself nor through its references or related \
            documents, and a property, set, material or shape that nothing uses. What only such a record uses gets no \
            hint of its own. Classifications are meant to be partly unused, and get none either.",
    why: "Most programs show these only on the objects that they belong to. A link has been forgotten, or the record \
          is left over.",
    fixes: "",
    bad: "#1=IFCLIBRARYINFORMATION('Doors',$,$,$,$,$);",
    good: "#1=IFCLIBRARYINFORMATION('Doors',$,$,$,$,$);\n#2=IFCPROJECT('0FZwrRsSj6dw5bS8PtA9KE',$,'House',$,$,$,$,$,$);\n\
           #3=IFCRELASSOCIATESLIBRARY('2mW4hQ1kX5Pv9tYcB7nRuS',$,$,$,(#2),#1);",
};
