//! Values that the schema allows, but that put a model nowhere on earth.

use crate::checks::phrases::{rounded, subject};
use crate::checks::{Check, Code, Finding, Fix, Report, Runs, Severity};
use crate::ifc::{crs, units};
use crate::model::{Instance, Value};
use crate::schema::names::*;
use crate::text::words::quoted;

pub static CHECK: Check = Check {
    codes: &[&IMPLAUSIBLE_VALUE],
    runs: Runs::Instances(&[IfcSite, IfcMapConversion, IfcCoordinateReferenceSystem, IfcConversionBasedUnit], check),
};

static IMPLAUSIBLE_VALUE: Code = Code {
    name: "implausible-value",
    title: "An implausible value",
    severity: Severity::Warning,
    finds: "A latitude beyond 90° or a longitude beyond 180°, a map conversion with a scale or an axis of zero, a unit \
            with a factor of zero, or an EPSG code that is not written `EPSG:27700`.",
    why: "Programs put the model in the wrong place, shrink it to a point, or do not find the map.",
    fixes: "Unsafe: respelling an EPSG code, and swapping latitude and longitude. Editor only: giving the X axis a \
            direction.",
    bad: "#1=IFCPROJECTEDCRS('EPSG27700',$,$,$,$,$,$);",
    good: "#1=IFCPROJECTEDCRS('EPSG:27700',$,$,$,$,$,$);",
};

fn check(it: Instance, report: &mut Report) {
    if it.is(IfcSite) {
        report.extend(latitude(it));
        report.extend(longitude(it.get(RefLongitude)));
    } else if it.is(IfcMapConversion) {
        report.extend(zero_axis(it));
        let factors = [Scale, FactorX, FactorY, FactorZ].map(|name| it.get(name));
        report.extend(factors.into_iter().filter_map(zero_factor));
    } else if it.is(IfcConversionBasedUnit) {
        report.extend(empty_unit(it.get(ConversionFactor)));
    } else {
        report.extend([Name, GeodeticDatum, VerticalDatum].into_iter().filter_map(|name| epsg_spelling(it.get(name))));
    }
}

fn latitude(site: Instance) -> Option<Finding> {
    let (value, other) = (site.get(RefLatitude), site.get(RefLongitude));
    let degrees = units::degrees(value).filter(|degrees| degrees.abs() > 90.0)?;
    let message = format!("RefLatitude is {}°, but the poles are at 90° and -90°", rounded(degrees));
    let may_be_swapped = degrees.abs() <= 180.0 && units::degrees(other).is_some_and(|other| other.abs() <= 90.0);
    let swap =
        || Fix::new("swap latitude and longitude", value.span(), other.source()).and(other.span(), value.source());
    Some(Finding::at(&IMPLAUSIBLE_VALUE, value, message).fixes(may_be_swapped.then(swap)))
}

fn longitude(value: Value) -> Option<Finding> {
    let degrees = units::degrees(value).filter(|degrees| degrees.abs() > 180.0)?;
    let message = format!("RefLongitude is {}°, but runs from -180° to 180°", rounded(degrees));
    Some(Finding::at(&IMPLAUSIBLE_VALUE, value, message).help("write a longitude west of Greenwich as negative"))
}

fn zero_axis(conversion: Instance) -> Option<Finding> {
    let (east, north) = (conversion.get(XAxisAbscissa), conversion.get(XAxisOrdinate));
    if east.number()? != 0.0 || !north.is_unset() && north.number()? != 0.0 {
        return None;
    }
    let message = "XAxisAbscissa and XAxisOrdinate are both zero, so the X axis has no direction on the map";
    Some(
        Finding::at(&IMPLAUSIBLE_VALUE, east, message)
            .fix(Fix::new("let it point east", east.span(), "1.").one_at_a_time()),
    )
}

fn zero_factor(value: Value) -> Option<Finding> {
    if value.number()? != 0.0 {
        return None;
    }
    let message = format!("{} is zero, which shrinks the model to nothing", subject(value));
    Some(Finding::at(&IMPLAUSIBLE_VALUE, value, message).help("write the factor from model lengths to map lengths"))
}

fn empty_unit(conversion: Value) -> Option<Finding> {
    if conversion.get(ValueComponent).number()? != 0.0 {
        return None;
    }
    let measure = conversion.instance()?;
    let message = format!("the factor in {measure} is zero, so every value in this unit comes to nothing");
    Some(Finding::at(&IMPLAUSIBLE_VALUE, conversion, message).related(measure.id(), "the factor"))
}

fn epsg_spelling(value: Value) -> Option<Finding> {
    // With the right prefix it is a case for GRF004.
    let text = value.text().filter(|text| !text.starts_with(crs::PREFIX))?;
    let meant = format!("'{}{}'", crs::PREFIX, crs::meant_code(&text)?);
    let message = format!("{} is {}, but programs know an EPSG code only as {meant}", subject(value), quoted(&text));
    Some(Finding::at(&IMPLAUSIBLE_VALUE, value, message).fix(Fix::write(value.span(), meant)))
}

#[test]
fn each_value_is_named() {
    crate::checks::testing::only(&[&CHECK]).check(
        "IFC4",
        "#1=IFCSITE('0aaaaaaaaaaaaaaaaaaaaa',$,$,$,$,$,$,$,$,(148,12,0),(16,22,0),$,$,$);
                                                             ^^^^^^^^^^ implausible-value: swap
         #2=IFCSITE('0aaaaaaaaaaaaaaaaaaaab',$,$,$,$,$,$,$,$,(-90,0,0),(210,0,0),$,$,$);
                                                                       ^^^^^^^^^ implausible-value: 210°
         #3=IFCPROJECTEDCRS('epsg:27700',$,'WGS84',$,$,$,$);
                            ^^^^^^^^^^^^ implausible-value: write 'EPSG:27700'
         #4=IFCMAPCONVERSION(#3,#3,0.,0.,0.,0.,0.,0.);
                                            ^^ implausible-value: no direction
                                                  ^^ implausible-value: Scale is zero",
    );
}
