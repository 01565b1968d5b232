//! What an occurrence leaves to its type.

use super::patterns::*;
use crate::ifc::properties::{own_kind, type_of};

pub(super) const RULES: &[&Agreement] = &[&OJT001, &BLT001, &BLT002];

static OJT001: Agreement = Agreement {
    id: "OJT001",
    code: &AGREEMENT,
    default: OFF,
    releases: SINCE_IFC4,
    demands: "A USERDEFINED object or type names its kind. An occurrence leaves PredefinedType unset unless that of \
              its type is NOTDEFINED.",
    tests: &[Test::On(&[IfcObject, IfcTypeObject], unnamed_kind), Test::On(&[IfcObject], repeated_kind)],
    examples: &[
        "Wall <PredefinedType=.SHEAR.|>; WallType PredefinedType=.SHEAR.; RelDefinesByType RelatedObjects=(#1) RelatingType=#2",
        "TaskType PredefinedType=.USERDEFINED. <|ProcessType='Curing'>",
    ],
};

fn unnamed_kind(it: Instance) -> Verdict {
    let kind = own_kind(it);
    if it.get(PredefinedType).enumeration()? != "USERDEFINED" || !kind.is_unset() || kind.attribute.is_none() {
        return None;
    }
    if type_of(it).is_some() || it.has_doubtful_users(IfcRelDefinesByType) {
        return None;
    }
    fault(kind, format!("PredefinedType is USERDEFINED, so {} must name the kind", subject(kind)))
}

fn repeated_kind(it: Instance) -> Verdict {
    let (value, own) = (it.get(PredefinedType), it.get(PredefinedType).enumeration()?);
    let object_type = type_of(it).filter(|found| found.entity.position(PredefinedType).is_some())?;
    let given = object_type.get(PredefinedType).enumeration();
    if given == Some("NOTDEFINED") {
        return None;
    }
    left_to_type(value, object_type, given == Some(own) || own == "NOTDEFINED")
}

/// The fix is offered only if nothing is lost by it.
fn left_to_type(value: Value, object_type: Instance, says_no_more: bool) -> Verdict {
    let finding =
        fault(value, format!("{} comes from the type {object_type}, so it must be unset here", subject(value)))?;
    Some(finding.related(object_type.id(), "the type").fixes(says_no_more.then(|| Fix::write(value.span(), "$"))))
}

static BLT001: Agreement = Agreement {
    id: "BLT001",
    code: &AGREEMENT,
    default: WARNING,
    releases: SINCE_IFC4,
    demands: "A UserDefinedOperationType goes with the OperationType USERDEFINED, and a door with a type leaves \
              OperationType to it.",
    tests: &[
        Test::On(&[IfcDoor, IfcDoorType], |it| stray_text(it, OperationType, UserDefinedOperationType)),
        Test::Strict(&[IfcDoor], |it| repeated_choice(it, OperationType)),
    ],
    examples: &[
        "DoorType OperationType=<.REVOLVING.|.USERDEFINED.> UserDefinedOperationType='Pivot'",
        "Door <OperationType=.NOTDEFINED.|>; DoorType; RelDefinesByType RelatedObjects=(#1) RelatingType=#2",
    ],
};

static BLT002: Agreement = Agreement {
    id: "BLT002",
    code: &AGREEMENT,
    default: WARNING,
    releases: SINCE_IFC4,
    demands: "A UserDefinedPartitioningType goes with the PartitioningType USERDEFINED, and a window with a type leaves \
              PartitioningType to it.",
    tests: &[
        Test::On(&[IfcWindow, IfcWindowType], |it| stray_text(it, PartitioningType, UserDefinedPartitioningType)),
        Test::Strict(&[IfcWindow], |it| repeated_choice(it, PartitioningType)),
    ],
    examples: &[
        "Window PartitioningType=<.SINGLE_PANEL.|.USERDEFINED.> UserDefinedPartitioningType='Fan'",
        "Window <PartitioningType=.NOTDEFINED.|>; WindowType; RelDefinesByType RelatedObjects=(#1) RelatingType=#2",
    ],
};

fn stray_text(it: Instance, choice: AttrName, text: AttrName) -> Verdict {
    let value = it.get(choice);
    if it.get(text).text()?.is_empty() || type_of(it).is_some() {
        return None;
    }
    if !value.is_unset() && value.enumeration()? == "USERDEFINED" {
        return None;
    }
    let finding = fault(value, format!("{text} is set, but programs read it only if {choice} is USERDEFINED"))?;
    let says_nothing = value.is_unset() || value.enumeration() == Some("NOTDEFINED");
    Some(finding.fixes(says_nothing.then(|| Fix::write(value.span(), ".USERDEFINED."))))
}

fn repeated_choice(it: Instance, choice: AttrName) -> Verdict {
    let (own, object_type) = (it.get(choice).enumeration()?, type_of(it)?);
    left_to_type(it.get(choice), object_type, own == "NOTDEFINED" || object_type.get(choice).enumeration() == Some(own))
}
