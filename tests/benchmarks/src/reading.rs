//! Reading and writing.

use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::Command;

use corpus_tests::schemas::{ap214e3, ifc4};
use express_schema::part21::Reader;

use crate::{enlarge, median, timed};

const ROUNDS: usize = 7;

/// A file, the megabytes to enlarge it to, and the contenders, the peer first.
const CASES: &[(&str, u64, &[&str])] = &[
    ("step/as1-oc-214.stp", 50, &["step-io", "ruststep", "ours-1", "ours-2", "ours-write"]),
    (
        "ifc/AC20-FZK-Haus.ifc",
        50,
        &["ifc-lite-decode", "ifc-lite-scan", "ours-1", "ours-2", "ours-write"],
    ),
    ("step/as1-oc-214.stp", 500, &["ours-1", "ours-2", "ours-write"]),
];

pub fn compare() {
    for &(file, megabytes, contenders) in CASES {
        let source: PathBuf = corpus_tests::path("exchange").join(file);
        let copies: u64 =
            (megabytes * 1_000_000).div_ceil(source.metadata().unwrap().len() * 11 / 10);
        let large: PathBuf =
            std::env::temp_dir().join(format!("large-{}", corpus_tests::name(&source)));
        std::fs::write(&large, enlarge::repeated(&source, copies as usize)).unwrap();
        let size: f64 = large.metadata().unwrap().len() as f64 / 1e6;
        // Round by round, so that a slow spell of the machine falls on all alike.
        let round = |_| {
            contenders.iter().map(|contender| measure(contender, &large)).collect::<Vec<[f64; 3]>>()
        };
        let rounds: Vec<Vec<[f64; 3]>> = (0..ROUNDS).map(round).collect();
        let column = |at: usize, figure: usize| {
            median(rounds.iter().map(|round| round[at][figure]).collect())
        };
        println!("{file} x{copies}, {size:.0} MB");
        for (at, contender) in contenders.iter().enumerate() {
            let (speed, ratio) = (size / column(at, 0), column(0, 0) / column(at, 0));
            let (memory, count) = (column(at, 1), column(at, 2));
            println!(
                "  {contender:16} {speed:5.0} MB/s {ratio:5.1}x {memory:6.0} MiB {count:9} instances"
            );
        }
        std::fs::remove_file(large).unwrap();
    }
}

/// Seconds, peak MiB and instances.
fn measure(contender: &str, path: &Path) -> [f64; 3] {
    let output = Command::new(std::env::current_exe().unwrap())
        .args(["one", contender])
        .arg(path)
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let figures: Vec<f64> = String::from_utf8(output.stdout)
        .unwrap()
        .split_whitespace()
        .map(|n| n.parse().unwrap())
        .collect();
    figures.try_into().unwrap()
}

/// Every reader's time includes getting the file from the system's cache, and none includes
/// freeing the result. The writer writes to nowhere.
pub fn run_one(contender: &str, path: &Path) {
    fn leak<T>(result: T) {
        std::mem::forget(black_box(result));
    }
    let schema = if path.extension().is_some_and(|kind| kind == "ifc") {
        ifc4::SCHEMA
    } else {
        ap214e3::SCHEMA
    };
    let ours = |threads: usize| Reader::new(schema).threads(threads).open(path).unwrap();
    let (count, seconds): (usize, f64) = match contender {
        "ours-1" | "ours-2" => timed(|| {
            Box::leak(Box::new(ours(if contender == "ours-1" { 1 } else { 2 }))).model.len()
        }),
        "ours-write" => {
            let file = ours(1);
            timed(|| file.write(std::io::sink()).map(|()| file.model.len()).unwrap())
        }
        "step-io" => timed(|| {
            let (model, report) = step_io::read(std::fs::File::open(path).unwrap()).unwrap();
            leak(model);
            report.entities_read
        }),
        "ruststep" => timed(|| {
            let exchange =
                ruststep::parser::parse(&std::fs::read_to_string(path).unwrap()).unwrap();
            Box::leak(Box::new(exchange)).data[0].entities.len()
        }),
        _ => timed(|| ifc_lite(&std::fs::read(path).unwrap(), contender == "ifc-lite-decode")),
    };
    println!("{seconds} {} {count}", peak_mebibytes());
}

/// Its quickest way: each entity is decoded and dropped, with no index and no cache.
fn ifc_lite(bytes: &[u8], decodes: bool) -> usize {
    let (mut scanner, decoder) =
        (ifc_lite_core::EntityScanner::new(bytes), ifc_lite_core::EntityDecoder::new(bytes));
    let mut count: usize = 0;
    while let Some((_, _, start, end)) = scanner.next_entity() {
        if decodes {
            black_box(decoder.decode_at_uncached(start, end).unwrap());
        }
        count += 1;
    }
    count
}

fn peak_mebibytes() -> f64 {
    let status: String = std::fs::read_to_string("/proc/self/status").expect("this needs Linux");
    let line: &str = status.lines().find(|line| line.starts_with("VmHWM:")).unwrap();
    line.split_whitespace().nth(1).unwrap().parse::<f64>().unwrap() / 1024.0
}
