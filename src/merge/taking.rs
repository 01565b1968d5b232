//! Finds the pairs of markers that make up one conflict, such as those round a wall and round its storey's list.

use super::marked::{Piece, pieces};
use crate::ifc::{self, owners::Owners};
use crate::model::{Model, Purpose, View};
use crate::schema::OwnSchemas;
use crate::schema::{TypeName, names::*};
use crate::text::{Edit, Span};
use foldhash::{HashMap, HashSet};
use petgraph::unionfind::UnionFind;

const GEOMETRY: [TypeName; 5] =
    [IfcRepresentationItem, IfcProfileDef, IfcRepresentation, IfcProductRepresentation, IfcObjectPlacement];

/// Two pairs that have one of these in common belong together.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Tie {
    /// A record that is there, or is a member of a relationship, on only one side.
    Record(u64),
    ShapeOf(u64),
    Georeference,
}

/// What one side of a pair of markers holds.
#[derive(Default)]
struct Content {
    defined: HashSet<u64>,
    members: HashSet<u64>,
    mentioned: HashSet<u64>,
    ties: Vec<Tie>,
}

/// The edits that take ours, and those that take theirs, for the first conflict that meets a span.
pub fn whole_conflict(text: &str, at: Span, schemas: &OwnSchemas) -> Option<[Vec<Edit>; 2]> {
    let all = pieces(text)?;
    let marked = |piece: &Piece| if let Piece::Conflict { span, .. } = *piece { Some(span) } else { None };
    let pairs = Vec::from_iter(all.iter().filter_map(|piece| Some((marked(piece)?, piece))));
    let chosen = pairs.iter().position(|(span, _)| span.start <= at.end && at.start < span.end)?;

    let [ours, theirs] = [0, 1].map(|side| contents(&all, side, schemas));
    let sides = || ours.iter().zip(&theirs);
    let one_sided = HashSet::from_iter(sides().flat_map(|(ours, theirs)| &ours.defined ^ &theirs.defined));
    let (mut groups, mut firsts) = (UnionFind::new(pairs.len()), HashMap::default());
    for (position, (ours, theirs)) in sides().enumerate() {
        let mentioned = (&ours.mentioned ^ &theirs.mentioned).into_iter().filter(|id| one_sided.contains(id));
        let records = mentioned.chain(&ours.members ^ &theirs.members).map(Tie::Record);
        for tie in records.chain(ours.ties.iter().chain(&theirs.ties).copied()) {
            groups.union(position, *firsts.entry(tie).or_insert(position));
        }
    }
    Some([0, 1].map(|side| {
        let group = pairs.iter().enumerate().filter(|&(position, _)| groups.equiv(position, chosen));
        group.map(|(_, (span, piece))| Edit::new(*span, piece.side(side))).collect()
    }))
}

fn contents(pieces: &[Piece], side: usize, schemas: &OwnSchemas) -> Vec<Content> {
    let (mut text, mut spans) = (String::new(), Vec::new());
    for piece in pieces {
        if let Piece::Conflict { .. } = piece {
            spans.push(Span::new(0, piece.side(side).len()).shifted(text.len()));
        }
        text += piece.side(side);
    }
    let model = ifc::read_under(schemas, text, Purpose::Reading);
    let view = View::new(&model);
    let mut owners = Owners::new(&model, &view);
    spans.into_iter().map(|span| content(&model, &view, &mut owners, span)).collect()
}

fn content<'a>(model: &Model, view: &'a View<'a>, owners: &mut Owners<'a>, span: Span) -> Content {
    let mut content = Content::default();
    let overlaps = |record: Span| record.start < span.end && span.start < record.end;
    for place in
        model.places_in(span).filter(|&place| model.statement(place).defines_id() && overlaps(model.span(place)))
    {
        let id = model.statement(place).id;
        content.defined.insert(id);
        content.mentioned.extend(model.references(place).map(|(target, _)| target).chain([id]));
        let Some(it) = view.at(place) else { continue };
        if it.is(IfcRelationship) {
            let lists = it
                .entity
                .attributes
                .iter()
                .map(|attribute| it.get(attribute.name))
                .filter(|value| value.len().is_some());
            content.members.extend(lists.flat_map(|list| list.instances()).map(|member| member.id()));
        } else if it.is_any(&GEOMETRY) {
            content.ties.extend(owners.of(it).map(|owner| Tie::ShapeOf(owner.id())));
        } else if it.is_any(&[IfcCoordinateOperation, IfcCoordinateReferenceSystem]) {
            content.ties.push(Tie::Georeference);
        }
    }
    content
}
