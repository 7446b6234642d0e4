//! Works on both sides at once.

use std::sync::Mutex;

/// With fewer instances than this, starting a thread costs more than it saves.
const WORTHWHILE: usize = 5_000;

/// Maps both `inputs`, on two threads if there are enough `instances` and a second can be had.
pub fn map_both<I: Send, T: Send>(
    instances: usize,
    inputs: [I; 2],
    work: impl Fn(I) -> T + Sync,
) -> [T; 2] {
    if instances < WORTHWHILE {
        return inputs.map(work);
    }

    // The second input must still be here if no thread can be started, as in a browser.
    let [first, second] = inputs;
    let second = Mutex::new(Some(second));
    let do_second = || {
        let input = second.lock().ok().and_then(|mut place| place.take());
        work(input.expect("only one thread takes it"))
    };

    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().spawn_scoped(scope, do_second);
        let first = work(first);
        match thread {
            Ok(thread) => [first, thread.join().unwrap_or_else(|it| std::panic::resume_unwind(it))],
            Err(_) => [first, do_second()],
        }
    })
}
