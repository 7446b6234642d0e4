//! What the threads of one validation share: how far it has come, and whether it goes on.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Mutex, PoisonError};

use crate::Report;

/// How far a validation has come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The instances, `UNIQUE` rules and global rules that have been checked.
    pub done: usize,
    /// How many of them there are.
    pub total: usize,
}

pub type Callback<'a> = dyn FnMut(Progress) -> ControlFlow<()> + Send + 'a;

pub struct Watch<'w, 'a> {
    listener: Mutex<Listener<'w, 'a>>,
    done: AtomicUsize,
    is_cancelled: AtomicBool,
    /// Whether the jobs have been given up, to be divided another way.
    is_abandoned: AtomicBool,
}

struct Listener<'w, 'a> {
    callback: &'w mut Callback<'a>,
    /// What it was last told, which never goes back.
    progress: Progress,
}

impl<'w, 'a> Watch<'w, 'a> {
    pub fn new(callback: &'w mut Callback<'a>, total: usize) -> Self {
        Self {
            listener: Mutex::new(Listener { callback, progress: Progress { done: 0, total } }),
            done: AtomicUsize::new(0),
            is_cancelled: AtomicBool::new(false),
            is_abandoned: AtomicBool::new(false),
        }
    }

    /// Tells the callback how far the work has come, and says whether to go on with it.
    pub fn goes_on(&self) -> bool {
        let mut listener = self.listener.lock().unwrap_or_else(PoisonError::into_inner);
        if self.is_stopped() {
            return false;
        }

        listener.progress.done = listener.progress.done.max(self.done.load(Relaxed));
        let progress = listener.progress;

        // This stands if the callback panics, so that the other threads end too.
        self.is_cancelled.store(true, Relaxed);
        let goes_on = (listener.callback)(progress).is_continue();
        self.is_cancelled.store(!goes_on, Relaxed);
        goes_on
    }

    /// Only for a holder of the lock, or once the threads have ended.
    fn is_stopped(&self) -> bool {
        self.is_cancelled.load(Relaxed) || self.is_abandoned()
    }

    pub fn advance(&self, count: usize) {
        self.done.fetch_add(count, Relaxed);
    }

    pub fn abandon(&self) {
        self.is_abandoned.store(true, Relaxed);
    }

    pub fn is_abandoned(&self) -> bool {
        self.is_abandoned.load(Relaxed)
    }

    pub fn start_again(&self) {
        self.is_abandoned.store(false, Relaxed);
        self.done.store(0, Relaxed);
    }

    /// Calls the callback a last time. It is then too late to cancel.
    pub fn finish(&self, report: Option<Report>) -> Report {
        let is_cancelled = self.is_stopped();
        self.goes_on();
        Report { is_cancelled, ..report.unwrap_or_default() }
    }
}
