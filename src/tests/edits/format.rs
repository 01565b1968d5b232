use crate::checks::testing::{BUILDINGS, file, seeded};
use crate::edits::format;
use crate::ifc;
use crate::model::Purpose;
use crate::syntax::{Kind, Lexer};
use crate::text::apply;
use proptest::prelude::*;
use proptest::sample::{Index, select};

fn formatted(text: &str) -> String {
    let model = ifc::read(text.to_owned(), Purpose::Reading);
    let edits =
        model.block_ids().iter().flat_map(|&id| format::block(&model, id, model.all(), format::line_break(&model)));
    apply(text, &Vec::from_iter(edits))
}

#[track_caller]
fn check(records: &str, expected: &str) {
    for line_break in ["\n", "\r\n"] {
        let [text, expected] = [records, expected].map(|records| file("IFC4", records).replace('\n', line_break));
        assert_eq!(formatted(&text), expected);
    }
}

#[test]
fn comments_stay_with_their_record_or_value() {
    check(
        "\n\n  /* a */ /* b */\n\n\n#1 = IfcA( 'x y' , /* name */\n /* kind */ .t. ) ;/* c */\n#2=A(); /* d */ #3=A( 1.50 );",
        "\n/* a */ /* b */\n\n#1=IFCA('x y'/* name */,/* kind */.t.); /* c */\n#2=A();\n/* d */\n#3=A(1.50);",
    );
}

#[test]
fn a_spread_record_has_an_attribute_a_line_and_a_long_list_in_rows() {
    let row = |count| "#1000000,".repeat(count);
    check(
        &format!("#1=A(\n'a', /* name */\n( 1, 2 ),({}#2), $ /* last */);", row(12)),
        &format!(
            "#1=A(\n  'a', /* name */\n  (1,2),\n  (\n    {}\n    {}#2\n  ),\n  $ /* last */\n);",
            row(10),
            row(2)
        ),
    );
}

#[test]
fn a_damaged_record_stays_as_it_is() {
    check("#1 = A( 1 );\n#2 = A( 1, ;\n#3 = A( 1 )\n#4 = A( 1 );", "#1=A(1);\n#2 = A( 1, ;\n#3 = A( 1 )\n#4=A(1);");
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn twice_is_as_once_and_no_token_or_comment_is_lost(
        building in select(&BUILDINGS[..]),
        gaps in prop::collection::vec((any::<Index>(), select(&[" ", "\n", "\n\n\n\t", "/* c */", " /* d */\n", "\n/* e\n */ "][..])), 400),
    ) {
        let ends = Vec::from_iter(Lexer::new(building, 0).map(|token| token.end));
        let gap = |(index, text): &(Index, &str)| crate::text::Edit::new(crate::text::Span::empty(*index.get(&ends)), *text);
        let messy = apply(building, &Vec::from_iter(gaps.iter().map(gap)));
        let once = formatted(&messy);
        prop_assert_eq!(&formatted(&once), &once);
        let words = |text: &str| {
            let tokens = Lexer::new(text, 0).filter(|token| token.kind != Kind::Comma);
            Vec::from_iter(tokens.map(|token| text[token.span()].to_owned()))
        };
        prop_assert_eq!(words(&once), words(&messy));
    }
}
