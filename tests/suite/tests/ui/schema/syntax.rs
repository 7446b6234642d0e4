express_schema::express_schema!(inline = "SCHEMA s;
ENTITY a; name : STRING
  size : REAL; END_ENTITY;
ENTITY b SUBTYP OF (a); END_ENTITY;
TYPE c = LIST [1:?] REAL; END_TYPE;
ENTITY d; größe : REAL; END_ENTITY;
ENTITY e; x : REAL;
ENTITY f; END_ENTITY;
ENTTY g; END_ENTITY;
END_SCHEMA;");

// The declarations around the errors are still there, so nothing here is reported.
fn main() {
    let _ = (s::A { name: "".into(), size: 1.0 }, s::E { x: 0.0 }, s::F {});
}
