//! Seeded edits, merged in either order and after fresh exports.

use super::*;
use crate::checks::testing::seeded;
use crate::compare::testing::without;
use proptest::prelude::*;

/// Edits of which no two touch the same field. `#90x` are the ids of new records, and `?` is a value to fill in.
const EDITS: [Edits; 16] = [
    &[("'Front door'", "'Door ?'")],
    &[("2100.,900.", "2100.,90?.")],
    &[("2800.)", "280?.)")],
    &[("0.7,0.3", "0.?,0.3")],
    &[("(10000.,0.,3000.)", "(10000.,?.,3000.)")],
    &[("(2000.,1000.,0.)", "(2000.,1000.,?.)")],
    &[("('W1')", "('W1?')")],
    &[("IFCBOOLEAN(.F.)", "IFCBOOLEAN(.T.)")],
    &[("$,'B',$", "$,'B?',$")],
    &[("#141,240.", "#141,24?.")],
    &[("(#120,#121", "(#120,#121,#900"), ("", "#900=IFCPROPERTYSINGLEVALUE('Note',$,IFCLABEL('?'),$);")],
    &[
        ("'Pset_DoorCommon',$,(#120", "'Pset_DoorCommon',$,(#900"),
        ("", "#900=IFCPROPERTYSINGLEVALUE('IsExternal','?',IFCBOOLEAN(.F.),$);"),
    ],
    &[("#115,#116)", "#115)"), ("$,$,(#110),#24", "$,$,(#110,#116),#24")],
    &[
        ("(#111,/*", "(#111,#901,/*"),
        ("", "#900=IFCLOCALPLACEMENT(#32,#10);\n#901=IFCCOLUMN('200000000000000000000?',#5,'C',$,$,#900,$,$,$);"),
    ],
    &[(
        "",
        "#900=IFCDOCUMENTINFORMATION('N-?','New',$,$,$,$,$,$,$,$,$,$,$,$,$,$,$);
        #901=IFCRELASSOCIATESDOCUMENT('300000000000000000000?',#5,$,$,(#113,#110),#900);",
    )],
    &[("(#113,#114),$,#119", "(#114),$,#119")],
];

/// The ids of new records count up from the same number on both sides.
fn version(chosen: impl IntoIterator<Item = usize>, value: u8) -> String {
    let mut text = BUILDING.to_owned();
    for (count, index) in chosen.into_iter().enumerate() {
        for (old, new) in EDITS[index] {
            let new = new.replace("#90", &format!("#{}", 20 + count)).replace('?', &value.to_string());
            text = edited(&text, &[(old, &new)]);
        }
    }
    text
}

fn perhaps_afresh(text: String, seed: Option<u64>) -> String {
    seed.map_or_else(|| text.clone(), |seed| exported_afresh(&text, seed))
}

/// Removals that leave a valid model.
fn with_removals(mut text: String, chosen: [bool; 5]) -> String {
    let removals: [&[u64]; 5] =
        [&[118, 46, 92], &[119, 163], &[152, 153, 154], &[130, 131, 132, 133, 134, 144], &[126, 127, 128]];
    for (ids, _) in removals.into_iter().zip(chosen).filter(|(_, is_chosen)| *is_chosen) {
        text = without(&text, ids);
    }
    text
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn independent_edits_merge_to_the_same_meaning_in_either_order(
        makers in proptest::collection::vec(0..3u8, EDITS.len()),
        exports: [Option<u64>; 2],
    ) {
        let made_by = |maker: u8| Vec::from_iter((0..EDITS.len()).filter(|&index| makers[index] == maker));
        let expected = version([made_by(0), made_by(1)].concat(), 1);
        let [one, other] = [0, 1].map(|side| perhaps_afresh(version(made_by(side), 1), exports[usize::from(side)]));
        for (ours, theirs) in [(&one, &other), (&other, &one)] {
            let (text, conflicts) = merged(BUILDING, ours, theirs);
            prop_assert_eq!(conflicts, [""; 0]);
            assert_means(&text, &expected);
        }
    }

    #[test]
    fn either_choice_in_a_conflict_is_valid_and_the_same_in_either_order(
        chosen: [[bool; EDITS.len()]; 2],
        removed: [[bool; 5]; 2],
        exports: [Option<u64>; 2],
    ) {
        let [one, other] = [0, 1].map(|side| {
            let text = version((0..EDITS.len()).filter(|&index| chosen[side][index]), side as u8 + 1);
            perhaps_afresh(with_removals(text, removed[side]), exports[side])
        });
        let (forth, back) = (choices(&merged(BUILDING, &one, &other).0), choices(&merged(BUILDING, &other, &one).0));
        assert_means(&forth[0], &back[1]);
        assert_means(&forth[1], &back[0]);
    }
}
