//! The sizes of inverse attributes.

use crate::checks::{Check, Code, Finding, Plan, Report, Runs, Severity};
use crate::model::Instance;
use crate::schema::Inverse;
use crate::text::words;

pub static CHECK: Check = Check { codes: &[&INVERSE_CARDINALITY], runs: Runs::Declared(plan) };

pub static INVERSE_CARDINALITY: Code = Code {
    name: "inverse-cardinality",
    title: "Too many or too few links",
    severity: Severity::Error,
    finds: "An instance that too many or too few others refer to through one attribute.",
    why: "An inverse attribute is never written: it is the set of instances that point here, and the schema bounds \
          its size. The cure lies in those other records.",
    fixes: "",
    bad: "#1=IFCMATERIALLAYER($,0.1,$,$,$,$,$);",
    good: "#1=IFCMATERIALLAYER($,0.1,$,$,$,$,$);\n#2=IFCMATERIALLAYERSET((#1),$,$);",
};

fn plan(plan: &mut Plan) {
    let Some(entity) = plan.schema.entity(plan.subject) else { return };
    let bounded = Vec::from_iter(entity.inverses.iter().filter(|inverse| inverse.min > 0 || inverse.max < u32::MAX));
    if bounded.is_empty() || !plan.is_on(&INVERSE_CARDINALITY, None) {
        return;
    }
    let requires_users = bounded.iter().any(|inverse| inverse.min > 0);
    let check_all = move |it: Instance, report: &mut Report| {
        for inverse in &bounded {
            check(it, inverse, report);
        }
    };
    if requires_users { plan.on_instances(check_all) } else { plan.on_used_instances(check_all) }
}

fn check(it: Instance, inverse: &Inverse, report: &mut Report) {
    let enough = if inverse.max < u32::MAX { inverse.max + 1 } else { inverse.min };
    let seen = it.each_in_inverse(inverse).take(enough as usize).count() as u32;
    if !(inverse.min..=inverse.max).contains(&seen) {
        report.extend(out_of_bounds(it, inverse));
    }
}

#[cold]
fn out_of_bounds(it: Instance, inverse: &Inverse) -> Option<Finding> {
    let users = it.users(inverse.source, inverse.attribute);
    let is_too_many = users.len() > inverse.max as usize;
    if !is_too_many && (users.len() >= inverse.min as usize || it.has_doubtful_users(inverse.source)) {
        return None;
    }
    let Inverse { name, source, attribute, .. } = inverse;
    let actual = match users.len() {
        0 => "none has".to_owned(),
        1 => format!("only {} has", users[0]),
        _ => format!("{} have", words::join(&users, "and")),
    };
    let (bounds, verb) = (words::bounds(inverse.min, inverse.max), if inverse.min == 0 { "may" } else { "must" });
    let message = format!("{bounds} {source} {verb} have {it} in {attribute}, but {actual} (inverse attribute {name})");
    let finding = Finding::new(&INVERSE_CARDINALITY, it.keyword_span(), message).on(*name);
    Some(match users.last().filter(|_| is_too_many) {
        Some(last) => {
            finding.related(last.id(), "one too many").help("merge those records, or take it out of the surplus ones")
        }
        None => finding,
    })
}

#[cfg(test)]
mod tests {
    use crate::checks::testing;

    #[test]
    fn too_few_and_too_many() {
        testing::only(&[&super::CHECK]).check(
            "IFC4",
            "#1=IFCMATERIALLAYER($,0.1,$,$,$,$,$);
                ^^^^^^^^^^^^^^^^ inverse-cardinality: but none has
             #2=IFCMATERIALLAYER($,0.1,$,$,$,$,$);
                ^^^^^^^^^^^^^^^^ inverse-cardinality: but #3 and #4 have
             #3=IFCMATERIALLAYERSET((#2,#2),$,$);
             #4=IFCMATERIALLAYERSET((#2),$,$);",
        );
    }

    #[test]
    fn a_damaged_user_causes_no_follow_on() {
        testing::only(&[&super::CHECK]).check(
            "IFC4",
            "#1=IFCMATERIALLAYER($,0.1,$,$,$,$,$);
             #2=IFCMATERIALLAYERSET((#1),'it's',$);
                                            ^ syntax-error
             #3=IFCMATERIALLAYER($,0.1,$,$,$,$,$);
             #4=IFCMATERIALLAYERST((#3),$,$);
                ^^^^^^^^^^^^^^^^^^ unknown-entity",
        );
    }
}
