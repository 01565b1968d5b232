//! The texts that may stay in an anonymous model, since they are the standard's own.

use crate::ifc::georeference::{CONVERSION_SET, SYSTEM_SET};
use crate::ifc::representations;
use crate::model::Instance;
use crate::schema::{AttrName, Schema, Type, names::*};
use foldhash::HashSet;

pub const VIEWS: [&str; 10] = [
    "CoordinationView",
    "CoordinationView_V2.0",
    "ReferenceView",
    "ReferenceView_V1.2",
    "DesignTransferView",
    "DesignTransferView_V1.0",
    "Alignment-basedView",
    "StructuralAnalysisView",
    "QuantityTakeOffAddOnView",
    "SpaceBoundary2ndLevelAddOnView",
];

const OF_SHAPES: &str = "Model Plan NotDefined Vertex Edge Path Face Shell Undefined";
const OF_SETS: &str =
    "BaseQuantities Name MapUnit Eastings Northings OrthogonalHeight XAxisAbscissa XAxisOrdinate Scale";
const UNITS: &str = "inch foot yard mile acre litre degree minute hour day ounce pound gallon fahrenheit";
/// The rules of some types of text styles allow only these.
const OF_STYLES: &str = "top-left top-middle top-right middle-left center middle-right bottom-left bottom-middle \
    bottom-right left right justify none underline overline line-through blink capitalize uppercase lowercase normal \
    italic oblique small-caps black red green blue yellow magenta cyan white continuous chain dashed dotted";

pub struct Vocabulary {
    of_shapes: HashSet<&'static str>,
    of_sets: HashSet<&'static str>,
    values: HashSet<&'static str>,
}

impl Vocabulary {
    pub fn of(schema: &'static Schema) -> Vocabulary {
        let of_shapes =
            representations::identifiers(schema).iter().chain(representations::shape_types(schema)).copied();
        let properties = || schema.standard_sets().iter().flat_map(|set| &set.properties);
        let names = schema.standard_sets().iter().map(|set| set.name).chain(properties().map(|property| property.name));
        Vocabulary {
            of_shapes: of_shapes.chain(OF_SHAPES.split(' ')).collect(),
            of_sets: names.chain(OF_SETS.split(' ')).chain([CONVERSION_SET, SYSTEM_SET]).collect(),
            values: properties().flat_map(|property| property.values.iter().copied()).collect(),
        }
    }

    /// A word counts only where it belongs, since a person may be called Price or Green.
    pub fn has(&self, text: &str, it: Instance, attribute: AttrName, ty: Option<&'static Type>) -> bool {
        let is_among = |words: &str, word: &str| words.split_whitespace().any(|known| known.eq_ignore_ascii_case(word));
        match attribute {
            RepresentationIdentifier | RepresentationType | ContextIdentifier | ContextType => {
                self.of_shapes.contains(text)
            }
            Name | MethodOfMeasurement
                if it.is_any(&[IfcPropertySetDefinition, IfcProperty, IfcPhysicalQuantity, IfcMaterialProperties]) =>
            {
                self.of_sets.contains(text)
            }
            Name if it.is(IfcNamedUnit) => {
                text.split([' ', '_']).all(|word| is_among(UNITS, word) || is_among("square cubic", word))
            }
            Name if it.is(IfcPreDefinedItem) => is_among(OF_STYLES, text),
            EnumerationValues => self.values.contains(text),
            _ => ty.is_some_and(|ty| matches!(ty, Type::Defined { rules: [_, ..], .. })) && is_among(OF_STYLES, text),
        }
    }
}
