//! Numbers and binaries that parse but are not what they seem, and numbers as people know them from elsewhere.

use super::values::Walker;
use crate::checks::{Code, Finding, Fix, Severity};
use crate::edits::colouring;
use crate::model::Instance;
use crate::schema::names::*;
use crate::syntax::{Kind, Lexer, Token, real};
use crate::text::{Edit, Span, excerpt};

pub static INVALID_BINARY: Code = Code {
    name: "invalid-binary",
    title: "Malformed binary data",
    severity: Severity::Warning,
    finds: "A binary with lower-case digits, or whose first digit counts unused bits that it does not have.",
    why: "A binary is one digit from 0 to 3 for the unused bits, then upper-case hexadecimal digits. Strict readers refuse others.",
    fixes: "Safe: writing the digits in upper case.",
    bad: "#1=IFCPIXELTEXTURE(.F.,.F.,$,$,$,1,1,1,(\"0ff\"));",
    good: "#1=IFCPIXELTEXTURE(.F.,.F.,$,$,$,1,1,1,(\"0FF\"));",
};

pub static NUMBER_OUT_OF_RANGE: Code = Code {
    name: "number-out-of-range",
    title: "Too large or too small a number",
    severity: Severity::Warning,
    finds: "A real above about 1.8E308, or an integer that does not fit in 64 bits.",
    why: "Programs read it as infinity, wrap it round or stop. It is mostly a mistyped exponent.",
    fixes: "",
    bad: "#1=IFCCARTESIANPOINT((1.E+999,0.));",
    good: "#1=IFCCARTESIANPOINT((1.E+9,0.));",
};

impl Walker<'_, '_> {
    pub(super) fn binary(&mut self, token: Token) {
        let (span, written) = (token.span(), &self.text[token.span()]);
        let shown = excerpt(written, 40);
        if written.len() == 3 && written != "\"0\"" {
            let message = format!("{shown} has unused bits but no digits to hold them");
            self.add(
                Finding::new(&INVALID_BINARY, span, message)
                    .help("put a 0 before the digits, which says that no bit is unused"),
            );
        } else if written.bytes().any(|byte| byte.is_ascii_lowercase()) {
            let fix = Fix::new("write them in upper case", span, written.to_ascii_uppercase()).safe();
            self.add(
                Finding::new(&INVALID_BINARY, span, format!("the digits of {shown} must be in upper case")).fix(fix),
            );
        }
    }

    #[cold]
    pub(super) fn numbers_out_of_range(&mut self) {
        for token in Lexer::new(self.text, 0) {
            let written = &self.text[token.span()];
            let is_out_of_range = match token.kind {
                Kind::Real | Kind::LooseReal => written.parse().is_ok_and(f64::is_infinite),
                Kind::Integer => written.parse::<i64>().is_err(),
                _ => false,
            };
            if is_out_of_range {
                let starts = self.instance.and_then(Instance::value_starts).unwrap_or_default();
                let position = starts.iter().rposition(|&start| start as usize <= token.start);
                self.attribute = self.instance.zip(position).map(|(it, position)| &it.entity.attributes[position]);
                let message =
                    format!("{} is too large for the numbers that programs calculate with", excerpt(written, 40));
                self.add(Finding::new(&NUMBER_OUT_OF_RANGE, token.span(), message));
            }
        }
    }

    /// Most mesh formats count from 0, and IFC from 1. Then each 0 is part of one slip.
    #[cold]
    pub(super) fn gather_indices_from_zero(&mut self, it: Instance) {
        let is_zero_index = |text: &str, finding: &Finding| {
            let is_index = matches!(
                finding.attribute,
                Some(CoordIndex | InnerCoordIndices | Segments | PnIndex | TexCoordIndex | ColourIndex)
            );
            is_index
                && finding.rule.is_some_and(|rule| rule.owner == Some(IfcPositiveInteger))
                && &text[finding.span] == "0"
        };
        while let Some(first) =
            self.findings.iter().position(|finding| is_zero_index(self.text, finding) && finding.help.is_none())
        {
            let mut finding = self.findings.remove(first);
            let Some(name) = finding.attribute else { return };
            self.findings.retain(|other| other.attribute != finding.attribute || !is_zero_index(self.text, other));
            let list = it.get(name).span();
            let integers = Lexer::new(&self.text[..list.end], list.start).filter(|token| token.kind == Kind::Integer);
            let indices = Vec::from_iter(
                integers.filter_map(|token| Some((token.span(), self.text[token.span()].parse::<u32>().ok()?))),
            );
            let points = it
                .get_any(&[Coordinates, Points])
                .instance()
                .and_then(|list| list.memoise_if_long(|list| list.get(CoordList).len()));
            let highest = indices.iter().map(|&(_, index)| index as usize).max();
            // If the last point is in use, the others count from 1 and the 0 is a slip of its own.
            if points.is_some() && highest >= points && name != PnIndex {
                finding = finding.help("the first point has the index 1");
            } else {
                let edits =
                    indices.iter().map(|&(span, index)| Edit::new(span, (u64::from(index) + 1).to_string())).collect();
                finding = finding.help(format!(
                    "IFC counts from 1, so the first point is 1 and not 0; add 1 to each index in {name}"
                ));
                // The faces of a polygonal face set are records of their own, and all of them must change.
                if !it.is(IfcIndexedPolygonalFace) {
                    finding = finding.fix(Fix::of_edits("add 1 to each index", edits));
                }
            }
            self.findings.push(finding);
        }
    }

    /// Most programs count the parts of a colour from 0 to 255, and IFC from 0 to 1. Then all parts are one slip.
    #[cold]
    pub(super) fn gather_colour_bytes(&mut self, it: Instance) {
        /// With no part above this, a point may have been lost instead.
        const BRIGHT_ENOUGH: u8 = 10;
        let span = match it.entity.name {
            IfcColourRgb => Span::new(it.get(Red).span().start, it.get(Blue).span().end),
            IfcColourRgbList => it.get(ColourList).span(),
            _ => return,
        };
        let is_part = |token: &Token| !matches!(token.kind, Kind::Open | Kind::Close | Kind::Comma | Kind::Comment);
        let byte = |token: Token| {
            let number: f64 = self.text[token.span()].parse().ok()?;
            (number.fract() == 0.0 && (0.0..=255.0).contains(&number)).then_some((token.span(), number as u8))
        };
        let parts: Option<Vec<_>> = Lexer::new(&self.text[..span.end], span.start).filter(is_part).map(byte).collect();
        let Some(parts) = parts.filter(|parts| parts.iter().any(|part| part.1 >= BRIGHT_ENOUGH)) else { return };
        let is_on_a_part = |finding: &Finding| span.start <= finding.span.start && finding.span.end <= span.end;
        let Some(first) = self.findings.iter().find(|finding| is_on_a_part(finding) && finding.rule.is_some()) else {
            return;
        };
        let edits = parts.into_iter().map(|(span, byte)| Edit::new(span, real(colouring::ratio(byte)))).collect();
        let finding = Finding { fixes: Vec::new(), ..first.clone() }
            .help("IFC counts the parts of a colour from 0 to 1; divide each by 255")
            .fix(Fix::of_edits("divide each part by 255", edits));
        self.findings.retain(|other| !is_on_a_part(other));
        self.findings.push(finding);
    }
}

/// Decimal degrees as degrees, minutes, seconds and millionths of a second, all with one sign.
pub(super) fn compound_angle(span: Span, written: &str) -> Option<Fix> {
    let degrees: f64 = written.parse().ok().filter(|degrees: &f64| degrees.abs() < 360.0)?;
    let millionths = (degrees * 3600e6).round() as i64;
    let seconds = millionths / 1_000_000;
    let mut parts = vec![seconds / 3600, seconds / 60 % 60, seconds % 60];
    if millionths % 1_000_000 != 0 {
        parts.push(millionths % 1_000_000);
    }
    let text = format!("({})", Vec::from_iter(parts.iter().map(i64::to_string)).join(","));
    Some(Fix::new(format!("write {text}, in degrees, minutes and seconds"), span, text))
}

/// How a unit that is no SI unit is written.
pub(super) fn converted_unit(name: &str) -> Option<String> {
    let (unit_type, measure, factor, base) = match name {
        "DEGREE" | "DEGREES" => ("PLANEANGLEUNIT", "IFCPLANEANGLEMEASURE", "0.017453292519943295", "RADIAN"),
        "INCH" => ("LENGTHUNIT", "IFCLENGTHMEASURE", "0.0254", "METRE"),
        "FOOT" | "FEET" => ("LENGTHUNIT", "IFCLENGTHMEASURE", "0.3048", "METRE"),
        _ => return None,
    };
    Some(format!(
        "it is no SI unit; write IFCCONVERSIONBASEDUNIT(#a,.{unit_type}.,'{name}',#b), where #a is an IFCDIMENSIONALEXPONENTS, \
         #b is IFCMEASUREWITHUNIT({measure}({factor}),#c) and #c is the IFCSIUNIT .{base}."
    ))
}

#[test]
fn numbers_from_elsewhere_get_their_ifc_form() {
    crate::checks::testing::only(crate::checks::rules::CHECKS).check(
        "IFC4",
        "#1=IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.DEGREE.);
                                           ^^^^^^^^ invalid-enum: IFCCONVERSIONBASEDUNIT(#a,.PLANEANGLEUNIT.,'DEGREE',#b)
         #2=IFCPROPERTYSINGLEVALUE('A',$,IFCCOMPOUNDPLANEANGLEMEASURE(-0.12757),$);
                                                                      ^^^^^^^^ wrong-type: write (0,-7,-39,-252000)
         #3=IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(1.,0.,0.),(0.,1.,0.)));
         #4=IFCTRIANGULATEDFACESET(#3,$,$,((0,2,1),(0,1,2)),$);
                                            ^ where-rule: add 1 to each index
         #5=IFCTRIANGULATEDFACESET(#3,$,$,((0,2,3)),$);
                                            ^ where-rule: the first point has the index 1
         #6=IFCPROPERTYSINGLEVALUE('A',$,IFCBINARY(\"3\"),$);
                                                   ^^^ invalid-binary: no digits
         #7=IFCPROPERTYSINGLEVALUE('A',$,IFCINTEGER(9223372036854775808),$);
                                                    ^^^^^^^^^^^^^^^^^^^ number-out-of-range",
    );
}
