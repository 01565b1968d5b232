//! The outline: the header, the spatial tree, documents, libraries and classifications.

use super::Document;
use super::describe::{Symbol, SymbolKind, symbol};
use crate::ifc::register::{self, Instances};
use crate::ifc::spatial::{self, FILLING, VOIDING};
use crate::model::{Instance, Model, View};
use crate::schema::{HeaderEntity, TypeName, names::*};
use crate::text::Span;
use foldhash::HashSet;
use std::collections::VecDeque;

/// The most entries in one section, under one entry, and above one another.
const SECTION: usize = 1000;
const SIBLINGS: usize = 200;
const DEPTH: usize = 16;

pub fn outline(document: &Document) -> Vec<Symbol> {
    let (model, view) = (&document.model, View::new(&document.model));
    let header = model.frame().filter_map(|place| {
        let (span, keyword) = (model.span(place), HeaderEntity::named(model.keyword(place))?.keyword);
        let detail = crate::model::schema_identifier(model.statement_text(place))
            .map_or(String::new(), |found| crate::text::excerpt(&found.0, 40));
        Some(Symbol {
            name: keyword.to_owned(),
            detail,
            kind: SymbolKind::Header,
            span,
            focus: Span::new(span.start, span.start + keyword.len()),
            children: Vec::new(),
        })
    });
    let resources = |title, tops: &[TypeName], entries: &[TypeName]| {
        let orphans = entries
            .iter()
            .flat_map(|&entity| view.all(entity).take(100 * SECTION))
            .filter(|&entry| register::parent(entry).is_none());
        let tops = tops.iter().flat_map(|&entity| view.all(entity)).filter(|&top| !is_child_document(top));
        group(title, tree(model, tops.chain(orphans), entries_under))
    };
    let is_loose = |it: &Instance| it.known_inverse(Decomposes).is_empty();
    let spatial = if view.schema.is_ifc2x3() { IfcSpatialStructureElement } else { IfcSpatialElement };
    let mut sections = Vec::from_iter(group("Header", header.take(SIBLINGS).collect()));
    sections.extend(tree(model, view.all(IfcProject).chain(view.all(spatial).filter(is_loose)), parts));
    let loose_elements = view.all(IfcElement).filter(|&element| spatial::holder(element).is_none());
    sections.extend(group("In no storey", tree(model, loose_elements, parts)));
    sections.extend(resources("Documents", &[IfcDocumentInformation], &[IfcDocumentReference]));
    sections.extend(resources("Libraries", &[IfcLibraryInformation], &[IfcLibraryReference]));
    sections.extend(resources(
        "Classifications",
        &[IfcClassification],
        &[IfcClassificationReference, IfcClassificationItem],
    ));
    sections
}

/// Openings are not listed, so a door that only its opening holds stands under the wall.
fn parts<'a>(it: Instance<'a>) -> Instances<'a> {
    let fillings = VOIDING.members_of(it).flat_map(|opening| FILLING.members_of(opening));
    Box::new(spatial::children(it).chain(fillings.filter(|&filling| spatial::parent(filling).is_none())))
}

fn entries_under<'a>(it: Instance<'a>) -> Instances<'a> {
    Box::new(register::children(it).chain(register::child_documents(it)))
}

/// Documents in a circle or too deep down stay at the top, where they cannot get lost.
fn is_child_document(it: Instance) -> bool {
    let parents = std::iter::successors(Some(it), |&document| register::parent_documents(document).next());
    (2..DEPTH).contains(&parents.take(DEPTH).count())
}

fn group(name: &str, children: Vec<Symbol>) -> Option<Symbol> {
    let first = children.first()?.focus;
    Some(enclosing(Symbol {
        name: name.to_owned(),
        detail: String::new(),
        kind: SymbolKind::Group,
        span: first,
        focus: first,
        children,
    }))
}

/// Editors expect a symbol's range to hold those of its children.
fn enclosing(mut symbol: Symbol) -> Symbol {
    for child in &symbol.children {
        symbol.span = Span::new(symbol.span.start.min(child.span.start), symbol.span.end.max(child.span.end));
    }
    symbol
}

/// The tree grows level by level, and spaces before their contents, so that what the limit cuts is the detail.
fn tree<'a>(
    model: &Model,
    roots: impl Iterator<Item = Instance<'a>> + 'a,
    children_of: impl Fn(Instance<'a>) -> Instances<'a>,
) -> Vec<Symbol> {
    let mut nodes: Vec<(Option<usize>, Symbol)> = Vec::new();
    let (mut seen, mut pending) = (HashSet::default(), VecDeque::new());
    let mut next: Option<(Option<usize>, usize, Instances)> = Some((None, 0, Box::new(roots)));
    while let Some((parent, depth, children)) = next {
        let mut children: Vec<Instance> =
            children.filter(|child| !seen.contains(&child.id())).take(10 * SECTION).collect();
        let is_structure = |it: &Instance| !it.is(IfcElement);
        children.sort_by_key(|child| (!is_structure(child), child.file_order()));
        let structure = children.iter().filter(|child| is_structure(child)).count();
        // Elements may fill only half of a section.
        let room = |limit: usize| limit.saturating_sub(nodes.len());
        let shown = if depth < DEPTH {
            structure.min(room(SECTION)).max(room(SECTION / 2)).min(SIBLINGS).min(children.len())
        } else {
            0
        };
        for &child in children[..shown].iter().filter(|child| seen.insert(child.id())) {
            pending.push_back((nodes.len(), depth + 1, child));
            nodes.push((parent, symbol(model, child.place)));
        }
        if let Some(first) = children.get(shown) {
            let name =
                format!("… {}{} more", children.len() - shown, if children.len() == 10 * SECTION { " or" } else { "" });
            nodes.push((
                parent,
                Symbol { name, detail: String::new(), kind: SymbolKind::Group, ..symbol(model, first.place) },
            ));
        }
        next = pending.pop_front().map(|(index, depth, it)| (Some(index), depth, children_of(it)));
    }
    let mut top = Vec::new();
    while let Some((parent, symbol)) = nodes.pop() {
        parent.map_or(&mut top, |parent| &mut nodes[parent].1.children).insert(0, enclosing(symbol));
    }
    top
}

#[cfg(test)]
mod tests {
    use super::super::testing::{IFC2X3_REGISTER, IFC4_REGISTER, at_cursor};
    use super::*;

    fn sketch(symbols: &[Symbol]) -> String {
        let one = |symbol: &Symbol| {
            if symbol.children.is_empty() {
                symbol.name.clone()
            } else {
                format!("{} [{}]", symbol.name, sketch(&symbol.children))
            }
        };
        symbols.iter().map(one).collect::<Vec<_>>().join(", ")
    }

    #[test]
    fn both_releases_have_one_outline() {
        let site = "#50=IFCSITE($,$,'Plot',$,$,$,$,$,$,$,$,$,$,$);#51=IFCRELAGGREGATES($,$,$,$,#1,(#50));#52=IFCRELAGGREGATES($,$,$,$,#50,(#1));
            #53=IFCBUILDINGELEMENTPROXY($,$,'Crane',$,$,$,$,$,$);";
        for (schema, records) in [("IFC4", IFC4_REGISTER), ("IFC2X3", IFC2X3_REGISTER)] {
            assert_eq!(
                sketch(&outline(&at_cursor(schema, &format!("{records}{site}")).0)),
                "Header [FILE_DESCRIPTION, FILE_NAME, FILE_SCHEMA], House [Plot], In no storey [Crane], \
                 Documents [A-1 Plan [S1, A-2 Annex]], \
                 Libraries [Doors [K1 Door]], Classifications [Codes [20 Walls [21 Outer walls]]]"
            );
        }
    }

    #[test]
    fn what_adheres_to_an_element_or_fills_it_stands_under_it() {
        let records = "#1=IFCSITE($,$,'Plot',$,$,$,$,$,$,$,$,$,$,$);#2=IFCSLAB($,$,'Deck',$,$,$,$,$,$);
            #3=IFCSURFACEFEATURE($,$,'Arrow',$,$,$,$,$,$);#4=IFCRELCONTAINEDINSPATIALSTRUCTURE($,$,$,$,(#2),#1);
            #5=IFCRELADHERESTOELEMENT($,$,$,$,#2,(#3));#6=IFCOPENINGELEMENT($,$,$,$,$,$,$,$,$);
            #7=IFCRELVOIDSELEMENT($,$,$,$,#2,#6);#8=IFCPLATE($,$,'Lid',$,$,$,$,$,$);#9=IFCRELFILLSELEMENT($,$,$,$,#6,#8);";
        let text = sketch(&outline(&at_cursor("IFC4X3_ADD2", records).0));
        assert!(text.ends_with("], Plot [Deck [Arrow, Lid]]"), "{text}");
    }

    #[test]
    fn a_large_table_is_cut_short() {
        let entry = |id: usize| format!("#{id}=IFCCLASSIFICATIONREFERENCE($,'{id}',$,#{},$,$);\n", (id / 500).max(1));
        let records = format!("#1=IFCCLASSIFICATION($,$,$,'Codes',$,$,$);{}", (2..8000).map(entry).collect::<String>());
        let text = sketch(&outline(&at_cursor("IFC4", &records).0));
        assert!(text.contains("… 798 more") && text.matches(", ").count() < 2 * SECTION, "{text}");
    }
}
