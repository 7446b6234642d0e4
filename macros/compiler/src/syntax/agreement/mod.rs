//! Tests that the compiler reads what `express.pest` reads from a schema's own text: the same
//! tokens, productions and precedence where it is sound, and a fault in the same pieces where not.

mod by_text;
mod by_tokens;
mod reading;

use std::path::{Path, PathBuf};
use std::{env, fs};

use super::{Extent, Interner, Tokens, outline};
use crate::source::FileId;
use crate::tables::encoding::decode_narrow;
use reading::Reading;

/// Declarations that between them use every production.
const SAMPLES: &[&str] = &[
    "USE FROM a ( b AS c , d ) ; REFERENCE FROM e ( f AS g , h ) ; use from i ;",
    "CONSTANT c : REAL ( 6 ) := - 1.5e-3 ; d : BINARY ( 2 ) FIXED := %01 ; END_CONSTANT ;",
    "TYPE t = EXTENSIBLE ENUMERATION OF ( a , b ) ; END_TYPE ;",
    "TYPE t = ENUMERATION BASED_ON u WITH ( c ) ; END_TYPE ;",
    "TYPE t = EXTENSIBLE GENERIC_ENTITY SELECT BASED_ON u WITH ( a , b ) ; END_TYPE ;",
    "TYPE t = ARRAY [ 1 : 2 ] OF OPTIONAL UNIQUE LIST OF UNIQUE STRING ( 8 ) ; END_TYPE ;",
    "TYPE t = NUMBER ; WHERE w : { 0 <= SELF < PI } ; SELF :<>: CONST_E ; END_TYPE ;",
    "ENTITY e ABSTRACT SUPERTYPE OF ( ONEOF ( a , b ) ANDOR c AND ( d ) ) ; END_ENTITY ;",
    "ENTITY e ABSTRACT SUBTYPE OF ( a , b ) ; x , y : OPTIONAL BAG OF BOOLEAN ; END_ENTITY ;",
    r"ENTITY e SUPERTYPE OF ( a ) ; DERIVE SELF \ a . x RENAMED y : LOGICAL := ? ; END_ENTITY ;",
    "ENTITY e ; INVERSE i : SET [ 0 : ? ] OF a FOR a . x ; j : a FOR x ; END_ENTITY ;",
    r"ENTITY e ; UNIQUE u : x , SELF \ a . y ; WHERE a :=: b ; END_ENTITY ;",
    "SUBTYPE_CONSTRAINT c FOR e ; ABSTRACT SUPERTYPE ; TOTAL_OVER ( a , b ) ; a ; END_SUBTYPE_CONSTRAINT ;",
    "FUNCTION f ( a , b : AGGREGATE : l OF GENERIC : m ) : INTEGER ; RETURN ( 1 ) ; END_FUNCTION ;",
    "PROCEDURE p ( VAR a : t ; b : t ) ; LOCAL x , y : t := [ 1 : 2 , 3 ] ; END_LOCAL ; END_PROCEDURE ;",
    "PROCEDURE p ; IF a THEN p ( 1 ) ; ELSE BEGIN a [ 1 : 2 ] := TRUE ; END ; END_IF ; END_PROCEDURE ;",
    "PROCEDURE p ; REPEAT i := 1 TO 2 BY 3 WHILE a UNTIL b ; SKIP ; ESCAPE ; END_REPEAT ; END_PROCEDURE ;",
    "PROCEDURE p ; CASE a OF 1 , 2 : ; OTHERWISE : ALIAS b FOR a ; RETURN ; END_ALIAS ; END_CASE ; END_PROCEDURE ;",
    "RULE r FOR ( a , b ) ; WHERE NOT ( 'it''s' IN QUERY ( x <* a | x LIKE \"00000041\" ) ) ; END_RULE ;",
    "RULE r FOR ( a ) ; (* a (* nested *) remark *) WHERE a ; -- tail \n END_RULE ;",
];

const OPERATORS: &str = "** * / DIV MOD AND || + - OR XOR = <> < <= > >= :=: :<>: IN LIKE";

/// The corpus's folders of schemas. The large ones hold 47 MB, which takes minutes unoptimised, so
/// unless `WHOLE_LIBRARY` is set only one file in twenty of theirs is read.
const SMALL_FOLDERS: [&str; 2] = ["clauses", "language-cases"];
const LARGE_FOLDERS: [&str; 3] = ["library", "long-forms", "smrl"];

#[test]
fn on_each_production() {
    for sample in SAMPLES {
        assert!(is_sound_both_ways(sample, &in_schema(sample)), "{sample}");
    }
}

#[test]
fn on_each_production_with_a_token_missing() {
    for sample in SAMPLES {
        let words: Vec<&str> = sample.split(' ').collect();
        let mut refused = 0;

        for missing in 0..words.len() {
            let mut rest = words.clone();
            rest.remove(missing);

            let text = in_schema(&rest.join(" "));
            if !is_sound_both_ways(&text, &text) {
                refused += 1;
            }
        }
        assert!(refused > words.len() / 2, "{sample}");
    }
}

#[test]
fn on_each_pair_of_operators() {
    let mut refused = 0;
    for first in OPERATORS.split(' ') {
        for second in OPERATORS.split(' ') {
            let text =
                in_schema(&format!("CONSTANT c : t := a {first} b {second} c; END_CONSTANT;"));
            if !is_sound_both_ways(&text, &text) {
                refused += 1;
            }
        }
    }

    // Only two of the ten comparisons cannot stand together.
    assert_eq!(refused, 10 * 10);
}

#[test]
fn on_text_copied_from_a_standard() {
    let text =
        "Prose.\n*)\nschema s 'v1';\u{a0}USE FROM a; --\n\nISO/TS 10303-41\nEND_SCHEMA;\n(* More.";
    assert!(is_sound_both_ways(text, text));
}

#[test]
#[ignore = "needs the corpus; see docs/architecture.md"]
fn on_the_corpus() {
    let beside = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/corpus");
    let corpus = env::var_os("EXPRESS_CORPUS").map_or(beside, PathBuf::from);
    let stride = if env::var_os("WHOLE_LIBRARY").is_some() { 1 } else { 20 };

    for folder in SMALL_FOLDERS {
        compare_folder(&corpus.join(folder), 1);
    }
    for folder in LARGE_FOLDERS {
        compare_folder(&corpus.join(folder), stride);
    }
}

fn compare_folder(folder: &Path, stride: usize) {
    let files: Vec<PathBuf> = schema_files(folder).into_iter().step_by(stride).collect();
    let mut sound = 0;

    for path in &files {
        let name = path.display().to_string();
        let text = decode_narrow(&fs::read(path).unwrap());
        let text = text.replace("\r\n", "\n").replace('\r', "\n");

        if crate::with_stack(|| is_sound_both_ways(&name, &text)).unwrap() {
            sound += 1;
        } else {
            println!("both ways find a fault in {name}");
        }
    }

    // The two could agree by both refusing everything.
    println!("{}: {sound} of {} files are sound", folder.display(), files.len());
    assert!(sound * 10 > files.len() * 9);
}

fn schema_files(folder: &Path) -> Vec<PathBuf> {
    let entries = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter();
    let paths = entries.map(|entry| entry.expect("the corpus is there").into_path());
    paths.filter(|path| path.extension().is_some_and(|end| end == "exp" || end == "txt")).collect()
}

fn in_schema(declarations: &str) -> String {
    format!("SCHEMA s; {declarations} END_SCHEMA;")
}

/// Reads `text` both ways and says whether its syntax is sound. Panics if the two disagree.
fn is_sound_both_ways(name: &str, text: &str) -> bool {
    let mut tokens = Tokens::new(FileId(0), text, &mut Interner::new());
    let outline = outline::outline(&mut tokens, text);

    let mut pieces: Vec<Extent> = Vec::new();
    let mut is_outline_sound = outline.faults.is_empty() && !outline.schemas.is_empty();
    for schema in &outline.schemas {
        pieces.push(schema.head);
        pieces.extend(&schema.interfaces);
        pieces.extend(schema.declarations.iter().map(|piece| piece.extent));
        is_outline_sound &= schema.faults.is_empty();
    }

    let from_tokens = by_tokens::read(&pieces, &tokens, text).filter(|_| is_outline_sound);
    let from_text = by_text::read_file(&tokens, text);
    assert_same(name, &from_tokens, &from_text, text);
    if from_text.is_some() {
        return true;
    }

    // A fault stops the text's parser, which would leave the rest of the file untested.
    for piece in pieces {
        let from_tokens = by_tokens::read(&[piece], &tokens, text);
        let from_text = by_text::read_piece(piece, &tokens, text);
        assert_same(name, &from_tokens, &from_text, text);
    }
    false
}

fn assert_same(name: &str, from_tokens: &Option<Reading>, from_text: &Option<Reading>, text: &str) {
    match (from_tokens, from_text) {
        (None, None) => {}
        (Some(_), None) => panic!("only the compiler reads all of {name}"),
        (None, Some(_)) => panic!("only express.pest reads all of {name}"),
        (Some(from_tokens), Some(from_text)) => {
            if let Some(part) = from_tokens.first_difference(from_text) {
                panic!(
                    "only one way reads {part:?} in {name}: {:.200}",
                    &text[part.start..part.end]
                );
            }
        }
    }
}
