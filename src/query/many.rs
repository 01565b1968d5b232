//! Runs many selectors on one model. Those that differ only in a value, as `Tag=D01` and `Tag=D02`, share one scan.

use super::comparison::Wanted;
use super::{Selector, Step, Subject};
use crate::ifc::fields::{Field, FieldValue};
use crate::model::{Instance, View};
use crate::schema::{TypeName, names::*};
use foldhash::HashMap;

pub struct Many<'a> {
    view: &'a View<'a>,
    /// For a field and the entities that a selector starts from.
    indexes: HashMap<(Field, Vec<TypeName>), Index<'a>>,
}

#[derive(Default)]
struct Index<'a> {
    by_text: HashMap<String, Vec<Instance<'a>>>,
    /// A number or a list can equal a value in several ways.
    others: Vec<Instance<'a>>,
}

impl Selector {
    /// Whether a slip in it can only make it match nothing.
    pub fn is_narrow(&self) -> bool {
        let [steps] = &self.alternatives[..] else { return false };
        let narrows = |step: &Step| match step {
            Step::Keep(test) => !test.comparison.is_negated && !matches!(test.comparison.wanted, Wanted::Nothing),
            _ => false,
        };
        self.equality().is_some() && steps[1..].iter().all(narrows)
    }

    /// A field and the text that it must have in every match, with the entities that can match.
    fn equality(&self) -> Option<(&Field, &str, Vec<TypeName>)> {
        let [steps] = &self.alternatives[..] else { return None };
        let (Step::Add(objects), rest) = steps.split_first()? else { return None };
        if !objects.ids.is_empty()
            || !objects.global_ids.is_empty()
            || rest.iter().any(|step| matches!(step, Step::Add(_)))
        {
            return None;
        }
        rest.iter().find_map(|step| {
            let Step::Keep(test) = step else { return None };
            let (Subject::Field(field), Wanted::Equal(literal)) = (&test.subject, &test.comparison.wanted) else {
                return None;
            };
            if test.comparison.is_negated || field.is_link() || *field == Field::Attribute(PredefinedType) {
                return None;
            }
            Some((field, literal.text.as_str(), objects.entities.iter().map(|&(entity, _)| entity).collect()))
        })
    }
}

impl<'a> Many<'a> {
    pub fn new(view: &'a View<'a>) -> Many<'a> {
        Many { view, indexes: HashMap::default() }
    }

    /// As [`Selector::select`].
    pub fn select(&mut self, selector: &Selector) -> Vec<Instance<'a>> {
        let Some((field, text, entities)) = selector.equality() else { return selector.select(self.view) };
        let schema = self.view.schema;
        if entities.iter().flat_map(|&name| schema.entity(name)).any(|entity| field.path(entity, self.view).is_some()) {
            return selector.select(self.view);
        }
        let index = self.indexes.entry((field.clone(), entities)).or_insert_with_key(|(field, entities)| {
            let mut index = Index::default();
            let families = entities.iter().flat_map(|&entity| self.view.schema.family(entity));
            for it in self.view.all_exactly(families.map(|entity| entity.name)) {
                match field.read(it) {
                    FieldValue::Text(text) => index.by_text.entry(text).or_default().push(it),
                    FieldValue::Unset => {}
                    _ => index.others.push(it),
                }
            }
            index
        });
        let candidates = index.by_text.get(text).into_iter().flatten().chain(&index.others);
        let mut found = Vec::from_iter(candidates.copied().filter(|&it| selector.matches(it)));
        found.sort_by_key(|it| it.file_order());
        found
    }
}

#[test]
fn the_index_finds_what_a_scan_finds() {
    let model = crate::ifc::read(crate::ifc::testing::BUILDINGS[1].to_owned(), crate::model::Purpose::Reading);
    let view = View::new(&model);
    let mut many = Many::new(&view);
    for (text, count) in [("Name=Post", 1), ("Name=\"Upper wall\"", 1), ("IfcWall, Name=Post", 0), ("id=137", 1)] {
        let selector = Selector::parse(text).unwrap();
        assert!(selector.equality().is_some() && many.select(&selector) == selector.select(&view), "{text}");
        assert_eq!(many.select(&selector).len(), count, "{text}");
    }
}
