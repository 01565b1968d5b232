//! A georeference that is still as "Add a georeference" has written it.

use crate::checks::{Check, Code, Finding, Plan, Report, Runs, Severity};
use crate::ifc::georeference::{CONVERSION_SET, EASTINGS, SYSTEM, SYSTEM_WORDS};
use crate::ifc::properties;
use crate::model::{Instance, Value};
use crate::schema::names::*;

pub static CHECK: Check = Check { codes: &[&PLACEHOLDER], runs: Runs::Planned(plan) };

static PLACEHOLDER: Code = Code {
    name: "placeholder-georeference",
    title: "No real place on the map",
    severity: Severity::Warning,
    finds: "The values that **Add a georeference** writes for you to replace: 500000 east and 0 north, and EPSG:32631 \
            with its comment.",
    why: "They are valid, and put the model into the sea on the equator.",
    fixes: "",
    bad: "#1=IFCPROJECTEDCRS('EPSG:32631',$,$,$,$,$,$) /* EPSG code of the map: replace it */;",
    good: "#1=IFCPROJECTEDCRS('EPSG:27700',$,$,$,$,$,$);",
};

fn plan(plan: &mut Plan) {
    match (plan.subject, plan.schema.is_ifc2x3()) {
        (IfcProjectedCRS, _) => plan.on_instances(|it, report| report.extend(system(it, it.get(Name)))),
        (IfcMapConversion, _) => plan.on_instances(conversion),
        (IfcPropertySet, true) => plan.on_instances(conversion_set),
        (IfcPropertySingleValue, true) => {
            plan.on_instances(|it, report| report.extend(system(it, it.get(NominalValue))))
        }
        _ => {}
    }
}

fn system(it: Instance, code: Value) -> Option<Finding> {
    if !it.text().ends_with("*/;") || !it.text().contains(SYSTEM_WORDS) || !code.source().contains(SYSTEM) {
        return None;
    }
    let finding = Finding::at(&PLACEHOLDER, code, format!("the map {SYSTEM} is still the placeholder"));
    Some(finding.help("write the EPSG code of your map; if it is this one, delete the comment"))
}

fn position(value: Value, eastings: Value, northings: Value) -> Option<Finding> {
    if eastings.number()? != EASTINGS.parse::<f64>().ok()? || northings.number()? != 0.0 {
        return None;
    }
    let finding = Finding::at(&PLACEHOLDER, value, "Eastings and Northings are still the placeholder, on the equator");
    Some(finding.help("write where the model's origin lies on the map"))
}

fn conversion(it: Instance, report: &mut Report) {
    report.extend(position(it.get(Eastings), it.get(Eastings), it.get(Northings)));
}

fn conversion_set(set: Instance, report: &mut Report) {
    if set.get(Name).initial() != Some(b'e') || properties::name(set) != CONVERSION_SET {
        return;
    }
    let member = |name| set.get(HasProperties).targets().find(|&(_, it)| properties::name(it) == name);
    if let (Some((value, east)), Some((_, north))) = (member("Eastings"), member("Northings")) {
        let finding = position(value, east.get(NominalValue), north.get(NominalValue));
        report.extend(finding.map(|finding| finding.related(east.id(), "the eastings")));
    }
}
