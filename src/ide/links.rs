//! Locations as links.

use super::Document;
use crate::ifc::locations::{Destination, HOLDERS, destination, fragment, location};
use crate::model::View;
use crate::text::Span;

const MAX_LINKS: usize = 5000;

pub struct Link {
    pub span: Span,
    pub destination: Destination,
    pub fragment: Option<String>,
}

pub fn links(document: &Document) -> Vec<Link> {
    let view = View::new(&document.model);
    let link = |it: crate::model::Instance| {
        let (destination, span) = (destination(it)?, location(it).span().shifted(document.model.span(it.place).start));
        Some(Link { span: Span::new(span.start + 1, span.end - 1), destination, fragment: fragment(it) })
    };
    HOLDERS.into_iter().flat_map(|entity| view.all(entity)).filter_map(link).take(MAX_LINKS).collect()
}

#[test]
fn only_the_web_and_local_files_are_linked() {
    let marked =
        "#1=IFCDOCUMENTREFERENCE('«https://example.org/a»',$,$);#2=IFCDOCUMENTREFERENCE('«plans\\\\a.pdf»',$,$);
        #3=IFCDOCUMENTREFERENCE('command:run',$,$);#4=IFCDOCUMENTREFERENCE('Cabinet 4',$,$);";
    super::testing::check_spans("IFC2X3", marked, |document, _| {
        links(document).into_iter().map(|link| link.span).collect()
    });
}
