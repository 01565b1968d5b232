// Valid shapes and placements that web-ifc, left to itself, draws wrongly. Sizes are worked out from the standard.

import { globalId, shapeOf, withRecords } from "./models.mjs";

/** Takes ids from `id` to `id + 2`. */
function object(id, name, item, placement = 35) {
  return [`#${id}=IFCBUILDINGELEMENTPROXY(${globalId(id)},$,'${name}',$,$,#${placement},#${id + 1},$,$);`, ...shapeOf(id + 1, item, "SweptSolid")];
}

const extruded = (id, name, profile) => [...object(id, name, id + 3), `#${id + 3}=IFCEXTRUDEDAREASOLID(#${id + 4},#21,#22,3.);`, `#${id + 4}=${profile};`];

const mapped = (id, name, operator) => [
  ...object(id, name, id + 3),
  `#${id + 3}=IFCMAPPEDITEM(#1003,#${id + 4});`,
  `#${id + 4}=IFCCARTESIANTRANSFORMATIONOPERATOR${operator};`,
];

const onGrid = (id, name, axes, offsets, direction = "$") => [
  ...object(id, name, 1001, id + 3),
  `#${id + 3}=IFCGRIDPLACEMENT(#${id + 4},${direction});`,
  `#${id + 4}=IFCVIRTUALGRIDINTERSECTION((${axes}),(${offsets}));`,
];

const SHARED = [
  // A box of 1 by 2 by 3 metres, with the middle of its base at the origin.
  "#1000=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,1.,2.);",
  "#1001=IFCEXTRUDEDAREASOLID(#1000,#21,#22,3.);",
  "#1002=IFCSHAPEREPRESENTATION(#9,'Body','SweptSolid',(#1001));",
  "#1003=IFCREPRESENTATIONMAP(#21,#1002);",
  "#1004=IFCCARTESIANPOINT((0.,0.));",
  // A grid on the upper floor. A runs east along y = 2, B is an arc of radius 5, and 1 runs north along x = 3.
  `#1010=IFCGRID(${globalId(1010)},$,$,$,$,#37,$,(#1011,#1013),(#1012,#1014),$,$);`,
  "#1011=IFCGRIDAXIS('A',#1020,.T.);",
  "#1012=IFCGRIDAXIS('1',#1023,.F.);",
  "#1013=IFCGRIDAXIS('B',#1025,.T.);",
  "#1014=IFCGRIDAXIS('2',#1027,.T.);",
  "#1020=IFCPOLYLINE((#1021,#1022));",
  "#1021=IFCCARTESIANPOINT((0.,2.));",
  "#1022=IFCCARTESIANPOINT((10.,2.));",
  "#1023=IFCINDEXEDPOLYCURVE(#1024,$,$);",
  "#1024=IFCCARTESIANPOINTLIST2D(((3.,10.),(3.,0.)));",
  "#1025=IFCCIRCLE(#1026,5.);",
  "#1026=IFCAXIS2PLACEMENT2D(#1004,$);",
  "#1027=IFCELLIPSE(#1026,7.,6.);",
  "#1028=IFCVIRTUALGRIDINTERSECTION((#1013,#1012),(0.,0.));",
];

/** `box` is the lowest and the highest corner, as east, north and up. */
export const MENDED = [
  { id: 1100, box: [2.5, 1, 3, 3.5, 3, 6], records: onGrid(1100, "On a grid", "#1011,#1012", "0.,0.") },
  { id: 1110, box: [1.5, 1.5, 4, 2.5, 3.5, 7], records: onGrid(1110, "Beside the axes", "#1011,#1012", "0.5,1.,1.") },
  { id: 1120, box: [2, 1.5, 3, 4, 2.5, 6], records: onGrid(1120, "Along the first axis", "#1012,#1011", "0.,0.") },
  { id: 1130, box: [2, 1.5, 3, 4, 2.5, 6], records: onGrid(1130, "Aimed at a crossing", "#1011,#1012", "0.,0.", "#1028") },
  { id: 1140, box: [2.5, 3, 3, 3.5, 5, 6], records: onGrid(1140, "On an arc", "#1013,#1012", "0.,0.", "#23") },
  { id: 1200, box: [-1, -2, 0, 1, 2, 6], records: mapped(1200, "Without Scale2", "3DNONUNIFORM($,$,#20,2.,$,$,$)") },
  { id: 1210, box: [-1, -0.5, 0, 1, 0.5, 3], records: mapped(1210, "With one axis", "3D(#24,$,#20,$,$)") },
  { id: 1220, box: [-1, -2, 0, 1, 2, 3], records: mapped(1220, "Scaled in 2D", "2D($,$,#1004,2.)") },
  { id: 1300, box: [-1.5, -2.5, 0, 1.5, 2.5, 3], records: extruded(1300, "Asymmetric", "IFCASYMMETRICISHAPEPROFILEDEF(.AREA.,$,$,3.,5.,0.1,0.2,$,2.,$,$,$,$,$,$)") },
  { id: 1310, box: [-1.95, -1.5, 0, 1.95, 1.5, 3], records: extruded(1310, "Z", "IFCZSHAPEPROFILEDEF(.AREA.,$,$,3.,2.,0.1,0.2,$,$)") },
  { id: 1320, box: [-2.5, -1.5, 0, 2.5, 1.5, 3], records: extruded(1320, "Trapezium", "IFCTRAPEZIUMPROFILEDEF(.AREA.,$,$,4.,2.,3.,3.)") },
  { id: 1330, box: [-8, 0, 0, 0, 0.3, 3], records: extruded(1330, "Mirrored", "IFCMIRROREDPROFILEDEF(.AREA.,$,#107,*,$)") },
  {
    id: 1400,
    box: [-0.5, -1, 0, 0.5, 1, 3],
    records: [
      `#1400=IFCBUILDINGELEMENTPROXY(${globalId(1400)},$,'With a clearance',$,$,#35,#1401,$,$);`,
      "#1401=IFCPRODUCTDEFINITIONSHAPE($,$,(#1402,#1403));",
      "#1402=IFCSHAPEREPRESENTATION(#9,'Body','SweptSolid',(#1001));",
      "#1403=IFCSHAPEREPRESENTATION(#9,'Clearance','SweptSolid',(#186));",
    ],
  },
  {
    id: 1410,
    box: [0, -0.5, -1, 3, 0.5, 1],
    records: [...object(1410, "Lying along X", 1413), "#1413=IFCEXTRUDEDAREASOLID(#1000,#1414,#22,3.);", "#1414=IFCAXIS2PLACEMENT3D(#20,#23,$);"],
  },
  {
    id: 1420,
    box: [-0.5, -1, 0, 0.5, 1, 0.3],
    records: [
      ...object(1420, "Clipped", 1423),
      "#1423=IFCBOOLEANCLIPPINGRESULT(.DIFFERENCE.,#1001,#1424);",
      "#1424=IFCBOXEDHALFSPACE(#1425,.F.,#1428);",
      "#1425=IFCPLANE(#1426);",
      "#1426=IFCAXIS2PLACEMENT3D(#1427,$,$);",
      "#1427=IFCCARTESIANPOINT((0.,0.,0.3));",
      "#1428=IFCBOUNDINGBOX(#183,9.,9.,9.);",
    ],
  },
  {
    id: 1430,
    box: [0, 0, 0, 5, 5, 5],
    records: [
      ...object(1430, "With a PnIndex", 1433),
      "#1433=IFCTRIANGULATEDFACESET(#1434,$,$,((1,2,3)),(2,3,4));",
      "#1434=IFCCARTESIANPOINTLIST3D(((9.,9.,9.),(1.,0.,0.),(0.,1.,0.),(5.,5.,5.)));",
    ],
  },
];

const CENTRE_LINE = ["#1590=IFCEXTRUDEDAREASOLID(#1591,#21,#22,1.);", "#1591=IFCCENTERLINEPROFILEDEF(.AREA.,$,#1020,0.2);"];

/** What cannot be mended, with the notice that it gets. */
export const NAMED = [
  {
    notice: "Drawn wrongly: #1500 IfcBuildingElementProxy Two items, without #1590 IfcExtrudedAreaSolid",
    records: [...object(1500, "Two items", "1001,#1590"), ...CENTRE_LINE],
  },
  {
    notice: "Drawn wrongly: #1500 IfcBuildingElementProxy Cut, without #1591 IfcCenterLineProfileDef",
    records: [...object(1500, "Cut", 1503), "#1503=IFCBOOLEANRESULT(.DIFFERENCE.,#1001,#1590);", ...CENTRE_LINE],
  },
  {
    notice: "Drawn wrongly: #1500 IfcBuildingElementProxy Consumed, without #1503 IfcBooleanResult",
    records: [...object(1500, "Consumed", "146,#1503"), "#1503=IFCBOOLEANRESULT(.INTERSECTION.,#1001,#1504);", "#1504=IFCBLOCK(#142,1.,1.,1.);"],
  },
  {
    notice: "Drawn wrongly: #1500 IfcBuildingElementProxy On an ellipse, without #1503 IfcGridPlacement",
    records: onGrid(1500, "On an ellipse", "#1011,#1014", "0.,0."),
  },
];

export const houseWith = (cases) => withRecords([...SHARED, ...cases.flatMap(({ records }) => records)]);
