//! Imports and merges.

use express_schema::edit::Importer;
use express_schema::rules::ViolationKind;
use express_schema::{Entity, ErrorKind, ExtendEnumeration, ExtendSelect, Model, Ref, part21};

use crate::site::*;
use crate::{FAULTY, assert_index_is_current, at, read, records};

#[derive(Entity, Debug, Clone, PartialEq)]
pub struct Batch {
    pub of: Ref<Wall>,
}

#[derive(ExtendSelect, Debug, Clone, PartialEq)]
#[express(based_on = Subject)]
pub enum MoreSubject {
    Batch(Ref<Batch>),
}

#[derive(ExtendEnumeration, Debug, Clone, Copy, PartialEq)]
#[express(based_on = Finish)]
pub enum MoreFinish {
    Tiled,
}

/// A model that uses each kind of thing that an application can add.
pub fn extended() -> Model {
    let mut model = Model::new();
    let wall = model.insert(Wall { name: "w".into(), at: None });
    let batch = model.insert(Batch { of: wall });
    model.insert(Note { about: MoreSubject::Batch(batch).into() });
    model.insert(Coat { look: MoreFinish::Tiled.into(), elements: [wall.upcast()].into() });
    model
}

const WALLS: &str = "#1=POINT(1.);#2=WALL('a',#1);#3=WALL('b',#1);#4=WALL('c',$);\
    #5=COAT(.RAW.,(#2,#3,#4));#6=ROUTE((#4,#2,#3,#2));#7=JOINT((#2,#3,#4));#8=TAG(#3);";

#[test]
fn an_import_copies_the_roots_and_all_that_they_refer_to() {
    let source = read("#1=POINT(1.);#2=POINT(2.);#3=(ELEMENT('w',#2)PRICED(5)WALL());#4=TAG(#3);");
    let mut target = read("#7=POINT(7.);");
    let wall = source.all::<Wall>().next().unwrap();

    let copies = target.import(&source, [wall]).unwrap();

    assert_eq!(records(&target), "#7=POINT(7.);#8=POINT(2.);#9=(ELEMENT('w',#8)PRICED(5)WALL());");
    assert_eq!(target.get(copies.get(wall).unwrap()).name(), "w");
    assert_eq!((copies.len(), copies.get_any(at(&source, 1))), (2, None));
    assert_eq!(copies.get_any(at(&target, 7)), None);
}

#[test]
fn cycles_are_copied_and_each_call_makes_its_own_copies() {
    let source = read("#1=NODE(#2,(#1));#2=NODE(#1,());");
    let mut target = Model::new();
    target.import(&source, [at(&source, 2)]).unwrap();
    assert_index_is_current(&target);
    target.merge(&source).unwrap();

    assert_eq!(
        records(&target),
        "#1=NODE(#2,(#1));#2=NODE(#1,());#3=NODE(#4,(#3));#4=NODE(#3,());"
    );
    assert_index_is_current(&target);
}

#[test]
fn extensions_come_along() {
    let source = extended();
    let mut target = Model::new();
    target.merge(&source).unwrap();

    assert_eq!(target, source);
    assert!(target.validate().is_valid());
    let about = target.all::<Note>().next().unwrap().about();
    assert!(MoreSubject::try_from(about).is_ok());
    assert_eq!(
        MoreFinish::try_from(target.all::<Coat>().next().unwrap().look()),
        Ok(MoreFinish::Tiled)
    );
}

#[test]
fn faults_are_copied_as_faults_and_point_at_nothing_of_the_target() {
    let source = read(FAULTY);
    let mut target = read("#90=WALL('ours',$);#100=POINT(0.);");
    let copies = target.merge(&source).unwrap();

    // A record that leaves a string open is written last.
    let text = records(&target);
    let mut written: Vec<&str> = text.split_inclusive(';').skip(2).collect();
    written.sort_unstable();
    assert_eq!(
        written.concat(),
        "#101=POINT(nan);#102=POINT(1.5);#103=WALL($,#116);#104=WALL('extra',#101,7,#102);\
         #105=GADGET(#102,(#101,#116));#106=(ELEMENT('part',#101)GADGET(#104)WALL());#107=TAG(#101);\
         #108=PRICED('short');#109=WALL('it's',#102);#110=COAT(.ODD.,(#103,#116,#104));\
         #111=FLOATING('valued',#102);#112=ROUTE((#103 #104));#113=PRICED('a'b,c',#102,5);\
         #114=OUTLINE((#101,#102),@5);#115=5,#103;"
    );

    for original in source.instances() {
        let copy = target.instance(copies.get_any(original).unwrap()).unwrap();
        assert!(copy.faults().eq(original.faults()), "{copy:?}");
        assert_eq!(
            (copy.is_damaged(), copy.is_whole()),
            (original.is_damaged(), original.is_whole())
        );
    }

    // Validation finds the same in each value, the liberty with a quoted number included.
    let findings = |model: &Model| -> Vec<String> {
        let violations = model.validate().violations.into_iter();
        let in_values = violations.filter(|it| it.kind != ViolationKind::Record);
        in_values.map(|it| format!("{} {:?} {}", it.id.unwrap() % 100, it.kind, it.label)).collect()
    };
    assert_eq!(findings(&target), findings(&source));

    assert!(target.by_id(116).is_none());
    let next = target.insert(Point { x: 0.0 });
    assert_eq!(target.get(next).as_instance().id(), 117);
}

#[test]
fn what_broken_text_mentions_is_copied_too() {
    let source = read("#5=POINT(1.);#6=WALL('bolt #7',#5);#7=DOOR('',$);#8=ROUTE((#6 #99));");
    let mut target = Model::new();
    target.import(&source, [at(&source, 8)]).unwrap();

    assert_eq!(records(&target), "#1=POINT(1.);#2=WALL('bolt #7',#1);#3=ROUTE((#2 #4));");
}

#[test]
fn raw_text_is_copied_as_what_it_means() {
    let mut bytes = suite::exchange_file(SCHEMA, "#1=WALL('Stra?e',$);").into_bytes();
    *bytes.iter_mut().find(|byte| **byte == b'?').unwrap() = 0xdf;
    let source = part21::read(SCHEMA, bytes).unwrap().model;

    let mut target = Model::new();
    target.merge(&source).unwrap();
    assert_eq!(records(&target), r"#1=WALL('Stra\X2\00DF\X0\e',$);");
}

#[test]
fn a_copy_that_leads_to_an_earlier_faulty_copy_is_not_whole() {
    let source = read("#1=WALL($,$);#2=TAG(#1);");
    let mut target = read("#1=POINT(0.);");
    let mut importer = Importer::new(&source);
    importer.import(&mut target, [at(&source, 1)]).unwrap();
    assert!(target.by_id(1).unwrap().is_whole());

    importer.import(&mut target, [at(&source, 2)]).unwrap();
    assert!(!target.by_id(3).unwrap().is_whole());
}

#[test]
fn referrers_are_trimmed_and_grow_with_a_series() {
    let source = read(WALLS);
    let mut target = Model::new();
    let mut importer = Importer::new(&source)
        .bring::<Coat>("elements")
        .bring::<Route>("stops")
        .bring::<Joint>("ends")
        .bring_by_name("TAG", "on");
    let mut import = |id: u64| {
        importer.import(&mut target, [at(&source, id)]).unwrap();
        assert!(target.validate().is_valid());
        assert_index_is_current(&target);
        records(&target)
    };

    // A joint needs two ends, so it waits.
    assert_eq!(
        import(3),
        "#1=POINT(1.);#2=WALL('b',#1);#3=COAT(.RAW.,(#2));#4=ROUTE((#2));#5=TAG(#2);"
    );
    let second = "#1=POINT(1.);#2=WALL('b',#1);#3=COAT(.RAW.,(#2,#6));#4=ROUTE((#6,#2,#6));\
        #5=TAG(#2);#6=WALL('a',#1);#7=JOINT((#6,#2));";
    assert_eq!(import(2), second);
    assert_eq!(import(2), second);
    assert!(
        import(4)
            .contains("#4=ROUTE((#8,#6,#2,#6));#5=TAG(#2);#6=WALL('a',#1);#7=JOINT((#6,#2,#8));")
    );
}

#[test]
fn a_referrer_that_is_a_root_is_whole() {
    let source = read(WALLS);
    for is_trimmed_first in [false, true] {
        let mut target = Model::new();
        let mut importer = Importer::new(&source).bring::<Coat>("elements");
        if is_trimmed_first {
            importer.import(&mut target, [at(&source, 3)]).unwrap();
        }

        importer.import(&mut target, [at(&source, 5)]).unwrap();
        assert_eq!(target.all::<Coat>().map(|it| it.elements().len()).collect::<Vec<_>>(), [3]);
    }
}

#[test]
fn a_copy_that_has_been_removed_is_made_again() {
    let source = read(WALLS);
    let mut target = Model::new();
    let mut importer = Importer::new(&source).bring::<Route>("stops");
    let copies = importer.import(&mut target, [at(&source, 3), at(&source, 4)]).unwrap();
    target.remove_deep(copies.get_any(at(&source, 3))).unwrap();

    importer.import(&mut target, [at(&source, 3)]).unwrap();
    assert_eq!(records(&target), "#3=WALL('c',$);#4=ROUTE((#3,#6));#5=POINT(1.);#6=WALL('b',#5);");
}

#[test]
fn a_refused_import_changes_nothing() {
    let mut source = read(WALLS);
    let reserved = source.reserve::<Point>();
    let waiting = source.insert(Wall { name: "".into(), at: Some(reserved) });
    let mut target = read("#1=POINT(0.);");
    let before = target.clone();
    let sound = at(&source, 2);

    assert_eq!(target.merge(&source).unwrap_err().kind(), ErrorKind::Missing);
    assert_eq!(
        target.import(&source, [sound, at(&before, 1)]).unwrap_err().kind(),
        ErrorKind::ForeignRef
    );
    let error =
        Importer::new(&source).bring::<Coat>("element").import(&mut target, [sound]).unwrap_err();
    assert!(error.to_string().contains("did you mean `elements`"), "{error}");

    let mut importer = Importer::new(&source).bring_by_name("cape", "elements");
    assert_eq!(importer.import(&mut target, [sound]).unwrap_err().kind(), ErrorKind::UnknownName);

    let mut importer = Importer::new(&source);
    assert_eq!(
        importer.import(&mut target, [sound, waiting.into()]).unwrap_err().kind(),
        ErrorKind::Missing
    );
    assert!(importer.copies().is_empty());
    assert_eq!(target, before);

    importer.import(&mut target, [sound]).unwrap();
    assert_eq!(
        importer.import(&mut Model::new(), [sound]).unwrap_err().kind(),
        ErrorKind::ForeignRef
    );
}
