//! The standard property and quantity sets.

use super::patterns::*;
use crate::ifc::{properties, units};
use crate::schema::{Release, StandardProperty, StandardSet, Type, nearest};
use crate::syntax::strings;
use crate::text::{Span, starts_ignoring_case};

pub(super) const RULES: &[&Agreement] = &[&PSE001, &PSE002, &QTY001];

/// What the rules for properties and for quantities differ in.
struct Family {
    set: TypeName,
    list: AttrName,
    prefix: &'static str,
}

const PROPERTIES: Family = Family { set: IfcPropertySet, list: HasProperties, prefix: "Pset_" };
const QUANTITIES: Family = Family { set: IfcElementQuantity, list: Quantities, prefix: "Qto_" };

static PSE001: Agreement = Agreement {
    id: "PSE001",
    code: &AGREEMENT,
    default: WARNING,
    releases: ALL_RELEASES,
    demands: "A set whose name starts with `Pset_` is one of the standard's, with its properties, their types and values, \
              on an object that it is meant for.",
    tests: &[
        Test::Graded(&[IfcPropertySet], |set, rigour| PROPERTIES.known_set(set, rigour)),
        Test::Graded(&[IfcProperty], |member, rigour| PROPERTIES.known_member(member, rigour)),
        Test::Graded(&[IfcRelDefinesByProperties, IfcTypeObject], |it, rigour| PROPERTIES.fitting_owner(it, rigour)),
    ],
    examples: &[
        "PropertySet Name=<'Pset_WallComon'|'Pset_WallCommon'> HasProperties=(&EXTERNAL)",
        "IFC2X3: PropertySet Name='Pset_WallCommon' HasProperties=(#2); PropertySingleValue Name=<'IsExternl'|'IsExternal'>",
        "PropertySet Name='Pset_WallCommon' HasProperties=(#2); \
         PropertySingleValue Name='IsExternal' NominalValue=<IFCLABEL('yes')|IFCBOOLEAN(.T.)>",
        "PropertySet Name='Pset_WallCommon' HasProperties=(#2); \
         PropertySingleValue Name='FireRating' NominalValue=<IFCTEXT('EI30')|IFCLABEL('EI30')>",
        "IFC4: PropertySet Name='Pset_WallCommon' HasProperties=(#2); \
         PropertyEnumeratedValue Name='Status' EnumerationValues=(IFCLABEL(<'Existing'|'EXISTING'>))",
        "PropertySet Name='Pset_WallCommon' HasProperties=(#2); <PropertySingleValue|PropertyEnumeratedValue> Name='Status'",
        "<Wall|Door>; PropertySet Name='Pset_DoorCommon' HasProperties=(&EXTERNAL); \
         RelDefinesByProperties RelatedObjects=(#1) RelatingPropertyDefinition=#2",
        "CoveringType PredefinedType=<.CEILING.|.FLOORING.> HasPropertySets=(#2); \
         PropertySet Name='Pset_CoveringFlooring' HasProperties=(#3); PropertySingleValue Name='HasNonSkidSurface'",
    ],
};

static PSE002: Agreement = Agreement {
    id: "PSE002",
    code: &PRACTICE,
    default: OFF,
    releases: ALL_RELEASES,
    demands: "The name of a set of one's own does not start like a standard one, as `PSet_` or `pset` do.",
    tests: &[Test::On(&[IfcPropertySet], look_alike)],
    examples: &["PropertySet Name=<'PSet_Site'|'Site~data'> HasProperties=(&EXTERNAL)"],
};

static QTY001: Agreement = Agreement {
    id: "QTY001",
    code: &AGREEMENT,
    default: WARNING,
    releases: ALL_RELEASES,
    demands: "A set whose name starts with `Qto_` is one of the standard's, with its quantities, on an object that it is \
              meant for, and has the MethodOfMeasurement 'BaseQuantities'.",
    tests: &[
        Test::Graded(&[IfcElementQuantity], |set, rigour| QUANTITIES.known_set(set, rigour)),
        Test::Graded(&[IfcPhysicalQuantity], |member, rigour| QUANTITIES.known_member(member, rigour)),
        Test::Graded(&[IfcRelDefinesByProperties, IfcTypeObject], |it, rigour| QUANTITIES.fitting_owner(it, rigour)),
        Test::Strict(&[IfcElementQuantity], method),
    ],
    examples: &[
        "ElementQuantity Name='Qto_WallBaseQuantities' MethodOfMeasurement='BaseQuantities' Quantities=(#2); \
         <QuantityArea|QuantityLength> Name='Length'",
        "IFC2X3: ElementQuantity Name='Qto_WallBaseQuantities' <|MethodOfMeasurement='BaseQuantities'> Quantities=(&LENGTH)",
        "IFC4: ElementQuantity Name='Qto_BuildingStoreyBaseQuantities' MethodOfMeasurement='BaseQuantities' \
         Quantities=(#2); QuantityLength Name=<'Net~height'|'NetHeight'>",
    ],
};

fn look_alike(set: Instance) -> Verdict {
    let name = set.get(Name).text().filter(|name| starts_ignoring_case(name, "pset") && !name.starts_with("Pset_"))?;
    let finding =
        fault(set.get(Name), format!("{} looks like the name of a standard set, but is none", quoted(&name)))?;
    let standard = set.schema().standard_sets().iter().find(|standard| standard.name.eq_ignore_ascii_case(&name));
    Some(match standard {
        Some(standard) => finding.fix(write_string(set.get(Name), standard.name)),
        None => finding.help("start the name of a set of your own with something else"),
    })
}

fn method(set: Instance) -> Verdict {
    if !set.get(Name).text()?.starts_with(QUANTITIES.prefix) {
        return None;
    }
    among(set.get(MethodOfMeasurement), &["BaseQuantities"], Rigour::Full)
}

/// The candidate that a name is a slip for. Two edits already lead from Width to Depth, or from Wall to Slab.
fn slip_for<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<(&'a str, bool)> {
    let meant = nearest(name, candidates)?;
    let plain = |text: &str| text.replace([' ', '_', '-'], "").to_ascii_uppercase();
    let allowed = if name.len() < 16 { 1 } else { 2 };
    Some((meant, strsim::osa_distance(&plain(name), &plain(meant)) <= allowed))
}

impl Family {
    fn standard(&self, set: Instance) -> Option<&'static StandardSet> {
        let value = set.get(Name);
        if value.initial().is_some_and(|initial| self.prefix.as_bytes()[0] != initial) {
            return None;
        }
        let name = value.text().filter(|name| set.is(self.set) && name.starts_with(self.prefix))?;
        set.schema().standard_set(&name)
    }

    fn known_set(&self, set: Instance, rigour: Rigour) -> Verdict {
        let (value, schema) = (set.get(Name), set.schema());
        let name = value.text().filter(|name| name.starts_with(self.prefix) && schema.standard_set(name).is_none())?;
        // IFC2X3 has no standard quantity sets to hold a name to.
        if self.set != IfcPropertySet && schema.is_ifc2x3() {
            return None;
        }
        let meant = set.view.memoise(nearest_set, name.to_string());
        if rigour.is_lenient() && !meant.is_some_and(|(_, is_slip)| is_slip) {
            return None;
        }
        let finding = fault(value, format!("{} is no standard set of {}", quoted(&name), schema.name))?;
        Some(match meant {
            Some((meant, true)) => finding.fix(write_string(value, meant).respelling(&name, meant)),
            Some((meant, false)) => finding.help(format!("write '{meant}', or a name without {}", self.prefix)),
            None => finding.help(format!("{} is for the standard's sets; give your own another name", self.prefix)),
        })
    }

    /// The names of the standard sets that list a property or quantity, sorted.
    fn standards_listing(member: Instance) -> Option<Vec<&'static str>> {
        let family = if member.is(IfcProperty) { PROPERTIES } else { QUANTITIES };
        let sets = member.each_user(family.set, family.list).filter_map(|set| family.standard(set));
        let mut names = Vec::from_iter(sets.map(|standard| standard.name));
        names.sort_unstable();
        names.dedup();
        Some(names)
    }

    fn known_member(&self, member: Instance, rigour: Rigour) -> Verdict {
        const FEW: usize = 8;
        let mut sets = member.each_user(self.set, self.list);
        let first = sets.next()?;
        let names = match sets.take(FEW).count() {
            0 => return fitting_member(member, self.standard(first)?, rigour),
            FEW => member.memoise(Family::standards_listing)?,
            _ => Family::standards_listing(member)?,
        };
        names.into_iter().find_map(|name| fitting_member(member, member.schema().standard_set(name)?, rigour))
    }

    /// On the relationship or the type that gives a set to an object.
    fn fitting_owner(&self, it: Instance, rigour: Rigour) -> Verdict {
        if it.is(IfcTypeObject) {
            let mut sets = it.get(HasPropertySets).targets();
            return sets.find_map(|(value, set)| fault(value, misfit(self.standard(set)?, it, rigour)?));
        }
        let mut standards =
            Vec::from_iter(it.get(RelatingPropertyDefinition).instances().filter_map(|set| self.standard(set)));
        standards.sort_by_key(|standard| standard.name);
        standards.dedup_by_key(|standard| standard.name);
        standards.into_iter().find_map(|standard| {
            it.get(RelatedObjects).all_targets().find_map(|(value, object)| {
                let problem = misfit(standard, object, rigour)?;
                // A member that the list cannot take has a finding already.
                if rigour.is_lenient() && value.instance().is_none() {
                    return None;
                }
                fault(value, problem)
            })
        })
    }
}

/// Exporters give thousands of sets one name, so this is a fact.
fn nearest_set(view: &View, name: String) -> Option<(&'static str, bool)> {
    let is_of_other_release = || view.schema.others().iter().any(|other| other.standard_set(&name).is_some());
    let (meant, is_slip) = slip_for(&name, view.schema.standard_sets().iter().map(|set| set.name))?;
    Some((meant, is_slip && !is_of_other_release()))
}

/// Whether exporters are known to give the sets of `entity` to such an object, as they do where their own kinds of
/// object do not match those of IFC.
fn is_mixed_up_by_exporters(entity: TypeName, object: Instance) -> bool {
    const STAND_INS: [TypeName; 4] =
        [IfcBuildingElementProxy, IfcCivilElement, IfcBuildingElementPart, IfcFeatureElement];
    const KIN: [&[TypeName]; 5] = [
        &[IfcBeam, IfcMember, IfcColumn, IfcPile],
        &[IfcWall, IfcCurtainWall, IfcPlate, IfcCovering, IfcFooting],
        &[IfcSlab, IfcRoof, IfcCovering, IfcFooting, IfcRamp, IfcRampFlight, IfcStair, IfcStairFlight],
        &[IfcDistributionElement, IfcDistributionElementType],
        &[IfcSpatialElement, IfcSpatialStructureElement, IfcGroup],
    ];
    let own = if object.is(IfcTypeObject) { properties::occurrence_entity(object) } else { None };
    let pair = [entity, own.unwrap_or(object.entity.name)];
    let is_among = |name, kinds: &[TypeName]| kinds.iter().any(|&kind| object.schema().is_a(name, kind));
    let are_kin = KIN.iter().any(|kinds| pair.iter().all(|&name| is_among(name, kinds)));
    are_kin || pair.iter().any(|&name| is_among(name, &STAND_INS)) || object.schema().is_a(entity, pair[1])
}

/// Why a set is not meant for an object.
fn misfit(set: &StandardSet, object: Instance, rigour: Rigour) -> Option<String> {
    let (name, kinds) = (set.name, properties::wanted_kinds(set, object));
    if kinds.is_empty() {
        let mut entities = Vec::from_iter(set.applies_to.iter().map(|&(entity, _)| entity));
        entities.dedup();
        if rigour.is_lenient() && entities.iter().any(|&entity| is_mixed_up_by_exporters(entity, object)) {
            return None;
        }
        if entities.is_empty() {
            return None;
        }
        return Some(format!("{name} is meant for an {}, but {}", join(entities, "or"), what_is(object)));
    }
    if rigour.is_lenient() {
        return None;
    }
    if properties::applies(set, object) {
        return None;
    }
    if set.is_for_occurrences && object.is(IfcTypeObject) {
        return Some(format!("{name} is meant for occurrences only, but {}", what_is(object)));
    }
    Some(format!(
        "{name} is meant for the predefined type {}, which {object} does not have",
        join(kinds.into_iter().flatten(), "or")
    ))
}

fn fitting_member(member: Instance, set: &StandardSet, rigour: Rigour) -> Verdict {
    let (value, name) = (member.get(Name), member.get(Name).text()?);
    let Some(standard) = set.property(&name) else {
        let meant = slip_for(&name, set.properties.iter().map(|property| property.name));
        if rigour.is_lenient() && !meant.is_some_and(|(_, is_slip)| is_slip) {
            return None;
        }
        let finding = fault(value, format!("{} has no {}", set.name, quoted(&name)))?;
        return Some(match meant {
            Some((meant, true)) => finding.fix(write_string(value, meant).respelling(&name, meant)),
            Some((meant, false)) => finding.help(format!("write '{meant}', or move it to a set of your own")),
            None => finding.help("move it to a set of your own"),
        });
    };
    // The IFC4 table gives the quantities of a proxy as counts by mistake.
    let is_doubtful = set.name == "Qto_BuildingElementProxyQuantities" && member.schema().release < Release::Ifc4x3;
    if let Some(entity) = standard.entity.filter(|&entity| !member.is(entity) && !is_doubtful) {
        // Programs take a single value in the place of an enumerated one.
        if rigour.is_lenient() && !set.holds_quantities() {
            return None;
        }
        return fault_of(member, format!("{}.{name} is an {entity}, not an {}", set.name, member.entity.name));
    }
    match member.entity.name {
        IfcPropertySingleValue => fitting_type(member.get(NominalValue), set, standard, rigour),
        IfcPropertyEnumeratedValue => {
            member.get(EnumerationValues).each().find_map(|item| listed_value(item, set, standard, rigour))
        }
        _ => None,
    }
}

/// The span between the parentheses of a typed value.
fn inside(value: Value) -> Option<Span> {
    let (span, open) = (value.span(), value.source().find('(')?);
    Some(Span::new(span.start + open + 1, span.end - 1))
}

fn fitting_type(value: Value, set: &StandardSet, standard: &StandardProperty, rigour: Rigour) -> Verdict {
    let (wanted, found, ty) = (standard.value_type?, value.typed()?, value.ty()?);
    if ty.is(wanted) || !value.exists()? {
        return None;
    }
    let wanted_ty = value.schema().named_type(wanted).filter(|ty| matches!(ty, Type::Defined { .. }))?;
    let is_number = |ty: &'static Type| matches!(ty.base(), Type::Real | Type::Integer | Type::Number);
    let is_truth = |ty: &'static Type| matches!(ty.base(), Type::Boolean | Type::Logical);
    let is_same_base = std::mem::discriminant(ty.base()) == std::mem::discriminant(wanted_ty.base());
    let dimension =
        |ty| units::kind_of(ty).filter(|kind| !["RATIOUNIT", "COUNTUNIT", "NUMERICUNIT"].contains(&kind.as_str()));
    let has_other_unit = dimension(ty).zip(dimension(wanted_ty)).is_some_and(|(one, other)| one != other);
    let is_alike = is_same_base || is_number(ty) && is_number(wanted_ty) || is_truth(ty) && is_truth(wanted_ty);
    if rigour.is_lenient() && is_alike && !has_other_unit {
        return None;
    }

    let finding = fault(value, format!("{}.{} is an {wanted}, but this is an {found}", set.name, standard.name))?;
    let has_rules = wanted_ty.layers().any(|layer| matches!(layer, Type::Defined { rules: [_, ..], .. }));
    let is_date = crate::syntax::dates::Form::of(wanted).is_some();
    let content = match value.text().map(|text| text.trim().to_ascii_lowercase()).as_deref() {
        Some("true" | "yes") if is_truth(wanted_ty) => Some(".T."),
        Some("false" | "no") if is_truth(wanted_ty) => Some(".F."),
        _ if is_same_base && !has_other_unit && !has_rules && !is_date => {
            value.source().split_once('(').and_then(|(_, rest)| rest.strip_suffix(')'))
        }
        _ => None,
    };
    Some(match content {
        Some(content) => finding.fix(Fix::write(value.span(), format!("{}({content})", wanted.keyword()))),
        None => finding.help(format!("write {}(...)", wanted.keyword())),
    })
}

fn listed_value(item: Value, set: &StandardSet, standard: &StandardProperty, rigour: Rigour) -> Verdict {
    let text = item.text().filter(|text| !standard.values.is_empty() && !standard.values.contains(&&**text))?;
    let meant = nearest(&text, standard.values.iter().copied());
    if rigour.is_lenient() && meant.is_none() {
        return None;
    }
    let choices = join(&standard.values, "or");
    let finding = fault(item, format!("{}.{} is {choices}, but this is {}", set.name, standard.name, quoted(&text)))?;
    let span = inside(item)?;
    Some(finding.fixes(meant.map(|word| Fix::write(span, strings::quote(word)).respelling(&text, word))))
}
