//! Indices into lists of points, colours and texture coordinates, and lists that must be as long as others.

use crate::checks::phrases::subject;
use crate::checks::{Check, Code, Finding, Report, Runs, Severity};
use crate::model::{Instance, Value};
use crate::schema::names::*;
use crate::syntax::{Kind, numbers};
use crate::text::words::count;

pub static CHECK: Check = Check {
    codes: &[&INDEX_OUT_OF_RANGE],
    runs: Runs::Instances(
        &[
            IfcTessellatedFaceSet,
            IfcIndexedPolygonalFace,
            IfcIndexedPolyCurve,
            IfcIndexedColourMap,
            IfcIndexedTriangleTextureMap,
            IfcTextureCoordinateIndices,
        ],
        check,
    ),
};

static INDEX_OUT_OF_RANGE: Code = Code {
    name: "index-out-of-range",
    title: "A mesh names a point that it lacks",
    severity: Severity::Warning,
    finds: "An index beyond the end of its list of points, colours or texture coordinates, or a list that needs one \
            member for each face or point and has another number.",
    why: "Viewers drop the shape, draw it wrongly or crash.",
    fixes: "",
    bad: "#1=IFCCARTESIANPOINTLIST2D(((0.,0.),(1.,0.)));\n#2=IFCINDEXEDPOLYCURVE(#1,(IFCLINEINDEX((1,3))),$);",
    good: "#1=IFCCARTESIANPOINTLIST2D(((0.,0.),(1.,0.)));\n#2=IFCINDEXEDPOLYCURVE(#1,(IFCLINEINDEX((1,2))),$);",
};

/// The length of a list, with its holder and what it has.
#[derive(Clone, Copy, PartialEq)]
struct Limit {
    length: usize,
    holder: u64,
    noun: &'static str,
}

impl Limit {
    fn of(holder: Instance, list: Value, noun: &'static str) -> Option<Limit> {
        Some(Limit { length: list.len()?, holder: holder.id(), noun })
    }
}

/// Of a list of points, colours or texture coordinates.
fn members(list: Value) -> Option<Limit> {
    list.instance()?.memoise_if_long(|list| match list.entity.name {
        IfcColourRgbList => Limit::of(list, list.get(ColourList), "colour"),
        IfcTextureVertexList => Limit::of(list, list.get(TexCoordsList), "texture coordinate"),
        _ => Limit::of(list, list.get(CoordList), "point"),
    })
}

/// What the indices of a face set's faces count.
fn corners(set: Instance) -> Option<Limit> {
    let indirect = set.get(PnIndex);
    if indirect.is_unset() { members(set.get(Coordinates)) } else { Limit::of(set, indirect, "PnIndex member") }
}

fn faces(set: Value) -> Option<Limit> {
    set.instance()?.memoise_if_long(|set| Limit::of(set, set.get_any(&[CoordIndex, Faces]), "face"))
}

fn check(it: Instance, report: &mut Report) {
    let mut within = |name, limit| report.extend(beyond(it, it.get(name), limit));
    if it.is(IfcIndexedPolygonalFace) {
        let sets = it.each_user(IfcPolygonalFaceSet, Faces).filter_map(|set| set.memoise(corners));
        let least = sets.min_by_key(|limit| (limit.length, limit.holder));
        within(CoordIndex, least);
        within(InnerCoordIndices, least);
    } else if it.is(IfcTessellatedFaceSet) {
        if !it.get(PnIndex).is_unset() {
            within(PnIndex, members(it.get(Coordinates)));
        }
        if it.is(IfcTriangulatedFaceSet) {
            within(CoordIndex, corners(it));
            report.extend(too_few_normals(it));
            report.extend(one_for_each(it.get(Flags), || Limit::of(it, it.get(CoordIndex), "triangle")));
        }
    } else if it.is(IfcIndexedPolyCurve) {
        if !it.get(Segments).is_unset() {
            within(Segments, members(it.get(Points)));
        }
    } else if it.is(IfcIndexedColourMap) {
        within(ColourIndex, members(it.get(Colours)));
        report.extend(one_for_each(it.get(ColourIndex), || faces(it.get(MappedTo))));
    } else if it.is(IfcIndexedTriangleTextureMap) {
        within(TexCoordIndex, members(it.get(TexCoords)));
        report.extend(one_for_each(it.get(TexCoordIndex), || faces(it.get(MappedTo))));
    } else {
        let map = it.users(IfcIndexedPolygonalTextureMap, TexCoordIndices).first().copied();
        let limit = map.and_then(|map| members(map.get(TexCoords)));
        within(TexCoordIndex, limit);
        within(InnerTexCoordIndices, limit);
        report.extend(texture_corners(it));
    }
}

/// One finding for all the indices of an attribute, on the first.
fn beyond(it: Instance, list: Value, limit: Option<Limit>) -> Option<Finding> {
    let Limit { length, holder, noun } = limit.filter(|_| list.first_byte() == Some(b'('))?;
    let (text, digits) = (it.text(), length.ilog10() as usize + 1);
    let is_beyond = |written: &str| written.len() >= digits && written.parse().is_ok_and(|index: usize| index > length);
    let integers = numbers(text, list.span(), true).filter(|token| token.kind == Kind::Integer);
    let mut spans = integers.map(|token| token.span()).filter(|&span| is_beyond(&text[span]));
    let first = spans.next()?;
    let mut message =
        format!("{} has the index {}, but #{holder} has only {}", subject(list), &text[first], count(length, noun));
    match spans.count() {
        0 => {}
        more => message += &format!("; {more} more are too high"),
    }
    let finding = Finding { span: first, ..Finding::at(&INDEX_OUT_OF_RANGE, list, message) };
    let finding = finding.help(format!("use an index from 1 to {length}, or add what is missing"));
    Some(if holder == it.id() { finding } else { finding.related(holder, "the list") })
}

fn one_for_each(list: Value, others: impl FnOnce() -> Option<Limit>) -> Option<Finding> {
    let found = list.len()?;
    let Limit { length, holder, noun } = others().filter(|limit| limit.length != found)?;
    let message = format!(
        "{} has {}, but needs one for each {noun} of #{holder}, which has {length}",
        subject(list),
        count(found, "member")
    );
    Some(Finding::at(&INDEX_OUT_OF_RANGE, list, message))
}

/// Normals go with the points. Exporters also write one for each triangle or corner, which readers put up with.
fn too_few_normals(set: Instance) -> Option<Finding> {
    let (normals, triangles) = (set.get(Normals).len()?, set.get(CoordIndex).len()?);
    if normals == triangles || normals == 3 * triangles {
        return None;
    }
    one_for_each(set.get(Normals), || corners(set).filter(|limit| limit.length > normals))
}

fn texture_corners(it: Instance) -> Option<Finding> {
    let face = it.get(TexCoordsOf).instance()?;
    let outer = one_for_each(it.get(TexCoordIndex), || Limit::of(face, face.get(CoordIndex), "corner"));
    let (own, holes) = (it.get(InnerTexCoordIndices), face.get(InnerCoordIndices));
    let in_hole = |(own, hole)| one_for_each(own, || Limit::of(face, hole, "corner of a hole"));
    outer
        .or_else(|| one_for_each(own, || Limit::of(face, holes, "hole")))
        .or_else(|| own.each().zip(holes.each()).find_map(in_hole))
}

#[test]
fn every_list_is_held_to_its_length() {
    crate::checks::testing::only(&[&CHECK]).check(
        "IFC4X3_ADD2",
        "#1=IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(1.,0.,0.),(0.,1.,0.),(0.,0.,1.)),$);
         #2=IFCTRIANGULATEDFACESET(#1,$,$,((1,3,2),(1,5,12)),$);
                                                      ^ index-out-of-range: only 4 points; 1 more
         #3=IFCTRIANGULATEDFACESET(#1,$,$,((1,4,2)),(1,2,9));
                                              ^ index-out-of-range: only 3 PnIndex members
                                                         ^ index-out-of-range: PnIndex has the index 9
         #4=IFCTRIANGULATEDFACESET(#1,((0.,0.,1.),(0.,0.,1.)),$,((1,3,2)),$);
                                      ^^^^^^^^^^^^^^^^^^^^^^^ index-out-of-range: one for each point
         #5=IFCINDEXEDPOLYGONALFACEWITHVOIDS((1,2,3),((1,2,7)));
                                                           ^ index-out-of-range
         #6=IFCPOLYGONALFACESET(#1,$,(#5),$);
         #7=IFCCOLOURRGBLIST(((1.,0.,0.)));
         #8=IFCINDEXEDCOLOURMAP(#6,$,#7,(2));
                                         ^ index-out-of-range: only 1 colour
         #9=IFCTEXTUREVERTEXLIST(((0.,0.),(1.,0.),(0.,1.)));
         #10=IFCIMAGETEXTURE(.T.,.T.,$,$,$,'a.png');
         #11=IFCINDEXEDTRIANGLETEXTUREMAP((#10),#2,#9,((1,2,3)));
                                                      ^^^^^^^^^ index-out-of-range: one for each face of #2
         #12=IFCTEXTURECOORDINATEINDICES((1,2,3,4),#5);
                                         ^^^^^^^^^ index-out-of-range: each corner of #5
                                                ^ index-out-of-range: 3 texture coordinates
         #13=IFCINDEXEDPOLYGONALTEXTUREMAP((#10),#6,#9,(#12));",
    );
}
