//! A program that scales, unites, removes by ownership and rewrites.

use express_schema::edit::{Clash, Converter, Draft, Remover};
use express_schema::{Error, Instance, Model, Value, express_schema};

express_schema!(
    inline = "SCHEMA yard;
    TYPE distance = REAL; END_TYPE;
    ENTITY element; code : STRING; height : distance; UNIQUE ur1 : code; END_ENTITY;
    ENTITY hosts; host, part : element; END_ENTITY;
    ENTITY note; on : element; END_ENTITY;
END_SCHEMA;"
);
use yard::*;

fn as_note<'m>(_: Instance<'m>, new: &mut Draft<'m>) -> Result<(), Error> {
    let [host, _]: [Value<'m>; 2] = [new.take("host")?, new.take("part")?];
    new.set_entity("note");
    new.set("on", host);
    Ok(())
}

#[test]
fn models_are_scaled_united_cut_down_and_rewritten() -> Result<(), Error> {
    let mut model = Model::new();
    let host = model.insert(Element { code: "wall".into(), height: 3000.0 });
    let part = model.insert(Element { code: "hole".into(), height: 2000.0 });
    model.insert(Hosts { host, part });
    assert_eq!(model.scale("distance", 0.001)?, 2);

    let mut copies = model.import(&model.clone(), [host])?;
    let Clash { copy, existing, entity, label, attributes, .. } = &copies.clashes(&model)?[0];
    assert_eq!((*copy, *existing, label.as_deref()), (4, 1, Some("ur1")));
    assert_eq!((entity.as_str(), attributes.len()), ("element", 1));
    assert_eq!(copies.unite(&mut model, &Remover::new())?.roots, [4]);

    let converter = Converter::new(SCHEMA).rewrite("hosts", as_note).rewrite("note", |_, new| {
        new.leave_out();
        Ok(())
    });
    assert_eq!(converter.convert(&model)?.model.all::<Note>().count(), 1);

    let typed = Remover::new().owns::<Hosts>("host", "part").keep_all::<Element>();
    let by_name = Remover::new()
        .owns_by_name("hosts", "host", "part")
        .keep_all_by_name("element")
        .attached_by_name("note", "on")
        .protect_all_by_name("note");
    assert_eq!(typed.preview(&model, [host])?, by_name.remove(&mut model, [host])?);
    assert!(model.is_empty());
    Ok(())
}
