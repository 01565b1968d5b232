//! A set of entities, with a bit for each.

use crate::schema::{NAME_COUNT, TypeName};

const WORDS: usize = NAME_COUNT.div_ceil(64);

#[derive(Clone)]
pub struct EntitySet {
    words: [u64; WORDS],
    /// For the names that only users' schemas have.
    further_words: Vec<u64>,
}

impl FromIterator<TypeName> for EntitySet {
    fn from_iter<I: IntoIterator<Item = TypeName>>(names: I) -> Self {
        let mut set = EntitySet { words: [0; WORDS], further_words: Vec::new() };
        names.into_iter().for_each(|name| set.insert(name));
        set
    }
}

impl EntitySet {
    #[inline]
    fn word_mut(&mut self, position: usize) -> &mut u64 {
        let Some(further) = position.checked_sub(WORDS) else { return &mut self.words[position] };
        self.further_words.resize(self.further_words.len().max(further + 1), 0);
        &mut self.further_words[further]
    }

    #[inline]
    pub fn insert(&mut self, name: TypeName) {
        *self.word_mut(name.index() / 64) |= 1 << (name.index() % 64);
    }

    #[inline]
    pub fn contains(&self, name: TypeName) -> bool {
        let position = name.index() / 64;
        let word = self.words.get(position).or_else(|| self.further_words.get(position - WORDS));
        word.is_some_and(|word| word >> (name.index() % 64) & 1 == 1)
    }

    pub fn union<'a>(sets: impl Iterator<Item = &'a EntitySet>) -> EntitySet {
        let mut all = EntitySet::from_iter([]);
        for set in sets {
            all.words.iter_mut().zip(set.words).for_each(|(word, more)| *word |= more);
            (WORDS..).zip(&set.further_words).for_each(|(position, more)| *all.word_mut(position) |= more);
        }
        all
    }

    pub fn meets(&self, other: &EntitySet) -> bool {
        let common = |own: &[u64], other: &[u64]| own.iter().zip(other).fold(0, |common, (a, b)| common | a & b);
        common(&self.words, &other.words) | common(&self.further_words, &other.further_words) != 0
    }
}
