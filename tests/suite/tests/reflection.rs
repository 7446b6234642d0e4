//! `TYPEOF`, `USEDIN` and `ROLESOF` know a name under each schema that interfaces it.

use express_schema::{Model, express_schema};

express_schema!(lints = allow, warnings = deny, inline = "
    SCHEMA top; USE FROM construct; USE FROM base (ellipse, sketch);
        ENTITY probe; it : circle; amount : measure; name : STRING;
        DERIVE
            is_type : BOOLEAN := name IN TYPEOF(it);
            is_amount : BOOLEAN := name IN TYPEOF(amount);
            is_role : BOOLEAN := name IN ROLESOF(it);
            users : INTEGER := SIZEOF(USEDIN(it, name));
        WHERE
            counted : SIZEOF(TYPEOF(it)) = 3;
            common : SIZEOF(['CONSTRUCT.CIRCLE', 'CONSTRUCT.CURVE', 'OTHER.CIRCLE'] * TYPEOF(it)) = 2;
            less : TYPEOF(it) - ['CONSTRUCT.CURVE', 'TOP.FIGURE'] = ['CONSTRUCT.CIRCLE'];
            part : ['CONSTRUCT.CIRCLE', 'TOP.CURVE'] <= TYPEOF(it);
            whole : NOT (TYPEOF(it) <= ['CONSTRUCT.CIRCLE', 'TOP.CURVE']);
            joined : 'CONSTRUCT.CURVE' IN (TYPEOF(amount) + TYPEOF(it));
            queried : 'CONSTRUCT.CURVE' IN QUERY(t <* TYPEOF(it) | t LIKE '*CURVE');
            passed : has(TYPEOF(it), 'CURVE');
        END_ENTITY;
        FUNCTION has(names : BAG OF STRING; name : STRING) : BOOLEAN;
            RETURN ('CONSTRUCT.' + name IN names);
        END_FUNCTION;
    END_SCHEMA;

    SCHEMA construct; USE FROM base (circle, drawing, measure);
        RULE no_ellipse FOR (drawing); WHERE
            wr1 : SIZEOF(QUERY(d <* drawing | 'CONSTRUCT.ELLIPSE' IN TYPEOF(d.shown))) = 0;
        END_RULE;
    END_SCHEMA;
    SCHEMA reader; REFERENCE FROM base (circle); END_SCHEMA;
    SCHEMA after_reader; USE FROM reader; END_SCHEMA;
    SCHEMA other; USE FROM base (sketch); END_SCHEMA;

    SCHEMA base;
        TYPE span = REAL; END_TYPE; TYPE measure = SELECT (real_span); END_TYPE;
        TYPE real_span = span; END_TYPE;
        TYPE figure = SELECT (curve); END_TYPE;
        ENTITY curve; END_ENTITY;
        ENTITY circle SUBTYPE OF (curve); radius : real_span; END_ENTITY;
        ENTITY ellipse SUBTYPE OF (curve); END_ENTITY;
        ENTITY drawing; shown : figure; END_ENTITY;
        ENTITY sketch; END_ENTITY;
    END_SCHEMA;");
use top::*;

/// A circle in a drawing, and a probe of it that asks about `name`.
fn probed(name: &str) -> Model {
    let mut model = Model::new();
    let it = model.insert(Circle { radius: 1.0 });
    model.insert(Drawing { shown: Figure::Curve(it.upcast()) });
    model.insert(Probe { it, amount: Measure::RealSpan(2.0), name: name.into() });
    model
}

fn is_type(name: &str) -> bool {
    probed(name).all::<Probe>().next().unwrap().is_type().unwrap()
}

#[test]
fn a_type_is_known_under_each_schema_that_interfaces_it() {
    for name in ["BASE.CIRCLE", "CONSTRUCT.CIRCLE", "TOP.CIRCLE", "READER.CIRCLE", "Top.Circle"] {
        assert!(is_type(name), "{name}");
    }
}

#[test]
fn implicit_interfacing_counts() {
    for name in ["CONSTRUCT.CURVE", "CONSTRUCT.FIGURE", "READER.CURVE"] {
        assert!(is_type(name), "{name}");
    }
    assert_eq!(probed("READER.SPAN").all::<Probe>().next().unwrap().is_amount(), Ok(true));
}

#[test]
fn a_type_is_unknown_under_any_other_schema() {
    for name in ["OTHER.CIRCLE", "AFTER_READER.CIRCLE", "READER.FIGURE", "NOWHERE.CIRCLE", "CIRCLE"]
    {
        assert!(!is_type(name), "{name}");
    }
    assert!(!is_type("CONSTRUCT.DRAWING"));
}

#[test]
fn roles_are_known_likewise() {
    for (role, is_played) in [
        ("BASE.DRAWING.SHOWN", true),
        ("CONSTRUCT.DRAWING.SHOWN", true),
        ("construct.drawing.shown", true),
        ("NOWHERE.DRAWING.SHOWN", false),
        ("CONSTRUCT.DRAWING.HIDDEN", false),
    ] {
        let model = probed(role);
        let probe = model.all::<Probe>().next().unwrap();
        assert_eq!(probe.is_role(), Ok(is_played), "{role}");
        assert_eq!(probe.users(), Ok(is_played.into()), "{role}");
    }
}

#[test]
fn each_type_counts_once_whatever_it_is_called() {
    let report = probed("").validate();
    assert!(report.violations.is_empty() && report.unevaluated.is_empty(), "{report}");
}

#[test]
fn a_schema_has_the_subtypes_that_its_own_rules_say_it_has() {
    let mut model = Model::new();
    let ellipse = model.insert(Ellipse {});
    model.insert(Drawing { shown: Figure::Curve(ellipse.upcast()) });
    assert_eq!(model.validate().violations[0].declared_by, "no_ellipse");
}

#[test]
fn a_value_is_not_of_a_select_that_only_narrows_its_own() {
    express_schema::express_schema!(
        inline = "SCHEMA narrowed;
        ENTITY item; END_ENTITY;
        TYPE items = SET [1:?] OF item; END_TYPE;
        TYPE pair = SET [2:2] OF item; END_TYPE;
        TYPE wide = SELECT (items); END_TYPE;
        TYPE narrow = SELECT (pair); END_TYPE;
        ENTITY holder; held : wide;
        WHERE
          is_wide : 'NARROWED.WIDE' IN TYPEOF(held);
          is_not_narrow : NOT ('NARROWED.NARROW' IN TYPEOF(held));
        END_ENTITY;
        ENTITY pair_holder SUBTYPE OF (holder); SELF\\holder.held : narrow; END_ENTITY;
        END_SCHEMA;"
    );
    let text = suite::exchange_file(narrowed::SCHEMA, "#1=ITEM();#2=HOLDER(ITEMS((#1)));");
    let report = express_schema::part21::read(narrowed::SCHEMA, text).unwrap().validate();
    assert!(report.is_valid(), "{report}");
}
