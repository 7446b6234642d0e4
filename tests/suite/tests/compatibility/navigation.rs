//! A program that walks along references and against them.

use express_schema::{Elements, Model, OptionalRef, express_schema};

express_schema!(
    inline = "SCHEMA parts;
    ENTITY part; name : STRING; outline : LIST OF LIST [2:2] OF REAL; END_ENTITY;
    ENTITY usage; whole : part; piece : OPTIONAL part; spares : SET OF part; END_ENTITY;
END_SCHEMA;"
);
use parts::*;

#[test]
fn a_path_reads_from_left_to_right() {
    let mut model = Model::new();
    let pump = model.insert(Part { name: "pump".into(), outline: [[1.0, 2.0].into()].into() });
    model.insert(Usage { whole: pump, piece: Some(pump), spares: [pump].into() });

    let usage = model.referrers::<Usage>(pump).next().unwrap();
    assert_eq!(usage.whole().get(&model).name(), "pump");
    assert_eq!(usage.piece().get(&model), usage.spares().each(&model).next());

    let mut outline: Elements<'_, [f64; 2]> =
        pump.get(&model).as_instance().elements("outline").unwrap();
    assert_eq!(outline.next(), Some([1.0, 2.0]));
}
