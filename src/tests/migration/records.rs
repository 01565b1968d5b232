//! Each kind of change, on a few records.

use super::{LATEST, check};

#[test]
fn styles_become_types() {
    let to_review = check(
        "IFC2X3",
        "IFC4",
        "#1=IFCDOORSTYLE(G,$,'D',$,$,$,$,$,.SINGLE_SWING_LEFT.,.WOOD.,.T.,.F.);
         #2=IFCWINDOWSTYLE(G,$,'W',$,$,$,$,$,.NOTDEFINED.,.SINGLE_PANEL.,.F.,.T.);",
        "#1=IFCDOORTYPE(G,$,'D',$,$,$,$,$,$,.NOTDEFINED.,.SINGLE_SWING_LEFT.,.T.,$); \
         /* migrate: ConstructionType .WOOD. has no place in IFC4 */
         #2=IFCWINDOWTYPE(G,$,'W',$,$,$,$,$,$,.NOTDEFINED.,.SINGLE_PANEL.,.F.,$); \
         /* migrate: Sizeable .T. has no place in IFC4 */",
    );
    assert_eq!(to_review, 2);
}

#[test]
fn a_removed_kind_is_user_defined() {
    let to_review = check(
        "IFC2X3",
        "IFC4",
        "#1=IFCTANKTYPE(G,$,'A',$,$,$,$,$,$,.SECTIONAL.);
         #2=IFCTANKTYPE(G,$,'B',$,$,$,$,$,'Big',.SECTIONAL.);
         #3=IFCACTORROLE(.COMISSIONINGENGINEER.,$,$);
         #4=IFCMONETARYUNIT(.EUR.);",
        "#1=IFCTANKTYPE(G,$,'A',$,$,$,$,$,'SECTIONAL',.USERDEFINED.); \
         /* migrate: PredefinedType .SECTIONAL. is now .USERDEFINED. with the ElementType 'SECTIONAL' */
         #2=IFCTANKTYPE(G,$,'B',$,$,$,$,$,'Big',.USERDEFINED.); \
         /* migrate: PredefinedType .SECTIONAL. has no place in IFC4 */
         #3=IFCACTORROLE(.COMMISSIONINGENGINEER.,$,$);
         #4=IFCMONETARYUNIT('EUR');",
    );
    assert_eq!(to_review, 1);
}

#[test]
fn a_date_goes_only_if_all_of_it_is_carried_over() {
    check(
        "IFC2X3",
        "IFC4",
        "#1=IFCCALENDARDATE(31,1,2024);
         #2=IFCLOCALTIME(9,30,$,$,$);
         #3=IFCDATEANDTIME(#1,#2);
         #4=IFCCOSTVALUE($,$,$,$,#3,$,'Rent',$);
         #5=IFCCALENDARDATE(1,2,2024);
         #6=IFCPROPERTYREFERENCEVALUE('Due',$,$,#5);
         #7=IFCCALENDARDATE(30,2,2024);
         #8=IFCCLASSIFICATION('S','1',#7,'C');",
        &"/* migrate: WHY: #1=IFCCALENDARDATE(31,1,2024); */
         /* migrate: WHY: #2=IFCLOCALTIME(9,30,$,$,$); */
         /* migrate: WHY: #3=IFCDATEANDTIME(#1,#2); */
         #4=IFCCOSTVALUE($,$,$,$,'2024-01-31',$,'Rent',$,$,$); \
         /* migrate: ApplicableDate #3 has a time of day, but only the date has a place */
         #6=IFCPROPERTYSINGLEVALUE('Due',$,IFCDATE('2024-02-01'),$);
         /* migrate: WHY: #7=IFCCALENDARDATE(30,2,2024); */
         #8=IFCCLASSIFICATION('S','1',$,'C',$,$,$); /* migrate: EditionDate #7 has no place in IFC4 */"
            .replace("WHY", "IFC4 has it only within the records that use it, and none takes it in"),
    );
}

#[test]
fn durations_are_in_the_unit_of_the_project() {
    let units = "#1=IFCSIUNIT(*,.TIMEUNIT.,$,.SECOND.);
        #2=IFCMEASUREWITHUNIT(IFCTIMEMEASURE(3600.),#1);
        #3=IFCCONVERSIONBASEDUNIT(#9,.TIMEUNIT.,'hour',#2);
        #4=IFCUNITASSIGNMENT((#3));
        #5=IFCPROJECT(G,$,'P',$,$,$,$,$,#4);
        #9=IFCDIMENSIONALEXPONENTS(0,0,1,0,0,0,0);";
    check(
        "IFC2X3",
        "IFC4",
        &format!(
            "{units}
             #6=IFCTASK(G,$,'Dig',$,$,'T1',$,$,.F.,$);
             #7=IFCRELSEQUENCE(G,$,$,$,#6,#6,25.5,.FINISH_START.);
             #8=IFCRELSEQUENCE(G,$,$,$,#6,#6,0.,.FINISH_START.);"
        ),
        &format!(
            "{units}
             #6=IFCTASK(G,$,'Dig',$,$,'T1',$,$,$,.F.,$,$,$);
             #7=IFCRELSEQUENCE(G,$,$,$,#6,#6,#10,.FINISH_START.,$);
             #8=IFCRELSEQUENCE(G,$,$,$,#6,#6,$,.FINISH_START.,$);
             #10=IFCLAGTIME($,$,$,IFCDURATION('PT25H30M'),.NOTDEFINED.);"
        ),
    );
}

#[test]
fn each_facet_of_a_notation_gets_an_association() {
    let to_review = check(
        "IFC2X3",
        "IFC4",
        "#1=IFCCLASSIFICATIONNOTATIONFACET('21');
         #2=IFCCLASSIFICATIONITEM(#1,$,'Walls');
         #3=IFCCLASSIFICATIONNOTATIONFACET('F');
         #4=IFCCLASSIFICATIONNOTATION((#1,#3));
         #5=IFCGROUP(G,$,$,$,$);
         #6=IFCRELASSOCIATESCLASSIFICATION(G,$,$,$,(#5),#4);",
        "#2=IFCCLASSIFICATIONREFERENCE($,'21','Walls',$,$,$);
         #3=IFCCLASSIFICATIONREFERENCE($,'F',$,$,$,$);
         #5=IFCGROUP(G,$,$,$,$);
         #6=IFCRELASSOCIATESCLASSIFICATION(G,$,$,$,(#5),#2); \
         /* migrate: it takes only one, so there is also the new #7 for #3 */
         #7=IFCRELASSOCIATESCLASSIFICATION(G,$,$,$,(#5),#3);",
    );
    assert_eq!(to_review, 0);
}

#[test]
fn the_attributes_of_a_material_go_into_the_standard_sets() {
    check(
        "IFC2X3",
        "IFC4",
        "#1=IFCMATERIAL('Steel');
         #2=IFCMECHANICALSTEELMATERIALPROPERTIES(#1,$,2.1E11,$,$,$,2.35E8,$,$,$,$,$,$);",
        "#1=IFCMATERIAL('Steel',$,$);
         #2=IFCMATERIALPROPERTIES('Pset_MaterialSteel',$,(#4),#1);
         #3=IFCPROPERTYSINGLEVALUE('YoungModulus',$,IFCMODULUSOFELASTICITYMEASURE(2.1E11),$);
         #4=IFCPROPERTYSINGLEVALUE('YieldStress',$,IFCPRESSUREMEASURE(2.35E8),$);
         #5=IFCMATERIALPROPERTIES('Pset_MaterialMechanical',$,(#3),#1);",
    );
}

#[test]
fn overridden_properties_keep_their_new_values() {
    let shared = "#1=IFCPROPERTYSINGLEVALUE('A',$,IFCINTEGER(1),$);
        #2=IFCPROPERTYSINGLEVALUE('B',$,IFCINTEGER(2),$);
        #3=IFCPROPERTYSINGLEVALUE('B',$,IFCINTEGER(3),$);
        #4=IFCPROPERTYSET(G,$,'Set',$,(#1,#2));
        #5=IFCGROUP(G,$,$,$,$);";
    check(
        "IFC2X3",
        "IFC4",
        &format!("{shared}\n#6=IFCRELOVERRIDESPROPERTIES(G,$,$,$,(#5),#4,(#3));"),
        &format!(
            "{shared}
             #6=IFCRELDEFINESBYPROPERTIES(G,$,$,$,(#5),#7); \
             /* migrate: #7 is a new set that has the properties of #4 as they were overridden */
             #7=IFCPROPERTYSET(G,$,'Set',$,(#1,#3));"
        ),
    );
}

#[test]
fn styled_items_list_their_styles() {
    let styles = "#1=IFCSURFACESTYLE('A',.BOTH.,(#9));\n#2=IFCSURFACESTYLE('B',.BOTH.,(#9));";
    let assigned = format!(
        "{styles}
         #3=IFCPRESENTATIONSTYLEASSIGNMENT((#1));
         #4=IFCPRESENTATIONSTYLEASSIGNMENT((#1,#2,IFCNULLSTYLE(.NULL.)));
         #5=IFCSTYLEDITEM($,(#3,#4),$);"
    );
    check("IFC2X3", "IFC4", &assigned, &assigned);
    let listed = format!(
        "{styles}
         #5=IFCSTYLEDITEM($,(#1,#2),$);"
    );
    check("IFC2X3", LATEST, &assigned, &listed);
    check("IFC4", LATEST, &assigned, &listed);
}

#[test]
fn only_a_boundary_that_is_not_physical_gets_a_virtual_element() {
    let to_review = check(
        "IFC2X3",
        "IFC4",
        "#1=IFCSPACE(G,$,$,$,$,$,$,$,.ELEMENT.,.INTERNAL.,$);
         #2=IFCRELSPACEBOUNDARY(G,$,$,$,#1,$,$,.VIRTUAL.,.INTERNAL.);
         #3=IFCRELSPACEBOUNDARY(G,$,$,$,#1,$,$,.PHYSICAL.,.INTERNAL.);",
        "#1=IFCSPACE(G,$,$,$,$,$,$,$,.ELEMENT.,.INTERNAL.,$);
         #2=IFCRELSPACEBOUNDARY(G,$,$,$,#1,#4,$,.VIRTUAL.,.INTERNAL.); \
         /* migrate: #4 is a new IfcVirtualElement, since IFC4 requires an element */
         #3=IFCRELSPACEBOUNDARY(G,$,$,$,#1,$,$,.PHYSICAL.,.INTERNAL.);
         #4=IFCVIRTUALELEMENT(G,$,$,$,$,$,$,$);",
    );
    assert_eq!(to_review, 0);
}

#[test]
fn numbers_keep_their_meaning() {
    check(
        "IFC2X3",
        LATEST,
        "#1=IFCBOUNDARYNODECONDITION($,-1.,0.,5.E3,$,$,$);
         #2=IFCQUANTITYCOUNT('Whole',$,$,3.);
         #3=IFCQUANTITYCOUNT('Half',$,$,2.5);
         #4=IFCPROPERTYLISTVALUE('N',$,(IFCCOUNTMEASURE(1.E2),IFCCOUNTMEASURE(7)),$);
         #5=IFCBEZIERCURVE(2,(#9,#9,#9,#9,#9),.UNSPECIFIED.,.F.,.F.);",
        "#1=IFCBOUNDARYNODECONDITION($,IFCBOOLEAN(.T.),IFCLINEARSTIFFNESSMEASURE(0.),IFCLINEARSTIFFNESSMEASURE(5.E3),$,$,$);
         #2=IFCQUANTITYCOUNT('Whole',$,$,3,$);
         #3=IFCQUANTITYNUMBER('Half',$,$,2.5,$);
         #4=IFCPROPERTYLISTVALUE('N',$,(IFCCOUNTMEASURE(100),IFCCOUNTMEASURE(7)),$);
         #5=IFCBSPLINECURVEWITHKNOTS(2,(#9,#9,#9,#9,#9),.UNSPECIFIED.,.F.,.F.,(3,2,3),(0.,1.,2.),.PIECEWISE_BEZIER_KNOTS.);",
    );
}

#[test]
fn what_ifc4x3_removed_or_forbids() {
    check(
        "IFC4",
        LATEST,
        "#1=IFCWALLELEMENTEDCASE(G,$,$,$,$,$,$,$,$);
         #2=IFCOPENINGSTANDARDCASE(G,$,$,$,$,$,$,$,$);
         #3=IFCRELVOIDSELEMENT(G,$,$,$,#1,#2);
         #4=IFCRELCONTAINEDINSPATIALSTRUCTURE(G,$,$,$,(#2,#1),#9);",
        "#1=IFCWALL(G,$,$,$,$,$,$,$,$);
         #2=IFCOPENINGELEMENT(G,$,$,$,$,$,$,$,$);
         #3=IFCRELVOIDSELEMENT(G,$,$,$,#1,#2);
         #4=IFCRELCONTAINEDINSPATIALSTRUCTURE(G,$,$,$,(#1),#9); \
         /* migrate: RelatedElements #2 has no place, since IFC4X3_ADD2 contains a feature only through its element */",
    );
}

#[test]
fn a_proxy_nests_its_port() {
    check(
        "IFC2X3",
        "IFC4",
        "#1=IFCBUILDINGELEMENTPROXY(G,$,'Pump',$,$,$,$,$,$);
         #2=IFCDISTRIBUTIONPORT(G,$,$,$,$,$,$,$);
         #3=IFCRELCONNECTSPORTTOELEMENT(G,$,$,$,#2,#1);",
        "#1=IFCBUILDINGELEMENTPROXY(G,$,'Pump',$,$,$,$,$,$);
         #2=IFCDISTRIBUTIONPORT(G,$,$,$,$,$,$,$,$,$);
         #3=IFCRELNESTS(G,$,$,$,#1,(#2));",
    );
}

#[test]
fn a_shape_goes_whole_and_its_product_stays() {
    let to_review = check(
        "IFC2X3",
        "IFC4",
        "#1=IFCBOUNDEDSURFACE();
         #2=IFCHALFSPACESOLID(#1,.T.);
         #3=IFCSHAPEREPRESENTATION(#9,'Body','CSG',(#2));
         #4=IFCPRODUCTDEFINITIONSHAPE($,$,(#3));
         #5=IFCANNOTATION(G,$,$,$,$,$,#4);
         #6=IFCPRESENTATIONLAYERASSIGNMENT('L',$,(#3,#9),$);",
        "/* migrate: IFC4 has nothing to take its place: #1=IFCBOUNDEDSURFACE(); */
         /* migrate: it cannot do without #1: #2=IFCHALFSPACESOLID(#1,.T.); */
         /* migrate: it cannot do without #2: #3=IFCSHAPEREPRESENTATION(#9,'Body','CSG',(#2)); */
         /* migrate: it cannot do without #3: #4=IFCPRODUCTDEFINITIONSHAPE($,$,(#3)); */
         #5=IFCANNOTATION(G,$,$,$,$,$,$); /* migrate: Representation #4 refers to what has no place in IFC4 */
         #6=IFCPRESENTATIONLAYERASSIGNMENT('L',$,(#9),$); \
         /* migrate: AssignedItems #3 refers to what has no place in IFC4 */",
    );
    assert_eq!(to_review, 6);
}

#[test]
fn a_profile_says_what_ifc2x3_implies() {
    let to_review = check(
        "IFC2X3",
        "IFC4",
        "#1=IFCLSHAPEPROFILEDEF(.AREA.,$,#9,0.1,$,0.01,$,0.002,$,0.02,$);
         #2=IFCASYMMETRICISHAPEPROFILEDEF(.AREA.,$,#9,0.2,0.4,0.01,0.02,0.005,0.1,$,$,$);
         #3=IFCRECTANGLEHOLLOWPROFILEDEF(.AREA.,$,#9,0.1,0.2,0.01,$,$);",
        "#1=IFCLSHAPEPROFILEDEF(.AREA.,$,#9,0.1,0.1,0.01,0.,0.002,0.); \
         /* migrate: the centre of gravity is in the new Pset_ProfileMechanical #11 */
         #2=IFCASYMMETRICISHAPEPROFILEDEF(.AREA.,$,#9,0.2,0.4,0.01,0.02,0.005,0.1,0.02,0.005,0.,0.,0.,0.);
         #3=IFCRECTANGLEHOLLOWPROFILEDEF(.AREA.,$,#9,0.1,0.2,0.01,0.,0.);
         #10=IFCPROPERTYSINGLEVALUE('CentreOfGravityInX',$,IFCLENGTHMEASURE(0.02),$);
         #11=IFCPROFILEPROPERTIES('Pset_ProfileMechanical',$,(#10),#1);",
    );
    assert_eq!(to_review, 0);
    let unknown = "#1=IFCLSHAPEPROFILEDEF(.AREA.,$,$,0.1,$,0.01,$,$,$);";
    check("IFC4", LATEST, unknown, unknown);
}

#[test]
fn a_grid_placement_names_the_placement_of_its_grid() {
    let grid = "#1=IFCLOCALPLACEMENT($,#9);
        #2=IFCGRIDAXIS('A',#9,.T.);
        #3=IFCGRIDAXIS('1',#9,.T.);
        #4=IFCGRID(G,$,$,$,$,#1,$,(#2),(#3),$,$);
        #5=IFCVIRTUALGRIDINTERSECTION((#3,#2),(0.,0.));";
    let (before, after) = ("#6=IFCGRIDPLACEMENT(#5,$);", "#6=IFCGRIDPLACEMENT(#1,#5,$);");
    check("IFC4", LATEST, &format!("{grid}\n{before}"), &format!("{grid}\n{after}"));
}

#[test]
fn north_lies_in_the_plan() {
    let context = |id, north| format!("#{id}=IFCGEOMETRICREPRESENTATIONCONTEXT($,$,3,$,#4,{north});");
    let axes = "#4=IFCAXIS2PLACEMENT3D(#4,#2,$);";
    let to_review = check(
        "IFC2X3",
        "IFC4",
        &format!(
            "#1=IFCDIRECTION((0.6,0.8,0.5));\n#2=IFCDIRECTION((0.,0.,1.));\n{axes}\n{}\n{}",
            context(5, "#1"),
            context(6, "#2")
        ),
        &format!(
            "#2=IFCDIRECTION((0.,0.,1.));\n{axes}
             {} /* migrate: TrueNorth is the new #7, which is (0.6,0.8,0.5) in two dimensions */
             {} /* migrate: TrueNorth was (0.,0.,1.), which points nowhere in the plan */
             #7=IFCDIRECTION((0.6,0.8));",
            context(5, "#7"),
            context(6, "$")
        ),
    );
    assert_eq!(to_review, 0);
}

#[test]
fn each_class_of_a_material_gets_a_relationship() {
    let to_review = check(
        "IFC2X3",
        "IFC4",
        "#1=IFCMATERIAL('Oak');
         #2=IFCCLASSIFICATIONREFERENCE($,'A',$,$);
         #3=IFCCLASSIFICATIONREFERENCE($,'B',$,$);
         #4=IFCMATERIALCLASSIFICATIONRELATIONSHIP((#2,#3),#1);",
        "#1=IFCMATERIAL('Oak',$,$);
         #2=IFCCLASSIFICATIONREFERENCE($,'A',$,$,$,$);
         #3=IFCCLASSIFICATIONREFERENCE($,'B',$,$,$,$);
         #4=IFCEXTERNALREFERENCERELATIONSHIP($,$,#2,(#1)); \
         /* migrate: it takes only one, so there is also the new #5 for #3 */
         #5=IFCEXTERNALREFERENCERELATIONSHIP($,$,#3,(#1));",
    );
    assert_eq!(to_review, 0);
    let whole = "#1=IFCMATERIAL('Oak',$,$);\n#2=IFCCLASSIFICATION($,$,$,'C',$,$,$);
        #3=IFCMATERIALCLASSIFICATIONRELATIONSHIP((#2),#1);";
    check("IFC4", LATEST, whole, whole);
}

#[test]
fn a_layer_lists_what_it_can_take() {
    let items = "#1=IFCCARTESIANPOINT((0.,0.));
        #2=IFCCARTESIANPOINT((1.,0.));
        #3=IFCCARTESIANPOINT((2.,0.));
        #4=IFCSHAPEREPRESENTATION(#9,'Body','GeometricSet',(#1,#2));
        #5=IFCSTYLEDITEM(#3,(#9),$);
        #6=IFCVERTEX();";
    let to_review = check(
        "IFC2X3",
        "IFC4",
        &format!(
            "{items}
             #7=IFCPRESENTATIONLAYERWITHSTYLE('A',$,(#4),$,.T.,.F.,.F.,());
             #8=IFCPRESENTATIONLAYERASSIGNMENT('B',$,(#2,#5,#6),$);
             #10=IFCPRESENTATIONLAYERASSIGNMENT('C',$,(#4,#2),$);"
        ),
        &format!(
            "{items}
             #7=IFCPRESENTATIONLAYERWITHSTYLE('A',$,(#1),$,.T.,.F.,.F.,()); \
             /* migrate: it lists the geometry of #4, since this layer takes only that in IFC4 */
             #8=IFCPRESENTATIONLAYERASSIGNMENT('B',$,(#2,#3),$); \
             /* migrate: it lists the geometry of #5, since this layer takes only that in IFC4 */ \
             /* migrate: AssignedItems #6 has no place in IFC4 */
             #10=IFCPRESENTATIONLAYERASSIGNMENT('C',$,(#4),$); \
             /* migrate: AssignedItems #2 is in another layer too, and an item has only one in IFC4 */"
        ),
    );
    assert_eq!(to_review, 2);
}

#[test]
fn a_value_whose_meaning_changed_is_named() {
    let site = "#1=IFCSITE(G,$,$,$,$,$,$,$,.ELEMENT.,(49,6,1),(8,26,11),$,$,$);";
    assert_eq!(check("IFC2X3", "IFC4", site, site), 0);
    let (_, notices) = super::migrated(&crate::checks::testing::file("IFC2X3", &site.replace("(G", "($")), "IFC4");
    assert!(notices[0].remark.text.starts_with("RefLongitude keeps its sign"));

    let clash = "#1=IFCRELINTERFERESELEMENTS($,$,$,$,#8,#9,$,$,.T.);";
    let (_, notices) = super::migrated(&crate::checks::testing::file("IFC4", clash), LATEST);
    assert!(notices[0].remark.needs_person && notices[0].remark.text.starts_with("ImpliedOrder"));
}

#[test]
fn a_plain_type_becomes_the_one_that_its_occurrences_demand() {
    let links = "#5=IFCRELDEFINESBYTYPE(G,$,$,$,(#1),#3);\n#6=IFCRELDEFINESBYTYPE(G,$,$,$,(#2,#7),#4);";
    let objects = "#1=IFCSTAIR(G,$,$,$,$,$,$,$,.NOTDEFINED.);
        #2=IFCROOF(G,$,$,$,$,$,$,$,.NOTDEFINED.);
        #7=IFCRAMP(G,$,$,$,$,$,$,$,.NOTDEFINED.);
        #4=IFCTYPEPRODUCT(G,$,'Mixed',$,$,$,$,$);";
    check(
        "IFC2X3",
        "IFC4",
        &format!("{objects}\n#3=IFCTYPEPRODUCT(G,$,'Stair',$,$,$,$,$);\n{links}"),
        &format!("{objects}\n#3=IFCSTAIRTYPE(G,$,'Stair',$,$,$,$,$,$,.NOTDEFINED.);\n{links}"),
    );
}

#[test]
fn what_only_says_that_there_is_no_style_leaves_no_comment() {
    let to_review = check(
        "IFC2X3",
        LATEST,
        "#1=IFCMATERIAL('Air');
         #2=IFCPRESENTATIONSTYLEASSIGNMENT((IFCNULLSTYLE(.NULL.)));
         #3=IFCSTYLEDITEM($,(#2),$);
         #4=IFCSTYLEDREPRESENTATION(#9,'Style','Material',(#3));
         #5=IFCMATERIALDEFINITIONREPRESENTATION($,$,(#4),#1);
         #6=IFCPRESENTATIONSTYLEASSIGNMENT((#9));",
        "#1=IFCMATERIAL('Air',$,$);",
    );
    assert_eq!(to_review, 0);
}
