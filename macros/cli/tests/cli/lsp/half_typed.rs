//! No text crashes the server, or gets a range that is not in it.

use serde_json::{Value, json};

use super::editor::Editor;
use super::{BASE, SHOP};
use crate::folder::Folder;

const ALGORITHMS: &str = "CONSTANT most : INTEGER := 3; END_CONSTANT;
TYPE more = SELECT BASED_ON open WITH (hex_bolt); END_TYPE;
TYPE open = EXTENSIBLE SELECT (part); WHERE wr1 : 'SHOP.PART' IN TYPEOF(SELF); END_TYPE;
ENTITY kit ABSTRACT SUPERTYPE OF (ONEOF (box)); (* é 😀 *) parts : LIST [1:most] OF part;
DERIVE size : INTEGER := count(parts); UNIQUE ur1 : parts; END_ENTITY;
ENTITY box SUBTYPE OF (kit); SELF\\kit.parts RENAMED bolts : LIST OF hex_bolt;
INVERSE kits : SET OF kit FOR parts; END_ENTITY;
SUBTYPE_CONSTRAINT whole FOR kit; TOTAL_OVER (box); END_SUBTYPE_CONSTRAINT;
FUNCTION count(all : AGGREGATE : t OF part) : INTEGER;
  TYPE side = ENUMERATION OF (left, right); END_TYPE;
  PROCEDURE bump(VAR n : INTEGER); n := n + 1; END_PROCEDURE;
  LOCAL n : INTEGER := 0; END_LOCAL;
  REPEAT i := 1 TO HIINDEX(all); ALIAS it FOR all[i];
    CASE it.name OF 'a' : bump(n); OTHERWISE : IF {0 < n < 9} THEN SKIP; END_IF; END_CASE;
  END_ALIAS; END_REPEAT;
  RETURN (n);
END_FUNCTION;
RULE few FOR (kit); WHERE wr1 : SIZEOF(QUERY(k <* kit | k\\box.bolts[1].coat = matt)) < 2; END_RULE;
END_SCHEMA;";
const SCRAPS: &[&str] = &[
    "",
    "",
    ";",
    "(",
    ")",
    ".",
    "\\",
    "'",
    "(*",
    "*)",
    "--",
    ":",
    "😀",
    "\n",
    " END_ENTITY ",
    " ENTITY ",
    " SCHEMA ",
    "x",
];

/// Checks each range in `value`, which is in the file `name` unless it says otherwise.
fn check_ranges(editor: &Editor, name: &str, value: &Value) {
    let name = value.get("uri").map_or(name.to_owned(), |uri| editor.name(uri));
    if value.get("start").is_some() {
        editor.covered(&name, value);
    }

    let fields = value.as_object().into_iter().flat_map(|fields| fields.values());
    for part in fields.chain(value.as_array().into_iter().flatten()) {
        check_ranges(editor, &name, part);
    }
}

/// Asks everything about the place `byte`.
fn ask_all(editor: &mut Editor, byte: usize) {
    let text = editor.text("shop.exp");
    let diagnostics = json!(editor.diagnostics("shop.exp"));
    assert!(!diagnostics.to_string().contains("a bug"), "{text}");
    check_ranges(editor, "shop.exp", &diagnostics);

    for method in
        ["completion", "hover", "definition", "references", "documentSymbol", "codeAction"]
    {
        let mut params = editor.at_byte("shop.exp", byte);
        params["range"] = json!({ "start": params["position"], "end": params["position"] });
        params["context"]["diagnostics"] = diagnostics.clone();

        let id = editor.send_request(&format!("textDocument/{method}"), params);
        let answer = editor.response(id).unwrap_or_else(|_| panic!("{method} at {byte} of {text}"));
        check_ranges(editor, "shop.exp", &answer);
    }
}

fn editor(options: &str) -> (Editor, String) {
    let text = SHOP.replace("END_SCHEMA;", ALGORITHMS);
    let program = format!("express_schema!({options});");
    let mut editor =
        Editor::with(&[("Cargo.toml", ""), ("src/lib.rs", &program), ("base.exp", BASE)]);
    editor.open_with("shop.exp", &text);
    (editor, text)
}

fn rounds() -> u64 {
    std::env::var("TYPING_SEEDS").map_or(60, |count| count.parse().unwrap())
}

#[test]
fn text_that_is_cut_short() {
    let (mut editor, text) = editor("\"shop.exp\"");
    for seed in 0..rounds() {
        let end = text.floor_char_boundary(fastrand::Rng::with_seed(seed).usize(..text.len()));
        editor.set("shop.exp", &text[..end]);
        ask_all(&mut editor, end);
    }
}

#[test]
fn text_that_is_mangled() {
    for options in
        ["\"shop.exp\"", "\"shop.exp\", lenient = true", "\"base.exp\", with = [\"shop.exp\"]"]
    {
        let (mut editor, sound) = editor(options);
        let expected = editor.faults("shop.exp");

        for seed in 0..rounds() {
            let mut random = fastrand::Rng::with_seed(seed);
            editor.set("shop.exp", &sound);
            assert_eq!(editor.faults("shop.exp"), expected, "an earlier text has left a trace");

            let mut cursor = 0;
            for _ in 0..random.usize(1..4) {
                let text = editor.text("shop.exp");
                let start = text.floor_char_boundary(random.usize(..text.len()));
                let end = text.floor_char_boundary(start + random.usize(..12));
                let scrap = random.choice(SCRAPS).unwrap();

                let version = editor.splice("shop.exp", start..end, scrap);
                editor.await_version("shop.exp", version);
                cursor = start + scrap.len();
            }
            ask_all(&mut editor, cursor);

            let text = editor.text("shop.exp");
            ask_all(&mut editor, text.floor_char_boundary(random.usize(..text.len())));
        }
    }
}

#[test]
fn after_any_edits_the_faults_are_those_of_a_fresh_check() {
    let (mut editor, sound) = editor("\"shop.exp\"");
    editor.open("base.exp");

    for seed in 0..rounds() {
        let mut random = fastrand::Rng::with_seed(seed);
        let (name, mut text) =
            if random.bool() { ("shop.exp", sound.clone()) } else { ("base.exp", BASE.to_owned()) };
        let start = text.floor_char_boundary(random.usize(..text.len()));
        let end = text.floor_char_boundary(start + random.usize(..6));
        text.replace_range(start..end, random.choice(SCRAPS).unwrap());

        editor.set(name, &text);
        editor.ask("hover", "shop.exp", "§");
        let saved = Folder::with(&[
            ("shop.exp", &editor.text("shop.exp")),
            ("base.exp", &editor.text("base.exp")),
        ]);
        let output = saved.run(&["check", "shop.exp"]).out;

        let lines = Vec::from_iter(output.lines());
        let reports = lines.windows(2).filter(|pair| pair[1].contains("--> shop.exp:"));
        let checked = reports.map(|pair| pair[0].split_once(": ").unwrap().1);
        let shown = editor.diagnostics("shop.exp").iter().map(|it| it["message"].as_str().unwrap());
        let shown = shown.map(|message| message.lines().next().unwrap());
        assert_eq!(Vec::from_iter(shown), Vec::from_iter(checked), "seed {seed}");
    }
}

#[test]
fn text_that_is_nested_past_the_limit() {
    let (mut editor, _) = editor("\"shop.exp\"");
    for depth in [250, 20_000] {
        let text = format!("SCHEMA s; ENTITY e; WHERE wr1 : {}", "(".repeat(depth));
        editor.set("shop.exp", &text);
        ask_all(&mut editor, text.len());
    }
}
