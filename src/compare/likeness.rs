//! Whether records whose hashes differ say the same all the same, within a tolerance.

use super::layout::{Role, Use};
use super::node::{Form, Node, Term, digest_of};
use super::pairing::Pairing;
use super::version::{MAX_HEIGHT, Version};
use crate::ifc::geometry::precision;
use crate::ifc::units;
use crate::model::View;
use crate::schema::{TypeName, names::*};
use foldhash::HashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Care {
    /// Only what another program's way to write a number can cause is passed over.
    Exact,
    /// Geometry is compared within the model's precision.
    Meaning,
    /// As `Meaning`, without the links, such as styles and layers.
    Bare,
}

/// Programs that write 15 digits lose this much of a number.
const LAST_DIGITS: f64 = 1e-14;
/// What is left of a rotation's rounding.
const ROUNDING: f64 = 1e-9;
/// For directions, angles and other numbers of a shape that are no lengths.
const RATIO_TOLERANCE: f64 = 1e-6;
/// How many members of a set are tried as the partner of one that has no exact twin.
const MAX_TRIES: usize = 256;

const GEOMETRY: [TypeName; 6] = [
    IfcRepresentationItem,
    IfcProfileDef,
    IfcPresentationItem,
    IfcColourSpecification,
    IfcVirtualGridIntersection,
    IfcAlignmentParameterSegment,
];

pub struct Likeness<'a> {
    /// In metres: the coarsest of the versions' precisions.
    pub precision: f64,
    /// Each version's unit of length, in metres.
    metres: Vec<f64>,
    known: HashMap<(Node<'a>, Node<'a>, Care), bool>,
    depth: u16,
}

impl<'a> Likeness<'a> {
    pub fn new(versions: &[Version]) -> Likeness<'a> {
        let (mut metres, mut coarsest) = (Vec::new(), 0f64);
        for version in versions {
            let view = View::new(version.graph.model);
            let unit = units::project_factor(&view, "LENGTHUNIT").unwrap_or(1.0);
            coarsest = coarsest.max(precision::finest(&view) * unit);
            metres.push(unit);
        }
        Likeness { precision: coarsest, metres, known: HashMap::default(), depth: 0 }
    }

    /// From now on a number that was converted to another unit has changed, as it has for whoever copies its text.
    pub fn ignore_units(&mut self) {
        let first = self.metres[0];
        self.metres.fill(first);
    }

    pub fn metres(&self, version: &Version) -> f64 {
        self.metres[usize::from(version.number)]
    }

    /// Compares two references. Those to the same object, entry or part are alike whatever became of it.
    pub fn references(&mut self, one: Node<'a>, other: Node<'a>, care: Care) -> bool {
        if one.reference() == other.reference() {
            return true;
        }
        let goes_by_key = |node: Node| match node.role() {
            Role::Object | Role::Boundary => true,
            _ => care == Care::Exact && node.key().is_some(),
        };
        !goes_by_key(one) && !goes_by_key(other) && self.records(one, other, care)
    }

    /// Compares what two records say.
    pub fn records(&mut self, one: Node<'a>, other: Node<'a>, care: Care) -> bool {
        if one.digest() == other.digest() {
            return true;
        }
        if one.entity_hash() != other.entity_hash() || self.depth >= MAX_HEIGHT {
            return false;
        }
        // A point with one user is not met again, and there are many.
        let may_recur = one.user_count() != 1 || other.user_count() != 1 || !one.edges().is_empty();
        if may_recur {
            if let Some(&known) = self.known.get(&(one, other, care)) {
                return known;
            }
            self.known.insert((one, other, care), true);
        }
        self.depth += 1;
        let is_alike = self.contents(one, other, care)
            && (care == Care::Bare || self.sets(one.links().collect(), other.links().collect(), care));
        self.depth -= 1;
        if may_recur {
            self.known.insert((one, other, care), is_alike);
        }
        is_alike
    }

    fn contents(&mut self, one: Node<'a>, other: Node<'a>, care: Care) -> bool {
        content_pairs(one, other).into_iter().all(|(one, other)| self.values(one, other, care))
    }

    pub fn values(&mut self, one: Option<Term<'a>>, other: Option<Term<'a>>, care: Care) -> bool {
        match (one, other) {
            (Some(one), Some(other)) => self.terms(one, other, care),
            _ => digest_of(one) == digest_of(other),
        }
    }

    pub fn terms(&mut self, one: Term<'a>, other: Term<'a>, care: Care) -> bool {
        match (one.form(), other.form()) {
            (Form::Reference(one), Form::Reference(other)) => self.references(one, other, care),
            (Form::Number(first), Form::Number(second)) => self.numbers((one, first), (other, second), care),
            (Form::Typed(first, one), Form::Typed(second, other)) => {
                first.eq_ignore_ascii_case(second) && self.terms(one, other, care)
            }
            (Form::List, Form::List) => self.lists(one, other, care),
            _ => one.digest() == other.digest(),
        }
    }

    fn lists(&mut self, one: Term<'a>, other: Term<'a>, care: Care) -> bool {
        if one.is_set() {
            return match (one.members(), other.members()) {
                (Some(one), Some(other)) => self.sets(one, other, care),
                _ => one.digest() == other.digest(),
            };
        }
        let mut others = other.elements();
        one.elements().all(|one| others.next().is_some_and(|other| self.terms(one, other, care)))
            && others.next().is_none()
    }

    pub fn sets(&mut self, one: Vec<Node<'a>>, other: Vec<Node<'a>>, care: Care) -> bool {
        if one.len() != other.len() {
            return false;
        }
        let mut pairing = Pairing::new(one, other);
        pairing.in_order_by(|node| Some(node.reference()));
        let mut unpaired = std::collections::VecDeque::from(pairing.new);
        for member in pairing.old {
            let mut tried = unpaired.iter().take(MAX_TRIES);
            let Some(position) = tried.position(|&other| self.references(member, other, care)) else { return false };
            unpaired.remove(position);
        }
        true
    }

    fn numbers(&self, (one, first): (Term, f64), (other, second): (Term, f64), care: Care) -> bool {
        let is_near = |first: f64, second: f64, tolerance: f64| {
            first == second || (first - second).abs() <= tolerance.max(first.abs() * LAST_DIGITS)
        };
        let (is_geometry, is_length) = (one.node.is_any(&GEOMETRY), one.ty.is_some_and(|ty| ty.is(IfcLengthMeasure)));
        let (unit, other_unit) = (self.metres(one.node.version), self.metres(other.node.version));
        match (care, is_geometry, is_length) {
            (Care::Exact, true, _) => is_near(first, second, ROUNDING),
            (Care::Exact, false, _) | (_, false, false) => is_near(first, second, 0.0),
            (_, true, false) => is_near(first, second, RATIO_TOLERANCE),
            (_, _, true) => {
                let tolerance = if is_geometry { self.precision } else { 0.0 };
                first == second || is_near(first * unit, second * other_unit, tolerance)
            }
        }
    }
}

/// The values of two records that make up their content, side by side.
pub fn content_pairs<'a>(one: Node<'a>, other: Node<'a>) -> Vec<(Option<Term<'a>>, Option<Term<'a>>)> {
    let is_content = |term: &Term| match term.purpose() {
        Use::Identity => term.node.role() == Role::Object,
        purpose => purpose == Use::Content,
    };
    let common = one.terms().filter(is_content).map(|term| (Some(term), other.beside(term)));
    let further = other.terms().filter(|term| is_content(term) && one.beside(*term).is_none());
    common.chain(further.map(|term| (None, Some(term)))).collect()
}
