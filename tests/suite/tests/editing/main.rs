//! Editing whole models, and serialising them.

mod converting;
mod formats;
mod importing;
mod keeping_text;
mod linked;
mod members;
mod one_instance;
mod properties;
mod removing;
mod reopening;
mod replacing;
mod scaling;
mod sequences;
mod serializing;
mod uniting;
mod updating;
mod walking;

use express_schema::{AnyRef, Model, Schema, express_schema, part21};

express_schema!(
    inline = "SCHEMA site;
    TYPE label = STRING; END_TYPE;
    TYPE ring = LIST [3:?] OF point; END_TYPE;
    TYPE cnt = INTEGER; END_TYPE;
    TYPE amount = SELECT (cnt, wall); END_TYPE;
    TYPE finish = EXTENSIBLE ENUMERATION OF (raw, painted); END_TYPE;
    TYPE subject = EXTENSIBLE SELECT (wall, label, ring); END_TYPE;

    ENTITY point; x : REAL; END_ENTITY;
    ENTITY element; name : STRING; at : OPTIONAL point; END_ENTITY;
    ENTITY wall SUBTYPE OF (element); END_ENTITY;
    ENTITY door SUBTYPE OF (element); END_ENTITY;
    ENTITY priced SUBTYPE OF (element); price : INTEGER; END_ENTITY;
    ENTITY floating SUBTYPE OF (element); DERIVE SELF\\element.at : point := ?; END_ENTITY;

    ENTITY coat; look : finish; elements : SET [1:?] OF element; END_ENTITY;
    ENTITY wall_coat SUBTYPE OF (coat); SELF\\coat.elements : SET [1:?] OF wall; END_ENTITY;
    ENTITY route; stops : LIST [1:?] OF element; END_ENTITY;
    ENTITY joint; ends : SET [2:?] OF element; END_ENTITY;
    ENTITY tag; on : element; END_ENTITY;
    ENTITY hosts; owners, parts : SET [1:?] OF element; END_ENTITY;
    ENTITY badge; code : label; on : OPTIONAL element; UNIQUE code; END_ENTITY;
    ENTITY note; about : subject; END_ENTITY;
    ENTITY outline; corners : LIST [2:?] OF UNIQUE point; END_ENTITY;
    ENTITY mesh; faces : LIST [1:?] OF LIST [2:?] OF point; END_ENTITY;
    ENTITY frame; ends : ARRAY [1:2] OF point; END_ENTITY;
    ENTITY rack;
        slots : ARRAY [1:2] OF OPTIONAL point;
        spares : OPTIONAL SET [1:?] OF point;
        stock : BAG OF point;
    END_ENTITY;
    ENTITY node; next : OPTIONAL node; others : LIST OF node; END_ENTITY;
    ENTITY chain; before : LIST [1:?] OF GENERIC_ENTITY; END_ENTITY;
    ENTITY blob; bits : BINARY; sure : LOGICAL; count : NUMBER; END_ENTITY;
    ENTITY tally; counts : LIST OF INTEGER; rows : LIST OF LIST OF INTEGER; amounts : LIST OF amount; END_ENTITY;
    ENTITY idea ABSTRACT SUPERTYPE; END_ENTITY;
END_SCHEMA;"
);

/// Every kind of fault that a record can keep.
const FAULTY: &str = "#1=POINT(nan);#2=POINT('1.5');#3=WALL($,#90);#4=WALL('extra',#1,7,#2);\
    #5=GADGET(#2,(#1,#90));#6=(ELEMENT('part',#1)GADGET(#4)WALL());#7=TAG(#1);#8=PRICED('short');\
    #9=WALL('it's',#2);#10=COAT(.ODD.,(#3,#90,#4));#11=FLOATING('valued',#2);\
    #12=ROUTE((#3 #4));#13=PRICED('a'b,c',#2,5);#14=OUTLINE((#1,#2),@5);#15=5,#3;";

/// What a valid file of an earlier edition could have, and the reader has to mend.
const OTHER_EDITION: &str = "#1=POINT(LENGTH(3.));#2=POINT(MASS(3.));#3=POINT(2);#4=POINT('1.5');\
    #5=WALL('a');#6=WALL('a');#7=WALL(LABEL('b'),#1);#8=COAT(.RAW.,#6);#9=NOTE('bare');\
    #10=(ELEMENT('c',#2)WALL());#11=FLOATING('d',$);#12=BLOB(\"0F\",.TRUE.,1);\
    #13=TALLY((CNT(1),CNT(2)),((1.,'2')),(5,#6,#5));#14=ROUTE(GROUP((#5,#6,#7)));#15=WALL('a',*);";

/// A file of the earlier edition.
fn other_edition(data: &str) -> String {
    suite::exchange_file(site::SCHEMA, data).replace("('site')", "('SITE_1')")
}

/// The records of the file that `file` writes, on one line.
fn saved_records(file: &part21::File) -> String {
    suite::written(file).lines().filter(|line| line.starts_with('#')).collect()
}

fn model_of(schema: Schema, data: &str) -> Model {
    part21::read(schema, suite::exchange_file(schema, data)).unwrap().model
}

fn read(data: &str) -> Model {
    model_of(site::SCHEMA, data)
}

/// The records of `model` as a file has them, on one line.
fn records_of(schema: Schema, model: &Model) -> String {
    let text = suite::text_of(schema, model).unwrap();
    text.lines().filter(|line| line.starts_with('#')).collect()
}

fn records(model: &Model) -> String {
    records_of(site::SCHEMA, model)
}

fn at(model: &Model, id: u64) -> AnyRef {
    model.by_id(id).unwrap().to_ref()
}

/// The referrers of each instance must be those that a fresh index gives.
fn assert_index_is_current(model: &Model) {
    let referrers = |model: &Model| -> Vec<Vec<u64>> {
        model.instances().map(|it| it.referrers().map(|user| user.id()).collect()).collect()
    };
    assert_eq!(referrers(model), referrers(&model.clone()));
}
