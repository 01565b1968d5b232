//! Representations, their contexts and layers, and what each representation type may hold.

use super::dimension::{dim, has_dim, same_dim};
use super::patterns::*;
use crate::checks::updates::with_update;
use crate::schema::Schema;

pub(super) fn rule(wanted: Wanted) -> Option<Rule> {
    Some(match wanted.name() {
        (IfcGeometricRepresentationContext, "North2D") => {
            |it| has_dim(it, TrueNorth, 2).map(|finding| with_update(finding, it)).or_else(|| inherited_north(it))
        }
        (IfcGeometricRepresentationSubContext, "ParentNoSub" | "WR31") => {
            |it| never(it, ParentContext, &[IfcGeometricRepresentationSubContext])
        }
        (IfcGeometricRepresentationSubContext, "UserTargetProvided" | "WR32") => {
            |it| user_defined(it, TargetView, UserDefinedTargetView)
        }
        (IfcGeometricRepresentationSubContext, "NoCoordOperation") => {
            |it| no_inverse(it, HasCoordinateOperation, "be georeferenced itself, only through its parent")
        }

        (IfcProductDefinitionShape, "OnlyShapeModel" | "WR11") => |it| only(it, Representations, &[IfcShapeModel]),
        (IfcRepresentationMap, "ApplicableMappedRepr") => |it| only(it, MappedRepresentation, &[IfcShapeModel]),
        (IfcShapeModel, "WR11") => |it| {
            one_user(
                it,
                [OfProductRepresentation, RepresentationMap, OfShapeAspect],
                "product shape, representation map or shape aspect",
            )
        },
        (IfcShapeRepresentation, "CorrectContext" | "WR21") => {
            |it| only(it, ContextOfItems, &[IfcGeometricRepresentationContext])
        }
        (IfcShapeRepresentation, "NoTopologicalItem" | "WR22") => no_bare_topology,
        (IfcShapeRepresentation, "HasRepresentationIdentifier") => |it| required(it, RepresentationIdentifier),
        (IfcShapeRepresentation, "HasRepresentationType" | "WR23") | (IfcTopologyRepresentation, "WR22") => {
            |it| required(it, RepresentationType)
        }
        (IfcShapeRepresentation, "CorrectItemsForType" | "WR24") => |it| items_fit(it, shape_items),
        (IfcTopologyRepresentation, "WR21") => |it| only(it, Items, &[IfcTopologicalRepresentationItem]),
        (IfcTopologyRepresentation, "WR23") => |it| items_fit(it, topology_items),
        (IfcStyledRepresentation, "OnlyStyledItems" | "WR21") => |it| only(it, Items, &[IfcStyledItem]),

        (IfcGeometricSet, "ConsistentDim" | "WR21") => |it| same_dim(it, Elements),
        (IfcGeometricCurveSet, "NoSurfaces" | "WR1") => |it| never(it, Elements, &[IfcSurface]),
        (IfcPresentationLayerAssignment, "ApplicableItems") => {
            |it| layered_only(it, &[IfcShapeRepresentation, IfcGeometricRepresentationItem, IfcMappedItem])
        }
        (IfcPresentationLayerWithStyle, "ApplicableOnlyToItems") => {
            |it| layered_only(it, &[IfcGeometricRepresentationItem, IfcMappedItem])
        }
        _ => return None,
    })
}

fn layered_only(layer: Instance, allowed: &[TypeName]) -> Verdict {
    Some(with_update(only(layer, AssignedItems, allowed)?, layer))
}

/// A subcontext derives TrueNorth from its parent.
fn inherited_north(it: Instance) -> Verdict {
    let mut context = it.get(ParentContext).instance()?;
    for _ in 0..super::dimension::MAX_STEPS {
        context = context.get(ParentContext).instance().unwrap_or(context);
        if !context.is(IfcGeometricRepresentationSubContext) {
            break;
        }
    }
    let found = dim(context.get(TrueNorth)).filter(|&found| found != 2)?;
    fault(it.get(ParentContext), format!("the TrueNorth that comes from {context} must be 2D, but is {found}D"))
}

fn no_bare_topology(it: Instance) -> Verdict {
    let is_bare = |item: Instance| {
        item.is(IfcTopologicalRepresentationItem) && !item.is_any(&[IfcVertexPoint, IfcEdgeCurve, IfcFaceSurface])
    };
    let (value, item) = it.get(Items).targets().find(|target| is_bare(target.1))?;
    fault(value, format!("{}, which is topology without geometry; put it in a solid or surface model", what_is(item)))
}

/// The entities that a representation type takes.
fn shape_items(schema: &Schema, kind: &str) -> Option<&'static [TypeName]> {
    let (is_2x3, is_4x3) = (schema.is_ifc2x3(), schema.is_ifc4x3());
    Some(match kind {
        "Curve2D" => &[IfcCurve],
        "Annotation2D" => &[
            IfcPoint,
            IfcCurve,
            IfcGeometricCurveSet,
            IfcAnnotationFillArea,
            IfcTextLiteral,
            IfcDefinedSymbol,
            IfcDraughtingCallout,
        ],
        "GeometricSet" => &[IfcGeometricSet, IfcPoint, IfcCurve, IfcSurface],
        "GeometricCurveSet" => &[IfcGeometricSet, IfcPoint, IfcCurve],
        "SolidModel" => &[IfcSolidModel],
        "Brep" => &[IfcFacetedBrep, IfcFacetedBrepWithVoids],
        "BoundingBox" => &[IfcBoundingBox],
        "SectionedSpine" => &[IfcSectionedSpine],
        "MappedRepresentation" => &[IfcMappedItem],

        "SurfaceModel" if is_2x3 => {
            &[IfcShellBasedSurfaceModel, IfcFaceBasedSurfaceModel, IfcFacetedBrep, IfcFacetedBrepWithVoids]
        }
        "SweptSolid" if is_2x3 => &[IfcSweptAreaSolid],
        "AdvancedSweptSolid" if is_2x3 => &[IfcSurfaceCurveSweptAreaSolid, IfcSweptDiskSolid],
        "CSG" if is_2x3 => &[IfcBooleanResult],
        "Clipping" if is_2x3 => &[IfcBooleanClippingResult],
        _ if is_2x3 => return None,

        "Point" if is_4x3 => &[IfcPoint, IfcCartesianPointList],
        "Segment" if is_4x3 => &[IfcSegment],
        "SectionedSurface" if is_4x3 => &[IfcSectionedSurface],
        "AdvancedSweptSolid" if is_4x3 => &[IfcSweptAreaSolid, IfcSweptDiskSolid, IfcSectionedSolidHorizontal],

        "Point" => &[IfcPoint],
        "PointCloud" => &[IfcCartesianPointList3D],
        "Curve" | "Curve3D" => &[IfcCurve],
        "Surface" | "Surface2D" | "Surface3D" => &[IfcSurface],
        "AdvancedSurface" => &[IfcBSplineSurface],
        "FillArea" => &[IfcAnnotationFillArea],
        "Text" => &[IfcTextLiteral],
        "Tessellation" => &[IfcTessellatedItem],
        "SurfaceModel" => &[IfcTessellatedItem, IfcShellBasedSurfaceModel, IfcFaceBasedSurfaceModel],
        "SurfaceOrSolidModel" => {
            &[IfcTessellatedItem, IfcShellBasedSurfaceModel, IfcFaceBasedSurfaceModel, IfcSolidModel]
        }
        "SweptSolid" => &[IfcExtrudedAreaSolid, IfcRevolvedAreaSolid],
        "AdvancedSweptSolid" => &[IfcSweptAreaSolid, IfcSweptDiskSolid],
        "CSG" => &[IfcBooleanResult, IfcCsgPrimitive3D, IfcCsgSolid],
        "Clipping" => &[IfcBooleanClippingResult, IfcCsgSolid],
        "AdvancedBrep" => &[IfcManifoldSolidBrep],
        "LightSource" => &[IfcLightSource],
        _ => return None,
    })
}

fn topology_items(_: &Schema, kind: &str) -> Option<&'static [TypeName]> {
    Some(match kind {
        "Vertex" => &[IfcVertex],
        "Edge" => &[IfcEdge],
        "Path" => &[IfcPath],
        "Face" => &[IfcFace],
        "Shell" => &[IfcOpenShell, IfcClosedShell],
        _ => return None,
    })
}

fn first_surface(set: Instance) -> Option<u64> {
    set.get(Elements).instances().find(|element| element.is(IfcSurface)).map(Instance::id)
}

/// A representation type that the schema does not know allows anything.
fn items_fit(it: Instance, allowed_for: fn(&Schema, &str) -> Option<&'static [TypeName]>) -> Verdict {
    let kind = it.get(RepresentationType).text()?;
    let allowed = allowed_for(it.schema(), &kind)?;
    it.get(Items).targets().enumerate().find_map(|(index, (value, item))| {
        let other_dim = |wanted| {
            dim(value)
                .filter(|&found| found != wanted)
                .map(|found| format!("only {wanted}D items, but {item} is {found}D"))
        };
        let problem = match &*kind {
            _ if !item.is_any(allowed) => {
                format!("only an {}, but {}", alternatives(it, allowed), what_is(item))
            }
            "Curve2D" | "Surface2D" => other_dim(2)?,
            "Curve3D" | "Surface3D" => other_dim(3)?,
            "BoundingBox" if index > 0 => "only one box".to_owned(),
            "SweptSolid" if item.is_any(&[IfcExtrudedAreaSolidTapered, IfcRevolvedAreaSolidTapered]) => {
                format!("no tapered solid, but {}", what_is(item))
            }
            "GeometricCurveSet" => format!("no surface, but {item} has #{}", item.memoise_if_long(first_surface)?),
            _ => return None,
        };
        Some(
            fault(value, format!("the RepresentationType '{kind}' takes {problem}"))?
                .help("change the RepresentationType or the Items"),
        )
    })
}
