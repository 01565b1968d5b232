//! Alignments: their layouts, the segments of those, and the curves that draw them.

use super::representations;
use super::spatial::{AGGREGATION, NESTING};
use crate::model::Instance;
use crate::schema::{TypeName, names::*};

#[derive(Clone, Copy, PartialEq)]
pub struct Layout {
    pub word: &'static str,
    pub entity: TypeName,
    pub parameters: TypeName,
    pub curve: TypeName,
}

pub const HORIZONTAL: Layout = Layout {
    word: "horizontal",
    entity: IfcAlignmentHorizontal,
    parameters: IfcAlignmentHorizontalSegment,
    curve: IfcCompositeCurve,
};
pub const VERTICAL: Layout = Layout {
    word: "vertical",
    entity: IfcAlignmentVertical,
    parameters: IfcAlignmentVerticalSegment,
    curve: IfcGradientCurve,
};
pub const CANT: Layout = Layout {
    word: "cant",
    entity: IfcAlignmentCant,
    parameters: IfcAlignmentCantSegment,
    curve: IfcSegmentedReferenceCurve,
};
pub const LAYOUTS: [Layout; 3] = [HORIZONTAL, VERTICAL, CANT];
pub const LAYOUT_ENTITIES: [TypeName; 3] = [HORIZONTAL.entity, VERTICAL.entity, CANT.entity];

impl Layout {
    pub fn of(it: Instance) -> Option<Layout> {
        LAYOUTS.into_iter().find(|layout| it.is(layout.entity))
    }

    /// The layouts of this kind that an alignment nests.
    pub fn nested_in<'a>(self, alignment: Instance<'a>) -> impl Iterator<Item = Instance<'a>> {
        nested(alignment).filter(move |it| it.is(self.entity))
    }

    /// The curve of this kind among a product's own items. A cant curve stands on the vertical one.
    pub fn curve_of(self, product: Instance) -> Option<Instance> {
        let last = |entity| items(product).filter(|item| item.entity.name == entity).last();
        let under_cant = || last(CANT.curve)?.get(BaseCurve).instance().filter(|base| base.is(VERTICAL.curve));
        if self == VERTICAL { last(self.curve).or_else(under_cant) } else { last(self.curve) }
    }
}

/// All that an object nests, in order, with several relationships joined by their ids.
pub fn nested<'a>(holder: Instance<'a>) -> impl Iterator<Item = Instance<'a>> {
    holder.users(IfcRelNests, RelatingObject).into_iter().flat_map(|link| link.get(RelatedObjects).instances())
}

/// Whether each link from an object to what it nests can be read.
pub fn has_sound_nesting(holder: Instance) -> bool {
    let is_sound = |link: Instance| {
        link.get(RelatedObjects).items().is_some_and(|mut members| members.all(|member| member.instance().is_some()))
    };
    !holder.has_doubtful_users(IfcRelNests) && holder.each_user(IfcRelNests, RelatingObject).all(is_sound)
}

pub fn segments<'a>(layout: Instance<'a>) -> impl Iterator<Item = Instance<'a>> {
    nested(layout).filter(|it| it.is(IfcAlignmentSegment))
}

/// Such as LINE or CLOTHOID.
pub fn segment_kind(segment: Instance) -> Option<&'static str> {
    segment.get(DesignParameters).get(PredefinedType).enumeration()
}

/// The entities that the parent curve of a segment of this kind may have, and how many curve segments draw it.
pub fn drawn_by(kind: &str) -> Option<(&'static [TypeName], usize)> {
    let curves: &[TypeName] = match kind {
        "HELMERTCURVE" => return Some((&[IfcSecondOrderPolynomialSpiral], 2)),
        "LINE" => &[IfcLine, IfcPolyline],
        "CONSTANTGRADIENT" | "CONSTANTCANT" => &[IfcLine],
        "CIRCULARARC" => &[IfcCircle],
        "CLOTHOID" | "LINEARTRANSITION" => &[IfcClothoid],
        "CUBIC" | "PARABOLICARC" => &[IfcPolynomialCurve],
        "BLOSSCURVE" => &[IfcThirdOrderPolynomialSpiral],
        "COSINECURVE" => &[IfcCosineSpiral],
        "SINECURVE" => &[IfcSineSpiral],
        "VIENNESEBEND" => &[IfcSeventhOrderPolynomialSpiral],
        _ => return None,
    };
    Some((curves, 1))
}

/// The alignment that nests a layout.
pub fn owner(layout: Instance) -> Option<Instance> {
    NESTING.holders_of(layout).find(|holder| holder.is(IfcAlignment))
}

/// The alignment whose horizontal layout this one shares.
pub fn parent(alignment: Instance) -> Option<Instance> {
    AGGREGATION.holders_of(alignment).find(|holder| holder.is(IfcAlignment))
}

/// The items of all representations of a product.
pub fn items<'a>(product: Instance<'a>) -> impl Iterator<Item = Instance<'a>> {
    representations::of_product(product).flat_map(|representation| representation.get(Items).instances())
}

/// The representations of alignments that list a curve.
pub fn drawings<'a>(curve: Instance<'a>) -> impl Iterator<Item = Instance<'a>> {
    representations::listing(curve).filter(|&drawing| representations::products(drawing).any(|it| it.is(IfcAlignment)))
}

/// The gradient and cant curves that stand directly on a curve.
pub fn curves_above<'a>(curve: Instance<'a>) -> impl Iterator<Item = Instance<'a>> {
    [VERTICAL, CANT].into_iter().flat_map(move |layout| curve.each_user(layout.curve, BaseCurve))
}

/// As `drawings`, with those of the curves that stand on this one.
pub fn all_drawings<'a>(curve: Instance<'a>) -> impl Iterator<Item = Instance<'a>> {
    let above = curves_above(curve).flat_map(|above| std::iter::once(above).chain(curves_above(above)));
    std::iter::once(curve).chain(above).flat_map(drawings)
}
