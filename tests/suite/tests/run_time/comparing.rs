use express_schema::diff::Comparer;
use express_schema::load::Loader;
use express_schema::{ErrorKind, Model, part21};
use fastrand::Rng;
use suite::exporting::export;

use crate::{EXPRESS, loaded, plant, read, read_as};

/// The lines of the diff, without its summary.
fn lines_with(comparer: &Comparer, old: &str, new: &str) -> Vec<String> {
    let (old, new) = (read(old), read(new));
    let diff = comparer.diff(&old, &new).unwrap();

    // Neither ids nor order may decide how much differs.
    for seed in 0..4 {
        let exported = export(plant::SCHEMA, &new, &mut Rng::with_seed(seed)).model;
        let again = comparer.diff(&old, &exported).unwrap();
        assert_eq!(again.to_string().lines().last(), diff.to_string().lines().last(), "{again}");
    }

    let mut lines: Vec<String> = diff.to_string().lines().map(str::to_owned).collect();
    lines.pop();
    lines
}

fn lines(old: &str, new: &str) -> Vec<String> {
    lines_with(&Comparer::new(), old, new)
}

const NONE: [&str; 0] = [];

const PUMPS: &str = "#1=POINT(0.,0.);#2=PLACE(#1);#3=PUMP('A',1.,#2,$);\
    #4=POINT(0.,0.);#5=PLACE(#4);#6=PUMP('B',1.,#5,$);#7=LINE((#3,#6));#8=NOTE(CREW((#3,#6)));";

#[test]
fn a_change_is_told_once_where_it_was_made() {
    assert_eq!(lines(PUMPS, PUMPS), NONE);
    let moved = PUMPS.replace("#4=POINT(0.,0.)", "#4=POINT(0.,7.)");
    assert_eq!(lines(PUMPS, &moved), ["~ #4 point in #6 pump 'B': y 0.0 -> 7.0"]);

    let lighter = PUMPS.replace("'A',1.", "'A',$");
    assert_eq!(lines(PUMPS, &lighter), ["~ #3 pump 'A': load 1.0 -> $"]);
}

#[test]
fn the_order_counts_only_in_a_list() {
    assert_eq!(lines(PUMPS, &PUMPS.replace("CREW((#3,#6))", "CREW((#6,#3))")), NONE);
    let reversed = PUMPS.replace("LINE((#3,#6))", "LINE((#6,#3))");
    let expected = "~ #7 line: items loses #3, #6 and gains #6, #3 at place 1";
    assert_eq!(lines(PUMPS, &reversed), [expected]);

    let bag = |readings| format!("#1=POINT(1.,1.);#2=CLOUD((#1),({readings}));");
    assert_eq!(lines(&bag("1.,2.,2."), &bag("2.,1.,2.")), NONE);
    let expected = "~ #2 cloud: readings (1.0, 2.0, 2.0) -> (2.0, 1.0, 1.0)";
    assert_eq!(lines(&bag("1.,2.,2."), &bag("2.,1.,1.")), [expected]);
}

#[test]
fn another_key_is_another_instance_with_its_own_parts() {
    let old = "#1=POINT(1.,2.);#2=PLACE(#1);#3=PUMP('A',1.,#2,$);#4=MARKER('m',#1);#5=LINE((#3));";
    let new = old.replace("'A'", "'B'").replace("2.);", "3.);");
    let diff = read(old).diff(&read(&new));
    assert!(diff.removed.iter().map(|it| it.id).eq(1..=4), "{diff}");
    assert!(diff.added.iter().map(|it| it.id).eq(1..=4), "{diff}");
    assert_eq!(diff.changed.len(), 1);

    assert_eq!(
        lines("#1=PUMP('A',1.,$,$);", "#1=PUMP('B',1.,$,$);"),
        ["- #1 pump 'A'", "+ #1 pump 'B'"]
    );
}

#[test]
fn a_key_alone_may_change_if_the_links_are_the_same() {
    assert_eq!(lines(PUMPS, &PUMPS.replace("'B'", "'C'")), ["~ #6 pump 'C': code 'B' -> 'C'"]);
}

#[test]
fn a_key_holds_across_entities_and_through_references() {
    let old =
        "#1=PUMP('A',1.,$,$);#2=PUMP('B',1.,$,$);#3=REVISION('1',#1,'a');#4=REVISION('1',#2,'b');";
    let new =
        "#1=VALVE('A',$,*,$);#2=PUMP('B',1.,$,$);#3=REVISION('1',#1,'b');#4=REVISION('1',#2,'a');";
    let expected = [
        "~ #1 valve 'A': ENTITY pump -> valve",
        "~ #1 valve 'A': load 1.0 -> $",
        "~ #3 revision '1, #1': remark 'a' -> 'b'",
        "~ #4 revision '1, #2': remark 'b' -> 'a'",
    ];
    assert_eq!(lines(old, new), expected);
}

#[test]
fn twins_keep_what_refers_to_them() {
    let twins = "#1=POINT(1.,1.);#2=POINT(1.,1.);#3=POINT(1.,1.);#4=CLOUD((#1,#2,#3),());\
        #5=MARKER('a',#1);#6=MARKER('a',#2);#7=MARKER('b',#3);";
    assert_eq!(lines(twins, twins), NONE);
    assert_eq!(
        lines(twins, &twins.replace("#2=POINT(1.", "#2=POINT(5.")),
        ["~ #2 point: x 1.0 -> 5.0"]
    );
    assert_eq!(lines(twins, &twins.replace("#5=MARKER('a',#1);", "")), ["- #5 marker"]);
}

#[test]
fn a_change_to_what_twins_share_is_one_change() {
    let places = (2..200).map(|id| format!("#{id}=PLACE(#1);#{}=PUMP('P',$,#{id},$);", id + 200));
    let old = String::from_iter(places) + "#1=POINT(0.,0.);";
    let diff = lines(&old, &old.replace("(0.,0.)", "(1.,0.)"));
    assert_eq!(diff, ["~ #1 point in #202 pump 'P': x 0.0 -> 1.0"]);
}

#[test]
fn members_of_a_large_set_are_found_by_what_they_keep() {
    let cloud = |y: f64| {
        let points = (1..=300).map(|id| format!("#{id}=POINT({id}.,{y:?});"));
        let members: Vec<String> = (1..=300).map(|id| format!("#{id}")).collect();
        format!("{}#301=CLOUD(({}),());", String::from_iter(points), members.join(","))
    };
    let diff = lines(&cloud(0.0), &cloud(1.0));
    assert!(diff.len() == 300 && diff.iter().all(|line| line.ends_with("y 0.0 -> 1.0")));
}

fn ring(first: u64, length: u64) -> String {
    (0..length)
        .map(|at| format!("#{}=LINK('',#{});", first + at, first + (at + 1) % length))
        .collect()
}

#[test]
fn rings_of_equal_instances_are_told_apart_by_their_lengths() {
    let rings = [ring(1, 1), ring(10, 3), ring(20, 3), ring(30, 6), ring(40, 7)].concat();
    assert_eq!(lines(&rings, &rings), NONE);
    assert_ne!(lines(&ring(1, 6), &(ring(1, 3) + &ring(4, 3))), NONE);

    let renamed = ring(1, 50).replace("#9=LINK('',", "#9=LINK('x',");
    assert_eq!(lines(&ring(1, 50), &renamed).len(), 1);
}

#[test]
fn a_deep_chain_needs_no_stack_and_no_square() {
    const LENGTH: u64 = 30_000;
    let chain = |name: &str, last: &str| {
        let links = (1..LENGTH).map(|id| format!("#{id}=LINK('{name}',#{});", id + 1));
        read(&format!("{}#{LENGTH}=LINK('{last}',$);", String::from_iter(links)))
    };

    let old = chain("a", "a");
    let diff = old.diff(&chain("a", "z"));
    assert_eq!(diff.to_string(), "~ #30000 link: name 'a' -> 'z'\n1 changed, 0 removed, 0 added");
    assert_eq!(old.diff(&chain("b", "a")).changed.len() as u64, LENGTH - 1);

    let circle = read(&ring(1, LENGTH));
    assert!(circle.diff(&export(plant::SCHEMA, &circle, &mut Rng::with_seed(0)).model).is_empty());
}

#[test]
fn random_graphs_equal_their_copies() {
    for seed in 0..200 {
        let mut random = Rng::with_seed(seed);
        let count = random.u64(1..60);
        let link = |id| match random.u64(..=count) {
            0 => format!("#{id}=LINK('',$);"),
            next => format!("#{id}=LINK('{}',#{next});", "x".repeat(random.usize(..6) / 5)),
        };
        let graph: String = (1..=count).map(link).collect();
        assert_eq!(lines(&graph, &graph), NONE, "seed {seed}");
    }
}

#[test]
fn an_ignored_attribute_takes_what_only_it_leads_to() {
    let old = "#1=PERSON('Ada');#2=STAMP(1,#1);#3=PUMP('A',1.,$,#2);";
    let new =
        "#1=PERSON('Bo');#2=STAMP(2,#1);#3=PUMP('A',2.,$,#2);#4=STAMP(3,#1);#5=PUMP('B',$,$,#4);";
    assert_eq!(lines(old, new).len(), 5);

    let comparer = Comparer::new().ignore("ITEM", "Saved");
    assert_eq!(
        lines_with(&comparer, old, new),
        ["~ #3 pump 'A': load 1.0 -> 2.0", "+ #5 pump 'B'"]
    );
}

#[test]
fn an_instance_with_a_key_is_not_ignored_with_the_attribute_that_holds_it() {
    let old = "#1=PUMP('A',1.,$,$);#2=LINE((#1));";
    let found =
        lines_with(&Comparer::new().ignore("line", "items"), old, &old.replace("1.,", "2.,"));
    assert_eq!(found, ["~ #1 pump 'A': load 1.0 -> 2.0"]);
}

#[test]
fn values_of_another_edition_differ_by_their_type_names() {
    let point = |x: &str| {
        let text = suite::exchange_file(plant::SCHEMA, &format!("#1=POINT({x},0.);"));
        part21::read(plant::SCHEMA, text.replace("'plant'", "'PLANT_EDITION_0'")).unwrap().model
    };
    assert!(point("WIDTH(3.)").diff(&point("3.")).is_empty());

    let diff = point("WIDTH(3.)").diff(&point("DEPTH(3.)"));
    assert_eq!(diff.changed[0].to_string(), "#1 point: x WIDTH(3.0) -> DEPTH(3.0)");
}

#[test]
fn the_callers_key_is_trusted() {
    let old = "#1=POINT(1.,1.);#2=POINT(2.,2.);#3=MARKER('a',#1);#4=MARKER('b',#2);";
    let new = "#1=POINT(1.,1.);#2=POINT(2.,2.);#3=MARKER('a',#2);#4=MARKER('b',#1);";
    let by = |key| lines_with(&Comparer::new().key("marker", [key]), old, new);
    assert!(by("style").iter().all(|line| line.contains(": on #")), "{:?}", by("style"));
    assert!(by("on").iter().all(|line| line.contains(": style '")), "{:?}", by("on"));
}

#[test]
fn a_tolerance_holds_wherever_a_real_lies() {
    let mut random = Rng::with_seed(0);
    let mut cloud = |noise: f64| {
        let mut near = |value: f64| value + noise * (random.f64() - 0.5);
        let points: String = (1..=400)
            .map(|id| {
                format!(
                    "#{id}=POINT({:.9},{:.9});",
                    near((id % 20) as f64 * 0.0009),
                    near((id / 20) as f64)
                )
            })
            .collect();
        let members: Vec<String> = (1..=400).map(|id| format!("#{id}")).collect();
        format!("{points}#401=CLOUD(({}),({:.9},{:.9}));", members.join(","), near(1.0), near(2.0))
    };

    let comparer = Comparer::new().tolerance(0.001);
    let (old, new) = (cloud(0.0), cloud(1e-6));
    assert_eq!(lines_with(&comparer, &old, &new), NONE);
    assert!(!read(&old).diff(&read(&new)).is_empty());

    let place = |x| format!("#1=POINT({x},0.);#2=PLACE(#1);");
    assert_eq!(lines_with(&comparer, &place("1."), &place("1.0009")), NONE);
    assert_eq!(lines_with(&comparer, &place("1."), &place("1.0011")).len(), 1);
    assert_eq!(lines(&place("0."), &place("-0.")), NONE);
}

#[test]
fn a_mistake_in_an_option_is_an_error() {
    let model = read(PUMPS);
    let kind = |comparer: Comparer| comparer.diff(&model, &model).unwrap_err().kind();
    assert_eq!(kind(Comparer::new().ignore("itme", "saved")), ErrorKind::UnknownName);
    assert_eq!(kind(Comparer::new().key("item", ["kode"])), ErrorKind::UnknownAttribute);
    assert_eq!(kind(Comparer::new().key("item", [""; 0])), ErrorKind::UnknownAttribute);
    assert_eq!(kind(Comparer::new().ignore("item", "lines")), ErrorKind::ReadOnly);
    assert_eq!(kind(Comparer::new().tolerance(f64::NAN)), ErrorKind::WrongType);
    assert_eq!(kind(Comparer::new().tolerance(-1.0)), ErrorKind::WrongType);
}

#[test]
fn faulty_records_are_compared_too() {
    let old = "#1=POINT(1.,'x');#2=PLACE(#90);#3=GADGET(#1,'a',2);#4=LINE((#5 #6));#5=PUMP('A',$,$,$,7);\
        #6=PUMP('A',$,$,$);#7=5,#6;";
    assert_eq!(lines(old, old), NONE);

    let changed = |from, to| lines(old, &old.replace(from, to));
    assert_eq!(
        changed("'a',2", "'a',3"),
        ["~ #3 GADGET: AS WRITTEN (GADGET((#1, 'a', 2))) -> (GADGET((#1, 'a', 3)))"]
    );
    assert_eq!(changed("'x'", "'y'"), ["~ #1 point: y 'x' -> 'y'"]);
    assert_eq!(changed(",7)", ",8)").len(), 1);
    assert_ne!(changed("#5 #6", "#5 #5"), NONE);
    assert_ne!(changed("5,#6;", "5,#5;"), NONE);
}

#[test]
fn models_of_two_editions_are_compared_by_name() {
    assert!(read(PUMPS).diff(&read_as(loaded(), PUMPS)).is_empty());

    let later = EXPRESS
        .replace("ENTITY place; at : point;", "ENTITY PLACE; name : OPTIONAL STRING; AT : point;");
    let later = Loader::new().load_text(later).unwrap().schema;
    let new = read_as(
        later,
        &PUMPS.replace("PLACE(#1", "PLACE('hall',#1").replace("PLACE(#4", "PLACE($,#4"),
    );
    assert_eq!(
        read(PUMPS).diff(&new).changed[0].to_string(),
        "#2 PLACE in #3 pump 'A': name $ -> 'hall'"
    );
    assert_eq!(new.diff(&read(PUMPS)).changed.len(), 1);
}

#[test]
fn an_empty_model_has_nothing_in_common() {
    let model = read(PUMPS);
    assert_eq!(Model::new().diff(&model).added.len(), 8);
    assert_eq!(model.diff(&Model::new()).removed.len(), 8);
    assert_eq!(Model::new().diff(&Model::new()).to_string(), "no differences");
}

#[test]
fn a_diff_prints_a_files_text_on_one_line_and_serializes() {
    let old = read("#1=PUMP('A',$,$,$);#2=PUMP('B',$,$,$);#3=CLOUD((#4),());#4=POINT(0.,0.);");
    let new = read(
        "#9=PUMP('A',$,$,$);#8=PUMP('it''s\\X\\0A\\X\\1B',$,$,$);#7=CLOUD((#6,#5),());#6=POINT(0.,0.);#5=POINT(1.,1.);",
    );
    let diff = old.diff(&new);
    let expected = "~ #7 cloud (was #3): points gains #5\n- #2 pump 'B'\n+ #8 pump 'it''s\\n\\u{1b}'\n+ #5 point\n\
        1 changed, 1 removed, 2 added";
    assert_eq!(diff.to_string(), expected);
    assert_eq!(new.instance(diff.added[1].reference).unwrap().id(), 5);

    let json = serde_json::to_value(&diff).unwrap();
    let subject =
        |id: u64| serde_json::json!({"id": id, "entity": "cloud", "key": null, "owner": null});
    let expected = serde_json::json!({
        "old": subject(3), "new": subject(7), "attribute": "points",
        "old_value": [{"ref": 4}], "new_value": [{"ref": 6}, {"ref": 5}], "lost": [], "gained": [{"ref": 5}],
    });
    assert_eq!(json["changed"][0], expected);
    assert_eq!(json["removed"][0]["key"], "B");
}
