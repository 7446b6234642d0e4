//! `express-schema check`, and through it the output that all subcommands share.

use crate::folder::Folder;

const SOUND: &str = "SCHEMA s; ENTITY part; END_ENTITY; END_SCHEMA;";
const MISSPELT: &str = "SCHEMA s;
ENTITY part; END_ENTITY;
ENTITY bolt; fits : prat; END_ENTITY;
END_SCHEMA;";
const LINTED: &str = "SCHEMA s;
ENTITY part; WHERE wr1 : 'S.BLOT' IN TYPEOF(SELF); END_ENTITY;
ENTITY bolt SUBTYPE OF (part); END_ENTITY;
END_SCHEMA;";

#[test]
fn a_sound_schema_is_clean_and_quiet() {
    let run = Folder::with(&[("s.exp", SOUND)]).run(&["check", "s.exp"]);
    assert_eq!((run.code, run.out.as_str(), run.err.as_str()), (0, "", ""));
}

#[test]
fn an_error_has_its_place_and_its_help() {
    let run = Folder::with(&[("s.exp", MISSPELT)]).run(&["check", "s.exp"]);

    assert_eq!(run.code, 1);
    assert!(run.out.starts_with("error: "), "{run:?}");
    assert!(run.out.contains("--> s.exp:3:21\n"), "{run:?}");
    assert!(run.out.contains("did you mean `part`?"), "{run:?}");
}

#[test]
fn warnings_and_lints_are_findings_unless_allowed() {
    let folder = Folder::with(&[("misspelt.exp", MISSPELT), ("linted.exp", LINTED)]);

    let lenient = folder.run(&["check", "misspelt.exp", "--lenient", "--allow", "lints"]);
    assert!(lenient.code == 1 && lenient.out.starts_with("warning: "), "{lenient:?}");
    assert_eq!(folder.run(&["check", "misspelt.exp", "--lenient", "--allow", "warnings"]).code, 0);

    let linted = folder.run(&["check", "linted.exp"]);
    assert!(linted.code == 1 && linted.out.starts_with("lint: "), "{linted:?}");
    assert_eq!(folder.run(&["check", "linted.exp", "--allow", "lints"]).code, 0);
}

#[test]
fn imports_are_found_in_the_search_folders() {
    let user = "SCHEMA user; USE FROM s; END_SCHEMA;";
    let folder = Folder::with(&[("mine/user.exp", user), ("vendor/s.exp", SOUND)]);

    assert_eq!(folder.run(&["check", "mine/user.exp"]).code, 1);
    assert_eq!(folder.run(&["check", "mine/user.exp", "--search", "vendor"]).code, 0);
}

#[test]
fn a_missing_file_or_folder_is_no_finding() {
    let folder = Folder::with(&[("s.exp", SOUND)]);

    for arguments in [&["check", "absent.exp"][..], &["check", "s.exp", "--search", "absent"]] {
        let run = folder.run(arguments);
        assert!(run.code == 2 && run.out.is_empty() && run.err.contains("`absent"), "{run:?}");
    }
}

#[test]
fn control_characters_do_not_reach_the_output() {
    let text = MISSPELT.replace("prat;", "prat; (* \u{1b}[2J \u{9b}2J \u{7} \u{202e} *)");
    let folder = Folder::with(&[("s.exp", &text)]);

    for run in [folder.run(&["check", "s.exp"]), folder.run(&["check", "\u{9b}2J.exp"])] {
        let shown = run.out + &run.err;
        assert!(shown.contains("\\u009b2J"), "{shown}");
        assert!(!shown.contains(['\u{1b}', '\u{9b}', '\u{7}', '\u{202e}']), "{shown}");
    }
}

#[test]
fn a_closed_pipe_is_quiet_and_keeps_the_verdict() {
    let folder = Folder::with(&[("s.exp", MISSPELT)]);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);

    let output = folder.command(&["check", "s.exp"]).stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(1), Vec::new()));
}
