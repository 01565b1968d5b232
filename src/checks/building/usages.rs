//! A material usage on a type.

use crate::checks::{Check, Code, Finding, Fix, Report, Runs, Severity};
use crate::model::Instance;
use crate::schema::names::*;

pub static CHECK: Check = Check { codes: &[&USAGE_ON_TYPE], runs: Runs::Instances(&[IfcRelAssociatesMaterial], check) };

static USAGE_ON_TYPE: Code = Code {
    name: "usage-on-type",
    title: "A type has what only its objects can have",
    severity: Severity::Warning,
    finds: "An IfcMaterialLayerSetUsage or IfcMaterialProfileSetUsage that is given to a type.",
    why: "A usage places a set against the axis of one object. A type has the set itself, and programs that look for \
          it there find none.",
    fixes: "Editor only: giving the types the set, which drops the usage's direction and offset.",
    bad: "#1=IFCWALLTYPE('0FZwrRsSj6dw5bS8PtA9KE',$,'T',$,$,$,$,$,$,.SOLIDWALL.);\n\
          #2=IFCMATERIALLAYER($,0.1,$,$,$,$,$);\n#3=IFCMATERIALLAYERSET((#2),$,$);\n\
          #4=IFCMATERIALLAYERSETUSAGE(#3,.AXIS2.,.POSITIVE.,0.,$);\n\
          #5=IFCRELASSOCIATESMATERIAL('1FZwrRsSj6dw5bS8PtA9KE',$,$,$,(#1),#4);",
    good: "#1=IFCWALLTYPE('0FZwrRsSj6dw5bS8PtA9KE',$,'T',$,$,$,$,$,$,.SOLIDWALL.);\n\
           #2=IFCMATERIALLAYER($,0.1,$,$,$,$,$);\n#3=IFCMATERIALLAYERSET((#2),$,$);\n\
           #5=IFCRELASSOCIATESMATERIAL('1FZwrRsSj6dw5bS8PtA9KE',$,$,$,(#1),#3);",
};

fn check(link: Instance, report: &mut Report) {
    let value = link.get(RelatingMaterial);
    let Some(usage) = value.instance() else { return };
    if !usage.is_any(&[IfcMaterialLayerSetUsage, IfcMaterialProfileSetUsage]) {
        return;
    }
    let objects = || link.get(RelatedObjects).instances();
    let Some(object_type) = objects().find(|object| object.is(IfcTypeObject)) else { return };
    let Some(set) = usage.get_any(&[ForLayerSet, ForProfileSet]).instance() else { return };
    let message =
        format!("{usage} is a usage, which is for single objects; the type {object_type} takes its set {set}");
    let finding = Finding::at(&USAGE_ON_TYPE, value, message).related(object_type.id(), "the type");
    report.add(if objects().all(|object| object.is(IfcTypeObject)) {
        let title = format!("use the set {set}, without the direction and offset of {usage}");
        finding.fix(Fix::new(title, value.span(), set.to_string()).one_at_a_time())
    } else {
        finding.help(format!("give the type a relationship of its own to {set}"))
    });
}
