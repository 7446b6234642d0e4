//! `validate`, `diff` and `show`.

use std::process::Stdio;

use serde_json::{Value as Json, json};

use crate::folder::{Folder, Run};

const SHOP: &str = "SCHEMA shop_v1;
TYPE size = REAL; WHERE positive : SELF > 0; END_TYPE;
TYPE finish = ENUMERATION OF (raw, painted); END_TYPE;
ENTITY part ABSTRACT; code : STRING; INVERSE kits : SET OF kit FOR parts; UNIQUE ur1 : code; END_ENTITY;
ENTITY bolt SUBTYPE OF (part); reach : OPTIONAL size; WHERE short : reach < 100; END_ENTITY;
ENTITY kit; name : STRING; parts : SET [1:?] OF part; END_ENTITY;
END_SCHEMA;";

/// Its first record is on line 8.
fn exchange(schemas: &str, data: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n\
         FILE_SCHEMA(('{schemas}'));\nENDSEC;\nDATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

fn shop() -> Folder {
    Folder::with(&[
        ("schemas/deep/shop.exp", SHOP),
        ("schemas/other.exp", "SCHEMA other; ENTITY nut; END_ENTITY; END_SCHEMA;"),
        ("good.stp", &exchange("SHOP_V1 { 1 0 }", "#1=BOLT('A',20.);\n#2=KIT('k',(#1));")),
        (
            "bad.stp",
            &exchange("SHOP_V1", "#1=BOLT('A',200.);\n#2=BOLT('B',300.);\n#3=KIT(7,(#1));"),
        ),
    ])
}

fn run(folder: &Folder, command: &str) -> Run {
    folder.run(&Vec::from_iter(command.split(' ')))
}

#[test]
fn a_folder_gives_the_schema_that_the_header_names() {
    let run = run(&shop(), "validate --schema schemas good.stp");
    let expected =
        "good.stp: schema shop_v1, from schemas/deep/shop.exp\ngood.stp: valid, 2 instances\n";
    assert_eq!(
        (run.code, run.out.replace('\\', "/").as_str(), run.err.as_str()),
        (0, expected, "")
    );
}

#[test]
fn findings_have_their_file_and_line() {
    let folder = shop();
    let summary = run(&folder, "validate --schema schemas/deep/shop.exp good.stp bad.stp");
    assert_eq!(summary.code, 1);
    for expected in [
        "bad.stp:10:8: error: #3: ",
        "bad.stp:8: error: bolt.short is violated 2 times, at #1, #2\n    reach < 100\n    reach = 200.0\n",
        "bad.stp: 1 problem in reading, 3 violations, 0 rules not evaluated\n1 of 2 files are valid\n",
    ] {
        assert!(summary.out.contains(expected), "{expected}: {}", summary.out);
    }

    let all = run(&folder, "validate --schema schemas bad.stp --all");
    assert!(all.out.contains("bad.stp:9: error: #2 bolt: bolt.short is violated: "), "{}", all.out);
}

#[test]
fn json_has_every_file_even_one_that_fails() {
    let run = run(&shop(), "validate --schema schemas --format json good.stp absent.stp bad.stp");
    let files = &serde_json::from_str::<Json>(&run.out).unwrap()["files"];

    assert_eq!(run.code, 2);
    assert_eq!([0, 1, 2].map(|at| &files[at]["is_valid"]), [true, false, false]);
    assert!(
        files[1]["error"].as_str().unwrap().contains("absent.stp")
            && run.err.contains("absent.stp")
    );
    assert_eq!(files[2]["schema"]["name"], "shop_v1");
    assert_eq!(
        (&files[2]["problems"][0]["line"], &files[2]["violations"][1]["id"]),
        (&json!(10), &json!(2))
    );
}

#[test]
fn rules_can_be_skipped_but_not_misspelt() {
    let folder = shop();
    folder.write("long.stp", exchange("SHOP_V1", "#1=BOLT('A',200.);"));
    folder.write("nut.stp", exchange("OTHER", "#1=NUT();"));
    assert_eq!(run(&folder, "validate --schema schemas long.stp").code, 1);
    assert_eq!(
        run(&folder, "validate --schema schemas long.stp nut.stp --skip bolt.short,size").code,
        0
    );

    for files in ["long.stp", "long.stp nut.stp"] {
        let run = run(&folder, &format!("validate --schema schemas {files} --skip bolt.shrot"));
        assert!(run.code == 2 && run.err.contains("`--skip`"), "{run:?}");
    }
}

#[test]
fn of_several_editions_the_one_that_fits_is_taken() {
    let folder = shop();
    folder.write("schemas/later.exp", SHOP.replace("name : STRING;", "name, maker : STRING;"));
    folder.write("later.stp", exchange("SHOP_V1", "#1=BOLT('A',20.);#2=KIT('k','m',(#1));"));

    let run = run(&folder, "validate --schema schemas good.stp later.stp");
    assert_eq!(run.code, 0, "{run:?}");
    assert!(run.out.contains("later.exp; the file fits schemas"), "{run:?}");
    assert!(run.out.contains("shop.exp; the file fits schemas"), "{run:?}");
}

#[test]
fn a_name_with_fewer_words_is_taken_and_reported() {
    let folder = shop();
    folder.write("short.stp", exchange("SHOP", ""));
    let run = run(&folder, "validate --schema schemas short.stp");
    assert!(run.code == 1 && run.out.contains("but is being read as `shop_v1`"), "{run:?}");
}

#[test]
fn without_a_schema_it_says_what_to_do() {
    let folder = shop();
    folder.write("next.stp", exchange("SHOP_V2", ""));
    folder.write("nameless.stp", exchange("", ""));
    folder.write("broken.exp", "SCHEMA s; ENTITY e; a : nothing; END_ENTITY; END_SCHEMA;");

    for (command, expected) in [
        ("validate good.stp", "good.stp: its schema `SHOP_V1` is not bundled\nhelp: "),
        ("validate --schema schemas next.stp", "or use another with `--schema schemas"),
        ("validate --schema schemas nameless.stp", "names no schema\nhelp: "),
        ("validate --schema absent.exp good.stp", "cannot find the file `absent.exp`"),
        ("validate --schema broken.exp good.stp", "broken.exp:1:25"),
        ("validate --schema schemas broken.exp", "broken.exp"),
    ] {
        let run = run(&folder, command);
        assert!(run.code == 2 && run.err.contains(expected), "{command}: {run:?}");
        assert!(!run.err.contains("Cargo"), "{command}: {run:?}");
    }
}

#[test]
fn the_bundled_modules_need_no_schema() {
    let data = "#1=APPROVAL_STATUS('ok');#2=DISPOSITION(#1,'scrap');#3=CERTIFICATION_TYPE('c');";
    let folder = Folder::with(&[("a.stp", &exchange("DISPOSITION_MIM','CERTIFICATION_MIM", data))]);
    let run = run(&folder, "validate a.stp");
    assert_eq!(run.code, 0, "{run:?}");
    assert!(
        run.out.contains("bundled/Disposition_mim.exp with bundled/Certification_mim.exp"),
        "{run:?}"
    );

    let run = folder.run(&["show", "disposition"]);
    assert!(run.code == 0 && run.out.contains("level : label  -- approval"), "{run:?}");
}

#[test]
fn a_files_control_characters_never_reach_the_terminal() {
    let folder = shop();
    let data = "#1=BOLT('\\X\\1B[2J\\X\\9B',1.);#2=BOLT('\\X\\1B[2J\\X\\9B',\u{1b}[2J);#3=KIT('\\X\\07',(#1));";
    folder.write("evil.stp", exchange("SHOP_V1','\\X\\1B[2J", data));

    for command in [
        "validate evil.stp --all",
        "validate evil.stp --format json",
        "diff good.stp evil.stp",
        "show evil.stp 1",
        "show evil.stp 2",
    ] {
        let run = run(&folder, &format!("{command} --schema schemas"));
        let printed = run.out + &run.err;
        assert!(printed.contains("[2J"), "{command}: {printed}");
        assert!(
            !printed.contains(|it: char| it.is_control() && it != '\n'),
            "{command}: {printed:?}"
        );
    }
}

#[test]
fn a_closed_pipe_is_quiet() {
    let folder = shop();
    let data: String = (1..3000).map(|id| format!("#{id}=BOLT('{id}',200.);\n")).collect();
    folder.write("many.stp", exchange("SHOP_V1", &data));

    let mut command = folder.command(&["validate", "--schema", "schemas", "--all", "many.stp"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());

    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr.len()), (Some(1), 0));
}

#[test]
#[cfg(unix)]
fn a_file_may_come_through_a_pipe() {
    use std::io::Write;

    let folder = shop();
    let mut command = folder.command(&["diff", "--schema", "schemas", "good.stp", "/dev/stdin"]);
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();

    let text = exchange("SHOP_V1", "#5=BOLT('A',20.);#6=KIT('k',(#5));");
    child.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
    assert_eq!(child.wait_with_output().unwrap().stdout, b"no differences\n");
}

#[test]
fn diff_takes_the_options_of_a_comparison() {
    let folder = shop();
    folder.write("new.stp", exchange("SHOP_V1", "#8=KIT('new',(#9));\n#9=BOLT('A',20.001);"));
    let diff =
        |options: &str| run(&folder, &format!("diff --schema schemas good.stp new.stp{options}"));

    let expected = "~ #9 bolt 'A' (was #1): reach 20.0 -> 20.001\n~ #8 kit (was #2): name 'k' -> 'new'\n\
        2 changed, 0 removed, 0 added\n";
    assert_eq!((diff("").code, diff("").out.as_str()), (1, expected));

    let same = diff(" --tolerance 0.01 --ignore kit.name --key kit.parts");
    assert_eq!((same.code, same.out.as_str()), (0, "no differences\n"));

    let json: Json = serde_json::from_str(&diff(" --format json").out).unwrap();
    assert_eq!(json["changed"][1]["new_value"], "new");

    let misspelt = diff(" --ignore kit.nmae");
    assert!(misspelt.code == 2 && misspelt.err.contains("did you mean `name`?"), "{misspelt:?}");
}

#[test]
fn show_describes_an_entity_or_a_type() {
    let folder = shop();
    let show = |name: &str| run(&folder, &format!("show --schema schemas {name}"));
    let expected = "ENTITY bolt

Supertypes, the nearest first
  part

Attributes, in the order of a file
   1 code : STRING  -- part
   2 reach : OPTIONAL size

Inverse attributes
  kits : SET [0:?] OF kit FOR parts  -- part

Rules
  UNIQUE ur1 : code  -- part
  short : reach < 100

What can refer to it
  kit.parts : SET [1:?] OF part
";
    assert_eq!((show("BOLT").code, show("BOLT").out.as_str()), (0, expected));
    assert_eq!(show("size").out, "TYPE size = REAL\n\nRules\n  positive : SELF > 0\n");
    assert_eq!(show("finish").out, "TYPE finish = ENUMERATION OF\n  raw\n  painted\n");

    let misspelt = run(&folder, "show --schema schemas/deep/shop.exp blot");
    assert!(misspelt.code == 2 && misspelt.err.contains("did you mean `bolt`?"), "{misspelt:?}");
}

#[test]
fn show_describes_an_instance_with_what_refers_to_it() {
    let folder = shop();
    let show = |rest: &str| run(&folder, &format!("show --schema schemas {rest}"));
    let expected =
        "#1 bolt\n  code = 'A'\n  reach = 20.0\n\nWhat refers to it\n  #2 kit, in parts\n";
    assert_eq!(show("good.stp #1").out, expected);
    assert_eq!(show("good.stp 2").out, "#2 kit\n  name = 'k'\n  parts = (#1 bolt)\n");
    assert!(show("bad.stp 3").out.contains("Problems in reading it\n  line 10"));

    for (rest, expected) in [("good.stp 7", "has no instance #7"), ("good.stp", "give an id")] {
        assert!(show(rest).code == 2 && show(rest).err.contains(expected), "{rest}");
    }
}
