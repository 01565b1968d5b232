//! Changes that are sound in each model, but do not mean the same in all.

use super::{Change, Given, Verb};
use crate::edits::register::documents;
use crate::ifc::fields::Field;
use crate::model::{Instance, View};

/// A model by its name, with the objects that are to change there.
pub struct Selected<'a> {
    pub name: &'a str,
    pub view: &'a View<'a>,
    pub objects: Vec<Instance<'a>>,
}

impl Change {
    pub fn vet_in_all(&self, models: &[Selected]) -> Result<(), String> {
        if !matches!(self.verb, Verb::Set | Verb::Add) {
            return Ok(());
        }
        let unit_in = |model: &Selected| model.objects.iter().find_map(|&object| self.field.unit_size(object));
        let units = Vec::from_iter(models.iter().filter_map(|model| Some((model.name, unit_in(model)?))));
        if let Some((other, _)) = units.iter().find(|(_, unit)| *unit != units[0].1) {
            return Err(format!("{} and {other} have different units for {}; edit them apart", units[0].0, self.field));
        }
        for number in self.value.text()?.split(';').map(str::trim).filter(|_| self.field == Field::Document) {
            let has_it = |model: &&Selected| documents::is_known(model.view, number);
            let lacking = models.iter().find(|model| !model.objects.is_empty() && !has_it(model));
            if let (Some(having), Some(lacking)) = (models.iter().find(has_it), lacking) {
                return Err(format!(
                    "{} has the document {number}, but {} has not; bring it there with `list` and `import` first",
                    having.name, lacking.name
                ));
            }
        }
        Ok(())
    }
}
