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
pub enum Tolerance {
    /// Only what another program's way to write a number can cause is passed over.
    Exact,
    /// Geometry is compared within the model's precision.
    Meaning,
    /// As `Meaning`, without the links, such as styles and layers.
    IgnoringLinks,
    /// As `Meaning`, without the colours and properties of materials, which a diff lists under the material.
    IgnoringMaterialLinks,
}

impl Tolerance {
    pub fn counts_links_of(self, node: Node) -> bool {
        match self {
            Tolerance::Exact | Tolerance::Meaning => true,
            Tolerance::IgnoringLinks => false,
            Tolerance::IgnoringMaterialLinks => !node.is(IfcMaterial),
        }
    }
}

/// Programs that write 15 digits lose this much of a number.
const LAST_DIGITS: f64 = 1e-14;
/// What is left of a rotation's rounding.
const ROUNDING: f64 = 1e-9;
/// For directions, angles and other numbers of a shape that are no lengths.
const RATIO_TOLERANCE: f64 = 1e-6;
/// In metres. A model's Precision may be far coarser than any rounding.
const COARSEST_PRECISION: f64 = 1e-4;
const NUMBERS_OF_SIZE_ONE: [TypeName; 3] = [IfcPlaneAngleMeasure, IfcRatioMeasure, IfcParameterValue];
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
    allows_for_precision: bool,
    /// Each version's unit of length, in metres.
    metres: Vec<f64>,
    known: HashMap<(Node<'a>, Node<'a>, Tolerance), bool>,
    depth: u16,
}

impl<'a> Likeness<'a> {
    pub fn new(versions: &[&Version]) -> Likeness<'a> {
        let (mut metres, mut coarsest) = (Vec::new(), 0f64);
        for version in versions {
            let view = View::new(version.graph.model);
            let unit = units::project_factor(&view, "LENGTHUNIT").unwrap_or(1.0);
            coarsest = coarsest.max(precision::finest(&view) * unit);
            metres.push(unit);
        }
        let precision = coarsest.min(COARSEST_PRECISION);
        Likeness { precision, allows_for_precision: true, metres, known: HashMap::default(), depth: 0 }
    }

    /// From now on a number that was converted to another unit has changed, as it has for whoever copies its text.
    pub fn ignore_units(&mut self) {
        let first = self.metres[0];
        self.metres.fill(first);
    }

    /// For versions that people have typed, where no program has rounded a number.
    pub fn ignore_precision(&mut self) {
        self.allows_for_precision = false;
    }

    pub fn metres(&self, version: &Version) -> f64 {
        self.metres[usize::from(version.number)]
    }

    /// Compares two references. Those to the same object, entry or part are alike whatever became of it.
    pub fn references(&mut self, one: Node<'a>, other: Node<'a>, tolerance: Tolerance) -> bool {
        if one.reference() == other.reference() {
            return true;
        }
        let goes_by_key = |node: Node| match node.role() {
            Role::Object | Role::Boundary => true,
            _ => tolerance == Tolerance::Exact && node.key().is_some(),
        };
        !goes_by_key(one) && !goes_by_key(other) && self.records(one, other, tolerance)
    }

    /// Compares what two records say.
    pub fn records(&mut self, one: Node<'a>, other: Node<'a>, tolerance: Tolerance) -> bool {
        if one.digest() == other.digest() {
            return true;
        }
        if one.entity_hash() != other.entity_hash() || self.depth >= MAX_HEIGHT {
            return false;
        }
        // A point with one user is not met again, and there are many.
        let may_recur = one.user_count() != 1 || other.user_count() != 1 || !one.edges().is_empty();
        if may_recur {
            if let Some(&known) = self.known.get(&(one, other, tolerance)) {
                return known;
            }
            self.known.insert((one, other, tolerance), true);
        }
        self.depth += 1;
        let is_alike = self.contents(one, other, tolerance)
            && (!tolerance.counts_links_of(one)
                || self.sets(one.links().collect(), other.links().collect(), tolerance));
        self.depth -= 1;
        if may_recur {
            self.known.insert((one, other, tolerance), is_alike);
        }
        is_alike
    }

    fn contents(&mut self, one: Node<'a>, other: Node<'a>, tolerance: Tolerance) -> bool {
        content_pairs(one, other).into_iter().all(|(one, other)| self.values(one, other, tolerance))
    }

    pub fn values(&mut self, one: Option<Term<'a>>, other: Option<Term<'a>>, tolerance: Tolerance) -> bool {
        match (one, other) {
            (Some(one), Some(other)) => self.terms(one, other, tolerance),
            _ => digest_of(one) == digest_of(other),
        }
    }

    pub fn terms(&mut self, one: Term<'a>, other: Term<'a>, tolerance: Tolerance) -> bool {
        match (one.form(), other.form()) {
            (Form::Reference(one), Form::Reference(other)) => self.references(one, other, tolerance),
            (Form::Number(first), Form::Number(second)) => self.numbers((one, first), (other, second), tolerance),
            (Form::Typed(first, one), Form::Typed(second, other)) => {
                first.eq_ignore_ascii_case(second) && self.terms(one, other, tolerance)
            }
            (Form::List, Form::List) => self.lists(one, other, tolerance),
            _ => one.digest() == other.digest(),
        }
    }

    fn lists(&mut self, one: Term<'a>, other: Term<'a>, tolerance: Tolerance) -> bool {
        if one.is_set() {
            if let (Some(one), Some(other)) = (one.members(), other.members()) {
                return self.sets(one, other, tolerance);
            }
            if one.digest() == other.digest() {
                return true;
            }
        }
        let mut others = other.elements();
        one.elements().all(|one| others.next().is_some_and(|other| self.terms(one, other, tolerance)))
            && others.next().is_none()
    }

    pub fn sets(&mut self, one: Vec<Node<'a>>, other: Vec<Node<'a>>, tolerance: Tolerance) -> bool {
        if one.len() != other.len() {
            return false;
        }
        let mut pairing = Pairing::new(one, other);
        pairing.in_order_by(|node| Some(node.reference()));
        let mut unpaired = std::collections::VecDeque::from(pairing.new);
        for member in pairing.old {
            let mut tried = unpaired.iter().take(MAX_TRIES);
            let Some(position) = tried.position(|&other| self.references(member, other, tolerance)) else {
                return false;
            };
            unpaired.remove(position);
        }
        true
    }

    fn numbers(&self, (one, first): (Term, f64), (other, second): (Term, f64), tolerance: Tolerance) -> bool {
        let is_near = |first: f64, second: f64, slack: f64| {
            first == second || (first - second).abs() <= slack.max(first.abs() * LAST_DIGITS)
        };
        let is_a = |name| one.ty.is_some_and(|ty| ty.is(name));
        let is_geometry = one.node.is_any(&GEOMETRY);
        if is_a(IfcLengthMeasure) || one.attribute.is_some_and(|it| it.name == Precision) {
            if tolerance == Tolerance::Exact {
                return is_near(first, second, if is_geometry { ROUNDING } else { 0.0 });
            }
            let (unit, other_unit) = (self.metres(one.node.version), self.metres(other.node.version));
            let slack = if is_geometry && self.allows_for_precision { self.precision } else { 0.0 };
            let is_rounding = is_geometry && is_near(first, second, ROUNDING);
            return first == second || is_rounding || is_near(first * unit, second * other_unit, slack);
        }
        // A float cannot tell long integers apart.
        if !one.source().contains(['.', 'e', 'E']) && !other.source().contains(['.', 'e', 'E']) {
            return one.plain_hash() == other.plain_hash();
        }
        if !is_geometry {
            return is_near(first, second, 0.0);
        }
        let slack = if tolerance != Tolerance::Exact && self.allows_for_precision { RATIO_TOLERANCE } else { ROUNDING };
        // A coefficient or a scale can be as small as it likes, and still shape a curve.
        let is_of_size_one = one.node.is(IfcDirection) || NUMBERS_OF_SIZE_ONE.into_iter().any(is_a);
        is_near(first, second, if is_of_size_one { slack } else { slack * first.abs().min(1.0) })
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
