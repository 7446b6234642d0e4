//! Storing, finding, changing and removing instances.

use express_schema::{AnyRef, ErrorKind, Model, Ref, Value, express_schema};

express_schema!(
    inline = "SCHEMA s;
    ENTITY node; name : STRING; next : OPTIONAL node; END_ENTITY;
    ENTITY leaf SUBTYPE OF (node); weight : REAL; END_ENTITY;
    ENTITY titled; name : STRING; END_ENTITY;
    ENTITY chapter SUBTYPE OF (node, titled); END_ENTITY;
    ENTITY ring; other : ring; END_ENTITY;
END_SCHEMA;"
);
use s::*;

fn node(model: &mut Model, name: &str, next: Option<Ref<Node>>) -> Ref<Node> {
    model.insert(Node { name: name.into(), next })
}

#[test]
fn a_model_is_shared_between_threads_and_a_reference_is_small() {
    let mut model = Model::new();
    let a = node(&mut model, "a", None);
    std::thread::scope(|scope| {
        assert_eq!(scope.spawn(|| model.get(a).name()).join().unwrap(), "a")
    });
    assert_eq!(std::thread::spawn(move || model.len()).join().unwrap(), 1);
    assert_eq!(size_of::<Option<Ref<Node>>>(), 8);
}

#[test]
fn iteration_includes_subtypes_and_downcasts_are_checked() {
    let mut model = Model::new();
    let plain = node(&mut model, "plain", None);
    let leaf = model.insert(Leaf { name: "leaf".into(), next: None, weight: 1.0 });
    assert_eq!(model.all::<Node>().map(|node| node.name()).collect::<Vec<_>>(), ["plain", "leaf"]);
    assert_eq!(model.downcast::<Leaf>(leaf.upcast::<Node>()), Some(leaf));
    assert_eq!(model.downcast::<Leaf>(plain), None);
    assert_eq!(model.by_id(2).unwrap().downcast::<Leaf>().unwrap().weight(), 1.0);
}

#[test]
fn an_update_through_a_supertype_keeps_the_rest() {
    let mut model = Model::new();
    let leaf = model.insert(Leaf { name: "old".into(), next: None, weight: 1.0 });
    model.update(leaf.upcast(), |node: &mut Node| node.name = "new".into()).unwrap();
    assert_eq!(
        model.get(leaf).to_entity().unwrap(),
        Leaf { name: "new".into(), next: None, weight: 1.0 }
    );
}

#[test]
fn setting_by_name_is_checked() {
    let mut model = Model::new();
    let leaf = model.insert(Leaf { name: "".into(), next: None, weight: 1.0 });
    let before = model.clone();
    let mut refusal =
        |name: &str, value: Value<'_>| model.set_attribute(leaf, name, value).unwrap_err().kind();
    assert_eq!(refusal("wait", 1.0.into()), ErrorKind::UnknownAttribute);
    assert_eq!(refusal("weight", "heavy".into()), ErrorKind::WrongType);
    assert_eq!(refusal("name", Value::Unset), ErrorKind::WrongType);
    assert_eq!(refusal("name", Value::Verbatim("');".into())), ErrorKind::WrongType);
    assert_eq!(model, before);
    model.set_attribute(leaf, "WEIGHT", 3).unwrap();
    assert_eq!(model.get(leaf).as_instance().attribute("weight"), Some(Value::Real(3.0)));
}

#[test]
fn removal_is_refused_while_referenced() {
    let mut model = Model::new();
    let a = node(&mut model, "a", None);
    let b = node(&mut model, "b", Some(a));
    assert_eq!(model.remove(a).unwrap_err().to_string(), "#1 is still referred to by #2 (node)");
    model.update(b, |b| b.next = None).unwrap();
    model.remove(a).unwrap();
    assert_eq!((model.len(), model.by_id(1).is_none()), (1, true));
}

#[test]
fn a_stale_or_foreign_reference_never_reads_another_instance() {
    let mut model = Model::new();
    let mut other = Model::new();
    let stale = node(&mut model, "gone", None);
    let foreign = node(&mut other, "theirs", None);
    model.remove(stale).unwrap();
    node(&mut model, "new", None);
    assert_eq!(model.try_get(stale).unwrap_err().kind(), ErrorKind::Removed);
    assert_eq!(model.try_get(foreign).unwrap_err().kind(), ErrorKind::ForeignRef);
    for (next, kind) in [(stale, ErrorKind::Removed), (foreign, ErrorKind::ForeignRef)] {
        assert_eq!(
            model.try_insert(Node { name: "".into(), next: Some(next) }).unwrap_err().kind(),
            kind
        );
    }
}

#[test]
#[should_panic(expected = "cannot get the `node`: the reference is from another model")]
fn get_says_why_it_panics() {
    Model::new().get(node(&mut Model::new(), "", None));
}

#[test]
fn a_clone_shares_only_the_references_made_before_it() {
    let mut model = Model::new();
    let shared = node(&mut model, "shared", None);
    let mut clone = model.clone();
    let ours = node(&mut model, "ours", None);
    let theirs = node(&mut clone, "theirs", None);
    assert_eq!(clone.get(shared).name(), "shared");
    assert!(clone.try_get(ours).is_err() && model.try_get(theirs).is_err());
}

#[test]
fn a_cycle_is_made_by_reserving_and_removed_at_once() {
    let mut model = Model::new();
    let a = model.reserve::<Ring>();
    let b = model.insert(Ring { other: a });
    assert_eq!(model.try_get(a).unwrap_err().kind(), ErrorKind::Missing);
    assert_eq!(model.all::<Ring>().count(), 0, "`b` leads to what cannot be read");
    model.fill(a, Ring { other: b }).unwrap();
    assert_eq!(model.all::<Ring>().count(), 2);
    let unrelated = model.reserve::<Ring>();
    assert_eq!(model.all::<Ring>().count(), 2);
    model.remove(unrelated).unwrap();
    assert_eq!(model.fill(a, Ring { other: a }).unwrap_err().kind(), ErrorKind::Conflict);
    assert_eq!(model.get(model.get(a).other()).other(), a);
    assert_eq!(model.remove(a).unwrap_err().kind(), ErrorKind::Referenced);
    model.remove_all([a, b]).unwrap();
    assert!(model.is_empty());
}

#[test]
fn random_edits_agree_with_a_plain_list() {
    let mut random = fastrand::Rng::with_seed(7);
    let mut model = Model::new();
    let mut list = Vec::<(Ref<Node>, Node)>::new();
    for _ in 0..3000 {
        // Long names make the model collect its garbage on the way.
        let name = "x".repeat(if random.u8(..) == 0 { 70_000 } else { random.usize(..300) });
        let value = Node {
            name,
            next: random.choice(&list).map(|entry| entry.0).filter(|_| random.bool()),
        };
        let at = random.usize(..=list.len());
        match (random.u8(..4), list.get(at).map(|entry| entry.0)) {
            (0 | 1, Some(target)) => {
                model.update(target, |node| *node = value.clone()).unwrap();
                list[at].1 = value;
            }
            (2, Some(target)) => {
                let users = list
                    .iter()
                    .filter(|entry| entry.1.next == Some(target))
                    .map(|entry| AnyRef::from(entry.0));
                let users: Vec<AnyRef> = users.collect();
                assert_eq!(
                    model
                        .instance(target)
                        .unwrap()
                        .referrers()
                        .map(AnyRef::from)
                        .collect::<Vec<_>>(),
                    users
                );
                let is_free = users.iter().all(|&user| user == target.into());
                assert_eq!(model.remove(target).is_ok(), is_free);
                list.retain(|entry| !is_free || entry.0 != target);
            }
            _ => list.push((model.insert(value.clone()), value)),
        }
    }
    let stored: Vec<_> =
        model.all::<Node>().map(|node| (node.to_ref(), node.to_entity().unwrap())).collect();
    assert!(stored == list);
}

#[test]
fn the_names_of_attributes_can_be_given_back() {
    let mut model = Model::new();
    let chapter =
        model.insert(Chapter { node_name: "a".into(), next: None, titled_name: "b".into() });
    model.set_attribute(chapter, "next", Some(chapter)).unwrap();
    let instance = model.instance(chapter).unwrap();
    let names: Vec<&str> = instance.attributes().map(|entry| entry.0).collect();
    assert_eq!(names, ["node.name", "next", "titled.name"]);
    assert!(instance.attributes().all(|(name, value)| instance.attribute(name) == Some(value)));
}
