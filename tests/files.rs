//! Files as people save them, `--fix`, and the limits.

use crate::common::{Folder, file};
use std::io::{Cursor, Write};

const FAULTS: &str = include_str!("../examples/faults.ifc");

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|c| c as u8).collect()
}

/// Each form, and whether it earns a warning.
fn forms(text: &str) -> Vec<(Vec<u8>, bool)> {
    let (text, marked) = (text.replace("\r\n", "\n"), format!("\u{feff}{text}"));
    let mut forms = Vec::from_iter(
        ["\r\n", "\r", "", "\n\n\t"].map(|line_break| (text.replace('\n', line_break).into_bytes(), false)),
    );
    forms
        .extend([marked.clone(), format!("{text}\0\0\0"), format!("{text}\x1a")].map(|text| (text.into_bytes(), true)));
    forms.extend([utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes)].map(|bytes| (bytes, true)));
    forms
}

fn archive(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        writer.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

#[test]
fn every_form_gives_the_same_findings() {
    let (folder, text) = (Folder::new(), FAULTS.replace("North", "Nörth"));
    let messages = |bytes: &[u8]| folder.write("a.ifc", bytes).run("check --format json a.ifc").field("message");
    let expected = messages(text.as_bytes());
    for (bytes, has_warning) in forms(&text) {
        let (warnings, others): (Vec<_>, Vec<_>) =
            messages(&bytes).into_iter().partition(|message| message.starts_with("the file "));
        assert_eq!((others, warnings.len()), (expected.clone(), usize::from(has_warning)));
    }
    for (bytes, label) in [(latin1(&text), "latin1"), (utf16(&text, u16::to_le_bytes), "utf-16le")] {
        let run = folder
            .write("a.ifc", bytes)
            .run(&format!("check --format json --ignore file-encoding --encoding {label} a.ifc"));
        assert_eq!(run.field("message"), expected);
    }
    assert_eq!(
        folder
            .write("a.IfcZip", archive(&[("doc.pdf", b""), ("m.IFC", text.as_bytes())]))
            .run("check --format json a.IfcZip")
            .field("message"),
        expected
    );
}

#[test]
fn fix_keeps_every_other_byte_and_settles() {
    let (before, after) =
        (file("IFC4", "#1= IfcDirection( (1 ,0.) ); /* é */"), file("IFC4", "#1= IFCDIRECTION( (1. ,0.) ); /* é */"));
    let folder = Folder::new();
    for ((before, _), (after, _)) in forms(&before).into_iter().zip(forms(&after)) {
        assert_eq!(folder.write("a.ifc", before).run("check --fix a.ifc").code, 0);
        assert_eq!(folder.read("a.ifc"), after);
        assert!(!folder.run("check --fix a.ifc").err.contains("fixed"));
    }
    let foreign = format!("<xml>{}</xml>", "a".repeat(10_000));
    assert_eq!(folder.pipe("check --fix -", foreign.as_bytes()).out, foreign);
    assert_eq!(folder.pipe("check --fix -", before.as_bytes()).out, after);
}

#[test]
fn nothing_is_written_from_stray_bytes_until_their_encoding_is_named() {
    let (folder, bytes) = (Folder::new(), latin1(&file("IFC4", "#1=IfcMaterial('Grès',$,$); /* è */")));
    let run = folder.write("a.ifc", &bytes).run("check --format json a.ifc");
    let finding = run.json().into_iter().find(|finding| finding["code"] == "file-encoding").unwrap();
    assert_eq!((&finding["line"], &finding["column"]), (&8.into(), &19.into()));
    assert!(run.code < 2 && !run.field("fixable").contains(&"true".to_owned()));
    folder.write("t.csv", "id,Name\n#1,Oak");
    for command in [
        "check --fix a.ifc",
        "check --diff a.ifc",
        "query IfcMaterial a.ifc",
        "list documents a.ifc",
        "edit IfcMaterial a.ifc --set Category=x --in-place",
        "import objects t.csv a.ifc --in-place",
        "extract IfcMaterial a.ifc",
        "migrate --to IFC4X3 a.ifc --in-place",
        "diff a.ifc a.ifc",
    ] {
        let run = folder.run(command);
        assert!(run.code == 2 && run.err.contains("line 8 has bytes") && run.err.contains("windows-1252"), "{command}");
        assert_eq!(folder.read("a.ifc"), bytes);
    }
    assert_eq!(folder.write("ifcls.toml", "encoding = 'windows-1252'").run("check --fix a.ifc").code, 0);
    assert_eq!(folder.read("a.ifc"), latin1(&file("IFC4", r"#1=IFCMATERIAL('Gr\X2\00E8\X0\s',$,$); /* è */")));
}

#[test]
fn an_output_replaces_no_input_of_another_kind_by_any_name() {
    let (folder, model) = (Folder::new(), include_str!("data/building-ifc4.ifc"));
    folder.write("m.stp", model).write("types.stp", model).write("t.txt", "id,Name\n#110,Wall");
    folder.write("client.xml", include_str!("../examples/fire-doors.ids"));
    folder.write("ifcls.toml", "libraries = ['types.stp']\nids = ['client.xml']");
    std::fs::hard_link(folder.path("m.stp"), folder.path("same.txt")).unwrap();
    for (command, victim) in [
        ("query IfcWall m.stp -o same.txt", "same.txt"),
        ("list documents m.stp -o ./m.stp", "m.stp"),
        ("diff types.stp m.stp -o m.stp", "m.stp"),
        ("check m.stp -o same.txt", "same.txt"),
        ("check m.stp -o client.xml", "client.xml"),
        ("check m.stp -o types.stp", "types.stp"),
        ("extract IfcWall m.stp -o same.txt", "same.txt"),
        ("import objects t.txt m.stp -o t.txt", "t.txt"),
        ("edit IfcWall m.stp --set Tag=x -o types.stp", "types.stp"),
        ("migrate --to IFC4X3 m.stp -o ifcls.toml", "ifcls.toml"),
    ] {
        let before = folder.read(victim);
        let run = folder.run(command);
        assert!(run.code == 2 && run.err.contains("cannot take the place of"), "{command}: {}", run.err);
        assert_eq!(folder.read(victim), before, "{command}");
    }
    assert_eq!(folder.run("edit IfcWall types.stp --set Tag=x -o types.stp").code, 0);
}

/// The table comes through a pipe, so the model is changed when it has been read and is not yet written.
#[cfg(unix)]
#[test]
fn a_model_that_changes_meanwhile_is_not_replaced() {
    let (folder, model) = (Folder::new(), include_str!("data/building-ifc4.ifc"));
    assert!(std::process::Command::new("mkfifo").arg(folder.path("t.csv")).status().unwrap().success());
    for destination in ["--in-place", "-o m.ifc"] {
        folder.write("m.ifc", model);
        let theirs = model.replace("Bench", "Couch");
        let run = std::thread::scope(|scope| {
            let import = scope.spawn(|| folder.run(&format!("import objects t.csv m.ifc {destination}")));
            let mut table = std::fs::File::options().write(true).open(folder.path("t.csv")).unwrap();
            folder.write("m.ifc", &theirs);
            table.write_all(b"id,Name\n#110,Wall").unwrap();
            drop(table);
            import.join().unwrap()
        });
        assert!(run.code == 2 && run.err.contains("changed since it was read"), "{}", run.err);
        assert_eq!(folder.read("m.ifc"), theirs.as_bytes());
    }
}

#[cfg(windows)]
#[test]
fn on_real_windows_a_replaced_file_keeps_its_acl() {
    let folder = Folder::new();
    let path = folder.write("a.ifc", FAULTS).path("a.ifc");
    let icacls =
        |arguments: &[&str]| std::process::Command::new("icacls").arg(&path).args(arguments).output().unwrap().stdout;
    let inherited = icacls(&[]);
    // The group of guests, by its number.
    icacls(&["/grant", "*S-1-5-32-546:(R)"]);
    let own = icacls(&[]);
    assert!(folder.run("check --fix a.ifc").err.contains("fixed"));
    assert!(own != inherited && icacls(&[]) == own);
}

#[test]
fn the_second_byte_of_a_character_is_no_backslash() {
    let (folder, shift_jis) = (Folder::new(), latin1(&file("IFC4", "#1=IFCMATERIAL('\u{95}\\a',$,$);")));
    assert_eq!(folder.write("a.ifc", &shift_jis).run("check --fix --encoding shift_jis a.ifc").code, 0);
    assert_eq!(folder.read("a.ifc"), file("IFC4", r"#1=IFCMATERIAL('\X2\8868\X0\a',$,$);").as_bytes());
}

#[test]
fn diff_shows_the_fixes_and_writes_nothing() {
    let folder = Folder::new();
    let run = folder.write("a.ifc", FAULTS).run("check --diff a.ifc");
    assert!(
        run.out.starts_with("--- a.ifc\n+++ a.ifc\n@@ ") && run.out.contains("+#8=IFCMATERIAL('Builder''s sand',$,$);"),
        "{}",
        run.out
    );
    assert_eq!(folder.read("a.ifc"), FAULTS.as_bytes());
}

#[cfg(unix)]
#[test]
fn fix_keeps_permissions_and_links_and_survives_a_failed_write() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let (folder, text) = (Folder::new(), FAULTS.to_owned() + &" ".repeat(8000));
    folder.write("a.ifc", &text);
    std::fs::set_permissions(folder.path("a.ifc"), PermissionsExt::from_mode(0o664)).unwrap();
    symlink("a.ifc", folder.path("link.ifc")).unwrap();

    let script = "trap '' XFSZ; ulimit -f 2; exec \"$0\" check --fix \"$1\"";
    let failed = std::process::Command::new("sh")
        .args(["-c", script, crate::common::BINARY])
        .arg(folder.path("a.ifc"))
        .output()
        .unwrap();
    assert_eq!((failed.status.code(), folder.read("a.ifc")), (Some(2), text.clone().into_bytes()));
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 2, "no temporary file is left");

    folder.run("check --fix link.ifc");
    assert!(folder.read("a.ifc") != text.as_bytes() && folder.path("link.ifc").is_symlink());
    assert_eq!(folder.path("a.ifc").metadata().unwrap().permissions().mode() & 0o777, 0o664);
}

#[cfg(unix)]
#[test]
fn a_model_and_a_link_to_it_are_one_file() {
    let folder = Folder::new();
    folder.write("a.ifc", FAULTS);
    std::os::unix::fs::symlink("a.ifc", folder.path("link.ifc")).unwrap();
    for arguments in ["check a.ifc link.ifc", "check .", "check --fix link.ifc a.ifc"] {
        let run = folder.run(arguments);
        assert!(run.code < 2 && run.err.contains(" in 1 file"), "{arguments}: {}", run.err);
    }
}

#[cfg(unix)]
#[test]
fn fix_keeps_extended_attributes() {
    let folder = Folder::new();
    let path = folder.write("a.ifc", FAULTS).path("a.ifc");
    if let Err(error) = xattr::set(&path, "user.origin", b"survey") {
        return eprintln!("skipped, since the temporary folder takes no attributes: {error}");
    }
    folder.run("check --fix a.ifc");
    assert_ne!(folder.read("a.ifc"), FAULTS.as_bytes());
    assert_eq!(xattr::get(&path, "user.origin").unwrap().unwrap(), b"survey");
}

#[cfg(target_os = "linux")]
#[test]
fn fix_neither_drops_an_acl_nor_takes_the_folders() {
    const ACCESS: &str = "system.posix_acl_access";
    // Linux's form: a version, then a tag, permissions and an id for the owner, a user, the group, the mask and others.
    let acl_for = |user: u32| {
        let mut acl = Vec::from(2u32.to_le_bytes());
        for (tag, id) in [(1, u32::MAX), (2, user), (4, u32::MAX), (16, u32::MAX), (32, u32::MAX)] {
            acl.extend([tag, 0, 6, 0]);
            acl.extend(id.to_le_bytes());
        }
        acl
    };
    let folder = Folder::new();
    folder.write("with.ifc", FAULTS).write("without.ifc", FAULTS);
    if let Err(error) = xattr::set(folder.path("with.ifc"), ACCESS, &acl_for(1001)) {
        return eprintln!("skipped, since the temporary folder takes no ACLs: {error}");
    }
    xattr::set(folder.path(""), "system.posix_acl_default", &acl_for(1002)).unwrap();
    assert!(folder.run("check --fix .").err.contains("fixed 8"));
    let acls = ["with.ifc", "without.ifc"].map(|name| xattr::get(folder.path(name), ACCESS).unwrap());
    assert_eq!(acls, [Some(acl_for(1001)), None]);
}

#[test]
fn fix_says_that_it_has_split_a_hard_link() {
    let folder = Folder::new();
    std::fs::hard_link(folder.write("a.ifc", FAULTS).path("a.ifc"), folder.path("b.ifc")).unwrap();
    let warns = |name: &str| folder.run(&format!("check --fix {name}")).err.contains("hard links keep the old text");
    assert_eq!(["a.ifc", "b.ifc"].map(warns), [true, false]);
}

#[test]
fn an_archives_model_is_the_one_at_its_top() {
    let model = FAULTS.as_bytes();
    let with_libraries: &[(&str, &[u8])] =
        &[("library/door.ifc", b""), (r"library\wall.ifc", b""), ("old.ifc/", b""), ("._m.ifc", b""), ("m.ifc", model)];
    let zipped_folder: &[(&str, &[u8])] = &[("job/m.ifc", model), ("__MACOSX/job/._m.ifc", b"")];
    for entries in [with_libraries, zipped_folder] {
        let run = Folder::new().write("a.ifczip", archive(entries)).run("check --format json a.ifczip");
        assert_eq!(run.json().len(), 7, "{}", run.err);
    }
}

#[test]
fn what_is_past_a_limit_is_refused() {
    let folder = Folder::new();
    std::fs::File::create(folder.path("huge.ifc")).unwrap().set_len(3 << 30).unwrap();
    let with_size = |size: u32| {
        let mut bytes = archive(&[("m.ifc", FAULTS.repeat(20).as_bytes())]);
        let directory = bytes.windows(4).rposition(|window| window == b"PK\x01\x02").unwrap();
        bytes[directory + 24..directory + 28].copy_from_slice(&size.to_le_bytes());
        bytes
    };
    folder
        .write("bomb.ifczip", with_size(2 << 30))
        .write("liar.ifczip", with_size(100))
        .write("two.ifczip", archive(&[("a.ifc", b""), ("b.ifc", b"")]));
    for (name, expected) in [
        ("huge.ifc", "limit of 2 GiB"),
        ("bomb.ifczip", "limit of 1 GiB"),
        ("liar.ifczip", "liar.ifczip: "),
        ("two.ifczip", "has 2"),
    ] {
        let run = folder.run(&format!("check {name}"));
        assert!(run.code == 2 && run.err.contains(expected), "{}", run.err);
    }
    let deep = file(
        "IFC4",
        &format!("#1=IFCDIRECTION({}{});\n#2=IFCMATERIAL($,$,$);", "(".repeat(200_000), ")".repeat(200_000)),
    );
    let messages = folder.write("deep.ifc", deep).run("check --format json deep.ifc").field("message");
    assert!(messages.len() == 2 && messages[0] == "lists nest at most 64 deep", "{messages:?}");
}

#[test]
fn a_large_file_is_read_in_pieces_without_a_seam() {
    let record = |id: usize| match id % 3 {
        0 => format!("/*\n{}*/\n", format!("#{id}=IFCWALL();\n").repeat(2000)),
        1 => format!("#{id}=IFCMATERIAL('a','{}',$);\n", format!("\n#{id}=IFCWALL();").repeat(2000)),
        _ => format!("#{id}=IFCMATERIAL($,$,$);\n"),
    };
    let run = Folder::new()
        .write("a.ifc", file("IFC4", &(1..=60).map(record).collect::<String>()))
        .run("check --format json a.ifc");
    assert_eq!(run.field("instance"), Vec::from_iter((2..60).step_by(3).map(|id| id.to_string())));
}

#[cfg(unix)]
#[test]
fn an_output_that_the_shell_has_opened_is_not_replaced_and_a_link_counts_as_its_target() {
    let folder = Folder::new();
    folder.write("model.ifc", include_str!("../examples/clean.ifc")).write("other.ifc", "kept").write("log", "first\n");
    let log = std::fs::File::options().append(true).open(folder.path("log")).unwrap();
    let mut command = folder.command();
    assert!(
        command.args(["query", "IfcWall", "model.ifc", "-o", "/dev/stdout"]).stdout(log).status().unwrap().success()
    );
    let log = String::from_utf8(folder.read("log")).unwrap();
    assert!(log.starts_with("first\n") && log.contains("North wall"), "{log}");

    std::os::unix::fs::symlink("other.ifc", folder.path("table.csv")).unwrap();
    std::os::unix::fs::symlink("gone.csv", folder.path("loose.csv")).unwrap();
    assert!(folder.run("query IfcWall model.ifc -o table.csv").err.contains("cannot take the place of a model"));
    assert!(folder.run("query IfcWall model.ifc -o loose.csv").err.contains("leads to no file"));
    assert_eq!(folder.read("other.ifc"), b"kept");
}
