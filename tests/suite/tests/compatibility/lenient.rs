//! A program on a schema with faults.

use express_schema::{Model, express_schema};

express_schema!(
    lenient = true,
    warnings = allow,
    inline = "SCHEMA published;
    ENTITY part; mass : REAL; END_ENTITY;
    ENTITY bolt SUBTYPE OF (part); SELF\\part.mass : STRING; END_ENTITY;
    ENTITY drawing; sheet : unpublished; END_ENTITY;
    TYPE subject = SELECT (part, drawing, unpublished); END_TYPE;
END_SCHEMA;"
);

#[test]
fn the_sound_part_of_a_flawed_schema_is_used() {
    use published::*;

    let mut model = Model::new();
    let bolt = model.insert(Bolt { mass: 0.5 });
    let Subject::Part(part) = Subject::from(bolt.upcast::<Part>());
    assert_eq!(model.get(part).mass(), 0.5);
}
