//! Each short form of ISO's library is resolved and compared with the long form that ISO made of it.
//!
//! Six long forms were made by Express Engine from nearly these short forms, and the snapshot lists
//! each of their differences. The others are years older than their short forms, and differ in
//! hundreds of places each, so it counts those by cause. The whole list is left in `target/tmp`.

#[cfg(corpus)]
mod causes;
#[cfg(corpus)]
mod facts;
#[cfg(corpus)]
mod text;

#[cfg(corpus)]
mod compare {
    use std::collections::BTreeMap;
    use std::path::Path;

    use super::causes::Pair;
    use super::{facts, text};

    /// The differences of one pair, by cause.
    pub fn differences(
        library: &text::Library,
        long: &Path,
    ) -> BTreeMap<&'static str, Vec<String>> {
        let short = long.with_file_name(corpus_tests::name(long).replace("_lf", ""));
        let analyses = [&*short, long].map(|path| {
            suite::analyze_leniently(&corpus_tests::path(""), path.to_str().unwrap(), &["smrl"])
        });
        let reports = analyses.iter().flat_map(|analysis| &analysis.reports);
        let is_remedy =
            |text: &&str| ["left out", "keeps", "stays"].iter().any(|it| text.contains(it));

        let pair = Pair {
            short: &facts::facts(&analyses[0]),
            long: &facts::facts(&analyses[1]),
            short_text: library.view(&text::read(&short).0),
            long_text: &text::read(long).1,
            remedies: reports.map(|report| report.text.as_str()).filter(is_remedy).collect(),
        };

        let mut by_cause: BTreeMap<&str, Vec<String>> = BTreeMap::new();
        for difference in pair.differences() {
            let cause = difference.cause.unwrap_or(super::UNEXPLAINED);
            by_cause.entry(cause).or_default().push(difference.what);
        }
        by_cause
    }
}

#[cfg(corpus)]
const UNEXPLAINED: &str = "UNEXPLAINED";

corpus_tests::corpus_tests! {
    #[test]
    fn every_difference_from_a_long_form_has_its_cause() {
        let library = text::Library::read();
        let mut long_forms = corpus_tests::files("smrl");
        long_forms.retain(|path| corpus_tests::name(path).ends_with("_lf.exp"));
        assert_eq!(long_forms.len(), 46);

        let mut whole = String::new();
        let mut summary = "+ is only in the short form, and - only in the long form.\n".to_owned();
        for path in long_forms {
            let is_current = String::from_utf8_lossy(&std::fs::read(&path).unwrap()).contains("Express Engine");
            let title = format!("\n{}\n", path.strip_prefix(corpus_tests::path("smrl/modules")).unwrap().display());
            whole += &title;
            summary += &title;

            for (cause, differences) in compare::differences(&library, &path) {
                let count = format!("  {} x {cause}\n", differences.len());
                let list: String = differences.iter().map(|what| format!("    {what}\n")).collect();
                whole.extend([&*count, &list]);
                summary += &count;
                if is_current && cause != causes::UNUSED_EXTENSION {
                    summary += &list;
                }
            }
        }

        let path = concat!(env!("CARGO_TARGET_TMPDIR"), "/long_form_differences.txt");
        std::fs::write(path, &whole).unwrap();
        assert!(!whole.contains(UNEXPLAINED), "see {path}");
        suite::assert_snapshot("expected/long_form_differences.txt", &summary);
    }
}
