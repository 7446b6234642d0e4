//! The macro and the derives under the strictest settings of those who call them.

#![forbid(dead_code, unused_imports)]
#![deny(clippy::pedantic)]

use express_schema::{Entity, ExtendEnumeration, ExtendSelect, Model, Ref, express_schema};

macro_rules! declare {
    ($visibility:vis mod $name:ident) => {
        express_schema!(
            inline = "SCHEMA s;
            ENTITY part; END_ENTITY;
            TYPE thing = EXTENSIBLE SELECT (part); END_TYPE;
            TYPE side = ENUMERATION OF (left, right); END_TYPE;
            TYPE colour = EXTENSIBLE ENUMERATION OF (red); END_TYPE;
            END_SCHEMA;",
            name = $name,
            visibility = $visibility,
        );
    };
}

declare!(mod private);

#[derive(Entity)]
struct Batch {
    number: String,
    size: i64,
}

#[derive(Entity)]
struct Spare {
    #[express(supertype)]
    part: private::Part,
    shelf: i64,
}

#[derive(ExtendSelect, Debug, Clone, PartialEq)]
#[express(based_on = private::Thing)]
enum Stock {
    Batch(Ref<Batch>),
}

#[derive(ExtendSelect, Debug, Clone, PartialEq)]
#[express(based_on = private::Thing)]
enum Amount {
    Mass(f64),
}

#[derive(ExtendEnumeration, Debug, Clone, PartialEq)]
#[express(based_on = private::Colour)]
enum Shade {
    Blue,
}

#[test]
fn getters_that_are_never_called_are_not_dead_code() {
    let mut model = Model::new();
    let batch = model.insert(Batch { number: "B-7".into(), size: 2 });
    assert_eq!(model.get(batch).size(), 2);
    model.insert(Spare { part: private::Part {}, shelf: 1 });

    let thing: private::Thing = Stock::Batch(batch).into();
    assert!(Amount::try_from(thing).is_err());
    assert_eq!(Shade::try_from(private::Colour::from(Shade::Blue)), Ok(Shade::Blue));
}
