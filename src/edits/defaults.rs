//! The usual values of attributes, for completion and for new records. The schema gives all the rest.

use crate::ifc::{placement, representations, units};
use crate::model::{Instance, View};
use crate::schema::{AttrName, Schema, TypeName, names::*};
use crate::syntax::{Kind, Lexer, real};
use glam::DAffine3;

#[derive(Clone, Copy, PartialEq)]
pub enum Usual {
    /// As it is written.
    Text(&'static str),
    /// As it is written, once its reals are in the model's unit.
    Metres(&'static str),
    Degrees(&'static str),
    /// A new record of this entity.
    New(TypeName),
    /// A new direction has these ratios.
    Along(&'static str),
    /// The new records lie in a plane.
    Flat,
    /// The new curve lies in a plane, and is closed.
    Outline,
    /// The model's own.
    Origin,
    BodyContext,
    Storey,
    /// It may be unset, but people mostly fill it in.
    Open,
}

use Usual::*;

/// Each row holds for the subtypes of its entity too, and the first that fits counts.
const DEFAULTS: &[(TypeName, &[AttrName], Usual)] = &[
    (IfcProduct, &[ObjectPlacement, Representation], Open),
    (IfcSpatialStructureElement, &[CompositionType], Text(".ELEMENT.")),
    (IfcSpace, &[InteriorOrExteriorSpace], Text(".INTERNAL.")),
    (IfcRelContainedInSpatialStructure, &[RelatingStructure], Storey),
    (IfcRelReferencedInSpatialStructure, &[RelatingStructure], Storey),
    (IfcRelDefinesByType, &[RelatingType], New(IfcBuildingElementProxyType)),
    (IfcOwnerHistory, &[ChangeAction], Text(".NOCHANGE.")),
    (IfcPerson, &[FamilyName], Text("'Name'")),
    (IfcPostalAddress, &[Town], Text("'Town'")),
    (IfcTelecomAddress, &[ElectronicMailAddresses], Text("('name@example.org')")),
    (IfcDocumentReference, &[Location, ReferencedDocument], Open),
    (IfcDocumentElectronicFormat, &[FileExtension], Text("'pdf'")),
    (IfcSIUnit, &[UnitType], Text(".LENGTHUNIT.")),
    (IfcSIUnit, &[Name], Text(".METRE.")),
    (IfcNamedUnit, &[UnitType], Text(".LENGTHUNIT.")),
    (IfcDimensionalExponents, &[MassExponent, TimeExponent, ElectricCurrentExponent], Text("0")),
    (IfcDimensionalExponents, &[ThermodynamicTemperatureExponent, AmountOfSubstanceExponent], Text("0")),
    (IfcDimensionalExponents, &[LuminousIntensityExponent], Text("0")),
    (IfcMeasureWithUnit, &[ValueComponent], Text("IFCLENGTHMEASURE(1.)")),
    (IfcDerivedUnit, &[UnitType], Text(".LINEARVELOCITYUNIT.")),
    (IfcDerivedUnitElement, &[Exponent], Text("-1")),
    (IfcPropertySingleValue, &[NominalValue], Open),
    (IfcPropertyEnumeration, &[EnumerationValues], Text("(IFCLABEL('A'))")),
    (IfcLagTime, &[LagValue], Text("IFCDURATION('P1D')")),
    (IfcStructuralLoadCase, &[PredefinedType], Text(".LOAD_CASE.")),
    (IfcStructuralLinearAction, &[PredefinedType], Text(".CONST.")),
    (IfcStructuralPlanarAction, &[PredefinedType], Text(".CONST.")),
    (IfcStructuralPlanarAction, &[AppliedLoad], New(IfcStructuralLoadPlanarForce)),
    (IfcStructuralPointAction, &[AppliedLoad], New(IfcStructuralLoadSingleForce)),
    (IfcStructuralPointReaction, &[AppliedLoad], New(IfcStructuralLoadSingleForce)),
    // Materials and looks
    (IfcMaterialLayer, &[Material], Open),
    (IfcMaterialLayer, &[LayerThickness], Metres("0.2")),
    (IfcMaterialLayerSetUsage, &[LayerSetDirection], Text(".AXIS2.")),
    (IfcMaterialLayerSetUsage, &[OffsetFromReferenceLine], Text("0.")),
    (IfcMaterialDefinitionRepresentation, &[Representations], New(IfcStyledRepresentation)),
    (IfcStyledRepresentation, &[Items], New(IfcStyledItem)),
    (IfcStyledItem, &[Item], Open),
    (IfcSurfaceStyle, &[Side], Text(".BOTH.")),
    (IfcColourRgb, &[Red, Green, Blue], Text("0.5")),
    (IfcCurveStyle, &[CurveWidth], Metres("IFCPOSITIVELENGTHMEASURE(0.001)")),
    (IfcTextStyleFontModel, &[FontSize], Metres("IFCLENGTHMEASURE(0.1)")),
    (IfcBlobTexture, &[RasterFormat], Text("'PNG'")),
    (IfcPresentationLayerAssignment, &[AssignedItems], New(IfcExtrudedAreaSolid)),
    (IfcDraughtingPreDefinedColour, &[Name], Text("'black'")),
    (IfcDraughtingPreDefinedCurveFont, &[Name], Text("'continuous'")),
    (IfcTextLiteral, &[Path], Text(".RIGHT.")),
    (IfcTextLiteralWithExtent, &[BoxAlignment], Text("'bottom-left'")),
    // Contexts and shapes
    (IfcGeometricRepresentationSubContext, &[ContextIdentifier], Text("'Body'")),
    (IfcGeometricRepresentationSubContext, &[TargetView], Text(".MODEL_VIEW.")),
    (IfcGeometricRepresentationContext, &[ContextType], Text("'Model'")),
    (IfcGeometricRepresentationContext, &[CoordinateSpaceDimension], Text("3")),
    (IfcGeometricRepresentationContext, &[TrueNorth], Along("(0.,1.)")),
    (IfcRepresentation, &[ContextOfItems], BodyContext),
    (IfcShapeRepresentation, &[RepresentationIdentifier], Text("'Body'")),
    (IfcShapeRepresentation, &[RepresentationType], Text("'SweptSolid'")),
    (IfcTopologyRepresentation, &[RepresentationType], Text("'Edge'")),
    (IfcTopologyRepresentation, &[Items], New(IfcEdge)),
    (IfcRepresentationMap, &[MappingOrigin], Origin),
    (IfcCartesianPoint, &[Coordinates], Text("(0.,0.,0.)")),
    (IfcDirection, &[DirectionRatios], Text("(0.,0.,1.)")),
    (IfcCartesianPointList2D, &[CoordList], Metres("((0.,0.),(1.,0.),(1.,1.),(0.,1.),(0.,0.))")),
    (IfcCartesianPointList3D, &[CoordList], Metres("((0.,0.,0.),(1.,0.,0.),(0.,1.,0.))")),
    (IfcAxis2Placement2D, &[Location, RefDirection], Flat),
    (IfcAxis2Placement3D, &[RefDirection], Along("(1.,0.,0.)")),
    (IfcAxis1Placement, &[Axis], Along("(0.,1.,0.)")),
    (IfcCartesianTransformationOperator2D, &[LocalOrigin, Axis1, Axis2], Flat),
    (IfcCartesianTransformationOperator3D, &[Axis1], Along("(1.,0.,0.)")),
    (IfcCartesianTransformationOperator3D, &[Axis2], Along("(0.,1.,0.)")),
    (IfcConic, &[Position], Flat),
    (IfcTrimmedCurve, &[BasisCurve], New(IfcCircle)),
    (IfcTrimmedCurve, &[Trim1], Text("(IFCPARAMETERVALUE(0.))")),
    (IfcTrimmedCurve, &[Trim2], Degrees("(IFCPARAMETERVALUE(90.))")),
    (IfcTrimmedCurve, &[MasterRepresentation], Text(".PARAMETER.")),
    (IfcCompositeCurveSegment, &[Transition], Text(".CONTINUOUS.")),
    (IfcCurve, &[SelfIntersect], Text(".F.")),
    (IfcBSplineCurve, &[KnotMultiplicities], Text("(2,2)")),
    (IfcBSplineCurve, &[Knots], Text("(0.,1.)")),
    (IfcBSplineSurface, &[UMultiplicities, VMultiplicities], Text("(2,2)")),
    (IfcBSplineSurface, &[UKnots, VKnots], Text("(0.,1.)")),
    (IfcRectangularTrimmedSurface, &[U1, V1], Text("0.")),
    (IfcToroidalSurface, &[MinorRadius], Metres("0.1")),
    (IfcOffsetCurve2D, &[BasisCurve], Flat),
    (IfcPcurve, &[ReferenceCurve], Flat),
    (IfcGridAxis, &[AxisCurve], Flat),
    (IfcCurveBoundedPlane, &[OuterBoundary, InnerBoundaries], Outline),
    (IfcAnnotationFillArea, &[OuterBoundary, InnerBoundaries], Outline),
    (IfcPolygonalBoundedHalfSpace, &[PolygonalBoundary], Outline),
    (IfcSweptSurface, &[SweptCurve], New(IfcArbitraryOpenProfileDef)),
    (IfcSweptAreaSolid, &[Position], Origin),
    (IfcCsgPrimitive3D, &[Position], Origin),
    (IfcExtrudedAreaSolid, &[Depth], Metres("3.")),
    (IfcRevolvedAreaSolid, &[Angle], Degrees("90.")),
    (IfcSweptDiskSolid, &[Radius], Metres("0.05")),
    (IfcBooleanResult, &[Operator], Text(".DIFFERENCE.")),
    (IfcBooleanResult, &[SecondOperand], New(IfcHalfSpaceSolid)),
    (IfcTriangulatedFaceSet, &[CoordIndex], Text("((1,2,3))")),
    (IfcIndexedPolygonalFace, &[CoordIndex], Text("(1,2,3)")),
    // Profiles
    (IfcCenterLineProfileDef, &[ProfileType], Text(".AREA.")),
    (IfcArbitraryOpenProfileDef, &[ProfileType], Text(".CURVE.")),
    (IfcArbitraryOpenProfileDef, &[Curve], Flat),
    (IfcArbitraryClosedProfileDef, &[OuterCurve, InnerCurves], Outline),
    (IfcProfileDef, &[ProfileType], Text(".AREA.")),
    (IfcProfileDef, &[XDim, YDim, OverallDepth, Depth, BottomXDim], Metres("0.3")),
    (IfcProfileDef, &[OverallWidth, FlangeWidth, Width, BottomFlangeWidth, TopFlangeWidth, TopXDim], Metres("0.2")),
    (IfcProfileDef, &[Radius, SemiAxis1], Metres("0.15")),
    (IfcProfileDef, &[SemiAxis2, TopXOffset], Metres("0.05")),
    (IfcProfileDef, &[FlangeThickness, BottomFlangeThickness, Girth, RoundingRadius], Metres("0.02")),
    (IfcProfileDef, &[WebThickness, WallThickness, Thickness], Metres("0.01")),
];

pub fn of(schema: &Schema, entity: TypeName, attribute: AttrName) -> Option<Usual> {
    let fits =
        |(owner, names, _): &&(TypeName, &[AttrName], Usual)| names.contains(&attribute) && schema.is_a(entity, *owner);
    DEFAULTS.iter().find(fits).map(|row| row.2)
}

impl Usual {
    /// Whether a new record has it even where it is optional.
    pub fn is_always_given(self) -> bool {
        matches!(self, Text(_) | Metres(_) | Degrees(_) | New(_))
    }
}

/// What new records take from the model that they are for.
#[derive(Clone, Copy)]
pub struct Setting {
    /// The model's units, in metres and in radians.
    length_unit: f64,
    angle_unit: f64,
    body_context: Option<u64>,
    origin: Option<u64>,
    /// If it has just one.
    pub storey: Option<u64>,
}

impl Default for Setting {
    fn default() -> Setting {
        Setting { length_unit: 1.0, angle_unit: 1.0, body_context: None, origin: None, storey: None }
    }
}

impl Setting {
    pub fn of(view: &View) -> Setting {
        let unit = |kind| units::project_factor(view, kind).filter(|factor| factor.is_normal()).unwrap_or(1.0);
        let body_context = representations::context_for_bodies(view, ());
        let main_context = body_context.and_then(|id| representations::main_context(view.instance(id)?));
        let world = main_context.and_then(|context| context.get(WorldCoordinateSystem).instance());
        let is_origin =
            |axes: &Instance| axes.is(IfcAxis2Placement3D) && placement::axes(*axes) == Some(DAffine3::IDENTITY);
        let storeys = Vec::from_iter(view.all(IfcBuildingStorey).take(2));
        Setting {
            length_unit: unit("LENGTHUNIT"),
            angle_unit: unit("PLANEANGLEUNIT"),
            body_context,
            origin: world.filter(is_origin).map(Instance::id),
            storey: if let [only] = storeys[..] { Some(only.id()) } else { None },
        }
    }

    /// The value as it is written, unless it takes a new record.
    pub fn text(self, usual: Usual) -> Option<String> {
        let existing = match usual {
            Text(text) => return Some(text.to_owned()),
            Metres(text) => return Some(self.lengths(text)),
            Degrees(text) => return Some(scaled(text, 1f64.to_radians() / self.angle_unit)),
            Origin => self.origin,
            BodyContext => self.body_context,
            Storey => self.storey,
            New(_) | Along(_) | Flat | Outline | Open => None,
        };
        existing.map(|id| format!("#{id}"))
    }

    /// The text with its reals, which are in metres, in the model's unit.
    pub fn lengths(self, text: &str) -> String {
        scaled(text, 1.0 / self.length_unit)
    }
}

fn scaled(text: &str, factor: f64) -> String {
    const MILLIONTHS: f64 = 1e6;
    let mut result = String::new();
    for token in Lexer::new(text, 0) {
        match (token.kind, text[token.span()].parse::<f64>()) {
            (Kind::Real, Ok(number)) => result += &real((number * factor * MILLIONTHS).round() / MILLIONTHS),
            _ => result += &text[token.span()],
        }
    }
    result
}

#[test]
fn each_row_names_attributes_that_exist() {
    for &(entity, names, _) in DEFAULTS {
        for &name in names {
            let mut family = crate::schema::SCHEMAS.iter().flat_map(|schema| schema.family(entity));
            assert!(family.any(|it| it.position(name).is_some()), "{entity}.{name}");
        }
    }
}
