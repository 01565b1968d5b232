//! The placeholders of a new georeference, and the property sets that hold one in IFC2X3.

/// Zone 31 north of UTM, and the point where its middle meets the equator. No building stands there.
pub const SYSTEM: &str = "'EPSG:32631'";
pub const EASTINGS: &str = "500000.";
/// The comment beside the system. The zone itself is a real one, so only this shows that nobody has chosen it.
pub const SYSTEM_WORDS: &str = "EPSG code of the map: replace it";

/// IFC2X3 has no entities for this, and buildingSMART recommends these property sets instead.
pub const CONVERSION_SET: &str = "ePSet_MapConversion";
pub const SYSTEM_SET: &str = "ePSet_ProjectedCRS";
