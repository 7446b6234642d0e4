//! The readings of ISO 10303-11 that docs/validation.md lists, where the evaluator could go wrong.

use express_schema::rules::{Report, UnevaluatedKind, Violation};
use express_schema::{Schema, express_schema, part21};

fn validate(schema: Schema, data: &str) -> Report {
    part21::read(schema, suite::exchange_file(schema, data)).unwrap().model.validate()
}

fn violated(report: &Report) -> Vec<String> {
    report.violations.iter().map(Violation::name).collect()
}

// Each rule denies a claim, so that it is violated only if the claim is TRUE, and not UNKNOWN.
express_schema!(lints = allow, inline = "SCHEMA claims;
    TYPE distance = REAL; END_TYPE;
    TYPE short = REAL; END_TYPE;
    TYPE choice = SELECT (base, distance); END_TYPE;
    TYPE option = choice; END_TYPE;
    ENTITY base; name : STRING; END_ENTITY;
    ENTITY left SUBTYPE OF (base); l : INTEGER; END_ENTITY;
    ENTITY right SUBTYPE OF (base); r : INTEGER; END_ENTITY;
    ENTITY link; start : base; others : LIST OF base; END_ENTITY;
    ENTITY claim; a, b : left; absent : OPTIONAL base; n : INTEGER; sized : LIST [n - 1 : n + 1] OF INTEGER;
        tags : SET OF STRING; width : distance; either : option;
    WHERE
        unused : NOT ((SIZEOF(USEDIN(absent, '')) = 0) AND (SIZEOF(USEDIN(a, ?)) = 0));
        no_roles : NOT (SIZEOF(ROLESOF(absent)) = 0);
        built_roles : NOT roles;
        real_parameter : NOT (squared(4000000000) = 1.6E19);
        real_variable : NOT (local_square(4000000000) = 1.6E19);
        real_elements : NOT (first_squared([4000000000]) = 1.6E19);
        renamed_select : NOT (('CLAIMS.OPTION' IN TYPEOF(a)) AND ('CLAIMS.OPTION' IN TYPEOF(either)));
        actual_type : NOT (('CLAIMS.DISTANCE' IN short_types(width)) AND NOT ('CLAIMS.SHORT' IN short_types(width)));
        actual_number : NOT (short_types(1) = ['INTEGER', 'REAL', 'NUMBER']);
        actual_kind : NOT ('SET' IN bag_types(tags));
        equal_groups : NOT ((a\\base = b\\base) AND (a <> b) AND (a\\left <> b\\left) AND (a\\base :<>: b\\base));
        joined_group : NOT (a\\base || right(1) = base('x') || right(1));
        stored_bounds : NOT ((LOBOUND(sized) = 1) AND (HIBOUND(sized) = 3));
        local_bounds : NOT (local_bound(sized, 7) = 7);
        tangent : NOT (NOT EXISTS(TAN(PI / 2)) AND NOT EXISTS(TAN(-3 * PI / 2)) AND (TAN(1.57) > 1000));
        literals : NOT (NOT EXISTS(VALUE('1e5')) AND NOT EXISTS(VALUE('.5')) AND (VALUE('1.e5') = 100000));
        signs : NOT ([FORMAT(-10, '###'), FORMAT(-10, '##'), FORMAT(-1.5, '###.#'), FORMAT(-10, '+###')]
            = ['-10', '-10', ' -1.5', '- 10']);
        digits : NOT (FORMAT(9007199254740993, '1I') = '9007199254740993');
        negative_divisor : NOT ([7 DIV -3, 7 MOD -3, -7 DIV -3, -7 MOD -3, 6 MOD -3] = [-2, -1, 3, -2, 0]);
        words : NOT (('a bc d' LIKE '$$$') AND ('a bc' LIKE '$ $') AND NOT ('a bc d' LIKE '$$'));
        other_operand : NOT (((1 / (n - n) > 0) OR TRUE) AND NOT ((1 / (n - n) > 0) AND FALSE));
    END_ENTITY;
    FUNCTION roles : LOGICAL;
        LOCAL p : base := base('p'); q : base := base('q'); l : link := link(p, [q, q]); END_LOCAL;
        RETURN ((ROLESOF(p) = ['CLAIMS.LINK.START']) AND (ROLESOF(q) = ['CLAIMS.LINK.OTHERS'])
            AND (USEDIN(q, 'CLAIMS.LINK.OTHERS') :=: [l]) AND (SIZEOF(ROLESOF(l)) = 0));
    END_FUNCTION;
    FUNCTION squared(x : REAL) : REAL; RETURN (x * x); END_FUNCTION;
    FUNCTION local_square(n : INTEGER) : REAL; LOCAL x : distance; END_LOCAL; x := n; RETURN (x * x); END_FUNCTION;
    FUNCTION first_squared(xs : LIST OF REAL) : REAL; RETURN (xs[1] * xs[1]); END_FUNCTION;
    FUNCTION short_types(x : short) : SET OF STRING; RETURN (TYPEOF(x)); END_FUNCTION;
    FUNCTION bag_types(x : BAG OF STRING) : SET OF STRING; RETURN (TYPEOF(x)); END_FUNCTION;
    FUNCTION local_bound(items : LIST OF INTEGER; most : INTEGER) : INTEGER;
        LOCAL copy : LIST [0 : most] OF INTEGER := items; END_LOCAL; RETURN (HIBOUND(copy));
    END_FUNCTION;
END_SCHEMA;");

#[test]
fn each_claim_is_true() {
    let data = "#1=LEFT('x',1);#2=LEFT('x',2);#3=CLAIM(#1,#2,$,2,(5,6),('t'),1.5,DISTANCE(2.));";
    let report = validate(claims::SCHEMA, data);

    let labels = "unused no_roles built_roles real_parameter real_variable real_elements \
        renamed_select actual_type actual_number actual_kind equal_groups joined_group stored_bounds \
        local_bounds tangent literals signs digits negative_divisor words other_operand";
    let expected = Vec::from_iter(labels.split(' ').map(|label| format!("claim.{label}")));
    assert_eq!(violated(&report), expected, "{report}");
}

#[test]
fn what_has_no_meaning_neither_passes_nor_fails() {
    express_schema!(warnings = allow, inline = "SCHEMA s;
        TYPE many = SET OF item; END_TYPE;
        TYPE some = SELECT (item, many); END_TYPE;
        ENTITY item; END_ENTITY;
        ENTITY usage; used : some;
        WHERE of_aggregate : SIZEOF(USEDIN(used, '')) > 0; no_return : falls_through(1); END_ENTITY;
        FUNCTION falls_through(n : INTEGER) : BOOLEAN; IF n = 0 THEN RETURN (TRUE); END_IF; END_FUNCTION;
    END_SCHEMA;");

    let report = validate(s::SCHEMA, "#1=ITEM();#2=USAGE(MANY((#1)));");
    let reasons = Vec::from_iter(report.unevaluated.iter().map(|it| it.reason.as_str()));
    assert_eq!(reasons, ["USEDIN is given an aggregate", "`falls_through` ends without a RETURN"]);
    assert!(report.violations.is_empty());
}

#[test]
fn a_value_with_too_many_ways_into_its_select_is_unevaluated() {
    // Each level triples the ways to `never`.
    express_schema!(lints = allow, inline = "SCHEMA s;
        ENTITY item; END_ENTITY;
        TYPE never = SELECT (item); WHERE no : FALSE; END_TYPE;
        TYPE a1 = SELECT (never); END_TYPE; TYPE b1 = SELECT (never); END_TYPE; TYPE c1 = SELECT (never); END_TYPE;
        TYPE a2 = SELECT (a1, b1, c1); END_TYPE; TYPE b2 = SELECT (a1, b1, c1); END_TYPE; TYPE c2 = SELECT (a1, b1, c1); END_TYPE;
        TYPE a3 = SELECT (a2, b2, c2); END_TYPE; TYPE b3 = SELECT (a2, b2, c2); END_TYPE; TYPE c3 = SELECT (a2, b2, c2); END_TYPE;
        TYPE a4 = SELECT (a3, b3, c3); END_TYPE; TYPE b4 = SELECT (a3, b3, c3); END_TYPE; TYPE c4 = SELECT (a3, b3, c3); END_TYPE;
        TYPE a5 = SELECT (a4, b4, c4); END_TYPE; TYPE b5 = SELECT (a4, b4, c4); END_TYPE; TYPE c5 = SELECT (a4, b4, c4); END_TYPE;
        TYPE a6 = SELECT (a5, b5, c5); END_TYPE; TYPE b6 = SELECT (a5, b5, c5); END_TYPE; TYPE c6 = SELECT (a5, b5, c5); END_TYPE;
        TYPE a7 = SELECT (a6, b6, c6); END_TYPE; TYPE b7 = SELECT (a6, b6, c6); END_TYPE;
        TYPE a8 = SELECT (a7, b7); END_TYPE;
        ENTITY few; x : a6; END_ENTITY;
        ENTITY many; x : a8; END_ENTITY;
    END_SCHEMA;");

    assert_eq!(violated(&validate(s::SCHEMA, "#1=ITEM();#2=FEW(#1);")), ["never.no"]);
    let report = validate(s::SCHEMA, "#1=ITEM();#2=MANY(#1);");
    let kinds = Vec::from_iter(report.unevaluated.iter().map(|it| it.kind));
    assert_eq!((report.violations.len(), kinds), (0, vec![UnevaluatedKind::Limit]), "{report}");
}

#[test]
fn a_type_that_renames_a_select_binds_the_values_that_only_it_can_be() {
    express_schema!(
        lints = allow,
        inline = "SCHEMA s;
        TYPE amount = INTEGER; END_TYPE;
        ENTITY item; END_ENTITY;
        TYPE inner = SELECT (item, amount); END_TYPE;
        TYPE strict = inner; WHERE no : FALSE; END_TYPE;
        TYPE both = SELECT (strict, inner); END_TYPE;
        TYPE one = SELECT (strict); END_TYPE;
        ENTITY holder; b : OPTIONAL both; o : OPTIONAL one; END_ENTITY;
    END_SCHEMA;"
    );

    let check =
        |values: &str| violated(&validate(s::SCHEMA, &format!("#1=ITEM();#2=HOLDER({values});")));
    assert!(check("#1,$").is_empty());
    assert!(check("AMOUNT(1),$").is_empty());
    assert_eq!(check("STRICT(AMOUNT(1)),$"), ["strict.no"]);
    assert_eq!(check("$,STRICT(AMOUNT(1))"), ["strict.no"]);
    assert_eq!(check("$,#1"), ["strict.no"]);
}

#[test]
fn a_global_rule_comes_with_the_entities_that_it_is_for() {
    express_schema!(
        inline = "SCHEMA user; USE FROM library (one); END_SCHEMA;
    SCHEMA library;
        ENTITY one; END_ENTITY;
        ENTITY other; END_ENTITY;
        RULE of_one FOR (one); WHERE none : SIZEOF(one) = 0; END_RULE;
    END_SCHEMA;"
    );

    assert_eq!(violated(&validate(user::SCHEMA, "#1=ONE();")), ["of_one.none"]);
}
