//! Works on both sides at once.

use express_schema_storage::parallel::in_parallel;

/// With fewer instances than this, starting a thread costs more than it saves.
const WORTHWHILE: usize = 5_000;

/// Maps both `inputs`, on two threads if there are enough `instances`.
pub fn map_both<I: Send, T: Send>(
    instances: usize,
    inputs: [I; 2],
    work: impl Fn(I) -> T + Sync,
) -> [T; 2] {
    if instances < WORTHWHILE {
        return inputs.map(work);
    }

    let results = in_parallel(inputs.into(), work);
    results.try_into().ok().expect("each job has a result")
}
