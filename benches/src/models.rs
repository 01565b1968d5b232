//! Models of a given size and shape.

use regex::{Captures, Regex};
use std::fmt::Write;

const DIGITS: &str = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";

/// Repeats the records of a model with fresh ids and GlobalIds.
pub fn repeated(model: &str, times: usize) -> String {
    let (start, end) = (model.find("DATA;").expect("a DATA section") + 5, model.rfind("ENDSEC;").expect("an ENDSEC"));
    let token = Regex::new(r"\('([0-3])([\w$]{2})([\w$]{19})'|'[^']*'|#(\d+)").unwrap();
    let number = |found: &Captures| found.get(4)?.as_str().parse::<usize>().ok();
    let step = token.captures_iter(model).filter_map(|found| number(&found)).max().unwrap_or(0);
    let mut text = model[..start].to_owned();
    for copy in 0..times {
        text += &token.replace_all(&model[start..end], |found: &Captures| match (number(found), found.get(2)) {
            (Some(id), _) => format!("#{}", id + copy * step),
            (_, Some(pair)) => {
                let shift = |(digit, by): (char, usize)| &DIGITS[(DIGITS.find(digit).unwrap_or(0) + by) % 64..][..1];
                format!(
                    "('{}{}{}'",
                    &found[1],
                    pair.as_str().chars().zip([copy, copy / 64]).map(shift).collect::<String>(),
                    &found[3]
                )
            }
            _ => found[0].to_owned(),
        });
    }
    text + &model[end..]
}

fn generated(bytes: usize, mut record: impl FnMut(&mut String, usize) -> std::fmt::Result) -> String {
    let mut text = "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','2026-01-01T00:00:00',(''),(''),'','','');\n\
        FILE_SCHEMA(('IFC4'));\nENDSEC;\nDATA;\n#1=IFCCLASSIFICATION($,$,$,'Codes',$,$,$);\n"
        .to_owned();
    for index in 2.. {
        if text.len() >= bytes {
            break;
        }
        record(&mut text, index).unwrap();
    }
    text + "ENDSEC;\nEND-ISO-10303-21;\n"
}

/// Meshes of 10,000 points, so that each record is some hundreds of kilobytes.
pub fn point_lists(bytes: usize) -> String {
    const POINTS: usize = 10_000;
    generated(bytes, |text, mesh| {
        let coordinate = |point: usize, axis: usize| (point * 7919 + axis * 104_729 + mesh) as f64 % 99_991.0 / 997.0;
        let point =
            |point| format!("({:.6},{:.6},{:.6})", coordinate(point, 0), coordinate(point, 1), coordinate(point, 2));
        let triangle = |index: usize| {
            format!("({},{},{})", index % POINTS + 1, (index + 1) % POINTS + 1, (index + 100) % POINTS + 1)
        };
        let (points, triangles) =
            (Vec::from_iter((0..POINTS).map(point)).join(","), Vec::from_iter((0..2 * POINTS).map(triangle)).join(","));
        writeln!(text, "#{}=IFCCARTESIANPOINTLIST3D(({points}));", 3 * mesh)?;
        writeln!(text, "#{}=IFCTRIANGULATEDFACESET(#{},$,$,({triangles}),$);", 3 * mesh + 1, 3 * mesh)?;
        writeln!(text, "#{}=IFCMATERIAL('Mesh {mesh}',$,$);", 3 * mesh + 2)
    })
}

/// A tree of classes, twenty under each.
pub fn classification_table(bytes: usize) -> String {
    generated(bytes, |text, id| {
        let (parent, location) = ((id / 20).max(1), format!("https://example.org/codes/{id}"));
        writeln!(
            text,
            "#{id}=IFCCLASSIFICATIONREFERENCE('{location}','Ss_{id}','Class number {id} of the table',#{parent},$,$);"
        )
    })
}

/// The first codes of such a table. None takes more than 150 bytes.
pub fn classification_of(count: usize) -> String {
    let table = classification_table(count * 150 + 1000);
    let end = table.find(&format!("\n#{}=", count + 2)).expect("the table is longer");
    format!("{}\nENDSEC;\nEND-ISO-10303-21;\n", &table[..end])
}

/// A register of documents that nothing uses, so that each has a finding.
pub fn documents(count: usize) -> String {
    let record =
        |id: usize| format!("#{id}=IFCDOCUMENTINFORMATION('D{id}','Sheet {id}',$,$,$,$,$,$,$,$,$,$,$,$,$,$,$);\n");
    let link = |id: usize| format!("#{}=IFCDOCUMENTINFORMATIONRELATIONSHIP($,$,#{id},(#{}),$);\n", count + id, id + 1);
    let mut records: String = (2..count + 2).map(record).collect();
    // The second half is one chain, which no document can search on its own.
    records.extend((count / 2..count + 1).map(link));
    with_records(&records)
}

fn with_records(records: &str) -> String {
    generated(0, |_, _| Ok(())).replace("ENDSEC;\nEND-", &format!("{records}ENDSEC;\nEND-"))
}

/// A function that appends a record under the next free id, and returns a reference to it.
fn appender(records: &mut String) -> impl FnMut(String) -> String {
    let mut last_id = 1;
    move |record| {
        last_id += 1;
        writeln!(records, "#{last_id}={record};").unwrap();
        format!("#{last_id}")
    }
}

/// Each kind of instance that a rule reads on behalf of its users, with `count` members and `count` users.
pub fn shared_instances(count: usize) -> String {
    let mut records = String::new();
    let mut add = appender(&mut records);
    let mut many =
        |record: &dyn Fn(usize) -> String| Vec::from_iter((0..count).map(|index| add(record(index)))).join(",");
    let list = |member: &dyn Fn(usize) -> String| Vec::from_iter((0..count).map(member)).join(",");
    let first = |list: &str| list.split(',').next().unwrap().to_owned();
    let guid = |kind: usize, index: usize| format!("'{kind}{index:021}'");

    let labels = list(&|index| format!("IFCLABEL('{index}')"));
    let points = many(&|index| format!("IFCCARTESIANPOINT(({index}.,0.,0.))"));
    let point = first(&points);
    let vertex = first(&many(&|_| format!("IFCVERTEXPOINT({point})")));
    let line = first(&many(&|_| format!("IFCPOLYLINE(({point},{point}))")));
    let edge = first(&many(&|_| format!("IFCEDGECURVE({vertex},{vertex},{line},.T.)")));
    let edges = many(&|_| format!("IFCORIENTEDEDGE(*,*,{edge},.T.)"));
    let axes = first(&many(&|_| format!("IFCAXIS2PLACEMENT3D({point},$,$)")));
    let plane = first(&many(&|_| format!("IFCPLANE({axes})")));
    let property = first(&many(&|index| format!("IFCPROPERTYSINGLEVALUE('P{index}',$,$,$)")));
    let sets = many(&|index| format!("IFCPROPERTYSET({},$,'S{index}',$,({property}))", guid(1, index)));
    let groups = many(&|index| format!("IFCGROUP({},$,$,$,$)", guid(2, index)));

    let enumeration = add(format!("IFCPROPERTYENUMERATION('E',({labels}),$)"));
    let row = add(format!("IFCTABLEROW(({labels}),.F.)"));
    let edge_loop = add(format!("IFCEDGELOOP(({edges}))"));
    let bound = add(format!("IFCFACEOUTERBOUND({edge_loop},.T.)"));
    let polygon = add(format!("IFCPOLYLOOP(({points}))"));
    let polygon_bound = add(format!("IFCFACEOUTERBOUND({polygon},.T.)"));
    let curves = add(format!("IFCGEOMETRICSET(({points}))"));
    let context = add(format!("IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,{axes},$)"));
    add(format!("IFCRELDEFINESBYPROPERTIES({},$,$,$,({groups}),IFCPROPERTYSETDEFINITIONSET(({sets})))", guid(3, 0)));
    let faces = Vec::from_iter((0..count).map(|_| add(format!("IFCADVANCEDFACE(({bound}),{plane},.T.)")))).join(",");
    let shell = add(format!("IFCCLOSEDSHELL(({faces}))"));
    for index in 0..count {
        add(format!("IFCPROPERTYENUMERATEDVALUE('V',$,(IFCLABEL('{index}')),{enumeration})"));
        add(format!("IFCTABLE($,({row},{row}),$)"));
        add(format!("IFCADVANCEDBREP({shell})"));
        add(format!("IFCFACE(({polygon_bound}))"));
        let shape = add(format!("IFCSHAPEREPRESENTATION({context},'Axis','GeometricCurveSet',({curves}))"));
        add(format!("IFCREPRESENTATIONMAP({axes},{shape})"));
    }
    drop(add);
    with_records(&records)
}

/// A round tower with `count` sides, as a profile and as a closed shell, and a standard set that `count` walls share.
pub fn large_shapes(count: usize) -> String {
    let mut records = String::new();
    let mut add = appender(&mut records);
    let mut ring = |height: &str| {
        let corner = |index: usize| {
            let (y, x) = (index as f64 * std::f64::consts::TAU / count as f64).sin_cos();
            add(format!("IFCCARTESIANPOINT(({:.6},{:.6}{height}))", x * 1e3, y * 1e3))
        };
        Vec::from_iter((0..count).map(corner))
    };
    let (flat, mut bottom, top) = (ring(""), ring(",0."), ring(",9."));
    let outline = add(format!("IFCPOLYLINE(({},{}))", flat.join(","), flat[0]));
    add(format!("IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{outline})"));

    let side = |index: usize| {
        let next = (index + 1) % count;
        format!("{},{},{},{}", bottom[index], bottom[next], top[next], top[index])
    };
    let mut loops = Vec::from_iter((0..count).map(side));
    bottom.reverse();
    loops.extend([bottom.join(","), top.join(",")]);
    let face = |corners: String| {
        let face_loop = add(format!("IFCPOLYLOOP(({corners}))"));
        let bound = add(format!("IFCFACEOUTERBOUND({face_loop},.T.)"));
        add(format!("IFCFACE(({bound}))"))
    };
    let faces = Vec::from_iter(loops.into_iter().map(face)).join(",");
    let shell = add(format!("IFCCLOSEDSHELL(({faces}))"));
    add(format!("IFCFACETEDBREP({shell})"));

    let walls =
        Vec::from_iter((0..count).map(|index| add(format!("IFCWALL('1{index:021}',$,$,$,$,$,$,$,$)")))).join(",");
    let guid = |index: usize| format!("'2{index:021}'");
    let property = add("IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCBOOLEAN(.T.),$)".to_owned());
    let set = add(format!("IFCPROPERTYSET({},$,'Pset_WallCommon',$,({property}))", guid(0)));
    add(format!("IFCRELDEFINESBYPROPERTIES({},$,$,$,({walls}),{set})", guid(1)));
    let zone = add(format!("IFCSPATIALZONE({},$,$,$,$,$,$,$,$)", guid(2)));
    add(format!("IFCRELCONTAINEDINSPATIALSTRUCTURE({},$,$,$,({walls}),{zone})", guid(3)));
    drop(add);
    with_records(&records)
}
