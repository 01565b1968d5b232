//! The rules of defined types, which hold wherever a value of the type stands.

use super::patterns::*;
pub(super) fn rule(owner: TypeName, label: &str) -> Option<fn(Value) -> Verdict> {
    Some(match (owner, label) {
        (IfcPositiveInteger | IfcPositiveLengthMeasure | IfcPositivePlaneAngleMeasure | IfcPositiveRatioMeasure, _) => {
            positive
        }
        (IfcCardinalPointReference | IfcHeatingValueMeasure, _) => positive,
        (IfcNonNegativeLengthMeasure, "NotNegative") => |value| at_least(value, ZERO),
        (IfcNormalisedRatioMeasure | IfcSpecularRoughness, "WR1") => |value| between(value, 0, 1),
        (IfcPHMeasure, "WR21") => |value| between(value, 0, 14),
        (IfcDimensionCount, "WR1") => |value| between(value, 1, 3),

        (IfcDayInMonthNumber, "ValidRange") => |value| between(value, 1, 31),
        (IfcDayInWeekNumber, "ValidRange") => |value| between(value, 1, 7),
        (IfcMonthInYearNumber, "ValidRange" | "WR1") => |value| between(value, 1, 12),
        (IfcHourInDay, "WR1") => |value| between(value, 0, 23),
        (IfcMinuteInHour, "WR1") => |value| between(value, 0, 59),
        (IfcSecondInMinute, "WR1") => |value| at_least(value, ZERO).or_else(|| below(value, Limit(Some(60.0), ""))),
        (IfcDaylightSavingHour, "WR1") => |value| between(value, 0, 2),

        (IfcCompoundPlaneAngleMeasure, "WR1") => |angle| between(angle.at(0), -360, 359),
        (IfcCompoundPlaneAngleMeasure, "WR2") => |angle| between(angle.at(1), -60, 59),
        (IfcCompoundPlaneAngleMeasure, "WR3") => |angle| between(angle.at(2), -60, 59),
        (IfcCompoundPlaneAngleMeasure, "WR4") => |angle| one_sign(angle, 3),
        (IfcCompoundPlaneAngleMeasure, "MinutesInRange") => |angle| between(angle.at(1), -59, 59),
        (IfcCompoundPlaneAngleMeasure, "SecondsInRange") => |angle| between(angle.at(2), -59, 59),
        (IfcCompoundPlaneAngleMeasure, "MicrosecondsInRange") => |angle| between(angle.at(3), -999_999, 999_999),
        (IfcCompoundPlaneAngleMeasure, "ConsistentSign") => |angle| one_sign(angle, 4),

        (IfcBoxAlignment, "WR1") => |value| among(value, &BOX_ALIGNMENTS),
        (IfcFontStyle, "WR1") => |value| among(value, &["normal", "italic", "oblique"]),
        (IfcFontVariant, "WR1") => |value| among(value, &["normal", "small-caps"]),
        (IfcFontWeight, "WR1") => |value| among(value, &FONT_WEIGHTS),
        (IfcTextAlignment, "WR1") => |value| among(value, &["left", "center", "right", "justify"]),
        (IfcTextDecoration, "WR1") => |value| among(value, &["none", "underline", "overline", "line-through", "blink"]),
        (IfcTextTransformation, "WR1") => |value| among(value, &["none", "capitalize", "uppercase", "lowercase"]),
        _ => return None,
    })
}

const BOX_ALIGNMENTS: [&str; 9] = [
    "top-left",
    "top-middle",
    "top-right",
    "middle-left",
    "center",
    "middle-right",
    "bottom-left",
    "bottom-middle",
    "bottom-right",
];

const FONT_WEIGHTS: [&str; 11] =
    ["normal", "small-caps", "100", "200", "300", "400", "500", "600", "700", "800", "900"];

/// Meshes hold millions of these, and the first digit settles nearly all of them without a conversion.
#[inline]
fn positive(value: Value) -> Verdict {
    if matches!(value.first_byte(), Some(b'1'..=b'9')) {
        return None;
    }
    above(value, ZERO)
}

fn one_sign(angle: Value, parts: usize) -> Verdict {
    let mut signed = angle
        .each()
        .take(parts)
        .filter_map(|part| Some((part, part.integer().filter(|&number| number != 0)?.signum())));
    let (_, sign) = signed.next()?;
    let (odd, _) = signed.find(|part| part.1 != sign)?;
    fault(
        odd,
        format!("all parts of the angle in {} must have one sign, but {} has the other", subject(angle), shown(odd)),
    )
}
