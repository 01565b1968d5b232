//! People, addresses, approvals, constraints and owner history.

use super::patterns::*;
use crate::checks::Fix;

pub(super) fn rule(wanted: Wanted) -> Option<Rule> {
    Some(match wanted.name() {
        (IfcActorRole, "WR1") => |it| user_defined(it, Role, UserDefinedRole),
        (IfcPerson, "WR1") => |it| any_of(it, &[FamilyName, GivenName]),
        (IfcPerson, "IdentifiablePerson") => |it| any_of(it, &[Identification, FamilyName, GivenName]),
        (IfcPerson, "ValidSetOfNames") => {
            |it| if !it.get(GivenName).is_unset() { None } else { implies(it, MiddleNames, FamilyName) }
        }
        (IfcAddress, "WR1") => |it| user_defined(it, Purpose, UserDefinedPurpose),
        (IfcPostalAddress, "WR1") => {
            |it| any_of(it, &[InternalLocation, AddressLines, PostalBox, Town, Region, PostalCode, Country])
        }
        (IfcTelecomAddress, "MinimumDataProvided" | "WR1") => |it| {
            any_of(
                it,
                &[
                    TelephoneNumbers,
                    FacsimileNumbers,
                    PagerNumber,
                    ElectronicMailAddresses,
                    WWWHomePageURL,
                    MessagingIDs,
                ],
            )
        },
        (IfcOwnerHistory, "CorrectChangeAction") => change_has_a_date,

        (IfcApproval, "HasIdentifierOrName") => |it| any_of(it, &[Identifier, Name]),
        (IfcConstraint, "WR11") => |it| user_defined(it, ConstraintGrade, UserDefinedGrade),
        (IfcObjective, "WR21") => |it| user_defined(it, ObjectiveQualifier, UserDefinedQualifier),
        (IfcConstraintAggregationRelationship | IfcConstraintRelationship, "WR11") => {
            |it| not_both(it, RelatingConstraint, RelatedConstraints)
        }
        (IfcEnvironmentalImpactValue, "WR1") => |it| user_defined(it, Category, UserDefinedCategory),
        _ => return None,
    })
}

fn change_has_a_date(it: Instance) -> Verdict {
    if !it.get(LastModifiedDate).is_unset() {
        return None;
    }
    let action = it.get(ChangeAction).enumeration().filter(|action| !matches!(*action, "NOTDEFINED" | "NOCHANGE"))?;
    let finding =
        fault(it.get(LastModifiedDate), format!("ChangeAction is {action}, so LastModifiedDate must say when"))?;
    let fix = Fix::new("set ChangeAction to .NOCHANGE.", it.get(ChangeAction).span(), ".NOCHANGE.");
    Some(finding.fix(fix.one_at_a_time()))
}
