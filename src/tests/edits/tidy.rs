use crate::checks::testing::{dedent, file};
use crate::edits::rewrite::Grain;
use crate::edits::tidy::{Tasks, Tidying};
use crate::ifc;
use crate::model::Purpose;
use crate::text::apply;

const UNUSED: Tasks = Tasks { unused: true, duplicates: false, renumber: false };
const DUPLICATES: Tasks = Tasks { unused: false, duplicates: true, renumber: false };
const RENUMBER: Tasks = Tasks { unused: false, duplicates: false, renumber: true };

/// A line that starts with `-` is only in the model, and one with `+` only in the result.
#[track_caller]
fn check(tasks: Tasks, marked: &str) {
    let side = |other: char| {
        let lines = Vec::from_iter(marked.lines().map(str::trim).filter(|line| !line.starts_with(other)));
        file(
            "IFC4",
            &dedent(&Vec::from_iter(lines.into_iter().map(|line| line.trim_start_matches(['+', '-']))).join("\n")),
        )
    };
    let model = ifc::read(side('+'), Purpose::Reading);
    assert_eq!(apply(&side('+'), &Tidying::plan(&model, tasks).unwrap().edits(Grain::Blocks)), side('-'));
}

#[test]
fn styles_and_layers_are_no_reason_to_keep_a_shape() {
    check(
        UNUSED,
        "#1=IFCREPRESENTATIONMAP($,#2);
         #2=IFCSHAPEREPRESENTATION($,$,$,(#3));
         #3=IFCCARTESIANPOINT((0.,0.));
         -#4=IFCCARTESIANPOINT((1.,0.)); /* spare */
         -#5=IFCSTYLEDITEM(#4,(#6),$);
         -#6=IFCCURVESTYLE($,$,$,$,$);
         #7=IFCSTYLEDITEM(#3,$,$);
         -#8=IFCPRESENTATIONLAYERASSIGNMENT('Both',$,(#4,#3),$);
         +#8=IFCPRESENTATIONLAYERASSIGNMENT('Both',$,(#3),$);
         -#9=IFCPRESENTATIONLAYERASSIGNMENT('Spare',$,(#4),$);
         #10=IFCCARTESIANPOINT((2.,0.));
         #11=IFCPOLYLIN((#10));
         #12=IFCTYPEPRODUCT($,$,$,$,$,$,(#1),$);",
    );
}

#[test]
fn what_must_differ_or_has_a_dependent_is_not_joined() {
    check(
        DUPLICATES,
        "#1=IFCCARTESIANPOINT((0.,0.));
         -#2=IFCCARTESIANPOINT((-0.,0.E0));
         #3=IFCCARTESIANPOINT((0.,0.));
         #4=IFCSTYLEDITEM(#3,$,$);
         #5=IFCCARTESIANPOINT((1.,0.));
         #6=IFCCARTESIANPOINT((1.,0.));
         -#7=IFCPOLYLOOP((#2,#5,#6));
         +#7=IFCPOLYLOOP((#1,#5,#6));
         #8=IFCQUANTITYCOUNT('N',$,$,1.,$);
         #9=IFCQUANTITYCOUNT('N',$,$,1.,$);
         #10=IFCPHYSICALCOMPLEXQUANTITY('A',$,(#8),'a',$,$);
         #11=IFCPHYSICALCOMPLEXQUANTITY('B',$,(#9),'a',$,$);",
    );
}

#[test]
fn a_dangling_reference_gets_no_record() {
    check(
        RENUMBER,
        "-#7=IFCPOLYLINE((#1,#9,#3)); /* not #1, but #9 */
         +#1=IFCPOLYLINE((#4,#2,#3)); /* not #1, but #2 */
         -#9=IFCCARTESIANPOINT((0.,0.));
         +#2=IFCCARTESIANPOINT((0.,0.));",
    );
}
