//! The entities that the view definition in the header allows.

use super::patterns::*;
use crate::ifc::header;

pub(super) const RULES: &[&Agreement] = &[&IFC430, &IFC431];

const REFERENCE: &str = "ReferenceView";
const ALIGNMENT: &str = "Alignment-basedView";

static IFC430: Agreement = Agreement {
    id: "IFC430",
    code: &PRACTICE,
    default: OFF,
    releases: ONLY_IFC4X3,
    demands: "A model that declares ReferenceView has only the entities of that view.",
    tests: &[Test::Listed(|_, entity| leaves_out(REFERENCE, entity), |it| outside(REFERENCE, it))],
    examples: &["FILE_DESCRIPTION(('ViewDefinition [<ReferenceView|Alignment-basedView>]'),'2~1'); Clothoid"],
};

static IFC431: Agreement = Agreement {
    id: "IFC431",
    code: &PRACTICE,
    default: OFF,
    releases: ONLY_IFC4X3,
    demands: "A model that declares Alignment-basedView has only the entities of that view.",
    tests: &[Test::Listed(|_, entity| leaves_out(ALIGNMENT, entity), |it| outside(ALIGNMENT, it))],
    examples: &[
        "FILE_DESCRIPTION(('ViewDefinition [Alignment-basedView]'),'2~1'); <LibraryInformation|Classification>",
    ],
};

fn leaves_out(view_definition: &str, entity: TypeName) -> bool {
    let mut paragraphs = include_str!("views.txt").split("\n\n").filter_map(|paragraph| paragraph.split_once(":\n"));
    let has = |words: &str, wanted: &str| words.split_whitespace().any(|word| word == wanted);
    paragraphs.any(|(views, entities)| has(views, view_definition) && has(entities, entity.as_str()))
}

/// A shape may have a million faces, so only the first instance of an entity is reported.
fn outside(view_definition: &'static str, it: Instance) -> Verdict {
    let is_declared =
        |view: &View, wanted| header::view_definitions(view).iter().any(|it| it.eq_ignore_ascii_case(wanted));
    let first = |view: &View, entity| view.all_exactly([entity].into_iter()).next().map(Instance::id);
    if !it.view.memoise(is_declared, view_definition) || it.view.memoise(first, it.entity.name) != Some(it.id()) {
        return None;
    }
    let finding = fault_of(it, format!("the header declares {view_definition}, which has no {}", it.entity.name))?;
    Some(finding.help("do without the instances of this entity, or declare another view"))
}
