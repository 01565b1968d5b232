//! The actions that give elements a colour.

use super::{Action, Selection, named};
use crate::edits::colouring::{self, Colour, NAMED};
use crate::ide::action::Prompt;
use crate::ifc::representations::body_items;
use crate::model::Instance;
use crate::schema::names::*;

/// A flat list has this many of the named colours, and of the model's styles.
const OFFERED: usize = 3;

pub(super) fn actions<'a>(selection: &Selection<'a>) -> Vec<Action<'a>> {
    let is_seen =
        |it: Instance| it.is(IfcProduct) && !it.is(IfcFeatureElementSubtraction) && body_items(it).next().is_some();
    let Some(products) = selection.objects_where(is_seen) else { return Vec::new() };
    let title = |what: &str| selection.titled(format!("Set colour {what}"), &products);
    let mut actions = Vec::new();
    for (name, colour) in NAMED.into_iter().take(selection.limit(OFFERED)) {
        let products = products.clone();
        actions.push(Action::authoring(title(name), move |draft| {
            let style = colouring::style(draft, name, colour);
            colouring::set_style(draft, &products, style);
        }));
    }
    let is_new = |&style: &Instance| !products.iter().all(|&product| colouring::has_style(product, style));
    for style in selection.nearest(&[IfcSurfaceStyle]).filter(is_new).take(selection.limit(OFFERED)) {
        let products = products.clone();
        let title = title(&format!("as the style {}", named(style)));
        actions.push(Action::authoring(title, move |draft| colouring::set_style(draft, &products, style.id())));
    }
    if selection.is_for_picker {
        let (title, prompt) = (title("by its numbers"), Prompt::new("Colour, as #CC6633 or 204 102 51", ""));
        let action = Action::asking(title, vec![prompt], move |draft, answers| match Colour::parse(&answers[0]) {
            Ok(colour) => {
                let [red, green, blue] = colour.parts;
                let style = colouring::style(draft, &format!("#{red:02X}{green:02X}{blue:02X}"), colour);
                colouring::set_style(draft, &products, style);
            }
            Err(cause) => draft.refuse(cause),
        });
        actions.insert(0, action);
    }
    actions
}
