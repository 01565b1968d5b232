use crate::checks::testing::{self, BUILDINGS};
use crate::edits::anonymous;
use crate::ifc;
use crate::model::Purpose;
use crate::syntax::{Kind, Lexer, Token};
use crate::text::{Edit, Span, apply};

fn anonymous(text: &str) -> String {
    anonymous::of(&ifc::read(text.to_owned(), Purpose::Reading)).unwrap().text
}

#[test]
fn a_marker_in_every_text_and_comment_is_gone() {
    for text in BUILDINGS.into_iter().chain([include_str!("../../../examples/house.ifc")]) {
        let schema = text.find("FILE_SCHEMA").unwrap() + "FILE_SCHEMA((".len();
        let mark = |token: Token| match token.kind {
            Kind::String if token.start != schema => Some(Edit::new(Span::empty(token.end - 1), "MARKER")),
            Kind::Comma | Kind::Semicolon => Some(Edit::new(Span::empty(token.end), "/* MARKER */")),
            _ => None,
        };
        let result = anonymous(&apply(text, &Vec::from_iter(Lexer::new(text, 0).filter_map(mark))));
        assert!(!result.contains("MARKER") && result.contains("IFCWALL"), "{result}");
        assert_eq!(testing::errors(&anonymous(text)), [""; 0]);
    }
}

#[test]
fn the_place_on_earth_goes_and_equal_texts_stay_equal() {
    let records = "#1=IFCSITE('0aaaaaaaaaaaaaaaaaaaaa',$,'Green',$,$,$,$,$,$,(52,30,7),(13,24,8),34.5,$,$);
        #2=IFCCARTESIANPOINT((712345.5,5512345.,3.));#3=IFCCARTESIANPOINTLIST2D(((712346.5,5512345.),(1.,2.)));
        #4=IFCPROPERTYSINGLEVALUE('Site latitude',$,IFCREAL(52.5),$);#5=IFCMATERIAL('Green',$,$);";
    let result = anonymous(&testing::file("IFC4", records));
    for part in [
        "'text-2',$,$,$,$,$,$,(0,0,0),(0,0,0),0.,",
        "((0.,0.,3.))",
        "((1.,0.),(1.,2.))",
        "IFCREAL(0.)",
        "MATERIAL('text-2'",
    ] {
        assert!(result.contains(part), "{part} in {result}");
    }
}
