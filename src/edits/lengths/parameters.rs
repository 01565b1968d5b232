//! The numbers whose type does not tell whether they are lengths.

use super::Scaling;
use crate::model::Instance;
use crate::schema::{AttrName, names::*};

const MAX_DEPTH: usize = 8;

/// It gives true if the record's lengths are not to be converted by their type.
pub(super) fn scale(scaling: &mut Scaling) -> bool {
    let it = scaling.it;
    match it.entity.name {
        IfcGeometricRepresentationContext => as_lengths(scaling, &[Precision]),
        IfcRectangularTrimmedSurface | IfcPointOnSurface => {
            // A trimmed surface has the parameters of its basis.
            let bases = std::iter::successors(Some(it), |it| it.get(BasisSurface).instance()).skip(1).take(MAX_DEPTH);
            match bases.last().map(|it| it.entity.name) {
                Some(IfcPlane) => as_lengths(scaling, &[U1, U2, V1, V2, PointParameterU, PointParameterV]),
                Some(IfcCylindricalSurface) => as_lengths(scaling, &[V1, V2, PointParameterV]),
                _ => {}
            }
        }
        IfcTrimmedCurve | IfcPointOnCurve | IfcPointByDistanceExpression
            if it.get(BasisCurve).instance().is_some_and(runs_by_length) =>
        {
            as_lengths(scaling, &[Trim1, Trim2, PointParameter, DistanceAlong]);
        }
        IfcCurveSegment
            if [SegmentStart, SegmentLength].iter().any(|&name| it.get(name).typed() == Some(IfcParameterValue)) =>
        {
            if it.get(ParentCurve).instance().is_some_and(runs_by_length) {
                as_lengths(scaling, &[SegmentStart, SegmentLength]);
            } else {
                scaling.doubt =
                    Some("its parameters stay as they are, which is right unless they were meant as lengths");
            }
        }
        // Its parameter is a length, so each coefficient is another power of one.
        IfcPolynomialCurve => {
            for name in [CoefficientsX, CoefficientsY, CoefficientsZ] {
                scaling.numbers(name, |_, position| 1 - position);
            }
        }
        IfcPcurve => {
            scaling.doubt = Some("the points of its curve were taken for lengths, which is right only on a plane")
        }
        IfcRigidOperation => {
            scaling.doubt = Some("its coordinates stay in the unit of the map, and it has no Scale for the new unit");
            return true;
        }
        IfcTableRow | IfcTimeSeriesValue | IfcIrregularTimeSeriesValue if has_unit_above(it) => {
            if it.text().to_ascii_uppercase().contains("LENGTHMEASURE") {
                scaling.doubt = Some("its lengths stay as they are, since its table or series names units");
            }
            return true;
        }
        _ if it.is_any(&[IfcSweptAreaSolid, IfcSweptDiskSolid]) => match it.get(Directrix).instance() {
            Some(curve) if runs_by_length(curve) => as_lengths(scaling, &[StartParam, EndParam]),
            Some(curve)
                if curve
                    .get(Points)
                    .len()
                    .zip(it.get(EndParam).number())
                    .is_some_and(|(count, end)| end > count as f64) =>
            {
                as_lengths(scaling, &[StartParam, EndParam]);
                scaling.doubt = Some("EndParam lies beyond its polyline, so it was taken for a length");
            }
            _ => {}
        },
        _ => {}
    }
    false
}

/// What is written as a length is left to its type.
fn as_lengths(scaling: &mut Scaling, names: &[AttrName]) {
    for &name in names {
        scaling.numbers(name, |typed, _| i32::from(typed.is_none_or(|it| it == IfcParameterValue)));
    }
}

/// A line's parameter is no length: it counts in the line's vector, whose Magnitude is one.
fn runs_by_length(curve: Instance) -> bool {
    let mut bases = std::iter::successors(Some(curve), |it| it.get(BasisCurve).instance()).take(MAX_DEPTH);
    bases.any(|it| {
        it.is(IfcPolynomialCurve) || it.get(Segments).instances().next().is_some_and(|first| first.is(IfcCurveSegment))
    })
}

fn has_unit_above(it: Instance) -> bool {
    let of_series =
        [IfcRegularTimeSeries, IfcIrregularTimeSeries].into_iter().flat_map(|series| it.each_user(series, Values));
    let columns = it.each_user(IfcTable, Rows).flat_map(|table| table.get(Columns).instances());
    of_series.chain(columns).any(|holder| holder.get(Unit).instance().is_some())
}
