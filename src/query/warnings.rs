//! What a selector names that a model does not have.

use super::names::{self, NamePattern};
use super::{Objects, Problem, Selector, Step, Subject};
use crate::ifc::fields::Field;
use crate::model::{Target, View};
use crate::schema::{TypeName, names::*, nearest};
use crate::text::words::quoted;

impl Selector {
    /// What cannot match in this model, in the order of the selector.
    pub fn warnings(&self, view: &View) -> Vec<Problem> {
        let mut problems = Vec::new();
        for steps in &self.alternatives {
            let mut entities = Vec::new();
            for step in steps {
                match step {
                    Step::Add(objects) => {
                        entities.extend(objects.possible_entities(view));
                        problems.extend(objects.missing(view));
                    }
                    Step::Remove(objects) => problems.extend(objects.missing(view)),
                    Step::Keep(test) => {
                        let message = test.subject.missing(view).or_else(|| test.subject.foreign_to(&entities, view));
                        problems.extend(message.map(|message| Problem { span: test.span, message }));
                    }
                }
            }
        }
        problems.sort_by_key(|problem| problem.span.start);
        problems
    }
}

impl Objects {
    fn missing(&self, view: &View) -> Vec<Problem> {
        let mut problems = Vec::new();
        for &(entity, span) in self.entities.iter().filter(|(entity, _)| view.schema.entity(*entity).is_none()) {
            let advice = match entity {
                IfcBuildingElement => "; there it is IfcBuiltElement",
                IfcBuiltElement => "; there it is IfcBuildingElement",
                _ => "",
            };
            problems.push(Problem { span, message: format!("{} has no {entity}{advice}", view.schema.name) });
        }
        for (&id, &span) in &self.ids {
            let message = match view.target(id) {
                Target::Entity(_) => continue,
                Target::Missing => format!("the model has no #{id}"),
                Target::Unclear => format!("#{id} cannot be read, or is defined twice"),
            };
            problems.push(Problem { span, message });
        }
        let (mut unseen, mut objects) = (self.global_ids.clone(), view.all(IfcRoot));
        while !unseen.is_empty()
            && let Some(object) = objects.next()
        {
            unseen.remove(&*object.get(GlobalId).text().unwrap_or_default());
        }
        for (global_id, span) in unseen {
            problems.push(Problem { span, message: format!("no object has the GlobalId {global_id}") });
        }
        problems
    }
}

impl Subject {
    /// Says so if nothing in the model has the property, or the model lacks the classification system.
    pub(super) fn missing(&self, view: &View) -> Option<String> {
        let (problem, meant) = match self {
            Subject::Field(field @ Field::Property { set, name }) => {
                if names::has_property(view, &NamePattern::Exact(set.clone()), &NamePattern::Exact(name.clone())) {
                    return None;
                }
                // A property of the standard is no slip of the fingers.
                let is_standard = view.schema.standard_set(set).is_some_and(|set| set.property(name).is_some());
                let meant = if is_standard { None } else { names::nearest_property(view, set, name) };
                (format!("no object has the property {field}"), meant)
            }
            Subject::Properties { set, name } if !names::has_property(view, set, name) => {
                (format!("no object has a property like {set}.{name}"), None)
            }
            Subject::Field(Field::Classification(Some(system))) => {
                let systems = names::systems(view);
                if systems.iter().any(|name| name == system) {
                    return None;
                }
                let meant = nearest(system, systems.iter().map(|name| &**name));
                let meant = meant.map(|name| Field::Classification(Some(name.to_owned())));
                (format!("the model has no classification system {}", quoted(system)), meant)
            }
            _ => return None,
        };
        Some(match meant {
            Some(meant) => format!("{problem}; did you mean {meant}?"),
            None => problem,
        })
    }

    /// Says so if it is an attribute that none of these entities has.
    pub(super) fn foreign_to(&self, entities: &[TypeName], view: &View) -> Option<String> {
        let Subject::Field(field @ Field::Attribute(name)) = self else { return None };
        let has_it = |&entity: &TypeName| view.schema.entity(entity).is_some_and(|it| field.attribute_in(it).is_some());
        // An object without the attribute may have a predefined type through its type.
        if entities.is_empty() || *name == PredefinedType || entities.iter().any(has_it) {
            return None;
        }
        Some(format!("none of the selected entities has the attribute {name}"))
    }
}
