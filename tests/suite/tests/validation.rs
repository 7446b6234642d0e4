//! Each kind of constraint, and the shortcuts that keep validation linear.

use express_schema::rules::{Validator, ViolationKind as Kind};
use express_schema::{Model, Ref, express_schema, part21};

express_schema!(lints = allow, inline = "SCHEMA s;
    TYPE positive = INTEGER; WHERE above_zero : SELF > 0; END_TYPE;
    TYPE small = positive; WHERE below_ten : SELF < 10; END_TYPE;
    TYPE other = INTEGER; END_TYPE;
    TYPE inner = SELECT (small, other); WHERE not_five : SELF <> 5; END_TYPE;
    TYPE outer = SELECT (inner); END_TYPE;
    ENTITY values; n : OPTIONAL small; s : OPTIONAL SET [1:2] OF outer; u : OPTIONAL LIST OF UNIQUE STRING(2) FIXED;
        count : OPTIONAL INTEGER; a : OPTIONAL ARRAY [1:count] OF OPTIONAL BINARY(3); END_ENTITY;
    ENTITY named; id : OPTIONAL STRING; kind : INTEGER; UNIQUE key : id, kind; WHERE known : EXISTS(kind); END_ENTITY;
    ENTITY special SUBTYPE OF (named); END_ENTITY;
    ENTITY child; INVERSE parents : SET [1:2] OF parent FOR children; END_ENTITY;
    ENTITY parent; children : LIST OF child; END_ENTITY;
    ENTITY top ABSTRACT SUPERTYPE OF (ONEOF (a, b) ANDOR (c AND d)); END_ENTITY;
    ENTITY a SUBTYPE OF (top); END_ENTITY; ENTITY b SUBTYPE OF (top); END_ENTITY;
    ENTITY c SUBTYPE OF (top); END_ENTITY; ENTITY d SUBTYPE OF (top); END_ENTITY;
    ENTITY e SUBTYPE OF (top); END_ENTITY;
    SUBTYPE_CONSTRAINT covered FOR top; TOTAL_OVER (a, b, c); ONEOF (b, e); END_SUBTYPE_CONSTRAINT;
    RULE few FOR (special); LOCAL n : INTEGER; END_LOCAL; n := SIZEOF(special);
    WHERE at_most_two : n <= 2; unknown_is_fine : n > ?; END_RULE;
END_SCHEMA;");

fn model(data: &str) -> Model {
    part21::read(s::SCHEMA, suite::exchange_file(s::SCHEMA, data)).unwrap().model
}

#[test]
fn each_constraint_has_a_passing_and_a_failing_case() {
    for (good, bad, kind, name) in [
        ("#1=VALUES(9,$,$,$,$);", "#1=VALUES(0,$,$,$,$);", Kind::Where, "positive.above_zero"),
        (
            "#1=VALUES($,(OTHER(11)),$,$,$);",
            "#1=VALUES($,(SMALL(11)),$,$,$);",
            Kind::Where,
            "small.below_ten",
        ),
        (
            "#1=VALUES($,(OTHER(4)),$,$,$);",
            "#1=VALUES($,(OTHER(5)),$,$,$);",
            Kind::Where,
            "inner.not_five",
        ),
        ("#1=VALUES($,(OTHER(1)),$,$,$);", "#1=VALUES($,(),$,$,$);", Kind::Bounds, "values.s"),
        (
            "#1=VALUES($,$,$,2,($,\"17\"));",
            "#1=VALUES($,$,$,3,($,\"17\"));",
            Kind::Bounds,
            "values.a",
        ),
        (
            "#1=VALUES($,(OTHER(1),SMALL(1)),$,$,$);",
            "#1=VALUES($,(SMALL(1),SMALL(1)),$,$,$);",
            Kind::DuplicateElement,
            "values.s",
        ),
        (
            "#1=VALUES($,$,('ab','AB'),$,$);",
            "#1=VALUES($,$,('ab','ab'),$,$);",
            Kind::DuplicateElement,
            "values.u",
        ),
        (r"#1=VALUES($,$,('a\X\E9'),$,$);", "#1=VALUES($,$,('a'),$,$);", Kind::Width, "values.u"),
        ("#1=VALUES($,$,$,1,(\"23\"));", "#1=VALUES($,$,$,1,(\"0F\"));", Kind::Width, "values.a"),
        ("#1=VALUES($,$,$,1,$);", "#1=VALUES($,$,$,'1',$);", Kind::AttributeType, "values.count"),
        ("#1=PARENT(());", "#1=PARENT($);", Kind::MissingValue, "parent.children"),
        ("#1=PARENT(());", "#1=PARENT();", Kind::Record, "."),
        (
            "#1=NAMED($,1);#2=SPECIAL($,1);",
            "#1=NAMED('x',1);#2=SPECIAL('x',1);",
            Kind::Unique,
            "named.key",
        ),
        ("#1=CHILD();#2=PARENT((#1,#1,#1));", "#1=CHILD();", Kind::Inverse, "child.parents"),
        ("#1=(A()C()D()TOP());", "#1=(A()B()TOP());", Kind::Subtypes, "top."),
        ("#1=(C()D()TOP());", "#1=C();", Kind::Subtypes, "top."),
        ("#1=(A()E()TOP());", "#1=E();", Kind::Subtypes, "top.covered"),
        ("#1=B();", "#1=(B()E()TOP());", Kind::Subtypes, "top.covered"),
        ("#1=A();", "#1=(A()PARENT(())TOP());", Kind::Subtypes, "parent."),
        (
            "#1=SPECIAL($,1);",
            "#1=SPECIAL($,1);#2=SPECIAL($,1);#3=SPECIAL($,1);",
            Kind::GlobalRule,
            "few.at_most_two",
        ),
    ] {
        assert!(model(good).validate().is_valid(), "{good}: {}", model(good).validate());
        let report = model(bad).validate();
        let found: Vec<_> = report
            .violations
            .iter()
            .map(|found| (found.kind, format!("{}.{}", found.declared_by, found.label)))
            .collect();
        assert_eq!((found, report.unevaluated.len()), (vec![(kind, name.to_owned())], 0), "{bad}");
    }
    assert_eq!(model("#1=TOP();").validate().violations[0].kind, Kind::Abstract);
}

#[test]
fn a_report_reads_well_and_in_order() {
    let model = model("#7=SPECIAL('x',1);#3=CHILD();#4=SPECIAL('x',1);#5=SPECIAL('y',$);");
    assert_eq!(
        model.validate().to_string(),
        "#3 child: child.parents is violated: SET [1:2] OF parent FOR children (it has 0 referring instances, and must have at least 1)\n\
         #5 special: named.kind is violated: INTEGER (`named.kind` must be INTEGER, but has no value)\n\
         #5 special: named.known is violated: EXISTS(kind) (kind = ?)\n\
         #4 special: named.key is violated: UNIQUE id, kind (#7 has the same)\n\
         RULE few.at_most_two is violated: n <= 2 (n = 3; `special` has 3 members, #7, #4, #5)\n\
         #5 special: named.key was not evaluated: in #5, `named.kind` must be INTEGER, but has no value\n\
         5 violated, 1 unevaluated"
    );
    let alone = model.validate_instance(model.by_id(7).unwrap()).unwrap();
    assert_eq!(
        alone.to_string(),
        "#7 special: named.key is violated: UNIQUE id, kind (#4 has the same)\n1 violated, 0 unevaluated"
    );
}

express_schema!(inline = "SCHEMA graph;
    ENTITY node; key : OPTIONAL INTEGER; links : SET OF node; best : OPTIONAL node;
    DERIVE reach : INTEGER := SIZEOF(above(SELF, []));
    INVERSE linked_from : SET OF node FOR links; END_ENTITY;
    ENTITY expected; pairs, paths : INTEGER; END_ENTITY;
    FUNCTION above(at : node; seen : SET OF node) : BAG OF node;
        LOCAL found : BAG OF node := []; more : SET OF node; END_LOCAL;
        more := seen + at;
        REPEAT i := 1 TO SIZEOF(at.links);
            IF NOT (at.links[i] IN more) THEN found := found + at.links[i] + above(at.links[i], more); END_IF;
        END_REPEAT;
        RETURN (found);
    END_FUNCTION;
    FUNCTION related(a, b : node) : LOGICAL;
        RETURN ((a.key = b.key) OR (b.best.best :=: a) OR (b IN a.links) OR (a IN b.links) AND (b.key <> 1)
            OR (SIZEOF(a.links * b.linked_from) > 1));
    END_FUNCTION;
    RULE counted FOR (node, expected);
        LOCAL pairs, paths : INTEGER := 0; END_LOCAL;
        REPEAT i := 1 TO SIZEOF(node);
            pairs := pairs + SIZEOF(QUERY(other <* node | related(node[i], other)));
            paths := paths + node[i].reach;
        END_REPEAT;
    WHERE all_pairs : pairs = expected[1].pairs; all_paths : paths = expected[1].paths; END_RULE;
END_SCHEMA;");
use graph::{Expected, Node};

fn graph_model(nodes: &[(Option<i64>, Vec<usize>, Option<usize>)], expected: Expected) -> Model {
    let mut model = Model::new();
    let references: Vec<Ref<Node>> = nodes.iter().map(|_| model.reserve()).collect();
    for (&reference, (key, links, best)) in references.iter().zip(nodes) {
        let links = links.iter().map(|&at| references[at]).collect();
        model
            .fill(reference, Node { key: *key, links, best: best.map(|at| references[at]) })
            .unwrap();
    }
    model.insert(expected);
    model
}

#[test]
fn probes_and_remembered_walks_agree_with_plain_loops() {
    for seed in 0..40 {
        let mut random = fastrand::Rng::with_seed(seed);
        let node = |_| {
            let links: std::collections::BTreeSet<usize> =
                (0..random.usize(..3)).map(|_| random.usize(..16)).collect();
            (
                Some(random.i64(..9)).filter(|&key| key > 0 || seed % 2 == 0),
                Vec::from_iter(links),
                Some(random.usize(..16)).filter(|&at| at > 0),
            )
        };
        let nodes: Vec<_> = (0..16).map(node).collect();
        let related = |a: usize, b: usize| {
            let links = &nodes[a].1;
            let other = &nodes[b];
            nodes[a].0.is_some() && nodes[a].0 == other.0
                || other.2.and_then(|best| nodes[best].2) == Some(a)
                || links.contains(&b)
                || other.1.contains(&a) && other.0.is_some_and(|key| key != 1)
                || links.iter().filter(|&&between| nodes[between].1.contains(&b)).count() > 1
        };
        let pairs = (0..16 * 16).filter(|at| related(at / 16, at % 16)).count() as i64;
        let mut paths: i64 = 0;
        let mut pending: Vec<Vec<usize>> = (0..16).map(|at| vec![at]).collect();
        while let Some(path) = pending.pop() {
            paths += i64::from(path.len() > 1);
            let next = nodes[path[path.len() - 1]].1.iter().filter(|next| !path.contains(next));
            pending.extend(next.map(|&next| [&path[..], &[next]].concat()));
        }
        let report = graph_model(&nodes, Expected { pairs, paths }).validate();
        assert!(report.is_valid(), "seed {seed}: {report}");
        assert_eq!(
            graph_model(&nodes, Expected { pairs: pairs + 1, paths: paths + 1 })
                .validate()
                .violations
                .len(),
            2
        );
    }
}

#[test]
fn a_rule_that_pairs_instances_takes_steps_in_proportion() {
    let nodes: Vec<_> = (0..3000).map(|at| (Some(at as i64), vec![], Some(at))).collect();
    // The allowance is 3.2 million steps, and trying every pair would take over 100 million.
    let report = Validator::new()
        .step_limit(800_000)
        .validate(&graph_model(&nodes, Expected { pairs: 3000, paths: 0 }));
    assert!(report.is_valid(), "{report}");
}

#[test]
fn an_instance_alone_meets_each_twin_however_it_is_stored() {
    express_schema!(inline = "SCHEMA twins;
        ENTITY owner; END_ENTITY;
        ENTITY item; id : STRING; n : NUMBER; of_owner : owner; UNIQUE key : id, n, of_owner; END_ENTITY;
        ENTITY preset SUBTYPE OF (item); DERIVE SELF\\item.id : STRING := 'x'; END_ENTITY;
    END_SCHEMA;");
    let data = "#1=OWNER();#2=OWNER();#3=ITEM('x',1,#1);#4=PRESET(*,1.,#1);
        #5=ITEM('x',1,#2);#6=ITEM('y',1,#1);#7=ITEM('x',2,#1);#8=ITEM('y',1,#1);";
    let model =
        part21::read(twins::SCHEMA, suite::exchange_file(twins::SCHEMA, data)).unwrap().model;
    let repeated =
        model.instances().filter(|&one| !model.validate_instance(one).unwrap().is_valid());
    assert_eq!(repeated.map(|one| one.id()).collect::<Vec<u64>>(), [3, 4, 6, 8]);
}

#[test]
fn an_instance_alone_meets_the_twins_that_edits_make() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut model = Model::new();
    let mut live: Vec<Ref<s::Named>> = Vec::new();

    for _ in 0..400 {
        let new = s::Named { id: Some(random.u8(..12).to_string()), kind: random.i64(..3) };
        match random.usize(..5) {
            0 if !live.is_empty() => {
                model.remove(live.swap_remove(random.usize(..live.len()))).unwrap()
            }
            1 | 2 if !live.is_empty() => {
                model.update(live[random.usize(..live.len())], |old| *old = new).unwrap()
            }
            _ => live.push(model.insert(new)),
        }

        let Some(&one) = random.choice(&live) else { continue };
        let key = |it: Ref<s::Named>| model.get(it).to_entity();
        let has_twin = live.iter().any(|&other| other != one && key(other) == key(one));
        assert_eq!(model.validate_instance(one).unwrap().is_valid(), !has_twin);
    }
}

#[test]
fn any_number_of_threads_gives_one_report() {
    let mut random = fastrand::Rng::with_seed(2);
    let record = |id| match random.u8(..3) {
        0 => format!("#{id}=SPECIAL('{}',1);", random.u16(..2000)),
        1 => format!("#{id}=VALUES({},$,$,$,$);", random.u8(..12)),
        _ => format!("#{id}=CHILD();"),
    };
    let model = model(&String::from_iter((1..5000).map(record)));

    let report = Validator::new().threads(1).validate(&model);
    assert!(report.violations.len() > 2000);
    let shared = Validator::new().threads(4).validate(&model);
    assert_eq!(format!("{shared:?}"), format!("{report:?}"));
}

#[test]
fn limits_are_met_as_if_the_instances_were_checked_in_one_run() {
    express_schema!(
        inline = "SCHEMA chain;
        ENTITY link; previous : OPTIONAL link; DERIVE depth : INTEGER := NVL(previous.depth, 0) + 1;
        WHERE counted : depth > 0; END_ENTITY;
    END_SCHEMA;"
    );

    // A run that starts in the middle would have to recurse further than calls may.
    let mut model = Model::new();
    (0..7000).fold(None, |previous, _| Some(model.insert(chain::Link { previous })));

    let mut done = Vec::new();
    let note = |progress: express_schema::rules::Progress| {
        done.push(progress.done);
        std::ops::ControlFlow::Continue(())
    };
    assert!(Validator::new().threads(3).on_progress(note).validate(&model).is_valid());
    assert!(done.is_sorted() && done.last() == Some(&7000));
}
