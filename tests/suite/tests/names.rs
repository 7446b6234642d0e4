//! Names that have broken other generators, and places that a macro call can stand in.

#![deny(warnings)]

use express_schema::{Model, express_schema};

express_schema!(
    lints = allow,
    inline = "SCHEMA match;
    TYPE option = ENUMERATION OF (some, none, self_, extension, error, NOTDEFINED); END_TYPE;
    TYPE result = EXTENSIBLE SELECT (vec, extension, error, kind); END_TYPE;
    TYPE error = INTEGER; END_TYPE;
    TYPE kind = STRING; END_TYPE;
    ENTITY vec; fn, struct, gen, crate, super, self_ : INTEGER; f : OPTIONAL option; END_ENTITY;
    ENTITY extension; to_ref, clone, into, upcast, id : STRING; END_ENTITY;
    ENTITY ref; other : ref; END_ENTITY;
    ENTITY model; END_ENTITY;
    ENTITY stored; END_ENTITY;
    ENTITY box; END_ENTITY;
    ENTITY debug SUBTYPE OF (box); END_ENTITY;
    ENTITY self_; END_ENTITY;
    ENTITY t; i : result; END_ENTITY;
    ENTITY s_c_h_e_m_a; END_ENTITY;
    ENTITY a_1; low_1, low1, Low_1_ : INTEGER; END_ENTITY;
    ENTITY a1; GlobalId, global_id : STRING; END_ENTITY;
    ENTITY as_box; END_ENTITY;
    ENTITY entity_type; end_typed, selected, of_thing, XLength, CO2Content : INTEGER;
    WHERE wr1 : '(*' <> '--'; (* it's *) wr2 : TRUE; -- it's (*
    END_ENTITY;
    ENTITY IfcBSplineCurve; END_ENTITY;
END_SCHEMA;"
);

#[test]
fn keywords_and_prelude_names_are_usable() {
    use r#match as m;
    let mut model = Model::new();
    let vec = m::Vec {
        r#fn: 1,
        r#struct: 2,
        r#gen: 3,
        crate_: 4,
        super_: 5,
        self_: 6,
        f: Some(m::Option::None),
    };
    assert_eq!((m::AsVec::r#fn(&vec), m::AsVec::crate_(&vec)), (1, 4));
    assert!(format!("{vec:?}").starts_with("Vec { fn: 1,"));
    let vec = model.insert(vec);
    let holder = model.insert(m::T { i: vec.into() });
    assert_eq!(m::AsT::i(&model.get(holder)), m::Result::Vec(vec));
    assert_eq!(format!("{:?}", [m::Option::Self_, m::Option::Notdefined]), "[Self_, Notdefined]");
    model.insert(m::Model {});
    model.insert(m::Self_ {});
    model.insert(m::IfcBSplineCurve {});
    model.insert(m::EntityType {
        end_typed: 0,
        selected: 0,
        of_thing: 0,
        x_length: 0,
        co2_content: 0,
    });
    assert!(model.validate().is_valid());
}

#[test]
fn our_own_names_give_way_or_are_kept_clear_of() {
    use r#match::{AsBox, AsBox_, AsExtension, Box, Extension, Result};
    let text = |text: &str| text.to_owned();
    let mut model = Model::new();
    let extension = model.insert(Extension {
        to_ref: text("a"),
        clone: text("b"),
        into: text("c"),
        upcast: text("d"),
        id: text("e"),
    });
    let stored = model.get(extension);
    assert_eq!(
        [stored.to_ref_(), stored.clone_(), stored.into_(), stored.upcast_(), stored.id()],
        ["a", "b", "c", "d", "e"]
    );
    assert!(!matches!(Result::Extension(stored.to_ref()), Result::Extension_(_)));
    let _: (AsBox, &dyn AsBox_) = (AsBox {}, &Box {});
}

#[test]
fn names_that_collide_are_settled_by_spelling_and_not_by_order() {
    express_schema!(
        name = reversed,
        inline = "SCHEMA s;
        ENTITY a1; global_id, GlobalId : STRING; END_ENTITY;
        ENTITY a_1; Low_1_, low1, low_1 : INTEGER; END_ENTITY;
    END_SCHEMA;"
    );
    let mut model = Model::new();
    let first = model.insert(r#match::A1 { global_id: "snake".into(), global_id_: "camel".into() });
    let second =
        model.insert(reversed::A1 { global_id: "snake".into(), global_id_: "camel".into() });
    for instance in [model.get(first).as_instance(), model.get(second).as_instance()] {
        assert_eq!(instance.attribute("GlobalId"), Some("camel".into()));
    }
    model.insert(r#match::A1_ { low_1: 0, low1: 0, low_1_: 0 });
    model.insert(reversed::A1_ { low_1: 0, low1: 0, low_1_: 0 });
}

#[test]
fn several_schemas_in_a_function_share_their_types() {
    express_schema!(
        inline = "SCHEMA base; ENTITY part; name : STRING; END_ENTITY; END_SCHEMA;
            SCHEMA user; USE FROM base (part AS component); END_SCHEMA;
            SCHEMA rival; ENTITY part; mass : REAL; END_ENTITY; END_SCHEMA;",
        visibility = pub(self),
    );
    use user::*;
    let mut model = Model::new();
    let part: express_schema::Ref<base::Part> = model.insert(Component { name: "shared".into() });
    let name = model.get(part).name();
    assert_eq!((name, SCHEMA.name()), ("shared", "user"));
    assert_eq!(rival::Part { mass: 1.0 }.mass, 1.0);
}

#[no_implicit_prelude]
mod bare {
    ::express_schema::express_schema!("Disposition_mim.exp", only = [disposition, DescriptionItem], visibility = pub(crate));

    #[derive(
        ::express_schema::ExtendSelect,
        ::core::fmt::Debug,
        ::core::clone::Clone,
        ::core::cmp::PartialEq,
    )]
    #[express(based_on = disposition_mim::DescriptionItem)]
    pub enum Described {
        Own(::express_schema::Ref<Own>),
    }

    #[derive(::express_schema::Entity)]
    pub struct Own {
        pub r#type: i64,
        pub next: ::core::option::Option<::express_schema::Ref<Self>>,
    }
}

#[test]
fn generated_code_needs_no_prelude_and_only_leaves_the_tables_whole() {
    use bare::AsOwn;
    let mut model = Model::new();
    let own = model.insert(bare::Own { r#type: 3, next: None });
    assert_eq!(model.get(own).r#type(), 3);
    let item = bare::disposition_mim::DescriptionItem::from(bare::Described::Own(own));
    assert_eq!(item.try_into(), Ok(bare::Described::Own(own)));
    assert!(bare::disposition_mim::SCHEMA.entity_names().any(|name| name == "calendar_date"));
}
