//! The sizes of inverse attributes.

use crate::checks::{Code, Finding, Report, Severity, words};
use crate::model::Instance;
use crate::schema::Inverse;

pub static INVERSE_CARDINALITY: Code = Code {
    name: "inverse-cardinality",
    severity: Severity::Error,
    finds: "An instance that too many or too few others refer to through one attribute.",
    why: "An inverse attribute is never written: it is the set of instances that point here, and the schema bounds \
          its size. The cure lies in those other records.",
    bad: "#1=IFCMATERIALLAYER($,0.1,$,$,$,$,$);",
    good: "#1=IFCMATERIALLAYER($,0.1,$,$,$,$,$);\n#2=IFCMATERIALLAYERSET((#1),$,$);",
};

pub(super) fn check(it: Instance, report: &mut Report) {
    for inverse in it.entity.inverses.iter().filter(|inverse| inverse.min > 0 || inverse.max < u32::MAX) {
        let enough = if inverse.max < u32::MAX { inverse.max + 1 } else { inverse.min };
        let seen = it.each_user(inverse.source, inverse.attribute).take(enough as usize).count() as u32;
        if !(inverse.min..=inverse.max).contains(&seen)
            && let Some(finding) = out_of_bounds(it, inverse)
        {
            report.on(it, finding);
        }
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
    use crate::testing::check;

    #[test]
    fn too_few_and_too_many() {
        check(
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
        check(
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
