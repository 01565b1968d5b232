//! An open model as a member of its federation: it tells the others what it says, and learns what they do.

use super::open_file::Reading;
use super::progress::Announcer;
use crate::checks::Surroundings;
use crate::project::{Current, federation};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// A look at the disk that nobody asked for waits this many times as long as the last one took.
const REST: u32 = 20;
const LONGEST_REST: Duration = Duration::from_secs(10);

pub struct Membership {
    current: Arc<Current>,
    path: PathBuf,
    announcer: Option<Announcer>,
    /// The others know the text as it is now.
    pub is_told: bool,
    /// A thread that reads what has changed on disk, and says when to look next.
    looking: Option<JoinHandle<Instant>>,
    next_look: Instant,
    /// The editor has said that the disk may have changed.
    pub is_prompted: bool,
}

impl Membership {
    /// `None` if the settings put the model in no federation.
    pub fn begin(current: &Arc<Current>, announcer: Option<Announcer>) -> Option<Membership> {
        let path = current.project.model_path().filter(|path| current.settings.config.federates(path))?.to_owned();
        current.settings.federation.set_open(&path, None);
        current.project.federate(current.settings.federation.summaries());
        let (current, next_look) = (current.clone(), Instant::now());
        Some(Membership { current, path, announcer, is_told: false, looking: None, next_look, is_prompted: true })
    }

    /// For a pause in typing. A model that alone is open is never summarised.
    pub fn tell(&mut self, reading: &Reading) {
        let federation = &self.current.settings.federation;
        if !self.is_told && federation.has_other_open_model(&self.path) {
            let (model, text) = (&reading.document.model, &reading.document.text);
            let summary = federation::summary_with(self.path.clone(), model, |offset| text.line_of(offset));
            federation.set_open(&self.path, Some(summary));
            self.is_told = true;
        }
    }

    /// Has the unopened models read in the background, as far as they have changed.
    pub fn look_at_disk(&mut self) {
        if let Some(finished) = self.looking.take_if(|thread| thread.is_finished()) {
            self.next_look = finished.join().unwrap_or_else(|_| Instant::now() + LONGEST_REST);
        }
        if self.looking.is_some() || !self.is_prompted && Instant::now() < self.next_look {
            return;
        }
        self.is_prompted = false;
        let (settings, announcer) = (self.current.settings.clone(), self.announcer.clone());
        let look = move || {
            let began = Instant::now();
            let announce = |count| Some(announcer?.begin("Reading", crate::text::words::count(count, "model")));
            settings.federation.look_again(&settings.config, announce);
            Instant::now() + (began.elapsed() * REST).clamp(Duration::from_secs(1), LONGEST_REST)
        };
        self.looking = std::thread::Builder::new().spawn(look).ok();
    }

    /// Takes in the present summaries of the others.
    pub fn learn(&self) -> News {
        let Current { project, settings, .. } = &*self.current;
        let known = project.other_models().unwrap_or_default();
        let mut now = settings.federation.summaries();
        now.retain(|summary| summary.path != self.path);
        let changed = || known.models.iter().zip(&now).filter(|(old, new)| !Arc::ptr_eq(old, new));
        let news = if known.models.len() != now.len() || changed().any(|(old, new)| !old.says_the_same_as(new)) {
            News::Claims
        } else if changed().next().is_some() {
            News::Lines
        } else {
            return News::Nothing;
        };
        project.federate(now);
        news
    }

    /// Where a record of another model starts, from 0.
    pub fn line_in(&self, path: &Path, id: u64) -> Option<u32> {
        self.current.project.other_models()?.models.iter().find(|model| model.path == path)?.line_of(id)
    }
}

/// What has changed in the other models.
pub enum News {
    Nothing,
    Lines,
    Claims,
}

impl Drop for Membership {
    fn drop(&mut self) {
        self.current.settings.federation.close(&self.path);
    }
}
