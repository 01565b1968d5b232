//! Facts that are costly or that many instances ask for, each worked out once.
//!
//! A fact is a plain function of a view and an argument. It must not ask for itself, even through other facts.

use super::{Key, View};
use foldhash::HashMap;
use parking_lot::Mutex;
use std::any::{Any, TypeId};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, OnceLock};

/// Names one fact about one argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FactId(u64);

/// What a fact can be asked about, such as an id.
pub trait Argument: Hash + Clone + Send + Sync + 'static {}
impl<T: Hash + Clone + Send + Sync + 'static> Argument for T {}

/// What a fact can be. It holds ids in place of instances, and a large one is wrapped in an `Arc`.
pub trait Answer: PartialEq + Clone + Send + Sync + 'static {}
impl<T: PartialEq + Clone + Send + Sync + 'static> Answer for T {}

/// A function that captures nothing, so that its type can name the fact.
pub trait Question<A, V>: Fn(&View, A) -> V + Copy + Send + Sync + 'static {}
impl<A, V, F: Fn(&View, A) -> V + Copy + Send + Sync + 'static> Question<A, V> for F {}

struct Cell<F, A, V> {
    question: F,
    argument: A,
    answer: OnceLock<V>,
}

trait Memo: Any + Send + Sync {
    fn ask_again(&self, view: &View);
    fn agrees_with(&self, other: &dyn Memo) -> bool;
}

impl<F: Question<A, V>, A: Argument, V: Answer> Memo for Cell<F, A, V> {
    fn ask_again(&self, view: &View) {
        view.memoise(self.question, self.argument.clone());
    }

    fn agrees_with(&self, other: &dyn Memo) -> bool {
        (other as &dyn Any).downcast_ref::<Self>().is_some_and(|other| other.answer == self.answer)
    }
}

/// A fact that has been worked out, and what that read.
pub struct Cached {
    pub id: FactId,
    pub reads: Box<[Key]>,
    /// It was known before an edit, and has another answer now.
    pub has_changed: bool,
}

#[derive(Default)]
pub struct Facts(Mutex<Store>);

#[derive(Default)]
struct Store {
    current: HashMap<FactId, Arc<dyn Memo>>,
    /// The answers that an edit has invalidated. Where the new answer is the same, nothing more is checked again.
    invalidated: HashMap<FactId, Arc<dyn Memo>>,
    cached: Vec<Cached>,
}

impl Facts {
    /// Marks a fact as stale, because something that it read has changed.
    pub fn invalidate(&self, id: FactId) {
        let mut store = self.0.lock();
        if let Some(memo) = store.current.remove(&id) {
            store.invalidated.entry(id).or_insert(memo);
        }
    }

    pub fn forget(&self, id: FactId) {
        let mut store = self.0.lock();
        store.current.remove(&id);
        store.invalidated.remove(&id);
    }

    /// Works an invalidated fact out again. It gives false if the fact's question is no longer known.
    pub fn settle(&self, id: FactId, view: &View) -> bool {
        let memo = {
            let store = self.0.lock();
            store.invalidated.get(&id).or(store.current.get(&id)).cloned()
        };
        let Some(memo) = memo else { return false };
        memo.ask_again(view);
        true
    }

    /// This and `cache` are not generic, so they are compiled once and not for each fact.
    fn memo(&self, id: FactId, new: &dyn Fn() -> Arc<dyn Memo>) -> Arc<dyn Memo> {
        self.0.lock().current.entry(id).or_insert_with(new).clone()
    }

    fn cache(&self, id: FactId, reads: Box<[Key]>, memo: &dyn Memo) {
        let mut store = self.0.lock();
        let has_changed = store.invalidated.remove(&id).is_some_and(|old| !old.agrees_with(memo));
        store.cached.push(Cached { id, reads, has_changed });
    }

    /// The facts that tracking views have worked out since the last call.
    pub fn take_newly_cached(&self) -> Vec<Cached> {
        std::mem::take(&mut self.0.lock().cached)
    }
}

impl View<'_> {
    /// The answer of `question`, worked out once for all views that share these facts.
    pub fn memoise<F: Question<A, V>, A: Argument, V: Answer>(&self, question: F, argument: A) -> V {
        const { assert!(size_of::<F>() == 0, "a fact is named by the type of its function, so it cannot capture") };
        let mut hasher = DefaultHasher::new();
        (TypeId::of::<F>(), self.schema.release, &argument).hash(&mut hasher);
        let id = FactId(hasher.finish());
        self.note(Key::Fact(id), None);

        let new =
            || Arc::new(Cell { question, argument: argument.clone(), answer: OnceLock::<V>::new() }) as Arc<dyn Memo>;
        let memo = self.facts.memo(id, &new);
        let cell: &Cell<F, A, V> = (&*memo as &dyn Any).downcast_ref().expect("the id holds the fact's type");
        let mut reads = None;
        let answer = cell.answer.get_or_init(|| {
            self.stop_if_asked();
            let view = self.isolated();
            let answer = question(&view, argument);
            reads = view.into_reads();
            answer
        });
        if let Some(reads) = reads {
            self.facts.cache(id, reads, &*memo);
        }
        answer.clone()
    }
}
