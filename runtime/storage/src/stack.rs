//! Room to recurse. Rules call themselves as deeply as the data goes.

/// Address space only: pages are touched as they are needed.
const DEEP_BYTES: usize = 256 << 20;
/// What can be asked of a thread that is not ours.
pub const SHALLOW_BYTES: usize = 192 << 10;

/// Runs `work` on a thread with a large stack, or on this one if no thread can be had. It is told
/// how many bytes of stack it may use.
pub fn on_deep_stack<T: Send>(mut work: impl FnMut(usize) -> T + Send) -> T {
    let finished = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(DEEP_BYTES);
        let running = thread.spawn_scoped(scope, || work(DEEP_BYTES / 4 * 3)).ok()?;
        Some(running.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    });
    finished.unwrap_or_else(|| work(SHALLOW_BYTES))
}

/// Roughly where the top of the stack is.
#[inline(always)]
pub fn position() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(std::hint::black_box(&marker)).addr()
}
