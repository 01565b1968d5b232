//! Styles, colours and textures.

use super::dimension::has_dim;
use super::patterns::*;

const COLOURS: [TypeName; 2] = [IfcColourSpecification, IfcPreDefinedColour];

pub(super) fn rule(wanted: Wanted) -> Option<Rule> {
    Some(match wanted.name() {
        (IfcStyledItem, "WR11") => |it| exact_length(it, Styles, 1),
        (IfcStyledItem, "ApplicableItem" | "WR12") => |it| never(it, Item, &[IfcStyledItem]),
        (IfcSurfaceStyle, "MaxOneShading" | "WR11") => |it| at_most_one(it, Styles, &[IfcSurfaceStyleShading]),
        (IfcSurfaceStyle, "MaxOneLighting" | "WR12") => |it| at_most_one(it, Styles, &[IfcSurfaceStyleLighting]),
        (IfcSurfaceStyle, "MaxOneRefraction" | "WR13") => |it| at_most_one(it, Styles, &[IfcSurfaceStyleRefraction]),
        (IfcSurfaceStyle, "MaxOneTextures" | "WR14") => |it| at_most_one(it, Styles, &[IfcSurfaceStyleWithTextures]),
        (IfcSurfaceStyle, "MaxOneExtDefined" | "WR15") => {
            |it| at_most_one(it, Styles, &[IfcExternallyDefinedSurfaceStyle])
        }

        (IfcCurveStyle, "IdentifiableCurveStyle") => |it| any_of(it, &[CurveFont, CurveWidth, CurveColour]),
        (IfcCurveStyle, "MeasureOfWidth" | "WR11") => curve_width,
        (IfcCurveStyleFontPattern, "VisibleLengthGreaterEqualZero" | "WR01") => {
            |it| at_least(it.get(VisibleSegmentLength), ZERO)
        }
        (IfcTextStyleFontModel, "MeasureOfFontSize" | "WR31") => font_size,
        (IfcDraughtingPreDefinedColour, "PreDefinedColourNames" | "WR31") => |it| {
            among(it.get(Name), &["black", "white", "red", "green", "blue", "cyan", "magenta", "yellow", "by layer"])
        },
        (IfcDraughtingPreDefinedCurveFont, "PreDefinedCurveFontNames" | "WR31") => {
            |it| among(it.get(Name), &["continuous", "dashed", "dotted", "chain", "chain double dash", "by layer"])
        }
        (IfcDraughtingPreDefinedTextFont, "WR31") => {
            |it| among(it.get(Name), &["ISO 3098-1 font A", "ISO 3098-1 font B"])
        }

        (IfcFillAreaStyle, "MaxOneColour" | "WR11") => |it| at_most_one(it, FillStyles, &COLOURS),
        (IfcFillAreaStyle, "MaxOneExtHatchStyle" | "WR12") => {
            |it| at_most_one(it, FillStyles, &[IfcExternallyDefinedHatchStyle])
        }
        (IfcFillAreaStyle, "ConsistentHatchStyleDef" | "WR13") => fill_styles_agree,
        (IfcFillAreaStyleHatching, "WR21") => |it| never(it, StartOfNextHatchLine, &[IfcTwoDirectionRepeatFactor]),
        (IfcFillAreaStyleHatching, "PatternStart2D" | "WR22") => |it| has_dim(it, PatternStart, 2),
        (IfcFillAreaStyleHatching, "RefHatchLine2D" | "WR23") => |it| has_dim(it, PointOfReferenceHatchLine, 2),

        (IfcBlobTexture, "SupportedRasterFormat" | "WR11") => {
            |it| among(it.get(RasterFormat), &["BMP", "GIF", "JPG", "PNG"])
        }
        (IfcBlobTexture, "RasterCodeByteStream") => |it| whole_bytes(it.get(RasterCode)),
        (IfcPixelTexture, "MinPixelInS" | "WR21") => |it| above(it.get(Width), ZERO),
        (IfcPixelTexture, "MinPixelInT" | "WR22") => |it| above(it.get(Height), ZERO),
        (IfcPixelTexture, "NumberOfColours" | "WR23") => |it| between(it.get(ColourComponents), 1, 4),
        (IfcPixelTexture, "SizeOfPixelList" | "WR24") => one_value_for_each_pixel,
        (IfcPixelTexture, "PixelAsByteAndSameLength") => |it| {
            it.get(Pixel)
                .each()
                .find_map(whole_bytes)
                .or_else(|| uniform(it.get(Pixel), "number of bits", Value::bit_count))
        },
        (IfcTextureMap, "WR11") => maps_onto_faces,
        _ => return None,
    })
}

fn curve_width(it: Instance) -> Verdict {
    let width = it.get(CurveWidth);
    let is_by_layer = width.is(IfcDescriptiveMeasure)? && width.text()? == "by layer";
    if width.is(IfcPositiveLengthMeasure)? || is_by_layer {
        return None;
    }
    fault(
        width,
        format!(
            "CurveWidth is {}, but must be an IFCPOSITIVELENGTHMEASURE or IFCDESCRIPTIVEMEASURE('by layer')",
            shown(width)
        ),
    )
}

fn font_size(it: Instance) -> Verdict {
    let size = it.get(FontSize);
    match size.is(IfcLengthMeasure)? {
        true => above(size, ZERO),
        false => fault(size, format!("FontSize is an {}, but must be an IfcLengthMeasure", size.typed()?)),
    }
}

fn fill_styles_agree(it: Instance) -> Verdict {
    let styles = || it.get(FillStyles).targets();
    let find = |kind| styles().find(|(_, style)| style.is(kind));
    if let Some((value, external)) = find(IfcExternallyDefinedHatchStyle)
        && let Some((_, other)) = styles().find(|(_, other)| *other != external)
    {
        return fault(
            value,
            format!("an externally defined hatch style must stand alone, but FillStyles also has {other}"),
        );
    }
    at_most_one(it, FillStyles, &COLOURS).or_else(|| {
        let ((_, hatching), (value, tiles)) = (find(IfcFillAreaStyleHatching)?, find(IfcFillAreaStyleTiles)?);
        fault(
            value,
            format!(
                "FillStyles has the hatching {hatching} and the tiles {tiles}, but takes only one of the two kinds"
            ),
        )
    })
}

fn whole_bytes(binary: Value) -> Verdict {
    let bits = binary.bit_count().filter(|bits| bits % 8 != 0)?;
    fault(binary, format!("{} has {bits} bits here, but must be whole bytes", subject(binary)))
}

fn one_value_for_each_pixel(it: Instance) -> Verdict {
    let (width, height, found) = (it.get(Width).integer()?, it.get(Height).integer()?, it.get(Pixel).len()?);
    if i128::from(width) * i128::from(height) == found as i128 {
        return None;
    }
    fault(
        it.get(Pixel),
        format!("Pixel has {}, but needs one for each of {width} by {height} pixels", count(found, "value")),
    )
}

fn maps_onto_faces(it: Instance) -> Verdict {
    const FACETED: [TypeName; 4] =
        [IfcShellBasedSurfaceModel, IfcFaceBasedSurfaceModel, IfcFacetedBrep, IfcFacetedBrepWithVoids];
    let Some(&surface) = it.inverse(AnnotatedSurface)?.first() else {
        return fault_of(
            it,
            "a texture map needs a faceted surface; name it in TextureCoordinates of an IfcAnnotationSurface",
        );
    };
    let item = surface.get(Item).instance().filter(|item| !item.is_any(&FACETED))?;
    fault_of(it, format!("a texture map applies only to an {}, but {}", join(FACETED, "or"), what_is(item)))
}
