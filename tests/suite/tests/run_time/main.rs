//! Schemas at run time: loading, reflection, access by name, and comparing models.

mod by_name;
mod comparing;
mod loading;
mod reflecting;

use express_schema::load::Loader;
use express_schema::{Model, Schema, express_schema, part21};

/// Compiles the schema, and keeps its text to be loaded too.
macro_rules! schema {
    ($text:literal) => {
        express_schema!(inline = $text);
        const EXPRESS: &str = $text;
    };
}

schema!(
    "SCHEMA plant;
    TYPE label = STRING(20); END_TYPE;
    TYPE mass = REAL; WHERE positive : SELF > 0; END_TYPE;
    TYPE finish = EXTENSIBLE ENUMERATION OF (raw, painted); END_TYPE;
    TYPE crew = SET [1:?] OF pump; END_TYPE;
    TYPE topic = SELECT (pump, crew, label); END_TYPE;

    ENTITY point; x, y : REAL; END_ENTITY;
    ENTITY place; at : point; END_ENTITY;
    ENTITY stamp; time : INTEGER; author : person; END_ENTITY;
    ENTITY person; name : STRING; END_ENTITY;
    ENTITY item ABSTRACT SUPERTYPE OF (ONEOF (pump, valve));
        code : label; weight : OPTIONAL mass; site : OPTIONAL place; saved : OPTIONAL stamp;
    INVERSE lines : SET OF line FOR items;
    UNIQUE ur1 : code;
    WHERE named : LENGTH(code) > 0;
    END_ENTITY;
    ENTITY pump SUBTYPE OF (item); SELF\\item.weight RENAMED load : OPTIONAL mass;
    DERIVE origin : point := site.at;
    END_ENTITY;
    ENTITY valve SUBTYPE OF (item); DERIVE SELF\\item.site : place := place(point(0, 0)); END_ENTITY;
    ENTITY painted_item SUBTYPE OF (item); look : finish; END_ENTITY;
    ENTITY revision; version : STRING; of_item : item; remark : STRING; UNIQUE version, of_item; END_ENTITY;
    ENTITY line; items : LIST [1:?] OF item; END_ENTITY;
    ENTITY note; about : topic; END_ENTITY;
    ENTITY cloud; points : SET OF point; readings : BAG OF REAL; END_ENTITY;
    ENTITY grid; size : INTEGER; rows : ARRAY [1:size - 1] OF OPTIONAL UNIQUE LIST OF point; END_ENTITY;
    ENTITY link; name : STRING; next : OPTIONAL link; END_ENTITY;
    ENTITY marker; style : STRING; on : point; END_ENTITY;

    RULE few_lines FOR (line); WHERE wr1 : SIZEOF(line) < 3; END_RULE;
END_SCHEMA;"
);

fn loaded() -> Schema {
    Loader::new().load_text(EXPRESS).unwrap().schema
}

fn read(data: &str) -> Model {
    read_as(plant::SCHEMA, data)
}

fn read_as(schema: Schema, data: &str) -> Model {
    part21::read(schema, suite::exchange_file(schema, data)).unwrap().model
}
