//! The size and the members of lists, sets and arrays.

use super::values::Walker;
use crate::checks::{Code, Finding, Fix, Registry, Severity};
use crate::schema::{Aggregate, Schema, Type};
use crate::syntax::{Elements, Kind, Lexer, Token, parse_id, strings};
use crate::text::words;
use crate::text::{Span, excerpt};
use foldhash::HashSet;

pub static AGGREGATE_BOUNDS: Code = Code {
    name: "aggregate-bounds",
    title: "Too long or too short a list",
    severity: Severity::Error,
    finds: "A list, set or array with too few or too many members.",
    why: "The schema bounds each aggregate. Most need one member at least, so an optional one with none is `$`, not `()`.",
    fixes: "Safe: `$` for an empty optional list. Unsafe: a lost, surplus or decimal comma that explains the count. \
            Editor only: a reading that nothing settles.",
    bad: "#1=IFCORGANIZATION($,'Works',$,(),$);",
    good: "#1=IFCORGANIZATION($,'Works',$,$,$);",
};

pub static DUPLICATE_MEMBER: Code = Code {
    name: "duplicate-member",
    title: "A list has something twice",
    severity: Severity::Error,
    finds: "A member that stands twice in a set, or in a list that is declared unique.",
    why: "The second one is usually a slip for another id.",
    fixes: "Safe: removing the repeat from a set. Unsafe: removing it from a list where it follows itself or closes \
            a loop. Editor only: removing it elsewhere in a list, which reshapes a face.",
    bad: "#1=IFCSIUNIT(*,.TIMEUNIT.,$,.SECOND.);\n#2=IFCDERIVEDUNITELEMENT(#1,2);\n#3=IFCDERIVEDUNIT((#2,#2),.USERDEFINED.,'s2');",
    good: "#1=IFCSIUNIT(*,.TIMEUNIT.,$,.SECOND.);\n#2=IFCDERIVEDUNITELEMENT(#1,2);\n#3=IFCDERIVEDUNIT((#2),.USERDEFINED.,'s2');",
};

impl Walker<'_, '_> {
    #[inline(never)]
    pub(super) fn aggregate(&mut self, open: Token, aggregate: &'static Aggregate) {
        let element = aggregate.element.get();
        let takes_any_reals = takes_any_reals(aggregate, self.view.schema, self.registry);
        let was_nested = std::mem::replace(&mut self.is_nested, true);
        let mut count = 0;
        let mut distinct = DistinctIds::new();
        while !self.lexer.eat(b')') {
            self.lexer.eat(b',');
            let token = self.lexer.token();
            match token.kind {
                Kind::Close | Kind::End => break,
                Kind::Comma => continue,
                _ => count += 1,
            }
            // Coordinates are most of a model.
            if takes_any_reals && token.kind == Kind::Real {
                continue;
            }
            if aggregate.unique && distinct.is_proven {
                distinct.add((token.kind == Kind::Id).then(|| parse_id(&self.text[token.span()])));
            }
            self.value(token, element);
        }
        self.is_nested = was_nested;
        if count < aggregate.min || count > aggregate.max {
            self.wrong_size(Span::new(open.start, self.lexer.at), count, aggregate);
        }
        if !distinct.is_proven && count > 1 {
            self.repeated_members(open, count, aggregate);
        }
    }

    #[cold]
    fn wrong_size(&mut self, span: Span, count: u32, aggregate: &Aggregate) {
        let inner = if self.is_nested { format!("this {} in ", aggregate.kind) } else { String::new() };
        let (has, needs) = (words::count(count as usize, "member"), words::bounds(aggregate.min, aggregate.max));
        let message = format!("{inner}{} has {has}, but needs {needs}", self.subject());
        let can_unset = count == 0 && !self.is_nested && self.attribute.is_some_and(|attribute| attribute.optional);
        self.add(Finding::new(&AGGREGATE_BOUNDS, span, message).fixes(can_unset.then(|| Fix::write(span, "$").safe())));
    }

    fn repeated_members(&mut self, open: Token, count: u32, aggregate: &Aggregate) {
        let mut seen = HashSet::with_capacity_and_hasher(count as usize, Default::default());
        let (members, mut repeats) = (Vec::from_iter(Elements::new(self.text, open.start)), Vec::new());
        for (index, &span) in members.iter().enumerate() {
            if Member::of(&self.text[span]).is_some_and(|member| !seen.insert(member)) {
                let (previous, is_last) = (members[index - 1], index + 1 == members.len());
                let is_same = |other: Span| Member::of(&self.text[other]) == Member::of(&self.text[span]);
                let keeps_order = is_same(previous) || is_last && is_same(members[0]);
                repeats.push((span, Span::new(previous.end, span.end), keeps_order));
            }
        }
        let stays_in_bounds = count as usize - repeats.len() >= aggregate.min as usize;
        for (span, with_comma, keeps_order) in repeats {
            let message = format!("{} is in {} already", excerpt(&self.text[span], 40), self.subject());
            let fix = Fix::new("remove the repeated member", with_comma, "");
            let fix = match aggregate.kind {
                "set" => fix.safe_if(!self.text[with_comma].contains("/*")),
                _ if keeps_order => fix,
                // A loop that touches itself loses part of its area.
                _ => fix.titled("remove the repeated member, so that its neighbours follow each other").one_at_a_time(),
            };
            self.add(Finding::new(&DUPLICATE_MEMBER, span, message).fixes(stays_in_bounds.then_some(fix)));
        }
    }
}

#[inline]
pub(super) fn takes_any_reals(aggregate: &Aggregate, schema: &'static Schema, registry: &Registry) -> bool {
    let is_unchecked_real = |layer: &Type| match layer {
        Type::Defined { name, .. } => !registry.checks_values_of(schema, *name),
        _ => matches!(layer, Type::Real),
    };
    !aggregate.unique && aggregate.element.get().layers().all(is_unchecked_real)
}

/// Proves most lists free of repeats without a set: each id is above all before it, or has new low bits.
pub(super) struct DistinctIds {
    pub is_proven: bool,
    highest: u64,
    /// A bit for each id so far, modulo 64.
    low_bits: u64,
}

impl DistinctIds {
    pub fn new() -> DistinctIds {
        DistinctIds { is_proven: true, highest: 0, low_bits: 0 }
    }

    /// `None` stands for a member that is no reference.
    #[inline]
    pub fn add(&mut self, member: Option<u64>) {
        let Some(id) = member else {
            self.is_proven = false;
            return;
        };
        let bit = 1 << (id % 64);
        self.is_proven &= id > self.highest || self.low_bits & bit == 0;
        self.highest = self.highest.max(id);
        self.low_bits |= bit;
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Member {
    Instance(u64),
    /// Spelt in one way, whatever the spaces, escapes and trailing zeros.
    Value(String),
}

impl Member {
    fn of(text: &str) -> Option<Member> {
        let canonical = |token: Token| match (token.kind, &text[token.span()]) {
            (Kind::Comment, _) => String::new(),
            (Kind::String, written) => strings::quote(&strings::decode(&written[1..written.len() - 1])),
            (Kind::Real | Kind::LooseReal, written) => {
                written.parse().map_or(written.to_owned(), |n: f64| (n + 0.0).to_string())
            }
            (_, written) => written.to_ascii_uppercase(),
        };
        match text.as_bytes()[0] {
            b'$' | b'*' => None,
            b'#' => Some(Member::Instance(parse_id(text))),
            _ => Some(Member::Value(Lexer::new(text, 0).map(canonical).collect())),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::checks::testing;

    #[test]
    fn sizes_and_repeats() {
        testing::structure().check(
            "IFC4",
            "#1=IFCORGANIZATION($,'Works',$,(),$);
                                            ^^ aggregate-bounds: write $
             #2=IFCCARTESIANPOINTLIST3D(((0.,0.,0.), (0., 1.)));
                                                     ^^^^^^^^ aggregate-bounds: has 2 members, but needs exactly 3
             #3=IFCPROPERTYENUMERATION('E',(IFCLABEL('A'),IFCLABEL('B'),IFCLABEL('\\X\\41')),$);
                                                                        ^^^^^^^^^^^^^^^^^ duplicate-member
             #4=IFCORGANIZATIONRELATIONSHIP($,$,#1,(#1 , #01));
                                                         ^^^ duplicate-member: in RelatedOrganizations already
             #65=IFCORGANIZATION($,'Other',$,$,$);
             #5=IFCORGANIZATIONRELATIONSHIP($,$,#1,(#65,#1));
             #6=IFCORGANIZATIONRELATIONSHIP($,$,#1,(#65,#1,#65));
                                                           ^^^ duplicate-member",
        );
    }
}
