//! Walks the values of a statement beside their types. The faults that it meets are worded in the sibling files.

use super::habits::commas;
use super::mismatch::{MISSING_REQUIRED, WRONG_TYPE};
use super::references::UNRESOLVED_REFERENCE;
use crate::checks::{Finding, Registry, suggestions};
use crate::model::{Instance, Record, Target, Value, View};
use crate::schema::{Attribute, Type, TypeName};
use crate::syntax::{Kind, Lexer, Token, parse_id};

pub(super) struct Walker<'a, 'r> {
    pub view: &'a View<'a>,
    pub record: Record<'a>,
    pub instance: Option<Instance<'a>>,
    pub text: &'a str,
    pub lexer: Lexer<'a>,
    pub attribute: Option<&'static Attribute>,
    /// Inside a list or a typed value.
    pub is_nested: bool,
    pub registry: &'r Registry,
    pub findings: Vec<Finding>,
    /// What is said instead of some of the findings, if the record may have decimal commas.
    pub commas: Option<commas::Verdict>,
}

impl<'a, 'r> Walker<'a, 'r> {
    #[inline]
    pub fn new(record: Record<'a>, instance: Option<Instance<'a>>, registry: &'r Registry) -> Self {
        let (view, text) = (record.view, record.text);
        let lexer = Lexer::new(text, 0);
        Walker {
            view,
            record,
            instance,
            text,
            lexer,
            attribute: None,
            is_nested: false,
            registry,
            findings: Vec::new(),
            commas: None,
        }
    }

    #[cold]
    pub fn add(&mut self, mut finding: Finding) {
        let lacks_value = [&MISSING_REQUIRED, &WRONG_TYPE, &UNRESOLVED_REFERENCE].contains(&finding.code);
        if let (true, Some(it), Some(attribute)) = (lacks_value, self.instance, self.attribute)
            && it.is_well_formed()
        {
            let mut offers = suggestions::for_attribute(it, attribute.name);
            offers.retain(|offer| finding.fixes.iter().all(|fix| fix.title != offer.title));
            finding = finding.fixes(offers);
        }
        self.findings.push(finding.on(self.attribute.map(|attribute| attribute.name)));
    }

    /// What a message calls the value at hand.
    pub fn subject(&self) -> &'static str {
        self.attribute.map_or("this value", |attribute| attribute.name.as_str())
    }

    #[inline(never)]
    pub fn attribute(&mut self, attribute: &'static Attribute, start: usize) {
        let first = self.text.as_bytes()[start];
        let is_right_placeholder = if attribute.derived { first == b'*' } else { attribute.optional && first == b'$' };
        if is_right_placeholder {
            return;
        }
        (self.attribute, self.is_nested, self.lexer.at) = (Some(attribute), false, start);
        let token = self.lexer.token();
        if attribute.derived || matches!(first, b'$' | b'*') {
            self.misplaced_placeholder(attribute, token);
        } else {
            self.value(token, attribute.ty.get());
        }
    }

    /// Checks the value that starts with `token`, and leaves the lexer at its end.
    #[inline(always)]
    pub fn value(&mut self, token: Token, ty: &'static Type) {
        let base = ty.base();
        match (token.kind, base) {
            (Kind::Id, Type::Entity(_) | Type::Select { entities: [_, ..], .. }) => {
                return match self.view.target(parse_id(&self.text[token.span()])) {
                    Target::Entity(entity) if !self.view.schema.fits(entity, base) => {
                        self.wrong_target(token, entity, ty)
                    }
                    Target::Missing => self.unresolved(token, Some(base)),
                    _ => {}
                };
            }
            (Kind::Real, Type::Real | Type::Number) | (Kind::Integer, Type::Integer | Type::Number) => {}
            (Kind::Open, Type::Aggregate(aggregate)) => self.aggregate(token, aggregate),
            (Kind::String, Type::String { max }) => {
                if !self.string(token, Some((ty, *max))) {
                    return;
                }
            }
            (Kind::Enumeration, Type::Enumeration { .. } | Type::Boolean | Type::Logical) => {
                if !ty.values().contains(&&self.text[token.start + 1..token.end - 1]) {
                    self.wrong_enumeration(token, ty);
                }
            }
            (Kind::Keyword, Type::Select { types: types @ [_, ..], .. }) => return self.typed_value(token, ty, types),
            (Kind::Binary, Type::Binary) => self.binary(token),
            (Kind::Integer, Type::Real) => self.integer_for_real(token),
            (Kind::LooseReal, Type::Real | Type::Number) => self.loose_real(token),
            _ => return self.wrong_type(token, ty),
        }
        let mut layer = ty;
        while let Type::Defined { name, base, .. } = layer {
            if self.registry.checks_values_of(self.view.schema, *name) && !self.passes_checks(token, ty, *name) {
                break;
            }
            layer = base.get();
        }
    }

    fn passes_checks(&mut self, token: Token, ty: &'static Type, name: TypeName) -> bool {
        let (Some(instance), Some(attribute)) = (self.instance, self.attribute) else { return true };
        let count_before = self.findings.len();
        for step in &self.registry.steps(self.view.schema, name).on_values {
            if let Some(finding) = step(Value::within(instance, token.start, ty, attribute)) {
                self.add(finding);
            }
        }
        self.findings.len() == count_before
    }

    #[inline(never)]
    fn typed_value(&mut self, keyword: Token, select: &'static Type, members: &[TypeName]) {
        let name = TypeName::parse(&self.text[keyword.span()]);
        let Some((name, ty)) = name.and_then(|name| Some((name, self.view.schema.select_member(members, name)?)))
        else {
            return self.wrong_type(keyword, select);
        };
        if self.text[keyword.span()] != *name.keyword() {
            self.check_case(keyword.span());
        }
        if !self.lexer.eat(b'(') {
            self.lexer.token();
        }
        let (inner, was_nested) = (self.lexer.token(), std::mem::replace(&mut self.is_nested, true));
        self.value(inner, ty);
        self.is_nested = was_nested;
        self.lexer.token();
    }

    /// Checks what needs no type, for a statement whose layout is unknown.
    pub fn untyped_statement(&mut self) {
        self.lexer.at = 0;
        self.lexer.token();
        while self.lexer.at < self.text.len() {
            let token = self.lexer.token();
            match token.kind {
                Kind::String => _ = self.string(token, None),
                Kind::LooseReal => self.loose_real(token),
                Kind::Enumeration => self.check_case(token.span()),
                Kind::Id if self.view.target(parse_id(&self.text[token.span()])) == Target::Missing => {
                    self.unresolved(token, None);
                }
                _ => {}
            }
        }
    }
}
