//! Divides work among threads.

use std::sync::{Mutex, PoisonError};
use std::thread::{Builder, scope};

/// Runs `work` on each of `jobs`: the first on this thread, and the others on one each.
pub fn in_parallel<J: Send, R: Send>(jobs: Vec<J>, work: impl Fn(J) -> R + Sync) -> Vec<R> {
    // A job stays here until a thread takes it, so that it is not lost if none can be started.
    let jobs: Vec<Mutex<Option<J>>> = jobs.into_iter().map(|job| Mutex::new(Some(job))).collect();
    let run = |job: &Mutex<Option<J>>| {
        let job = job.lock().unwrap_or_else(PoisonError::into_inner).take();
        job.map(&work)
    };

    scope(|scope| {
        let mut threads = vec![None];
        for job in jobs.iter().skip(1) {
            threads.push(Builder::new().spawn_scoped(scope, move || run(job)).ok());
        }

        let mut results = Vec::new();
        for (thread, job) in threads.into_iter().zip(&jobs) {
            results.extend(match thread {
                Some(thread) => thread.join().unwrap_or_else(|it| std::panic::resume_unwind(it)),
                None => run(job),
            });
        }
        results
    })
}
