//! Every message in the sources of the compiler and the macros has a snapshot in `tests/ui`, or
//! is listed here with the reason why it cannot.

use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// Messages that a UI test cannot show, and the test that covers them.
struct Covered {
    file: &'static str,
    test: &'static str,
    messages: &'static [&'static str],
}

const COVERED_ELSEWHERE: &[Covered] = &[
    // A UI test has no files of its own: it is compiled in a folder that trybuild makes.
    Covered {
        file: "robustness.rs",
        test: "a_stray_copy_is_named_beside_the_one_in_use",
        messages: &["this stray copy of `{}` is ignored", "the one that is used is at"],
    },
    Covered {
        file: "library.rs",
        test: "a_named_file_does_not_give_way_to_the_bundled_one",
        messages: &["cannot read `{}`: {}"],
    },
    Covered {
        file: "robustness.rs",
        test: "a_file_that_cannot_be_read_is_named",
        messages: &["imports are not looked for in it"],
    },
    Covered {
        file: "robustness.rs",
        test: "a_search_folder_that_cannot_be_read_is_named",
        messages: &["cannot be read: {}"],
    },
    // These need input that is too large to keep.
    Covered {
        file: "library.rs",
        test: "a_file_past_the_limit_is_reported",
        messages: &["it is larger than the limit of {} MiB"],
    },
    Covered {
        file: "robustness.rs",
        test: "what_is_not_a_schema_is_named",
        messages: &["`{}` is larger than the limit of {} MiB"],
    },
    Covered {
        file: "robustness.rs",
        test: "a_folder_past_the_limit_is_refused",
        messages: &[
            "`{}` has over {} entries to search",
            "keep the schemas in a folder of their own",
        ],
    },
    // The snapshot of one of these would run to hundreds of lines.
    Covered {
        file: "robustness.rs",
        test: "nesting_up_to_the_limit_compiles_and_past_it_is_refused",
        messages: &[
            "this is nested more than {} levels deep",
            "`{}` is {} a chain of more than {} others",
        ],
    },
    Covered {
        file: "robustness.rs",
        test: "reports_are_capped_and_sound_declarations_survive",
        messages: &["{} more faults are not shown; the limit is {}"],
    },
    // The compiler words these, but they are shown only when a rule is evaluated.
    Covered {
        file: "robustness.rs",
        test: "a_fault_leaves_its_reason_for_the_evaluator",
        messages: &[
            "in `{}`: {}",
            "`{}` cannot be run: {}",
            "it has a syntax error",
            "it is nested too deeply",
            "the constant `{}` has a syntax error",
            "the entity has an error",
            "the expression has a syntax error",
            "the inverse attribute `{}` has been left out",
            "the type has an error",
        ],
    },
];

/// Last resorts, which no input is known to reach.
const UNREACHED: &[&str] = &[
    "express-schema failed, which is a bug in it: {}",
    "a panic with no message",
    "the end of the declaration",
];

/// Text that only looks like a message: generated documentation, and headings in ISO's clauses.
const NOT_MESSAGES: &[&str] = &[
    "The getters of [`{}`], as a struct or stored in a model.",
    "The attribute `{}`.",
    "EXPRESS specification",
    "Attribute definitions:",
];

/// The emitter cannot fail, so its text is all Rust. The other folder is a test.
const FOLDERS_WITHOUT_MESSAGES: &[&str] = &["emit", "agreement"];

/// Their arguments are generated code, or speak of bugs.
const CALLS_WITHOUT_MESSAGES: &[&str] =
    &["quote", "quote_spanned", "expect", "unreachable", "assert", "debug_assert"];

#[test]
fn every_message_has_a_snapshot() {
    let snapshots = snapshots();
    let mut missing = messages();
    missing.retain(|message| !is_shown(message, &snapshots));
    missing.retain(|message| !listed().any(|listed| listed == message));

    assert!(missing.is_empty(), "add a case to tests/ui for each of {missing:#?}");
}

#[test]
fn the_lists_are_up_to_date() {
    let snapshots = snapshots();
    let messages = messages();
    for listed in listed() {
        assert!(messages.iter().any(|message| message == listed), "{listed:?} is gone");
        assert!(!is_shown(listed, &snapshots), "{listed:?} has a snapshot");
    }

    for Covered { file, test, .. } in COVERED_ELSEWHERE {
        let source = fs::read_to_string(suite_path("tests").join(file)).unwrap();
        assert!(source.contains(&format!("fn {test}()")), "{file} has no test `{test}`");
    }
}

fn listed() -> impl Iterator<Item = &'static str> {
    let covered = COVERED_ELSEWHERE.iter().flat_map(|covered| covered.messages);
    covered.chain(UNREACHED).chain(NOT_MESSAGES).copied()
}

/// Whether each line of `message` is in some line of `snapshots`, with anything for its `{}`.
fn is_shown(message: &str, snapshots: &str) -> bool {
    message.lines().all(|wanted| snapshots.lines().any(|line| has_in_order(line, wanted)))
}

fn has_in_order(mut line: &str, message: &str) -> bool {
    for piece in message.split("{}") {
        let Some((_, rest)) = line.split_once(piece) else { return false };
        line = rest;
    }
    true
}

fn snapshots() -> String {
    let files = files_under(&suite_path("tests/ui"), "stderr");
    files.iter().map(|file| fs::read_to_string(file).unwrap()).collect()
}

/// Each string literal that reads as words, with `{}` for every placeholder.
fn messages() -> Vec<String> {
    let mut literals = Vec::new();
    for folder in ["../../macros/src", "../../macros/arguments/src", "../../macros/compiler/src"] {
        for file in files_under(&suite_path(folder), "rs") {
            let source = fs::read_to_string(file).unwrap();
            let before_tests = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
            collect_literals(before_tests.parse().unwrap(), &mut literals);
        }
    }

    let messages = literals.iter().map(|literal| without_argument_names(literal));
    messages.filter(|text| reads_as_words(text)).collect()
}

fn collect_literals(tokens: TokenStream, literals: &mut Vec<String>) {
    // The last token, apart from the `!` of a macro call or an inner attribute.
    let mut previous = String::new();
    for token in tokens {
        match token {
            TokenTree::Group(group) => {
                let is_attribute = previous == "#" && group.delimiter() == Delimiter::Bracket;
                if !is_attribute && !CALLS_WITHOUT_MESSAGES.contains(&previous.as_str()) {
                    collect_literals(group.stream(), literals);
                }
                previous.clear();
            }
            TokenTree::Literal(literal) => {
                if let syn::Lit::Str(text) = syn::Lit::new(literal) {
                    literals.push(text.value());
                }
            }
            TokenTree::Punct(mark) if mark.as_char() == '!' => {}
            other => previous = other.to_string(),
        }
    }
}

fn without_argument_names(mut literal: &str) -> String {
    let mut text = String::new();
    while let Some((before, rest)) = literal.split_once('{')
        && let Some((_, after)) = rest.split_once('}')
    {
        text += before;
        text += "{}";
        literal = after;
    }
    text + literal
}

fn reads_as_words(text: &str) -> bool {
    let has_word = text.as_bytes().windows(2).any(|pair| pair.iter().all(u8::is_ascii_lowercase));
    has_word && text.contains(' ')
}

fn files_under(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|own| own == extension) {
            files.push(path);
        } else if path.is_dir() && !FOLDERS_WITHOUT_MESSAGES.iter().any(|name| path.ends_with(name))
        {
            files.extend(files_under(&path, extension));
        }
    }
    files
}

fn suite_path(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}
