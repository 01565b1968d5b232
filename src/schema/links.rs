//! Addresses in buildingSMART's documentation.

use super::{Release, Schema, TypeName};

const ROOT: &str = "https://standards.buildingsmart.org/IFC/RELEASE";

impl Schema {
    /// The official page of an entity. IFC4X1 and IFC4X2 are withdrawn, so they borrow a neighbour's page.
    pub fn page(&self, name: TypeName) -> Option<String> {
        let entity = self.entity(name)?;
        if self.own.is_some() {
            return if self.has_usual_meaning(name) { self.release.schema().page(name) } else { None };
        }
        let lower = name.as_str().to_lowercase();
        match self.release {
            Release::Ifc2x3 => Some(format!("{ROOT}/IFC2x3/TC1/HTML/{}/lexical/{lower}.htm", entity.group?)),
            Release::Ifc4 => Some(format!("{ROOT}/IFC4/ADD2_TC1/HTML/schema/{}/lexical/{lower}.htm", entity.group?)),
            Release::Ifc4x3 => Some(format!("{ROOT}/IFC4_3/HTML/lexical/{name}.htm")),
            Release::Ifc4x1 | Release::Ifc4x2 => {
                Release::Ifc4.schema().page(name).or_else(|| Release::Ifc4x3.schema().page(name))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::schema::{Release, names::*};

    #[test]
    fn each_release_has_its_own_address() {
        let page = |release: Release, name| release.schema().page(name).unwrap().replace(super::ROOT, "");
        assert_eq!(page(Release::Ifc2x3, IfcWall), "/IFC2x3/TC1/HTML/ifcsharedbldgelements/lexical/ifcwall.htm");
        assert_eq!(
            page(Release::Ifc4, IfcWall),
            "/IFC4/ADD2_TC1/HTML/schema/ifcsharedbldgelements/lexical/ifcwall.htm"
        );
        assert_eq!(page(Release::Ifc4x2, IfcBridge), "/IFC4_3/HTML/lexical/IfcBridge.htm");
    }
}
