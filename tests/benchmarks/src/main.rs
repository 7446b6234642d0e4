//! Times the runtime beside its peers. `docs/performance.md` has the commands.
//!
//! Each measurement runs in a process of its own, so that its peak memory is its own too.

mod command;
mod editing;
mod enlarge;
mod loops;
mod reading;
mod run_time;
mod validation;
mod walking;

use std::time::Instant;

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<&str>>()[..] {
        ["read"] => reading::compare(reading::USUAL),
        ["large"] => reading::compare(reading::LARGE),
        ["walk"] => walking::compare(),
        ["validate", python] => validation::compare(python),
        ["edit", python] => editing::compare(python),
        ["loops"] => loops::compare(),
        ["load"] => run_time::loading(),
        ["diff", python] => run_time::comparing(python),
        ["command", python, binary] => command::compare(python, binary),
        ["one", contender, path] => reading::run_one(contender, path.as_ref()),
        _ => eprintln!(
            "usage: benchmarks read | large | walk | validate PYTHON | edit PYTHON | loops | load | diff PYTHON \
             | command PYTHON BINARY"
        ),
    }
}

/// The result of `work`, and the seconds that it took.
fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start: Instant = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
