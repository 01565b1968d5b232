//! Text, and the annotations and dimensions of IFC2X3.

use super::patterns::*;

const DIMENSIONS: [TypeName; 4] = [IfcAngularDimension, IfcDiameterDimension, IfcLinearDimension, IfcRadiusDimension];

const DIMENSION_SYMBOLS: [&str; 12] = [
    "arc length",
    "conical taper",
    "counterbore",
    "countersink",
    "depth",
    "diameter",
    "plus minus",
    "radius",
    "slope",
    "spherical diameter",
    "spherical radius",
    "square",
];

const TERMINATORS: [&str; 11] = [
    "blanked arrow",
    "blanked box",
    "blanked dot",
    "dimension origin",
    "filled arrow",
    "filled box",
    "filled dot",
    "integral symbol",
    "open arrow",
    "slash",
    "unfilled arrow",
];

pub(super) fn rule(wanted: Wanted) -> Option<Rule> {
    Some(match wanted.name() {
        (IfcTextLiteralWithExtent, "WR31") => |it| never(it, Extent, &[IfcPlanarBox]),
        (IfcAnnotationCurveOccurrence, "WR31") => |it| only(it, Item, &[IfcCurve]),
        (IfcAnnotationFillAreaOccurrence, "WR31") => |it| only(it, Item, &[IfcAnnotationFillArea]),
        (IfcAnnotationSymbolOccurrence, "WR31") => |it| only(it, Item, &[IfcDefinedSymbol]),
        (IfcAnnotationTextOccurrence, "WR31") => |it| only(it, Item, &[IfcTextLiteral]),
        (IfcAnnotationSurfaceOccurrence, "WR31") => {
            |it| only(it, Item, &[IfcSurface, IfcFaceBasedSurfaceModel, IfcShellBasedSurfaceModel, IfcSolidModel])
        }
        (IfcAnnotationSurface, "WR01") => |it| {
            only(
                it,
                Item,
                &[
                    IfcSurface,
                    IfcFaceBasedSurfaceModel,
                    IfcShellBasedSurfaceModel,
                    IfcSolidModel,
                    IfcBooleanResult,
                    IfcCsgPrimitive3D,
                ],
            )
        },

        (IfcPreDefinedDimensionSymbol, "WR31") => |it| among(it.get(Name), &DIMENSION_SYMBOLS),
        (IfcPreDefinedTerminatorSymbol, "WR31") => |it| among(it.get(Name), &TERMINATORS),
        (IfcPreDefinedPointMarkerSymbol, "WR31") => {
            |it| among(it.get(Name), &["asterisk", "circle", "dot", "plus", "square", "triangle", "x"])
        }

        (IfcDimensionCalloutRelationship, "WR11") => |it| among(it.get(Name), &["primary", "secondary"]),
        (IfcDimensionCalloutRelationship | IfcDimensionPair, "WR12") => {
            |it| only(it, RelatingDraughtingCallout, &DIMENSIONS)
        }
        (IfcDimensionCalloutRelationship, "WR13") => {
            |it| never(it, RelatedDraughtingCallout, &[IfcDimensionCurveDirectedCallout])
        }
        (IfcDimensionPair, "WR11") => |it| among(it.get(Name), &["chained", "parallel"]),
        (IfcDimensionPair, "WR13") => |it| only(it, RelatedDraughtingCallout, &DIMENSIONS),
        (IfcDimensionCurve, "WR51") => |it| {
            if !it.users(IfcDraughtingCallout, Contents).is_empty() || it.has_doubtful_users(IfcDraughtingCallout) {
                return None;
            }
            fault_of(it, "a dimension curve must be in the Contents of a draughting callout, but none lists it")
        },
        (IfcDimensionCurve, "WR52") => one_terminator_for_each_end,
        (IfcDimensionCurve, "WR53") => |it| {
            let symbol = it
                .known_inverse(AnnotatedBySymbols)
                .into_iter()
                .find(|symbol| !symbol.is(IfcDimensionCurveTerminator))?;
            fault_of(
                it,
                format!("a dimension curve ends in an IfcDimensionCurveTerminator only, but {}", what_is(symbol)),
            )
        },
        (IfcDimensionCurveTerminator, "WR61") => |it| only(it, AnnotatedCurve, &[IfcDimensionCurve]),
        (IfcDimensionCurveDirectedCallout, "WR41") => |it| {
            at_most_one(it, Contents, &[IfcDimensionCurve]).or_else(|| {
                if !it.get(Contents).items()?.all(|content| content.is(IfcDimensionCurve) == Some(false)) {
                    return None;
                }
                fault(it.get(Contents), "Contents has no IfcDimensionCurve, but needs exactly one")
            })
        },
        (IfcDimensionCurveDirectedCallout, "WR42") => |it| {
            let (third, _) = it.get(Contents).targets().filter(|(_, content)| content.is(IfcProjectionCurve)).nth(2)?;
            fault(third, format!("Contents takes two projection curves at most; remove {}", shown(third)))
        },
        (IfcStructuredDimensionCallout, "WR31") => texts_name_their_role,
        _ => return None,
    })
}

fn one_terminator_for_each_end(it: Instance) -> Verdict {
    ["ORIGIN", "TARGET"].into_iter().find_map(|role| {
        let mut symbols = it.known_inverse(AnnotatedBySymbols);
        symbols.retain(|symbol| symbol.get(Role).enumeration() == Some(role));
        if symbols.len() <= 1 {
            return None;
        }
        fault_of(it, format!("{} all have the Role {role}, but each end takes one terminator", join(symbols, "and")))
    })
}

fn texts_name_their_role(it: Instance) -> Verdict {
    const ROLES: [&str; 5] = ["dimension value", "tolerance value", "unit text", "prefix text", "suffix text"];
    it.get(Contents).targets().filter(|(_, content)| content.is(IfcAnnotationTextOccurrence)).find_map(
        |(value, text)| {
            let name =
                text.get(Name).text().filter(|name| !ROLES.iter().any(|role| role.eq_ignore_ascii_case(name)))?;
            fault(
                value,
                format!(
                    "the text {text} is named {}, but must be named {}",
                    quoted(&name),
                    join(ROLES.map(quoted), "or")
                ),
            )
        },
    )
}
