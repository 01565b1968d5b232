//! The properties that an object holds, those of its type included.

use super::{is_complex, member_list, name, own_sets, type_of, unit, value};
use crate::model::{Instance, Value};
use crate::schema::{AttrName, TypeName, names::*};
use foldhash::{HashMap, HashSet};
use std::borrow::Cow;
use std::sync::Arc;

/// The members of a set that hold plain values. Complex properties and references are not among them.
pub const HOLDERS_OF_VALUES: [TypeName; 6] = [
    IfcPropertySingleValue,
    IfcPropertyEnumeratedValue,
    IfcPropertyListValue,
    IfcPropertyBoundedValue,
    IfcPropertyTableValue,
    IfcPhysicalSimpleQuantity,
];

/// Up to this length of a record, reading its list again costs less than an index.
const MAX_SEARCHED: usize = 2048;

/// A property or quantity: a record, or an attribute of a predefined set such as a door's panel.
#[derive(Clone, Copy)]
pub struct Property<'a> {
    pub record: Instance<'a>,
    pub attribute: Option<AttrName>,
}

impl<'a> Property<'a> {
    pub fn of(record: Instance<'a>) -> Property<'a> {
        Property { record, attribute: None }
    }

    pub fn name(self) -> Cow<'a, str> {
        self.attribute.map_or_else(|| name(self.record), |attribute| attribute.as_str().into())
    }

    /// The attributes that hold its plain values, each with its own unit.
    pub fn slots(self) -> Vec<(Value<'a>, Value<'a>)> {
        let it = self.record;
        let with_unit = |name| (it.get(name), it.get(Unit));
        match (self.attribute, it.entity.name) {
            (Some(attribute), _) => vec![with_unit(attribute)],
            (_, IfcPropertyBoundedValue) => [UpperBoundValue, LowerBoundValue, SetPointValue].map(with_unit).into(),
            (_, IfcPropertyTableValue) => {
                vec![(it.get(DefinedValues), it.get(DefinedUnit)), (it.get(DefiningValues), it.get(DefiningUnit))]
            }
            _ if it.is_any(&HOLDERS_OF_VALUES) => vec![(value(it), unit(it))],
            _ => Vec::new(),
        }
    }
}

/// A property as an object has it.
#[derive(Clone, Copy)]
pub struct Held<'a> {
    pub set: Instance<'a>,
    pub property: Property<'a>,
    /// The set belongs to the object's type.
    pub is_inherited: bool,
}

/// Whether a set has its properties as attributes rather than in a list.
pub fn is_predefined(set: Instance) -> bool {
    member_list(set).attribute.is_none()
}

/// What a field calls a set. A predefined set without a name goes by its entity.
pub fn set_name<'a>(set: Instance<'a>) -> Cow<'a, str> {
    let name = name(set);
    if name.is_empty() && is_predefined(set) { set.entity.name.as_str().into() } else { name }
}

/// The properties of a set, in its order.
pub fn members(set: Instance) -> Vec<Property> {
    if !is_predefined(set) {
        return member_list(set).instances().map(Property::of).collect();
    }
    let is_link_to_owner = |name| matches!(name, Material | ProfileDefinition);
    let own = set.entity.attributes.iter().filter(|it| it.owner != IfcRoot && !is_link_to_owner(it.name));
    own.map(|attribute| Property { record: set, attribute: Some(attribute.name) }).collect()
}

/// The first record in a set's list that has this name.
pub fn member<'a>(set: Instance<'a>, wanted: &str) -> Option<Instance<'a>> {
    if set.text().len() > MAX_SEARCHED {
        return set.view.instance(*set.memoise(members_by_name)?.get(wanted)?);
    }
    member_list(set).instances().find(|&member| name(member) == wanted)
}

fn members_by_name(set: Instance) -> Option<Arc<HashMap<String, u64>>> {
    let mut ids = HashMap::default();
    for member in member_list(set).instances() {
        ids.entry(name(member).into_owned()).or_insert(member.id());
    }
    Some(Arc::new(ids))
}

/// An object's own sets and then those of its type, each with whether it is the type's. Of the properties with one
/// name in sets of one name, the first is in force.
pub fn sets<'a>(object: Instance<'a>) -> impl Iterator<Item = (Instance<'a>, bool)> {
    let own = own_sets(object).into_iter().map(|set| (set, false));
    // The type is looked up only if the own sets do not settle the question.
    let inherited = std::iter::once(object).filter_map(type_of).flat_map(own_sets);
    own.chain(inherited.map(|set| (set, true)))
}

/// The sets of this name that an object has itself.
pub fn own_sets_named<'a>(object: Instance<'a>, wanted: &str) -> Vec<Instance<'a>> {
    if object.has_many_users() || object.text().len() > MAX_SEARCHED {
        let index = object.memoise(sets_by_name).unwrap_or_default();
        return index.get(wanted).into_iter().flatten().filter_map(|&id| object.view.instance(id)).collect();
    }
    let mut sets = own_sets(object);
    sets.retain(|&set| set_name(set) == wanted);
    sets
}

fn sets_by_name(object: Instance) -> Option<Arc<HashMap<String, Vec<u64>>>> {
    let mut ids: HashMap<String, Vec<u64>> = HashMap::default();
    for set in own_sets(object) {
        ids.entry(set_name(set).into_owned()).or_default().push(set.id());
    }
    Some(Arc::new(ids))
}

/// As `sets`, for those of one name.
fn sets_named<'a>(object: Instance<'a>, wanted: &str) -> impl Iterator<Item = (Instance<'a>, bool)> {
    let own = own_sets_named(object, wanted).into_iter().map(|set| (set, false));
    let inherited = std::iter::once(object).filter_map(type_of).flat_map(move |it| own_sets_named(it, wanted));
    own.chain(inherited.map(|set| (set, true)))
}

/// The complex properties that a name such as `Colour.Red` leads through, the outermost first, and the rest of the
/// name. A member that has the dots in its own name comes before them.
pub fn descent<'a, 'n>(set: Instance<'a>, wanted: &'n str) -> (Vec<Instance<'a>>, &'n str) {
    let (mut complexes, mut holder, mut rest) = (Vec::new(), set, wanted);
    while rest.contains('.') && member(holder, rest).is_none() {
        let complex_before = |(dot, _)| Some((member(holder, &rest[..dot]).filter(|&it| is_complex(it))?, dot));
        let Some((complex, dot)) = rest.match_indices('.').find_map(complex_before) else { break };
        complexes.push(complex);
        (holder, rest) = (complex, &rest[dot + 1..]);
    }
    (complexes, rest)
}

/// The property in force under these names.
pub fn find<'a>(object: Instance<'a>, wanted_set: &str, wanted: &str) -> Option<Held<'a>> {
    sets_named(object, wanted_set).find_map(|(set, is_inherited)| {
        let property = if is_predefined(set) {
            members(set).into_iter().find(|property| property.name() == wanted)?
        } else {
            let (complexes, rest) = descent(set, wanted);
            Property::of(member(complexes.last().copied().unwrap_or(set), rest)?)
        };
        Some(Held { set, property, is_inherited })
    })
}

/// All properties in force, in the sets whose names pass the test. Own ones come first.
pub fn in_force<'a>(object: Instance<'a>, is_wanted_set: impl Fn(&str) -> bool) -> Vec<Held<'a>> {
    let (mut all, mut seen) = (Vec::new(), HashSet::default());
    for (set, is_inherited) in sets(object) {
        let set_name = set_name(set);
        if !is_wanted_set(&set_name) {
            continue;
        }
        for property in members(set) {
            if seen.insert((set_name.clone(), property.name())) {
                all.push(Held { set, property, is_inherited });
            }
        }
    }
    all
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::View;

    #[test]
    fn an_own_property_overrides_that_of_the_type() {
        let model = crate::ifc::testing::model(
            "IFC4",
            "#1=IFCWALL($,$,$,$,$,$,$,$,$);#2=IFCWALLTYPE($,$,$,$,$,(#6),$,$,$,.SHEAR.);
             #3=IFCRELDEFINESBYTYPE($,$,$,$,(#1),#2);#4=IFCPROPERTYSINGLEVALUE('A',$,$,$);
             #5=IFCPROPERTYSINGLEVALUE('B',$,$,$);#6=IFCPROPERTYSET($,$,'S',$,(#4,#5));
             #7=IFCPROPERTYSINGLEVALUE('B',$,$,$);#8=IFCPROPERTYSET($,$,'S',$,(#7));
             #9=IFCRELDEFINESBYPROPERTIES($,$,$,$,(#1),#8);",
        );
        let view = View::new(&model);
        let wall = view.instance(1).unwrap();
        let sketch = |held: Held| (held.property.record.id(), held.is_inherited);
        assert_eq!(Vec::from_iter(in_force(wall, |_| true).into_iter().map(sketch)), [(7, false), (4, true)]);
        let found = ["A", "B", "C"].map(|name| find(wall, "S", name).map(sketch));
        assert_eq!(found, [Some((4, true)), Some((7, false)), None]);
    }

    #[test]
    fn a_long_set_is_searched_like_a_short_one() {
        let property = |id| format!("#{id}=IFCPROPERTYSINGLEVALUE('P{}',$,$,$);", id / 2);
        let list = Vec::from_iter((2..900).map(|id| format!("#{id}"))).join(",");
        let records = format!("#1=IFCPROPERTYSET($,$,'S',$,({list}));{}", String::from_iter((2..900).map(property)));
        let model = crate::ifc::testing::model("IFC4", &records);
        let view = View::new(&model);
        let found = ["P400", "Q"].map(|name| member(view.instance(1).unwrap(), name).map(Instance::id));
        assert_eq!(found, [Some(800), None]);
    }
}
