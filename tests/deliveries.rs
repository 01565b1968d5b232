//! Checking a folder that somebody else has sent.

use crate::common::{Folder, file};

const DOOR: &str = "#1=IFCDOOR('0000000000000000000001',$,'D1',$,$,$,$,$,$,$,$,$,$);";
const CHECK: &str = "check --ids client.ids --select ids";

fn delivery(records: &str) -> Folder {
    let folder = Folder::new();
    folder.write("client.ids", include_str!("../examples/fire-doors.ids")).write("sent/m.ifc", file("IFC4", records));
    folder
}

#[test]
fn found_settings_lower_nothing_and_named_ones_do() {
    for settings in ["[codes]\nids = 'hint'", "[rules]\nFS-1 = 'off'", "exclude = ['*.ifc']", "baseline = 'k.json'"] {
        let folder = delivery(DOOR);
        folder.run(&format!("{CHECK} --write-baseline sent/k.json sent"));
        folder.write("sent/ifcls.toml", settings);
        for path in ["sent", "sent/m.ifc"] {
            assert_eq!(folder.run(&format!("{CHECK} {path}")).code, 1, "{settings} on {path}");
        }
        let run = folder.run(&format!("{CHECK} --config sent/ifcls.toml --ignore FS-2 sent --force-exclude"));
        assert_eq!(run.code, 0, "{settings}: {}", run.err);
    }
}

#[test]
fn what_cannot_be_checked_does_not_pass() {
    let whole = file("IFC4", &format!("/* ifcls: ignore-file unknown-schema, syntax-error */\n{DOOR}"));
    let cut_off = &whole[..whole.find("'D1'").unwrap()];
    for text in [
        &whole.replace("'IFC4'", "'OTHER'"),
        cut_off,
        "%PDF-1.7",
        &whole[..whole.find("#1=").unwrap()],
        &whole.repeat(2),
        &whole.replace("#1=", "1="),
    ] {
        let folder = delivery("");
        folder.write("sent/m.ifc", text).write("sent/ifcls.toml", "[codes]\nnot-step = 'off'");
        assert_eq!(folder.run(&format!("{CHECK} sent")).code, 1, "{text}");
    }
    let run = delivery(DOOR).write("sent/.gitignore", "*.ifc").run(&format!("{CHECK} sent"));
    assert!(run.code == 2 && run.err.contains("no model was held"), "{}", run.err);
}

#[test]
fn a_named_model_is_checked_unless_exclusion_is_forced() {
    let folder = delivery("#1=IFCWALL();");
    folder.write("ifcls.toml", "exclude = ['sent']");
    assert_eq!(
        ["sent/m.ifc", "sent/m.ifc --force-exclude", "sent"].map(|it| folder.run(&format!("check {it}")).code),
        [1, 0, 0]
    );
}

#[test]
fn the_summary_and_the_reports_count_what_is_not_reported() {
    let folder = delivery("#1=IFCCARTESIANPOINT((0,0.)); /* ifcls: ignore integer-for-real */\n#2=IFCMATERIAL($,$,$);");
    folder.write("sent/ifcls.toml", "exclude = ['old.ifc']\n[codes]\nmissing-required = 'off'");
    folder.write("sent/old.ifc", "").write("sent/.gitignore", "out/").write("sent/out/a.ifc", "");
    let counts = [
        "1 finding hidden by an ignore comment",
        "1 finding hidden by a setting",
        "1 model excluded by a setting",
        "1 model passed over by .gitignore",
    ];
    for format in ["json", "sarif", "html", "csv"] {
        let run = folder.run(&format!("check --format {format} sent"));
        assert!(counts.iter().all(|count| run.err.contains(count)), "{}", run.err);
        assert!(format == "json" || counts.iter().all(|count| run.out.contains(count)), "{}", run.out);
        assert_eq!(run.out.contains("<dt>Settings"), format == "html");
    }
}
