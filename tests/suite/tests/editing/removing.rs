//! Deep removal.

use express_schema::edit::Remover;
use express_schema::{AnyRef, Error, ErrorKind};

use crate::site::*;
use crate::{assert_index_is_current, at, read, records};

fn without(data: &str, ids: &[u64]) -> String {
    let mut model = read(data);
    let roots: Vec<AnyRef> = ids.iter().map(|&id| at(&model, id)).collect();
    model.remove_deep(roots).unwrap();

    assert_index_is_current(&model);
    records(&model)
}

const HOUSE: &str = "#1=POINT(1.);#2=POINT(2.);#3=DOOR('a',#1);#4=DOOR('b',#2);#5=WALL('c',#2);\
    #6=COAT(.RAW.,(#3,#5,#4));#7=COAT(.RAW.,(#3,#4));#8=TAG(#3);#9=CHAIN((#8));#10=POINT(3.);";

#[test]
fn a_removal_does_what_its_preview_says() {
    let mut model = read(HOUSE);
    let doors: Vec<_> = model.all::<Door>().map(|door| door.to_ref()).collect();
    let preview = Remover::new().preview(&model, doors.clone()).unwrap();
    assert_eq!(records(&model), HOUSE);

    let removal = model.remove_deep(doors).unwrap();

    assert_eq!(records(&model), "#2=POINT(2.);#5=WALL('c',#2);#6=COAT(.RAW.,(#5));#10=POINT(3.);");
    assert_eq!(removal, preview);
    assert_eq!(
        [&removal.roots[..], &removal.dependents, &removal.unused],
        [&[3, 4][..], &[7, 8, 9], &[1]]
    );
    let changes: Vec<_> =
        removal.changed.iter().map(|it| (it.id, it.attribute.as_deref())).collect();
    assert_eq!(changes, [(6, Some("coat.elements"))]);
    assert_eq!(
        removal.to_string(),
        "removed: 2 asked for, 3 dependent, 1 unused; values changed: 1"
    );
}

#[test]
fn each_kind_of_value_gives_way_or_takes_its_instance_along() {
    let rest = "#2=POINT(2.);#3=POINT(3.);#4=OUTLINE((#2,#3));";
    let cases = [
        ("WALL('',#1)", "WALL('',$)"),
        ("FLOATING('',#1)", "FLOATING('',*)"),
        ("OUTLINE((#1,#2,#3))", "OUTLINE((#2,#3))"),
        ("OUTLINE((#1,#2))", ""),
        ("FRAME((#1,#2))", ""),
        ("RACK((#1,#2),(#1),(#1,#1))", "RACK(($,#2),$,())"),
        ("MESH(((#1,#2),(#2,#3,#1)))", "MESH(((#2,#3)))"),
        ("MESH(((#1,#2),(#1,#1,#3)))", ""),
        ("NOTE(RING((#1,#2,#3,#2)))", "NOTE(RING((#2,#3,#2)))"),
        ("NOTE(RING((#1,#2,#3)))", ""),
        ("GADGET(#1,(#1,#2),#2)", "GADGET($,(#2),#2)"),
        ("WALL('it's',#1)", "WALL('it's',$)"),
    ];

    for (before, after) in cases {
        let expected =
            if after.is_empty() { rest.to_owned() } else { format!("{rest}#5={after};") };
        assert_eq!(without(&format!("#1=POINT(1.);{rest}#5={before};"), &[1]), expected);
    }
}

#[test]
fn a_cycle_goes_unless_a_survivor_reaches_it() {
    let data = "#1=NODE(#2,());#2=NODE(#3,());#3=NODE(#2,(#4));#4=NODE($,());";
    assert_eq!(without(data, &[1]), "");

    let kept = "#2=NODE(#3,());#3=NODE(#2,(#4));#4=NODE($,());#5=GADGET(#3);";
    assert_eq!(without(&format!("{data}#5=GADGET(#3);"), &[1]), kept);
}

#[test]
fn a_survivor_keeps_nothing_alive_through_what_is_removed() {
    assert_eq!(without("#1=NODE(#2,());#2=NODE(#3,(#90));#3=NODE($,());", &[2]), "#1=NODE($,());");
}

#[test]
fn what_is_protected_stays_with_all_that_it_uses() {
    let data = "#1=POINT(1.);#2=WALL('',#1);#3=DOOR('',$);#4=JOINT((#2,#3));";
    let source = read(data);
    assert_eq!(without(data, &[3]), "");

    for remover in
        [Remover::new().protect([at(&source, 2)]), Remover::new().protect_all::<Element>()]
    {
        let mut model = source.clone();
        remover.remove(&mut model, [at(&source, 3)]).unwrap();
        assert_eq!(records(&model), "#1=POINT(1.);#2=WALL('',#1);");
    }
}

#[test]
fn an_attachment_keeps_nothing_alive_and_goes_with_its_last_target() {
    let data = "#1=POINT(1.);#2=DOOR('',#1);#3=TAG(#2);#4=WALL('',#1);#5=DOOR('',$);\
        #6=COAT(.RAW.,(#2,#5));#7=COAT(.RAW.,(#2));#8=NOTE(#4);#9=TAG(#5);";
    assert_eq!(without(data, &[3]), data.replace("#3=TAG(#2);", ""));

    let mut model = read(data);
    let remover = Remover::new().attached::<Coat>("elements").attached::<Wall>("at");
    let root = at(&model, 3);
    let removal = remover.remove(&mut model, [root]).unwrap();

    assert_eq!(records(&model), "#5=DOOR('',$);#6=COAT(.RAW.,(#5));#9=TAG(#5);");
    assert_eq!((removal.dependents, removal.unused), (vec![4, 7, 8], vec![1, 2]));
    assert_index_is_current(&model);

    let error = remover.attached::<Tag>("of").preview(&model, [at(&model, 5)]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::UnknownAttribute);
}

#[test]
fn a_refused_removal_changes_nothing() {
    let mut model = read(HOUSE);
    let door = at(&model, 3);

    let error = Remover::new().protect_all::<Chain>().remove(&mut model, [door]).unwrap_err();
    assert_eq!(error.to_string(), "#9 is protected, and `chain.before` of #9 cannot do without #8");
    let error = Remover::new().protect([door]).remove(&mut model, [door]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Conflict);
    let error = model.remove_deep([door, at(&read(HOUSE), 4)]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::ForeignRef);
    assert_eq!(records(&model), HOUSE);
}

fn removed_by(remover: &Remover, data: &str, ids: &[u64]) -> Result<String, Error> {
    let mut model = read(data);
    let roots: Vec<AnyRef> = ids.iter().map(|&id| at(&model, id)).collect();
    remover.remove(&mut model, roots)?;

    assert_index_is_current(&model);
    Ok(records(&model))
}

#[test]
fn what_is_owned_goes_with_its_last_owner_at_any_remove() {
    let rest = "#4=DOOR('kept',$);";
    let data = format!(
        "#1=WALL('',$);#2=DOOR('',#9);#3=DOOR('',$);{rest}#5=HOSTS((#1),(#2,#90));\
         #6=HOSTS((#2,#7),(#3));#7=WALL('',$);#8=ROUTE((#2,#4));#9=POINT(1.);"
    );
    let remover = Remover::new().owns::<Hosts>("owners", "parts").keep_all::<Element>();

    assert_eq!(
        removed_by(&remover, &data, &[1]).unwrap(),
        format!("#3=DOOR('',$);{rest}#6=HOSTS((#7),(#3));#7=WALL('',$);#8=ROUTE((#4));")
    );
    assert_eq!(removed_by(&remover, &data, &[1, 7]).unwrap(), format!("{rest}#8=ROUTE((#4));"));
}

#[test]
fn an_owner_stays_when_its_relationship_or_its_part_goes() {
    let data = "#1=WALL('',$);#2=DOOR('',$);#3=HOSTS((#1),(#2));";
    let remover =
        Remover::new().owns_by_name("HOSTS", "owners", "parts").keep_all_by_name("element");

    assert_eq!(removed_by(&remover, data, &[2]).unwrap(), "#1=WALL('',$);");
    assert_eq!(removed_by(&remover, data, &[3]).unwrap(), "#1=WALL('',$);#2=DOOR('',$);");
    assert_eq!(removed_by(&remover, data, &[1, 3]).unwrap(), "");

    let error = removed_by(&remover.protect_all_by_name("door"), data, &[1]).unwrap_err();
    assert_eq!(error.to_string(), "#2 is protected, and #1 owns it through #3");
}

#[test]
fn what_is_kept_goes_only_with_what_it_needs() {
    let data = "#1=WALL('',$);#2=TAG(#1);#3=CHAIN((#2));";
    let remover = Remover::new().keep_all::<Tag>();

    assert_eq!(removed_by(&remover, data, &[3]).unwrap(), "#1=WALL('',$);#2=TAG(#1);");
    assert_eq!(removed_by(&remover, data, &[1]).unwrap(), "");
}

#[test]
fn a_name_that_the_schema_lacks_is_refused() {
    let refusal = |remover: Remover| removed_by(&remover, HOUSE, &[3]).unwrap_err().kind();

    assert_eq!(refusal(Remover::new().keep_all_by_name("gadget")), ErrorKind::UnknownName);
    assert_eq!(refusal(Remover::new().attached_by_name("gadget", "on")), ErrorKind::UnknownName);
    assert_eq!(refusal(Remover::new().owns::<Hosts>("owners", "on")), ErrorKind::UnknownAttribute);
}
