//! Values that do not fit their attribute.

use super::values::Walker;
use super::{numbers, repair};
use crate::checks::{Code, Finding, Fix, Severity};
use crate::edits::migration::pasted;
use crate::ifc::fit::{self, Fit};
use crate::ifc::usual;
use crate::model::Target;
use crate::schema::{Attribute, SCHEMAS, Type, TypeName, is_misspelling, names, nearest};
use crate::syntax::{Elements, Kind, Lexer, Token, parse_id, value_end};
use crate::text::words;
use crate::text::{Span, excerpt};

pub static MISSING_REQUIRED: Code = Code {
    name: "missing-required",
    title: "A required value is missing",
    severity: Severity::Error,
    finds: "`$` for an attribute that is not optional, or inside a list.",
    why: "Other programs count on a required value being there.",
    fixes: "Unsafe: writing `''` for a text, a new GlobalId, the file's only context, owner history or the like, or \
            moving a value that stands one place off. Editor only: using any other instance, and taking a text from \
            another attribute or a file's name.",
    bad: "#1=IFCMATERIAL($,$,$);",
    good: "#1=IFCMATERIAL('Oak',$,$);",
};

pub static DERIVED_ATTRIBUTE: Code = Code {
    name: "derived-attribute",
    title: "A value that must be left to be derived, or must not",
    severity: Severity::Error,
    finds: "`*` for an attribute that is not derived, or anything else for one that is.",
    why: "`*` marks an inherited attribute that the entity works out itself. `$` means that there is no value.",
    fixes: "Safe: exchanging `$` and `*`. Unsafe: the same where values may stand one place off, and moving them. \
            Editor only: replacing a value with `*`, and one of several equally likely moves.",
    bad: "#1=IFCSIUNIT($,.TIMEUNIT.,$,.SECOND.);",
    good: "#1=IFCSIUNIT(*,.TIMEUNIT.,$,.SECOND.);",
};

pub static WRONG_TYPE: Code = Code {
    name: "wrong-type",
    title: "The wrong kind of value",
    severity: Severity::Error,
    finds: "A value, or the instance that a reference leads to, of a type that the attribute does not take.",
    why: "Often the value is one position off, or the id is mistyped. In a select, a plain value must name its type.",
    fixes: "Safe: another spelling of the same value, if no other slip explains the record. Unsafe: a choice among \
            types or readings, moving values, and converting from another release's layout. Editor only: a move that \
            would give a text another meaning.",
    bad: "#1=IFCPROPERTYSINGLEVALUE('Finish',$,'oiled',$);",
    good: "#1=IFCPROPERTYSINGLEVALUE('Finish',$,IFCLABEL('oiled'),$);",
};

pub static INTEGER_FOR_REAL: Code = Code {
    name: "integer-for-real",
    title: "A number without its decimal point",
    severity: Severity::Error,
    finds: "A number without a decimal point where a real belongs.",
    why: "The point is what makes a number a real. Some readers take an integer there as zero or as unset.",
    fixes: "Safe: adding the point, unless a comma beside the number could be a decimal comma. Unsafe: the reading \
            that a dimension or the usual way of writing numbers settles. Editor only: a reading that nothing \
            settles.",
    bad: "#1=IFCCARTESIANPOINT((1,2.));",
    good: "#1=IFCCARTESIANPOINT((1.,2.));",
};

pub static INVALID_ENUM: Code = Code {
    name: "invalid-enum",
    title: "A word that is not among the choices",
    severity: Severity::Error,
    finds: "A value between dots that the attribute's enumeration does not have.",
    why: "Enumerations are closed lists, and they differ between IFC releases.",
    fixes: "Safe: `.T.` for `.TRUE.` and the like. Unsafe: the nearest value, if the word is a mere misspelling of \
            it. Editor only: a near value that may mean something else.",
    bad: "#1=IFCSIUNIT(*,.LENGTHUNIT.,$,.METER.);",
    good: "#1=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);",
};

fn is_free_text(ty: &'static Type) -> bool {
    matches!(ty.name(), Some(names::IfcLabel | names::IfcText | names::IfcIdentifier))
}

/// The fix for a word that is near one value of an enumeration.
fn nearest_value(span: Span, written: &str, near: &str, values: &[&str]) -> Fix {
    let fix = Fix::write(span, format!(".{near}.")).respelling(written, near);
    let has_rival = values.iter().any(|&other| other != near && is_misspelling(written, other));
    if has_rival { fix.one_at_a_time() } else { fix }
}

impl Walker<'_, '_> {
    /// `$` or `*` where it does not belong, or a value where `*` does.
    #[cold]
    pub(super) fn misplaced_placeholder(&mut self, attribute: &Attribute, token: Token) {
        let (name, span) = (attribute.name, Span::new(token.start, value_end(self.text, token.start)));
        let needed = attribute.ty.get().in_words();
        self.add(match token.kind {
            _ if attribute.derived => {
                let fix = match token.kind {
                    Kind::Dollar => Fix::write(span, "*").safe(),
                    _ => Fix::new("replace the value with *", span, "*").one_at_a_time(),
                };
                Finding::new(&DERIVED_ATTRIBUTE, span, format!("{name} is derived in this entity, so it is written *"))
                    .fix(fix)
            }
            Kind::Star if attribute.optional => {
                Finding::new(&DERIVED_ATTRIBUTE, span, format!("{name} is not derived; an unset value is written $"))
                    .fix(Fix::write(span, "$").safe())
            }
            Kind::Star => Finding::new(&DERIVED_ATTRIBUTE, span, format!("{name} is not derived; it needs {needed}")),
            _ => {
                Finding::new(&MISSING_REQUIRED, span, format!("{name} is required, but it is unset; it needs {needed}"))
                    .fixes((name == names::GlobalId).then(|| Fix::new_global_id(span)))
                    .fixes(is_free_text(attribute.ty.get()).then(|| Fix::write(span, "''")))
                    .fixes(self.only_fitting_instance(span, attribute.ty.get()))
            }
        });
    }

    #[cold]
    pub(super) fn integer_for_real(&mut self, token: Token) {
        let (span, written) = (token.span(), &self.text[token.span()]);
        let message = format!("{} needs a real, but {} is an integer", self.subject(), excerpt(written, 40));
        let finding = Finding::new(&INTEGER_FOR_REAL, span, message);
        if !fit::has_leading_zero(written) {
            return self.add(finding.fix(Fix::write(span, format!("{written}.")).safe()));
        }
        // Nobody writes 2 as 02, so the point was most likely lost after the zero.
        let (sign, digits) = written.split_at(written.find('0').unwrap_or(0));
        let whole = Some(digits.trim_start_matches('0')).filter(|digits| !digits.is_empty()).unwrap_or("0");
        self.add(finding.fixes(
            [format!("{sign}0.{}", &digits[1..]), format!("{sign}{whole}.")].map(|text| Fix::write(span, text)),
        ));
    }

    #[cold]
    pub(super) fn wrong_enumeration(&mut self, token: Token, ty: &'static Type) {
        let (span, written) = (token.span(), self.text[token.start + 1..token.end - 1].to_ascii_uppercase());
        let values = ty.values();
        if values.contains(&written.as_str()) {
            return self.check_case(span);
        }
        let (subject, shown) = (self.subject(), excerpt(&written, 60));
        let mut message = format!("{subject} .{shown}. is no value of {ty}");
        let other_has_it = |other: &&crate::schema::Schema| {
            self.view.schema.is_ifc()
                && ty
                    .name()
                    .and_then(|name| other.named_type(name))
                    .is_some_and(|ty| ty.values().contains(&written.as_str()))
        };
        message.extend(
            SCHEMAS
                .iter()
                .find(other_has_it)
                .map(|other| format!(" in {}; {} has it", self.view.schema.name, other.name)),
        );
        let spelt_out = ["TRUE", "FALSE", "UNKNOWN"].iter().find(|&&word| word == written).map(|word| &word[..1]);
        let finding = Finding::new(&INVALID_ENUM, span, message);
        if let Some(help) = numbers::converted_unit(&written).filter(|_| ty.is(names::IfcSIUnitName)) {
            return self.add(finding.help(help));
        }
        self.add(match (spelt_out.filter(|short| values.contains(short)), nearest(&written, values.iter().copied())) {
            (Some(short), _) => finding.fix(Fix::write(span, format!(".{short}.")).safe()),
            (_, Some(near)) if near.len() > 1 => finding.fix(nearest_value(span, &written, near, values)),
            _ => finding.help(format!("use {}", words::join(values.iter().map(|value| format!(".{value}.")), "or"))),
        });
    }

    #[cold]
    pub(super) fn wrong_target(&mut self, token: Token, entity: TypeName, ty: &'static Type) {
        // An instance of an abstract supertype is reported where it stands, and may become a fitting subtype.
        let schema = self.view.schema;
        let is_abstract = schema.entity(entity).is_some_and(|entity| entity.is_abstract);
        if !is_abstract || !ty.entities().iter().any(|&allowed| schema.is_a(allowed, entity)) {
            self.wrong_type(token, ty);
        }
    }

    #[cold]
    pub(super) fn wrong_type(&mut self, token: Token, ty: &'static Type) {
        let span = Span::new(token.start, value_end(self.text, token.start));
        self.lexer.at = span.end;
        let (subject, needed, shown) = (self.subject(), ty.in_words(), excerpt(&self.text[span], 40));
        let found = match token.kind {
            Kind::Dollar => {
                let message = format!("$ cannot stand inside {subject}; this place needs {needed}");
                return self.add(Finding::new(&MISSING_REQUIRED, span, message));
            }
            Kind::Star => {
                let message = format!("* cannot stand inside {subject}; this place needs {needed}");
                return self.add(Finding::new(&DERIVED_ATTRIBUTE, span, message));
            }
            Kind::Id => match self.view.target(parse_id(&self.text[span])) {
                Target::Entity(entity) => format!("is {}", entity.with_article()),
                _ => "is a reference".to_owned(),
            },
            Kind::Keyword => match TypeName::parse(&self.text[token.span()]) {
                Some(name) if self.view.schema.entity(name).is_some() => {
                    "is an instance, which needs a record of its own".into()
                }
                Some(name) if self.view.schema.named_type(name).is_none() => {
                    format!("is not part of {}", self.view.schema.name)
                }
                Some(_) if matches!(ty.base(), Type::Select { types: [_, ..], .. }) => {
                    "is not one of its types".to_owned()
                }
                Some(_) => "names its type, as only a value of a select does".to_owned(),
                None => "names no known type".to_owned(),
            },
            Kind::String => "is a string".to_owned(),
            Kind::Integer => "is an integer".to_owned(),
            Kind::Real | Kind::LooseReal => "is a real".to_owned(),
            Kind::Enumeration => "is an enumeration value".to_owned(),
            Kind::Binary => "is a binary".to_owned(),
            _ => "is a list".to_owned(),
        };
        let each = if self.is_nested && self.attribute.is_some_and(|a| a.ty.get().element().is_some()) {
            " in each place"
        } else {
            ""
        };
        let message = format!("{subject} needs {needed}{each}, but {shown} {found}");
        self.add(match self.release_that_takes(token) {
            Some(other) => Finding::new(&WRONG_TYPE, span, format!("{message}, as in the layout of {other}"))
                .fixes(self.conversion_fix()),
            None => Finding::new(&WRONG_TYPE, span, message).fixes(self.conversions(token, span, ty)),
        });
    }

    /// The release in which a document or library has this kind of value at this position.
    fn release_that_takes(&self, token: Token) -> Option<&'static str> {
        let entity = self.instance.filter(|_| !self.is_nested)?.entity;
        let (other, layout) = pasted::other_layout(self.view.schema, entity.name)?;
        let attribute = layout.attributes.get(entity.position(self.attribute?.name)?)?;
        let takes_it = !self.view.in_schema(other, |view| Fit::of(view, attribute, self.text, token.start)).is_wrong;
        (takes_it && fit::fits_release(self.record, other)).then_some(other.name)
    }

    /// Whether the first token of a value looks right for a type.
    fn looks_like(&self, token: Token, ty: &'static Type) -> bool {
        let written = &self.text[token.span()];
        match (token.kind, ty.base()) {
            (Kind::Id, _) => {
                matches!(self.view.target(parse_id(written)), Target::Entity(e) if self.view.schema.fits(e, ty))
            }
            (Kind::Enumeration, _) => ty.values().contains(&written.trim_matches('.')),
            (Kind::Keyword, Type::Select { types, .. }) => {
                TypeName::parse(written).is_some_and(|name| types.contains(&name))
            }
            (Kind::Open, Type::Aggregate(list)) => {
                self.looks_like(Lexer::new(self.text, token.end).token(), list.element.get())
            }
            (Kind::String, Type::String { .. }) | (Kind::Binary, Type::Binary) => true,
            (Kind::Integer, Type::Integer | Type::Number) | (Kind::Real, Type::Real | Type::Number) => true,
            _ => false,
        }
    }

    fn is_id_that_fits(&self, digits: &str, ty: &'static Type) -> bool {
        let Ok(id) = digits.parse() else { return false };
        !ty.entities().is_empty()
            && matches!(self.view.target(id), Target::Entity(entity) if self.view.schema.fits(entity, ty))
    }

    fn types_for_plain_value(&self, token: Token, members: &[TypeName]) -> Vec<Fix> {
        let Some(it) = self.instance else { return Vec::new() };
        repair::typed(self.view.schema, it.entity, self.text, token, members)
    }

    fn conversions(&self, token: Token, span: Span, ty: &'static Type) -> Vec<Fix> {
        let written = &self.text[span];
        let wrap = |title: String, prefix: &str| {
            Fix::new(title, Span::empty(span.start), format!("{prefix}(")).and(Span::empty(span.end), ")")
        };
        let only_content = matches!(token.kind, Kind::Open | Kind::Keyword).then(|| {
            let mut elements =
                Elements::new(self.text, Lexer::new(self.text, token.start).find(|t| t.kind == Kind::Open)?.start);
            elements.next().filter(|_| elements.next().is_none())
        });
        if let Some(inner) =
            only_content.flatten().filter(|inner| self.looks_like(Lexer::new(self.text, inner.start).token(), ty))
        {
            let names_own_type = TypeName::parse(&self.text[token.span()]).is_some_and(|name| ty.is(name));
            return vec![Fix::write(span, &self.text[inner]).safe_if(token.kind == Kind::Open || names_own_type)];
        }
        let is_optional = !self.is_nested && self.attribute.is_some_and(|attribute| attribute.optional);
        match (token.kind, ty.base()) {
            (Kind::Real | Kind::Integer, _) if ty.is(names::IfcCompoundPlaneAngleMeasure) => {
                Vec::from_iter(numbers::compound_angle(span, written))
            }
            (Kind::Integer, _) if self.is_id_that_fits(written, ty) => vec![Fix::write(span, format!("#{written}"))],
            (Kind::Binary, Type::String { .. }) => vec![Fix::write(span, written.replace('"', "'")).safe()],
            (Kind::String, Type::Real)
                if Lexer::new(written.trim_matches('\''), 0).map(|token| token.kind).eq([Kind::Real]) =>
            {
                vec![Fix::write(span, written.trim_matches('\''))]
            }
            (_, Type::Aggregate(list)) if list.min <= 1 && self.looks_like(token, list.element.get()) => {
                vec![wrap(format!("put it in parentheses, as a {} of one", list.kind), "").safe()]
            }
            (Kind::Keyword, Type::Select { types, .. }) => {
                let keyword = &self.text[token.span()];
                let fix = match TypeName::parse(keyword).and_then(|name| self.view.schema.named_type(name)) {
                    Some(named) => {
                        let base = named.layers().filter_map(Type::name).find(|base| types.contains(base));
                        base.map(|base| Fix::write(token.span(), base.keyword()))
                    }
                    None => nearest(keyword, types.iter().map(|name| name.keyword()))
                        .map(|name| Fix::write(token.span(), name).respelling(keyword, name)),
                };
                Vec::from_iter(fix)
            }
            (Kind::Open, Type::Select { types, .. }) => {
                let fitting = usual::value_types(self.view.schema, types, |ty| self.looks_like(token, ty));
                let fix = |name: &TypeName| wrap(format!("wrap it in {}(...)", name.keyword()), name.keyword());
                fitting.iter().map(|name| fix(name).safe_if(fitting.len() == 1)).collect()
            }
            (_, Type::Select { types, .. }) if token.kind != Kind::Id => self.types_for_plain_value(token, types),
            (Kind::String, _) if written == "''" && is_optional => vec![Fix::write(span, "$")],
            (_, Type::Aggregate(list)) if list.min <= 1 && !matches!(token.kind, Kind::Id | Kind::Open) => {
                let Type::Select { types, .. } = list.element.get().base() else { return Vec::new() };
                let mut fixes = self.types_for_plain_value(token, types);
                for fix in &mut fixes {
                    fix.edits[0].text = format!("({})", fix.edits[0].text);
                    fix.title += &format!(", in a {} of one", list.kind);
                }
                fixes
            }
            (Kind::String, Type::Enumeration { values, .. }) => {
                let value = values.iter().find(|value| value.eq_ignore_ascii_case(written.trim_matches('\'')));
                value.map(|value| Fix::write(span, format!(".{value}.")).safe()).into_iter().collect()
            }
            (Kind::Real, Type::Integer) => {
                let whole = written.trim_end_matches('0').strip_suffix('.');
                whole.map(|whole| Fix::write(span, whole).safe()).into_iter().collect()
            }
            (Kind::Integer | Kind::Real, Type::String { .. }) => vec![Fix::write(span, format!("'{written}'"))],
            _ => Vec::new(),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::checks::testing;

    #[test]
    fn placeholders() {
        testing::structure().check(
            "IFC4",
            "#1=IFCMATERIAL($,*,$);
                            ^ missing-required: Name is required
                              ^ derived-attribute: write $
             #2=IFCSIUNIT($,.TIMEUNIT.,$,.SECOND.);
                          ^ derived-attribute: write *
             #3=IFCCARTESIANPOINT((0.,$));
                                      ^ missing-required: inside Coordinates
             #4=IFCGROUP($,$,$,$,$);
                         ^ missing-required: new GlobalId",
        );
    }

    #[test]
    fn types() {
        testing::structure().check(
            "IFC4",
            "#1=IFCMATERIAL(IFCLABEL('Oak'),12,$);
                            ^^^^^^^^^^^^^^^ wrong-type: write 'Oak'
                                            ^^ wrong-type: Description needs a string (IfcText), but 12 is an integer
             #2=IFCMATERIALLIST(#1);
                                ^^ wrong-type: in parentheses
             #3=IFCPROPERTYSINGLEVALUE('A',$,'x',#1);
                                             ^^^ wrong-type: IFCLABEL(...)
                                                 ^^ wrong-type: #1 is an IfcMaterial
             #4=IFCPROPERTYSINGLEVALUE('A',$,IFCLABLE('x'),$);
                                             ^^^^^^^^^^^^^ wrong-type: write IFCLABEL
             #5=IFCPROPERTYSINGLEVALUE('A',$,IFCINTEGER(2.0),$);
                                                        ^^^ wrong-type: write 2
             #6=IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(0.,1,'z')));
                                                        ^ integer-for-real: write 1.
                                                          ^^^ wrong-type: in each place
             #7=IFCPROPERTYSINGLEVALUE('A',$,IFCBOXALIGNMENT('center'),$);
                                             ^^^^^^^^^^^^^^^^^^^^^^^^^ wrong-type: write IFCLABEL",
        );
    }

    #[test]
    fn enumerations() {
        testing::structure().check(
            "IFC4",
            "#1=IFCSIUNIT(*,.lengthunit.,'MILLI',.METER.);
                            ^^^^^^^^^^^^ keyword-case
                                         ^^^^^^^ wrong-type: write .MILLI.
                                                 ^^^^^^^ invalid-enum: write .METRE.
             #2=IFCPROPERTYSINGLEVALUE('A',$,IFCBOOLEAN(.TRUE.),$);
                                                        ^^^^^^ invalid-enum: write .T.
             #3=IFCPROPERTYSINGLEVALUE('A',$,IFCBOOLEAN(.U.),$);
                                                        ^^^ invalid-enum: use .T. or .F.",
        );
    }
}
