//! Reading and writing.

use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::Command;

use corpus_tests::schemas::{ap214e3, ifc4};
use express_schema::part21::Reader;
use express_schema::rules::Validator;

use crate::{enlarge, median, timed};

/// A file of the corpus, enlarged.
pub struct Case {
    file: &'static str,
    megabytes: u64,
    rounds: usize,
    /// The one that the others are compared with comes first.
    contenders: &'static [&'static str],
}

pub const USUAL: &[Case] = &[
    Case {
        file: "step/as1-oc-214.stp",
        megabytes: 50,
        rounds: 7,
        contenders: &[
            "step-io",
            "ruststep",
            "ours-1",
            "ours-2",
            "ours-keep-1",
            "ours-keep-2",
            "ours-write",
            "ours-keep-write",
        ],
    },
    Case {
        file: "ifc/AC20-FZK-Haus.ifc",
        megabytes: 50,
        rounds: 7,
        contenders: &[
            "ifc-lite-decode",
            "ifc-lite-scan",
            "ifc-step-open",
            "ifc-step-decode",
            "ours-1",
            "ours-2",
            "ours-keep-1",
            "ours-keep-2",
            "ours-write",
            "ours-keep-write",
        ],
    },
];

pub const LARGE: &[Case] = &[
    Case {
        file: "step/as1-oc-214.stp",
        megabytes: 500,
        rounds: 3,
        contenders: &["ours-1", "ours-2"],
    },
    Case {
        file: "ifc/AC20-FZK-Haus.ifc",
        megabytes: 2900,
        rounds: 1,
        contenders: &["ours-1", "ours-2"],
    },
];

/// What one process took.
pub struct Measurement {
    pub seconds: f64,
    pub peak_mebibytes: f64,
    instances: f64,
}

pub fn compare(cases: &[Case]) {
    for case in cases {
        let large: PathBuf = enlarge::to_file(case.file, case.megabytes);
        let bytes: f64 = large.metadata().unwrap().len() as f64;

        // Round by round, so that a slow spell of the machine falls on all alike.
        let round =
            |_| case.contenders.iter().map(|contender| measure(contender, &large)).collect();
        let rounds: Vec<Vec<Measurement>> = (0..case.rounds).map(round).collect();
        let typical = |contender: usize, figure: fn(&Measurement) -> f64| {
            median(rounds.iter().map(|round| figure(&round[contender])).collect())
        };

        println!("{}, {:.0} MB", case.file, bytes / 1e6);
        for (index, contender) in case.contenders.iter().enumerate() {
            let seconds: f64 = typical(index, |it| it.seconds);
            let speed: f64 = bytes / 1e6 / seconds;
            let ratio: f64 = typical(0, |it| it.seconds) / seconds;
            let memory: f64 = typical(index, |it| it.peak_mebibytes);
            let share: f64 = memory * f64::from(1 << 20) / bytes;
            let count: f64 = typical(index, |it| it.instances);
            println!(
                "  {contender:16} {speed:5.0} MB/s {ratio:5.2}x {memory:6.0} MiB \
                 ({share:.2} of the file) {count:9} instances"
            );
        }
        std::fs::remove_file(large).unwrap();
    }
}

pub fn measure(contender: &str, path: &Path) -> Measurement {
    let mut command = Command::new(std::env::current_exe().unwrap());
    let output = command.args(["one", contender]).arg(path).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));

    let printed: String = String::from_utf8(output.stdout).unwrap();
    let mut figures = printed.split_whitespace().map(|figure| figure.parse::<f64>().unwrap());
    let mut next = || figures.next().unwrap();
    Measurement { seconds: next(), peak_mebibytes: next(), instances: next() }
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
    let keeping =
        |threads: usize| Reader::new(schema).threads(threads).keep_text(true).open(path).unwrap();
    let (count, seconds): (usize, f64) = match contender {
        "ours-1" | "ours-2" => timed(|| {
            Box::leak(Box::new(ours(if contender == "ours-1" { 1 } else { 2 }))).model.len()
        }),
        "ours-keep-1" | "ours-keep-2" => timed(|| {
            Box::leak(Box::new(keeping(if contender == "ours-keep-1" { 1 } else { 2 }))).model.len()
        }),
        "ours-keep-write" => {
            let mut file = keeping(1);
            let last = file.model.instances().next_back().unwrap();
            let (name, value) = last.attributes().next().unwrap();
            let (last, name, value) = (last.to_ref(), name.to_owned(), value.into_owned());
            file.model.set_attribute(last, &name, value).unwrap();
            timed(|| file.write(std::io::sink()).map(|()| file.model.len()).unwrap())
        }
        "validate-1" | "validate-2" => {
            let file = ours(1);
            let mut validator =
                Validator::new().threads(if contender == "validate-1" { 1 } else { 2 });
            timed(|| validator.validate_file(&file).violations.len())
        }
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
        // Opening checks the syntax and indexes the text. Values are decoded only on demand.
        "ifc-step-open" | "ifc-step-decode" => timed(|| {
            let model = ifc_model::Codec::read_path(&ifc_step::StepCodec, path).unwrap();
            if contender == "ifc-step-decode" {
                model.decode_all(1);
            }
            Box::leak(Box::new(model)).len()
        }),
        _ => timed(|| ifc_lite(&std::fs::read(path).unwrap(), contender == "ifc-lite-decode")),
    };
    println!("{seconds} {} {count}", peak_mebibytes());
}

/// Its quickest way: each entity is decoded and dropped, with no index and no cache.
fn ifc_lite(bytes: &[u8], decodes: bool) -> usize {
    let mut scanner = ifc_lite_core::EntityScanner::new(bytes);
    let decoder = ifc_lite_core::EntityDecoder::new(bytes);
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
