//! Completion.

mod codes;
mod records;
mod references;
mod required;
mod standard;
mod values;

use super::Document;
use super::cursor::{Cursor, Site};
use super::templates::Template;
use crate::checks::Registry;
use crate::syntax::Kind;
use crate::text::{Edit, Span};

const MAX_ITEMS: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ItemKind {
    Id,
    Entity,
    Reference,
    Enumeration,
    Value,
    File,
}

pub struct Item {
    pub label: String,
    /// Shown beside the label.
    pub detail: String,
    /// What it means.
    pub explanation: Option<String>,
    pub kind: ItemKind,
    pub insert: Template,
    /// What the editor matches the typed text against.
    pub filter: String,
    /// New records that the item needs, elsewhere in the file.
    pub additions: Vec<Edit>,
}

impl Item {
    fn new(kind: ItemKind, label: impl Into<String>, detail: impl Into<String>) -> Item {
        let label = label.into();
        let (insert, filter) = (Template::default().text(&label), label.clone());
        Item { kind, detail: detail.into(), explanation: None, insert, filter, label, additions: Vec::new() }
    }
}

/// The items come best first.
pub struct Completions {
    /// What an item replaces. It lies on the cursor's line and holds the cursor.
    pub span: Span,
    pub items: Vec<Item>,
    /// More typing can bring up items that are not in the list.
    pub is_incomplete: bool,
}

struct Request<'a> {
    document: &'a Document,
    cursor: Cursor<'a>,
    span: Span,
    /// The part of `span` before the cursor.
    typed: String,
}

pub fn completions(document: &Document, offset: usize, registry: &Registry) -> Completions {
    let line = document.text.line(document.text.line_of(offset));
    let (cursor, word) = reference_by_name(document, line, offset).unwrap_or_else(|| {
        let cursor = Cursor::at(document, offset);
        let word = cursor.word.map_or(Span::empty(offset), |(token, _)| match token.kind {
            Kind::UnclosedString => Span::new(token.start, offset),
            _ => token.span(),
        });
        (cursor, word)
    });
    let span = Span::new(word.start.max(line.start).min(offset), word.end.min(line.end).max(offset));
    let request = Request { document, cursor, span, typed: document.model.text(Span::new(span.start, offset)) };
    if span != word {
        return Completions { span, items: Vec::new(), is_incomplete: false };
    }
    let mut completions = standard::names(&request).unwrap_or_else(|| by_site(&request));
    codes::add(&request, &registry.libraries, &mut completions);
    if !registry.specifications().is_empty() {
        required::promote(&request, registry.specifications(), &mut completions);
    }
    completions
}

/// A reference that is being typed as a number, Tag or GlobalId. `#OM-0.1` is one word here, and several tokens.
fn reference_by_name(document: &Document, line: Span, offset: usize) -> Option<(Cursor<'_>, Span)> {
    const MAX_LENGTH: usize = 256;
    let ends_word = |at: &usize| {
        document.model.byte(*at).is_none_or(|byte| byte.is_ascii_whitespace() || b"#,();='*".contains(&byte))
    };
    let start = (line.start..offset).rev().take(MAX_LENGTH).find(ends_word)?;
    if document.model.byte(start) != Some(b'#') {
        return None;
    }
    let mut end = (offset..=line.end).take(MAX_LENGTH).find(ends_word)?;
    if end > offset && document.model.byte(end) == Some(b'*') {
        // The slash is a comment's.
        end -= 1;
    }
    let cursor = Cursor::at(document, start + 1);
    let starts_here = cursor.word.is_some_and(|(token, _)| token.start == start);
    if starts_here && cursor.slot().is_some() { Some((cursor, Span::new(start, end))) } else { None }
}

fn by_site(request: &Request) -> Completions {
    let mut items = match request.cursor.site {
        Site::Start => records::at_start(request),
        Site::Entity => records::entities(request, ""),
        Site::Value(slot) => values::at_value(request, slot),
        Site::OwnId | Site::Elsewhere => Vec::new(),
    };
    // What was typed has narrowed the items already, and a reference's name or a longer word may widen them again.
    let is_incomplete = items.len() > MAX_ITEMS
        || !request.typed.is_empty() && matches!(request.cursor.site, Site::Start | Site::Entity)
        || request.typed.starts_with('#');
    items.truncate(MAX_ITEMS);
    Completions { span: request.span, items, is_incomplete }
}

#[cfg(test)]
mod tests {
    use super::super::testing::{IFC4_REGISTER, at_cursor};
    use super::*;

    #[track_caller]
    fn offered(records: &str) -> Vec<String> {
        let (document, offset) = at_cursor("IFC4", records);
        completions(&document, offset, &Registry::default()).items.into_iter().map(|item| item.insert.snippet).collect()
    }

    #[test]
    fn the_next_id_is_above_all_that_are_defined_or_referred_to() {
        assert_eq!(offered("#7=IFCMATERIAL('a',$,$);\n|"), ["#8="]);
        assert_eq!(offered("#7=IFCMATERIALLIST((#30));\n#|"), ["#31="]);
        assert_eq!(offered("#7=IFCMATERIAL('a',$,$);\n#8|"), ["#8="]);
        assert_eq!(offered("#7=IFCMATERIAL('a',$,$); /* | */"), [""; 0]);
    }

    #[test]
    fn a_deleted_id_is_not_used_again() {
        let (mut document, offset) = at_cursor("IFC4", "|#7=A();");
        document.edit(Span::new(offset, offset + 7), "");
        assert_eq!(completions(&document, offset, &Registry::default()).items[0].label, "#8=");
    }

    #[test]
    fn entities_are_snippets() {
        assert_eq!(offered("#1=IFCSIUN|")[0], r"IFCSIUNIT(*,${1:.ABSORBEDDOSEUNIT.},\$,${2:.AMPERE.});");
        assert_eq!(offered("#1=ifcmateria|\n#2=IFCMATERIAL('a',$,$);")[0], r"IFCMATERIAL('${1:Name}',\$,\$);");
        assert_eq!(offered("#1=A();\ncartesianp|")[0], "#2=IFCCARTESIANPOINT((${1:0.,0.,0.}));");
        let storey = &offered("#1=IFCBUILDINGSTOR|")[0];
        assert!(storey.contains("'${1:Name}'") && storey.contains("${2:.ELEMENT.}"), "{storey}");
        let point = "#1=IFCCARTESIANPOINT((0.,0.));";
        assert_eq!(offered(&format!("{point}#2=IFCAXIS2PLACEMENT2|"))[0], r"IFCAXIS2PLACEMENT2D(${1:#1},\$);");
        assert_eq!(offered("#1=IFCMATER|AL('a',$,$);")[0], "IFCMATERIAL");
        assert!(!offered("#1=IFCROO|").iter().any(|text| text.starts_with("IFCROOT(")));
        let (document, offset) = at_cursor("IFC4", "#1=|");
        let all = completions(&document, offset, &Registry::default());
        assert!(all.is_incomplete && all.items.len() == MAX_ITEMS);
    }

    #[test]
    fn references_fit_the_attribute_and_are_found_by_name() {
        let after = |text: &str| offered(&format!("{IFC4_REGISTER}\n#90=IFCRELASSOCIATESDOCUMENT($,$,$,$,{text}"));
        assert_eq!(after("(#1),#|"), ["#12", "#11", "#10"]);
        assert_eq!(after("(#1),#ann|"), ["#12"]);
        assert_eq!(after("(#1),#11|);"), ["#11"]);
        assert_eq!(after("(#1),#a-|);"), ["#12", "#10"]);
        assert_eq!(after("(#0aaaa|"), ["#1"]);
        let tagged =
            |typed| offered(&format!("#1=IFCWALL($,$,$,$,$,$,$,'0012.5',$);#2=IFCRELAGGREGATES($,$,$,$,{typed}|"));
        assert_eq!([tagged("#001"), tagged("#0012.5"), tagged("#002")], [vec!["#1"], vec!["#1"], vec![]]);
        assert_eq!(after("(#|"), ["#1"]);
        assert_eq!(after("(#1,#|"), [""; 0]);
        assert_eq!(after("#|"), ["(#1)"]);
    }

    #[test]
    fn standard_sets_properties_and_values() {
        let model = |set: &str, property: &str| {
            format!(
                "#1=IFCDOOR($,$,$,$,$,$,$,$,$,$,$,$,$);\n#2=IFCPROPERTYSET($,$,'{set}',$,(#4));
                #3=IFCRELDEFINESBYPROPERTIES($,$,$,$,(#1),#2);\n#4=IFCPROPERTY{property}"
            )
        };
        assert_eq!(offered(&model("|", "SINGLEVALUE('a',$,$,$);"))[0], "'Pset_DoorCommon'");
        assert_eq!(
            offered(&model("wallcom|", "SINGLEVALUE('a',$,$,$);")),
            ["'Pset_WallCommon'", "'Pset_CurtainWallCommon'"]
        );
        let in_door = |property| offered(&model("Pset_DoorCommon", property));
        assert_eq!(in_door("SINGLEVALUE('IsEx|',$,$,$);"), [r"'IsExternal',\$,IFCBOOLEAN(${1:.F.})"]);
        assert_eq!(in_door("SINGLEVALUE('IsEx|',$,IFCBOOLEAN(.T.),$);"), ["'IsExternal'"]);
        assert_eq!(in_door("SINGLEVALUE('IsEx|"), [r"'IsExternal',\$,IFCBOOLEAN(${1:.F.}),\$);"]);
        assert_eq!(in_door("SINGLEVALUE('IsEx|')"), [r"'IsExternal',\$,IFCBOOLEAN(${1:.F.}),\$"]);
        assert_eq!(in_door("SINGLEVALUE('FireExit',$,|$,$);")[0], "IFCBOOLEAN(${1:.F.})");
        assert_eq!(in_door("ENUMERATEDVALUE('Status',$,(IFCLABEL('|')),$);")[..2], ["'NEW'", "'EXISTING'"]);
        assert_eq!(in_door("ENUMERATEDVALUE('Status',$,(|),$);")[0], "IFCLABEL('NEW')");
        assert_eq!(offered("#1=IFCSHAPEREPRESENTATION($,'|")[0], "'Body'");
        assert_eq!(offered("#1=IFCSHAPEREPRESENTATION($,'Body','|")[0], "'SweptSolid'");
    }

    #[test]
    fn what_a_client_requires_comes_first() {
        let registry = Registry::default().with_specifications(crate::checks::testing::fire_doors());
        let first = |set: &str, property: &str| {
            let records = format!(
                "#1=IFCDOOR($,$,$,$,$,$,$,$,$,$,$,$,$);\n#2=IFCPROPERTYSET($,$,'{set}',$,(#4));
                #3=IFCRELDEFINESBYPROPERTIES($,$,$,$,(#1),#2);\n#4=IFCPROPERTYSINGLEVALUE({property});"
            );
            let (document, offset) = at_cursor("IFC4", &records);
            let items = completions(&document, offset, &registry).items;
            format!("{} {}", items[0].insert.plain, items[0].detail)
        };
        assert_eq!(first("|", "'a',$,$,$"), "'Pset_DoorCommon' for 'Fire doors'");
        assert_eq!(first("Pset_DoorCommon", "'|',$,$,$"), "'FireRating',$,IFCLABEL('') for 'Fire doors'");
        assert_eq!(first("Pset_DoorCommon", "'FireRating',$,|$,$"), "IFCLABEL('EI30') for 'Fire doors'");
        assert_eq!(first("Pset_DoorCommon", "'FireRating',$,IFCLABEL('6|'),$"), "'EI60' for 'Fire doors'");
    }

    #[test]
    fn values() {
        let today = crate::syntax::dates::Form::Date.now().unwrap();
        assert_eq!(offered("#1=IFCSIUNIT(*,.LENGTHUNIT.,$,.ME|")[0], ".METRE.");
        assert_eq!(offered("#1=IFCPROPERTYSINGLEVALUE('a',$,IFCBOOLEAN(|"), [".T.", ".F."]);
        assert_eq!(offered("#1=IFCPROPERTYSINGLEVALUE('Maker',$,|")[0], "IFCLABEL('${1:text}')");
        assert_eq!(offered("#1=IFCCLASSIFICATION($,$,'|',"), [format!("'{today}'")]);
        assert_eq!(offered("#1=IFCDOCUMENTINFORMATION($,$,$,$,$,$,$,$,$,$,$,$,'|")[0], "'application/pdf'");
        assert_eq!(offered("#1=IFCSIUNIT(|"), ["*"]);
        assert_eq!(offered("#1=IFCMATERIAL('Oak #|',$,$);"), [""; 0]);
        let text = crate::checks::testing::file("", "");
        let document = Document::new(text.clone(), crate::text::Unit::Utf8);
        assert_eq!(
            completions(&document, text.find("(('')); ".trim_end()).unwrap() + 3, &Registry::default()).items[1].label,
            "'IFC4'"
        );
    }
}
