//! A statement as it is written, whatever the schema makes of it.

use super::{Block, Instance, Key, Place, View};
use crate::syntax::{Lexer, Spelling, Statement, value_end};
use crate::text::Span;

/// Spans count from the start of `text`.
#[derive(Clone, Copy)]
pub struct Record<'a> {
    pub view: &'a View<'a>,
    pub place: Place,
    pub statement: &'a Statement,
    pub text: &'a str,
    block: &'a Block,
}

impl<'a> Record<'a> {
    /// The caller has noted the read.
    #[inline(always)]
    pub(super) fn new(view: &'a View<'a>, place: Place) -> Record<'a> {
        let block = view.model.block(place.block);
        let statement = &block.statements[usize::from(place.index)];
        Record { view, place, statement, text: block.statement_text(statement), block }
    }

    /// See [`Spelling::Usual`].
    #[inline]
    pub fn is_usual(self) -> bool {
        self.block.spellings[usize::from(self.place.index)] != Spelling::Other
    }

    /// The span of the id or keyword that starts the statement.
    pub fn head(self) -> Span {
        Lexer::new(self.text, 0).token().span()
    }

    pub fn value_starts(self) -> &'a [u32] {
        self.block.values(self.place.index.into())
    }

    pub fn value_spans(self) -> Vec<Span> {
        self.value_starts()
            .iter()
            .map(|&start| Span::new(start as usize, value_end(self.text, start as usize)))
            .collect()
    }

    /// Whether an earlier statement has taken the id. A change to any definition counts as a change to all.
    #[inline]
    pub fn is_redefinition(self) -> bool {
        let (model, id) = (self.view.model, self.statement.id);
        model.ids.is_repeated(id) && model.definition(id) != Some(self.place)
    }

    /// Whether it stands before `ISO-10303-21;` or after `END-ISO-10303-21;`.
    pub fn is_outside_step_text(self) -> bool {
        self.view.note(Key::Header, None);
        let (step_text, start) = (self.view.model.step_text(), self.view.model.span(self.place).start);
        start < step_text.start || start >= step_text.end
    }

    /// Whether it is the half record with which a file ends.
    pub fn is_cut_off(self) -> bool {
        if !self.view.is_cut_off() {
            return false;
        }
        self.view.whole_file().place_after(Some(self.place)).is_none()
    }

    /// The instance, if the schema has its entity.
    #[inline]
    pub fn instance(self) -> Option<Instance<'a>> {
        Instance::of_statement(self.view, self.place, self.block, self.statement)
    }

    /// The instance, if it is sound enough for rules to judge.
    #[inline]
    pub fn sound_instance(self) -> Option<Instance<'a>> {
        let instance = self.instance()?;
        let is_sound = !instance.entity.is_abstract && instance.is_well_formed() && !self.is_redefinition();
        is_sound.then_some(instance)
    }
}
