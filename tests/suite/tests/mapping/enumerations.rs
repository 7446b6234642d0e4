//! The trait `Enumeration`, and the option `enumeration_derives`.

use clap::ValueEnum;
use express_schema::{Enumeration, ExtendEnumeration, Model, express_schema};
use serde::Deserialize;
use serde_json::{from_value, json, to_value};

express_schema!(
    inline = "SCHEMA paint;
    TYPE Sheen = ENUMERATION OF (MATT, Semi_Gloss, RAL_9010); END_TYPE;
    TYPE look = Sheen; END_TYPE;
    TYPE colour = EXTENSIBLE ENUMERATION OF (red, extension); END_TYPE;
    TYPE more_colour = ENUMERATION BASED_ON colour WITH (blue); END_TYPE;
    TYPE blank = EXTENSIBLE ENUMERATION; END_TYPE;
    TYPE finish = EXTENSIBLE SELECT (Sheen, colour); END_TYPE;
    ENTITY coat; tint : colour; END_ENTITY;
    END_SCHEMA;",
    enumeration_derives =
        [serde::Serialize, Deserialize, self::ValueEnum, PartialOrd, std::cmp::Ord],
);
use paint::*;

express_schema!(
    inline = "SCHEMA neon; USE FROM paint;
    TYPE neon_colour = ENUMERATION BASED_ON colour WITH (Lime); END_TYPE;
    END_SCHEMA;",
    extern = [paint],
);

#[derive(ExtendEnumeration, Debug, Clone, PartialEq)]
#[express(based_on = Colour)]
enum Metallic {
    RoseGold,
    #[express(name = "argent")]
    Silver,
}

fn names<E: Enumeration>() -> Vec<&'static str> {
    E::items().map(|item| item.express_name()).collect()
}

#[test]
fn items_have_their_declared_names_and_are_found_in_any_case() {
    assert!(Sheen::items().eq([Sheen::Matt, Sheen::SemiGloss, Sheen::Ral9010]));
    assert_eq!(names::<Look>(), ["MATT", "Semi_Gloss", "RAL_9010"]);
    assert_eq!(Sheen::items().len(), 3);

    assert_eq!(Sheen::from_express_name("semi_gloss"), Some(Sheen::SemiGloss));
    for wrong in ["SemiGloss", ".MATT.", "red", ""] {
        assert_eq!(Sheen::from_express_name(wrong), None);
    }
}

#[test]
fn extensions_in_the_schema_are_items() {
    assert_eq!(names::<Colour>(), ["red", "extension", "blue"]);
    assert_eq!(Colour::from_express_name("BLUE"), Some(Colour::Blue));
    assert_eq!(Colour::from_express_name("extension"), Some(Colour::Extension));
    assert_eq!(Blank::items().len(), 0);
}

#[test]
fn an_item_from_a_derive_or_from_downstream_keeps_its_name_in_the_base() {
    assert_eq!(names::<Metallic>(), ["rose_gold", "argent"]);
    assert_eq!(Metallic::from_express_name("ARGENT"), Some(Metallic::Silver));
    assert_eq!(neon::NeonColour::from_express_name("lime"), Some(neon::NeonColour::Lime));

    let mut model = Model::new();
    model.insert(Coat { tint: Metallic::Silver.into() });
    model.insert(Coat { tint: neon::NeonColour::Lime.into() });
    assert!(model.all::<Coat>().map(|coat| coat.tint().express_name()).eq(["argent", "Lime"]));
}

mod own_methods {
    use super::paint::*;

    trait Listed {
        fn items() -> usize {
            7
        }
    }

    impl Listed for Sheen {}

    #[test]
    fn a_module_does_not_bring_the_trait() {
        assert_eq!(Sheen::items(), 7);
    }
}

#[test]
fn derives_are_found_as_the_call_sees_them() {
    assert_eq!(to_value(Sheen::SemiGloss).unwrap(), json!("SemiGloss"));
    assert_eq!(from_value::<Sheen>(json!("Matt")).unwrap(), Sheen::Matt);
    assert_eq!(Sheen::from_str("semi-gloss", false), Ok(Sheen::SemiGloss));
    assert_eq!(Sheen::items().max(), Some(Sheen::Ral9010));
}

#[test]
fn serde_and_clap_leave_out_the_variant_for_extensions() {
    let gold = Colour::from(Metallic::RoseGold);
    assert_eq!(to_value(Colour::Blue).unwrap(), json!("Blue"));
    assert!(to_value(gold).unwrap_err().to_string().contains("cannot be serialized"));
    assert!(from_value::<Colour>(json!("Extension_")).is_err());

    assert_eq!(Colour::value_variants(), Vec::from_iter(Colour::items()));
    assert!(Colour::Blue < gold && Colour::from(Metallic::Silver) < gold);
}

mod other_derives {
    use serde::Serialize as Renamed;

    // `Renamed` is not known to take the variant `Extension`, and would refuse it.
    express_schema::express_schema!(
        inline = "SCHEMA one; TYPE open = EXTENSIBLE ENUMERATION OF (a); END_TYPE; END_SCHEMA;
        SCHEMA two; TYPE closed = ENUMERATION OF (b); END_TYPE; END_SCHEMA;
        SCHEMA three; ENTITY plain; END_ENTITY; END_SCHEMA;",
        enumeration_derives = [Renamed, super::Deserialize],
    );

    #[test]
    fn they_go_only_on_closed_enumerations() {
        assert_eq!(serde_json::to_string(&two::Closed::B).unwrap(), r#""B""#);
        assert_eq!(serde_json::from_str::<one::Open>(r#""A""#).unwrap(), one::Open::A);
    }
}
