//! What is offered, in text that is not finished.

use super::BASE;
use super::editor::Editor;

const HEAD: &str = "SCHEMA s; USE FROM base (part, finish, anything, tool AS gadget);
    REFERENCE FROM base (twice);\n";
const KEYWORD: i32 = 14;

/// The names and the keywords offered at the `§` of `body`, each sorted and joined.
fn offers(editor: &mut Editor, body: &str) -> (String, String) {
    let text = format!("{HEAD}{body}\nEND_SCHEMA;");
    editor.set("s.exp", &text.replace('§', ""));
    let items = editor.ask("completion", "s.exp", &text);

    let labels = |are_keywords: bool| {
        let items = items.as_array().unwrap().iter();
        let items = items.filter(|item| (item["kind"] == KEYWORD) == are_keywords);
        let mut labels = Vec::from_iter(items.map(|item| item["label"].as_str().unwrap()));
        labels.sort_unstable();
        labels.join(" ")
    };
    (labels(false), labels(true))
}

fn editor() -> Editor {
    let mut editor = Editor::with(&[("base.exp", BASE)]);
    editor.open_with("s.exp", HEAD);
    editor
}

#[test]
fn only_what_fits_is_offered() {
    let mut editor = editor();
    let types = "anything e finish gadget part";

    for (body, names) in [
        ("ENTITY e; x : §; END_ENTITY;", types),
        ("ENTITY e; x : OPTIONAL LIST OF pa§\n y : REAL; END_ENTITY;", types),
        ("ENTITY e; x : §", types),
        ("ENTITY e; w : ; x : §; END_ENTITY;", types),
        ("TYPE e = SELECT (part, §", types),
        ("ENTITY e SUBTYPE OF (§", "e gadget part"),
        ("ENTITY e SUPERTYPE OF (ONEOF (§)); END_ENTITY;", "e gadget part"),
        ("RULE r FOR (§", "gadget part"),
        ("SUBTYPE_CONSTRAINT c FOR §", "gadget part"),
        ("SUBTYPE_CONSTRAINT c FOR part; ONEOF (§", "gadget part"),
        ("ENTITY e; x : part; WHERE wr1 : SIZEOF(USEDIN(x.§", "mass name"),
        ("ENTITY e SUBTYPE OF (part); SELF\\part.§\nEND_ENTITY;", "mass name"),
        ("ENTITY e SUBTYPE OF (part); x : REAL; WHERE wr1 : SELF.§\nEND_ENTITY;", "mass name x"),
        ("ENTITY e SUBTYPE OF (part); x : REAL; UNIQUE ur1 : §", "mass name x"),
        ("ENTITY e; x : LIST OF gadget; DERIVE y : REAL := twice(x[1].r§", "name reach"),
        ("ENTITY e; x : gadget; WHERE wr1 : x.§reach > 1; END_ENTITY;", "name reach"),
        ("ENTITY e; x : anything; WHERE wr1 : x.§", "mass name reach"),
        ("ENTITY e; x : anything; WHERE wr1 : {1 < x\\part.§", "mass name"),
        ("ENTITY e; x : SET OF part; WHERE wr1 : SIZEOF(QUERY(p <* x | p.§", "mass name"),
        ("ENTITY e; INVERSE x : SET OF part FOR §", "mass name"),
        ("ENTITY e; x : finish; WHERE wr1 : x = finish.§", "gloss matt"),
        ("FUNCTION f(p : part) : REAL; REPEAT i := 1 TO 2; IF p.§\nEND_FUNCTION;", "mass name"),
        ("RULE r FOR (gadget); LOCAL n : REAL := gadget[1].§", "name reach"),
        ("FUNCTION f(p : part) : REAL; LOCAL n : REAL; END_LOCAL; §", "n p"),
        ("USE FROM base (la§", "anything finish label part tool twice"),
        ("ENTITY e; §", ""),
        ("ENTITY e; x : (* §*) part; END_ENTITY;", ""),
        ("ENTITY e; x : REAL; -- x.§", ""),
        ("ENTITY e; x : part; WHERE wr1 : x.name = 'x.§'; END_ENTITY;", ""),
    ] {
        assert_eq!(offers(&mut editor, body).0, names, "{body}");
    }
}

#[test]
fn what_else_is_in_view_is_offered_too() {
    let mut editor = editor();

    for (body, wanted) in [
        (
            "ENTITY e SUBTYPE OF (part); x : REAL; WHERE wr1 : 1 < §",
            "x mass twice gloss SIZEOF SELF",
        ),
        ("FUNCTION f(p : part) : REAL; RETURN (§", "p f twice QUERY"),
        ("FUNCTION f(p : part) : REAL; ? ? RETURN (§", "part twice"),
        ("ENTITY e; x : §", "OPTIONAL STRING LIST"),
        ("ENTITY e; x : REAL; §", "WHERE DERIVE END_ENTITY"),
        ("ENTITY e; END_ENTITY; EN§", "ENTITY TYPE"),
        ("USE FROM §", "base disposition_mim"),
    ] {
        let (names, keywords) = offers(&mut editor, body);
        let all = format!(" {names} {keywords} ");
        for word in wanted.split(' ') {
            assert!(all.contains(&format!(" {word} ")), "{body} lacks {word}: {all}");
        }
    }
}
