//! What the deriving thread and the connections share: the latest state, and the latest submission.

use std::hash::{BuildHasher, RandomState};
use std::path::Path;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use serde::Serialize;
use serde_json::Value;

use crate::model::{Steps, Values};
use crate::scene::Scene;

/// How long a request for news waits before it is told that there is none.
const MAX_WAIT: Duration = Duration::from_secs(20);

/// What the page shows beside the model. `page/types.d.ts` describes it too.
#[derive(Default, Serialize)]
pub(super) struct State {
    revision: u64,
    session: u32,
    title: String,
    pub busy: bool,
    pub error: String,
    pub remarks: String,
    pub changes: Values,
    pub answered: u64,
    pub params: Vec<Value>,
    pub seed: Option<u64>,
    pub steps: Steps,
    pub own_steps: Steps,
    model: u64,
    pub summary: String,
}

/// The last model that was derived without an error.
pub(super) struct Model {
    pub scene: Scene,
    pub packet: Arc<Vec<u8>>,
    /// The text of the parameter file that gives it.
    pub values: String,
}

/// The changes that the page last sent.
#[derive(Clone, Default)]
pub(super) struct Submission {
    pub changes: Values,
    /// Counts the requests.
    pub ticket: u64,
}

#[derive(Default)]
struct Shared {
    state: State,
    model: Option<Arc<Model>>,
    submission: Submission,
    notifier: Option<Sender<()>>,
}

pub(super) struct Mailbox {
    stem: String,
    shared: Mutex<Shared>,
    news: Condvar,
}

impl Mailbox {
    pub fn new(grammar: &Path) -> Self {
        let text =
            |name: Option<&std::ffi::OsStr>| name.unwrap_or_default().to_string_lossy().into();
        let session = RandomState::new().hash_one(0) as u32;
        let state = State { session, title: text(grammar.file_name()), ..State::default() };
        let shared = Mutex::new(Shared { state, ..Shared::default() });
        Self { stem: text(grammar.file_stem()), shared, news: Condvar::new() }
    }

    fn lock(&self) -> MutexGuard<'_, Shared> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn stem(&self) -> &str {
        &self.stem
    }

    pub fn model(&self) -> Option<Arc<Model>> {
        self.lock().model.clone()
    }

    /// The state as JSON, once its revision is not the one `seen`.
    pub fn state_after(&self, seen: Option<u64>) -> String {
        let is_old = |shared: &mut Shared| Some(shared.state.revision) == seen;
        let waited = self.news.wait_timeout_while(self.lock(), MAX_WAIT, is_old);
        let (shared, _) = waited.unwrap_or_else(PoisonError::into_inner);
        serde_json::to_string(&shared.state).unwrap_or_default()
    }

    /// Changes the state, for the page to hear of with the next news.
    pub fn note(&self, change: impl FnOnce(&mut State)) {
        change(&mut self.lock().state);
    }

    /// Changes the state, and the model if there is a new one, and tells the page.
    pub fn publish(&self, model: Option<Model>, change: impl FnOnce(&mut State)) {
        let mut shared = self.lock();
        change(&mut shared.state);
        shared.state.revision += 1;
        if let Some(model) = model {
            shared.state.model += 1;
            shared.model = Some(Arc::new(model));
        }
        self.news.notify_all();
    }

    /// Takes the page's changes, and gives their ticket.
    pub fn ask(&self, changes: Values) -> u64 {
        let mut shared = self.lock();
        shared.submission = Submission { changes, ticket: shared.submission.ticket + 1 };
        if let Some(notifier) = shared.notifier.take() {
            // Nobody listens if an edit has just made the derivation stale anyway.
            let _ = notifier.send(());
        }
        shared.submission.ticket
    }

    /// The latest submission, and a channel that tells when there is a newer one.
    pub fn submission(&self) -> (Submission, Receiver<()>) {
        let (mut shared, (notifier, asked)) = (self.lock(), mpsc::channel());
        shared.notifier = Some(notifier);
        (shared.submission.clone(), asked)
    }
}
