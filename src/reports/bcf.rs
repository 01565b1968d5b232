//! BCF 2.1: a topic for each requirement or rule that a file fails, with a viewpoint that selects its objects.

use super::camera::{Camera, FIELD_OF_VIEW};
use super::evidence::{Evidence, Group};
use super::{Omissions, plan};
use crate::checks::Severity;
use crate::checks::ids::Specification;
use crate::syntax::guid;
use crate::text::words::count;
use crate::text::{excerpt, printable};
use foldhash::HashMap;
use glam::DVec3;
use quick_xml::events::{BytesDecl, BytesText, Event};
use sha2::{Digest, Sha256};
use std::io::{self, Cursor, Write};
use std::path::Path;
use uuid::Uuid;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

type Xml = quick_xml::Writer<Vec<u8>>;

/// Some viewers look for no other name.
const VIEWPOINT: &str = "viewpoint.bcfv";
const SNAPSHOT: &str = "snapshot.png";
/// A description is read in a narrow panel. The viewpoint has all objects.
const LISTED: usize = 20;

struct Topic<'a> {
    id: Uuid,
    file: &'a Evidence,
    specification: Option<&'a Specification>,
    group: &'a Group,
}

pub fn archive(files: &[Evidence], omissions: Omissions, now: &str) -> io::Result<Vec<u8>> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    // GlobalIds are random, so more effort would gain little.
    let options = SimpleFileOptions::default().compression_level(Some(1));
    zip.start_file("bcf.version", options)?;
    zip.write_all(&document("Version", &[("VersionId", "2.1")], |xml| text(xml, "DetailedVersion", "2.1"))?)?;
    for (index, topic) in topics(files).iter().enumerate() {
        zip.add_directory(topic.id.to_string(), options)?;
        zip.start_file(format!("{}/markup.bcf", topic.id), options)?;
        zip.write_all(&document("Markup", &[], |xml| topic.markup(xml, index + 1, omissions, now))?)?;
        zip.start_file(format!("{}/{SNAPSHOT}", topic.id), options)?;
        zip.write_all(&plan::picture(
            &topic.group.boxes,
            topic.file.model.as_ref().map_or(&[], |model| &model.boxes),
        )?)?;
        zip.start_file(format!("{}/{VIEWPOINT}", topic.id), options)?;
        zip.write_all(&document("VisualizationInfo", &[("Guid", &topic.viewpoint_id())], |xml| topic.viewpoint(xml))?)?;
    }
    Ok(zip.finish()?.into_inner())
}

/// An id goes by the model and the demand, so that a tracker updates its topic when the model comes again, under
/// whatever name.
fn topics(files: &[Evidence]) -> Vec<Topic<'_>> {
    let mut topics = Vec::new();
    let mut repeats: HashMap<Uuid, usize> = HashMap::default();
    for file in files {
        let has_twin = files.iter().filter(|other| identity(other) == identity(file)).nth(1).is_some();
        let owner = if has_twin || file.model.is_none() {
            file_name(file).to_owned()
        } else {
            identity(file).unwrap_or_default().concat()
        };
        // Those that are met count too, so that mending one of two alike does not change the other's id.
        let of_requirements = file
            .specifications
            .iter()
            .flat_map(|verdict| verdict.groups.iter().map(|group| (Some(&*verdict.specification), group)));
        for (specification, group) in of_requirements.chain(file.others.iter().map(|group| (None, group))) {
            let rule = group.rule.map(|rule| rule.to_string()).unwrap_or_default();
            let kind = derived_id(&[&owner, group.code.name, &rule, &group.subject]);
            let repeat = repeats.entry(kind).or_default();
            *repeat += 1;
            if !group.rows.is_empty() {
                let id = derived_id(&[&kind.to_string(), &repeat.to_string()]);
                topics.push(Topic { id, file, specification, group });
            }
        }
    }
    topics
}

/// In the form of a random UUID, which is the one that every viewer takes.
fn derived_id(parts: &[&str]) -> Uuid {
    let hash = Sha256::digest(parts.join("\0"));
    uuid::Builder::from_random_bytes(std::array::from_fn(|index| hash[index])).into_uuid()
}

/// BCF takes only a well-formed one.
fn is_valid(global_id: &str) -> bool {
    global_id.len() == 22 && global_id.chars().all(guid::is_digit)
}

fn project_id(file: &Evidence) -> Option<&str> {
    let id = file.model.as_ref()?.project.as_ref()?.global_id.as_deref()?;
    if is_valid(id) { Some(id) } else { None }
}

/// What outlasts a fresh export, and differs between the models of one project.
fn identity(file: &Evidence) -> Option<[&str; 2]> {
    Some([project_id(file), file.model.as_ref()?.landmark.as_deref()].map(Option::unwrap_or_default))
}

fn file_name(file: &Evidence) -> &str {
    Path::new(&file.source.name).file_name().and_then(|name| name.to_str()).unwrap_or(&file.source.name)
}

impl Topic<'_> {
    fn viewpoint_id(&self) -> String {
        derived_id(&[&self.id.to_string(), VIEWPOINT]).to_string()
    }

    fn markup(&self, xml: &mut Xml, index: usize, omissions: Omissions, now: &str) -> io::Result<()> {
        let project = project_id(self.file).map(|id| ("IfcProject", id));
        element(xml, "Header", &[], |xml| {
            let attributes = Vec::from_iter(project.into_iter().chain([("isExternal", "true")]));
            element(xml, "File", &attributes, |xml| text(xml, "Filename", file_name(self.file)))
        })?;
        let kind = match self.group.severity {
            Severity::Error => "Error",
            Severity::Warning => "Warning",
            Severity::Info | Severity::Hint => "Info",
        };
        let title = match self.specification {
            Some(specification) => format!("{}: {}", specification.name, self.group.title),
            None => format!("{} ({})", self.group.title, self.group.technical_name()),
        };
        let attributes = [("Guid", &*self.id.to_string()), ("TopicType", kind), ("TopicStatus", "Open")];
        element(xml, "Topic", &attributes, |xml| {
            text(xml, "Title", &excerpt(&title, 250))?;
            text(xml, "Index", &index.to_string())?;
            text(xml, "Labels", self.group.code.name)?;
            text(xml, "CreationDate", now)?;
            text(xml, "CreationAuthor", "ifcls")?;
            text(xml, "Description", &self.description(omissions))
        })?;
        element(xml, "Viewpoints", &[("Guid", &self.viewpoint_id())], |xml| {
            text(xml, "Viewpoint", VIEWPOINT)?;
            text(xml, "Snapshot", SNAPSHOT)
        })
    }

    fn description(&self, omissions: Omissions) -> String {
        let rows = &self.group.rows;
        let mut lines = Vec::from_iter(self.group.help.clone());
        lines.push(format!("{} in {}:", count(rows.len(), "finding"), file_name(self.file)));
        for row in rows.iter().take(LISTED) {
            let Some(object) = &row.object else {
                lines.push(format!("Line {}: {}", row.line, row.found()));
                continue;
            };
            let global_id = object.global_id.as_ref().map(|id| format!(" ({id})")).unwrap_or_default();
            let found = if row.value.is_empty() { "" } else { "found " };
            lines.push(format!("{}{global_id}: {found}{}", object.title(), row.found()));
        }
        if rows.len() > LISTED {
            lines.push(format!("and {} more", rows.len() - LISTED));
        }
        lines.extend(omissions.sentence());
        lines.extend(self.file.source.basis.iter().map(|(role, name)| format!("{role}: {name}")));
        lines.join("\n")
    }

    fn viewpoint(&self, xml: &mut Xml) -> io::Result<()> {
        let objects = Vec::from_iter(self.group.selection.iter().filter(|object| is_valid(&object.global_id)));
        // Viewers hide these unless they are told otherwise.
        let has =
            |start: &str| if objects.iter().any(|it| it.entity.as_str().starts_with(start)) { "true" } else { "false" };
        let hints = [
            ("SpacesVisible", has("IfcSpace")),
            ("SpaceBoundariesVisible", "false"),
            ("OpeningsVisible", has("IfcOpening")),
        ];
        element(xml, "Components", &[], |xml| {
            xml.create_element("ViewSetupHints").with_attributes(hints).write_empty()?;
            if !objects.is_empty() {
                element(xml, "Selection", &[], |xml| {
                    for id in objects.iter().map(|object| object.global_id.as_str()) {
                        xml.create_element("Component").with_attribute(("IfcGuid", id)).write_empty()?;
                    }
                    Ok(())
                })?;
            }
            xml.create_element("Visibility").with_attribute(("DefaultVisibility", "true")).write_empty().map(drop)
        })?;
        let camera = Camera::facing(self.group.extent);
        element(xml, "PerspectiveCamera", &[], |xml| {
            vector(xml, "CameraViewPoint", camera.position)?;
            vector(xml, "CameraDirection", camera.direction)?;
            vector(xml, "CameraUpVector", camera.up)?;
            text(xml, "FieldOfView", &FIELD_OF_VIEW.to_string())
        })
    }
}

fn document(
    root: &str,
    attributes: &[(&str, &str)],
    content: impl FnOnce(&mut Xml) -> io::Result<()>,
) -> io::Result<Vec<u8>> {
    let mut xml = Xml::new_with_indent(Vec::new(), b' ', 1);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    element(&mut xml, root, attributes, content)?;
    Ok(xml.into_inner())
}

fn element(
    xml: &mut Xml,
    name: &str,
    attributes: &[(&str, &str)],
    content: impl FnOnce(&mut Xml) -> io::Result<()>,
) -> io::Result<()> {
    xml.create_element(name).with_attributes(attributes.iter().copied()).write_inner_content(content).map(drop)
}

/// XML has no way to write most control characters, or the last two of the basic plane.
fn text(xml: &mut Xml, name: &str, text: &str) -> io::Result<()> {
    let allowed = text.chars().map(|c| match c {
        '\n' => c,
        '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
        _ => printable(c),
    });
    xml.create_element(name).write_text_content(BytesText::new(&String::from_iter(allowed))).map(drop)
}

fn vector(xml: &mut Xml, name: &str, vector: DVec3) -> io::Result<()> {
    element(xml, name, &[], |xml| {
        for (axis, number) in [("X", vector.x), ("Y", vector.y), ("Z", vector.z)] {
            text(xml, axis, &format!("{number:.6}"))?;
        }
        Ok(())
    })
}
