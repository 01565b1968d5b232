//! Addresses in buildingSMART's documentation.

use super::{SCHEMAS, Schema, TypeName};

const ROOT: &str = "https://standards.buildingsmart.org/IFC/RELEASE";

impl Schema {
    /// The official page of an entity. IFC4X1 and IFC4X2 are withdrawn, so they borrow a neighbour's page.
    pub fn page(&self, name: TypeName) -> Option<String> {
        let entity = self.entity(name)?;
        let lower = name.as_str().to_lowercase();
        match self.name {
            "IFC2X3" => Some(format!("{ROOT}/IFC2x3/TC1/HTML/{}/lexical/{lower}.htm", entity.group?)),
            "IFC4" => Some(format!("{ROOT}/IFC4/ADD2_TC1/HTML/schema/{}/lexical/{lower}.htm", entity.group?)),
            "IFC4X3_ADD2" => Some(format!("{ROOT}/IFC4_3/HTML/lexical/{name}.htm")),
            _ => SCHEMAS[1].page(name).or_else(|| SCHEMAS[4].page(name)),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::schema::{SCHEMAS, names::*};

    #[test]
    fn each_release_has_its_own_address() {
        let page = |index: usize, name| SCHEMAS[index].page(name).unwrap().replace(super::ROOT, "");
        assert_eq!(page(0, IfcWall), "/IFC2x3/TC1/HTML/ifcsharedbldgelements/lexical/ifcwall.htm");
        assert_eq!(page(1, IfcWall), "/IFC4/ADD2_TC1/HTML/schema/ifcsharedbldgelements/lexical/ifcwall.htm");
        assert_eq!(page(3, IfcBridge), "/IFC4_3/HTML/lexical/IfcBridge.htm");
    }
}
