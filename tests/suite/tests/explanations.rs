//! What a report says beyond the verdict: details, culprits, lines, summaries and differences.

use express_schema::rules::{Report, Validator, Violation};
use express_schema::{Model, express_schema, part21};

express_schema!(inline = "SCHEMA s;
    TYPE month = INTEGER; WHERE in_year : {1 <= SELF <= 12}; END_TYPE;
    ENTITY date; m : month; day : INTEGER; WHERE exists_ : is_date(SELF); END_ENTITY;
    ENTITY vertex; name : STRING; UNIQUE key : name; END_ENTITY;
    ENTITY corner SUBTYPE OF (vertex); END_ENTITY;
    ENTITY edge; start, finish : vertex; INVERSE paths : SET [0:1] OF path FOR edges; END_ENTITY;
    ENTITY path; edges : LIST OF edge; WHERE joined : is_joined(SELF); END_ENTITY;
    ENTITY fan; hub : vertex; spokes : SET OF edge;
    WHERE
        from_hub : SIZEOF(QUERY(e <* spokes | e.start :<>: hub)) = 0;
        cornered : (hub.name <> 'plain') OR ('S.' + 'CORNER' IN TYPEOF(hub));
        has_spokes : (SIZEOF(spokes) > 0) AND (hub.name <> 'bare');
    END_ENTITY;
    ENTITY tag; n : INTEGER; END_ENTITY;
    ENTITY holder; held : tag; END_ENTITY;

    FUNCTION is_date(d : date) : BOOLEAN;
        CASE d.m OF 2 : RETURN ({1 <= d.day <= 29}); 1, 3 : RETURN (d.day <= 31); END_CASE;
        RETURN (FALSE);
    END_FUNCTION;
    FUNCTION is_joined(p : path) : LOGICAL;
        LOCAL ok : LOGICAL := TRUE; END_LOCAL;
        REPEAT i := 2 TO SIZEOF(p.edges);
            ok := ok AND (p.edges[i - 1].finish :=: p.edges[i].start);
        END_REPEAT;
        RETURN (ok);
    END_FUNCTION;
    FUNCTION all_held(tags : SET OF tag) : BOOLEAN;
        LOCAL is_held : BOOLEAN; users : BAG OF GENERIC; END_LOCAL;
        REPEAT i := 1 TO SIZEOF(tags);
            users := USEDIN(tags[i], '');
            is_held := tags[i].n <> 5;
            REPEAT j := 1 TO SIZEOF(users); is_held := TRUE; END_REPEAT;
            IF NOT is_held THEN RETURN (FALSE); END_IF;
        END_REPEAT;
        RETURN (TRUE);
    END_FUNCTION;

    RULE tags FOR (tag);
        LOCAL is_fine : BOOLEAN := TRUE; threes : INTEGER := 0; fours : SET OF tag := []; END_LOCAL;
        REPEAT i := 1 TO SIZEOF(tag);
            IF tag[i].n = 2 THEN is_fine := FALSE; END_IF;
            IF tag[i].n = 3 THEN threes := threes + 1; END_IF;
            IF tag[i].n = 4 THEN fours := fours + tag[i]; END_IF;
        END_REPEAT;
    WHERE
        no_one : SIZEOF(QUERY(t <* tag | t.n = 1)) = 0;
        no_two : is_fine;
        no_three : threes = 0;
        no_four : SIZEOF(fours) = 0;
        fives_held : all_held(tag);
        no_six : SIZEOF(tag) = SIZEOF(QUERY(t <* tag | t.n <> 6));
        zero_with_seven : (SIZEOF(QUERY(t <* tag | t.n = 7)) = 0) OR (SIZEOF(QUERY(t <* tag | t.n = 0)) > 0);
    END_RULE;
END_SCHEMA;");
use s::*;

fn file(data: &str) -> part21::File {
    part21::read(SCHEMA, suite::exchange_file(SCHEMA, data)).unwrap()
}

fn finding(data: &str, name: &str) -> Violation {
    let report = file(data).model.validate();
    let found = report.violations.iter().find(|violation| violation.name() == name);
    found.unwrap_or_else(|| panic!("no {name} in {report}")).clone()
}

fn names(report: &Report) -> Vec<String> {
    report.violations.iter().map(Violation::name).collect()
}

const EDGES: &str = "#1=VERTEX('a');#2=VERTEX('b');#3=VERTEX('plain');#4=VERTEX('bare');
    #11=EDGE(#1,#2);#12=EDGE(#2,#3);#13=EDGE(#1,#3);#14=EDGE(#3,#1);";

#[test]
fn a_detail_gives_the_deciding_part_and_culprits_the_instances() {
    let edges = |more: &str| format!("{EDGES}{more}");
    let tags = |n: i64| format!("#1=TAG(8);#2=TAG({n});#3=TAG(9);#4=TAG({n});");

    let mut found = String::new();
    for (data, name) in [
        ("#1=DATE(18,1);".to_owned(), "month.in_year"),
        ("#1=DATE(18,1);".to_owned(), "date.exists_"),
        ("#1=DATE(2,30);".to_owned(), "date.exists_"),
        ("#1=VERTEX('a');#2=CORNER('a');".to_owned(), "vertex.key"),
        (edges("#20=PATH((#11,#12,#13,#14));"), "path.joined"),
        (edges("#20=PATH((#11));#21=PATH((#11));"), "edge.paths"),
        (edges("#20=FAN(#1,(#11,#12,#13,#14));"), "fan.from_hub"),
        (edges("#20=FAN(#3,(#14));"), "fan.cornered"),
        (edges("#20=FAN(#1,());"), "fan.has_spokes"),
        (edges("#20=FAN(#4,(#11));"), "fan.has_spokes"),
        (tags(1), "tags.no_one"),
        (tags(2), "tags.no_two"),
        (tags(3), "tags.no_three"),
        (tags(4), "tags.no_four"),
        (tags(5) + "#5=HOLDER(#2);", "tags.fives_held"),
        (tags(6), "tags.no_six"),
        (tags(7), "tags.zero_with_seven"),
    ] {
        let violation = finding(&data, name);
        found += &format!("{name} {:?}\n    {}\n", violation.culprits, violation.detail);
    }
    suite::assert_snapshot("tests/explanations.txt", &found);
}

#[test]
fn a_string_in_a_detail_stays_short_and_on_its_line() {
    express_schema!(
        inline = "SCHEMA notes;
        ENTITY note; text : STRING; WHERE empty : text = ''; END_ENTITY;
    END_SCHEMA;"
    );
    let mut model = Model::new();
    model.insert(notes::Note { text: format!("it's\n\u{1b}{}", "é".repeat(1000)) });

    let detail = &model.validate().violations[0].detail;
    assert_eq!(*detail, format!(r"text = 'it''s\n\u{{1b}}{}...'", "é".repeat(111)));
}

#[test]
fn a_file_gives_lines_only_to_what_it_read() {
    let text = suite::exchange_file(SCHEMA, "\n#7=TAG(0);\n\n#3=DATE(\n2,30);\n#5=TAG(1);\n");
    let line_of =
        |start: &str| text.lines().position(|line| line.starts_with(start)).map(|at| at + 1);
    let lines =
        |file: &part21::File| Vec::from_iter(file.validate().violations.iter().map(|it| it.line));

    let mut file = part21::read(SCHEMA, &text).unwrap();
    assert_eq!(lines(&file), [line_of("#3="), line_of("#5=")]);
    let start = format!("line {}: #3 date: ", line_of("#3=").unwrap());
    assert!(file.validate().to_string().starts_with(&start));
    assert_eq!(file.model.validate().violations[0].line, None);

    file.model = file.model.clone();
    file.model.insert(Date { m: 2, day: 31 });
    assert_eq!(lines(&file), [line_of("#3="), None, line_of("#5=")]);

    file.model = Model::new();
    file.model.insert(Date { m: 2, day: 31 });
    assert_eq!(lines(&file), [None]);
}

#[test]
fn a_summary_groups_by_rule_and_fits_a_terminal() {
    let dates: String = (21..=25).map(|id| format!("#{id}=DATE(2,30);")).collect();
    let data = format!("#1=TAG(1);#2=TAG(1);#9=DATE(2,'x');{dates}");
    let report = file(&data).model.validate();

    let summary = report.summary();
    assert_eq!((summary.violated[0].count, &summary.violated[0].ids[..]), (5, &[21, 22, 23][..]));
    assert_eq!(
        summary.to_string(),
        "5 x date.exists_: #21, #22, #23 and 2 more
    in is_date(#21): `{1 <= d.day <= 29}` is FALSE, with d.day = 30
1 x date.day: #9
    `date.day` must be INTEGER, but has a string
1 x RULE tags.no_one: #1, #2
    QUERY finds #1, #2 in `tag`; for #1: `t.n = 1` is TRUE, with #1.n = 1
1 x date.exists_ (not evaluated): #9
    in #9, `date.day` must be INTEGER, but has a string
7 violated, 1 unevaluated"
    );
}

#[test]
fn since_gives_only_what_an_edit_added() {
    let mut model = Model::new();
    let old = model.insert(Date { m: 2, day: 30 });
    model.insert(Tag { n: 1 });
    let before = model.validate();
    assert!(before.since(&before).is_valid());

    model.update(old, |date| date.day = 31).unwrap();
    assert!(model.validate().since(&before).is_valid());

    model.insert(Date { m: 2, day: 30 });
    model.insert(Tag { n: 1 });
    let added = model.validate().since(&before);
    let found: Vec<_> = added.violations.iter().map(|it| (it.id, &it.culprits[..])).collect();
    assert_eq!(found, [(Some(3), &[][..]), (None, &[4][..])]);

    // A program that compares findings itself sees the old ones as they were.
    let after = model.validate().violations;
    assert!(before.violations.iter().all(|old| after.contains(old)));
    assert!(before.since(&model.validate()).is_valid());
}

#[test]
fn rules_are_chosen_by_name() {
    let model =
        file("#1=DATE(18,1);#2=TAG(1);#3=TAG(2);#4=VERTEX('a');#5=VERTEX('a');#6=TAG($);").model;
    let skip = |names: &[&str]| Validator::new().skip(SCHEMA, names).unwrap().validate(&model);
    let only = |names: &[&str]| Validator::new().only(SCHEMA, names).unwrap().validate(&model);

    assert_eq!(names(&skip(&["MONTH", "tags"])), ["date.exists_", "tag.n", "vertex.key"]);
    assert!(skip(&["month.in_year", "date", "tag.n", "vertex.KEY", "tags"]).is_valid());
    assert_eq!(names(&only(&["month", "vertex.key"])), ["month.in_year", "vertex.key"]);
    assert_eq!(only(&["tags.no_one"]).unevaluated.len(), 1);
    assert!(only(&[]).is_valid());

    let both = Validator::new().only(SCHEMA, ["date", "month"]).unwrap().skip(SCHEMA, ["month"]);
    let alone = both.unwrap().validate_instance(&model, model.by_id(1).unwrap()).unwrap();
    assert_eq!(names(&alone), ["date.exists_"]);
}

#[test]
fn a_name_that_the_schema_lacks_is_refused() {
    let refusal = |name| Validator::new().skip(SCHEMA, [name]).unwrap_err().to_string();
    assert_eq!(
        refusal("dates.WR1"),
        "there is no rule `dates.WR1`: s has no entity, type or rule `dates`"
    );
    assert_eq!(
        refusal("date.WR1"),
        "there is no rule `date.WR1`: `date` declares only exists_, m, day"
    );
    assert_eq!(Validator::new().only(SCHEMA, ["is_date"]).unwrap_err().name, "is_date");
}

#[test]
fn strings_are_shown_as_they_are_written() {
    express_schema!(
        inline = "SCHEMA kit;
        ENTITY part; code : STRING;
        WHERE
            is_bolt : (code = '') OR ('kit.Bolt' IN TYPEOF(SELF));
            is_coded : code = 'KIT.M8';
            is_two_lines : (code = \"000000410000000A\") AND EXISTS(code);
        END_ENTITY;
        ENTITY bolt SUBTYPE OF (part); END_ENTITY;
    END_SCHEMA;"
    );

    let text = suite::exchange_file(kit::SCHEMA, "#1=PART('KIT.M6');");
    let report = part21::read(kit::SCHEMA, text).unwrap().model.validate();
    let details: Vec<&str> = report.violations.iter().map(|it| it.detail.as_str()).collect();

    let expected = [
        "`code = ''` is FALSE, with code = 'KIT.M6'; \
         `'kit.Bolt' IN TYPEOF(SELF)` is FALSE, with SELF = #1 (part)",
        "code = 'KIT.M6'",
        "`code = \"000000410000000A\"` is FALSE, with code = 'KIT.M6'",
    ];
    assert_eq!(details, expected);
}
