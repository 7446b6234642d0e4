//! Compares the values of each pair, and lists what has no partner.

mod diff;
mod equality;
#[cfg(feature = "serde")]
mod serialize;
mod subjects;
mod text;

use diff::Ids;
pub use diff::{Change, Diff, Subject};
use equality::{Equality, Unshared};
use express_schema_storage::Value;
use express_schema_storage::schema::Declared;
use express_schema_storage::store::{Cell, View};
use subjects::Subjects;

use crate::graph::{Graph, Node, Side, is_empty};
use crate::pairing::Pairs;
use crate::threads::map_both;

/// No attribute can have either name: one is a reserved word, and the other has a space.
const ENTITY: &str = "ENTITY";
const AS_WRITTEN: &str = "AS WRITTEN";

pub fn report(graph: &Graph<'_>, pairs: &Pairs) -> Diff {
    let subjects = Subjects::new(graph);
    let reporter = || Reporter {
        graph,
        equality: Equality { graph, pairs },
        subjects: &subjects,
        diff: Diff::default(),
    };

    let middle = graph.new.first / 2;
    let [mut all, later] = map_both(graph.size(), [0..middle, middle..graph.new.first], |olds| {
        let mut reporter = reporter();
        for (old, new) in olds.filter_map(|old| Some((old, pairs.partner(old)?))) {
            reporter.compare(old, new);
        }
        reporter
    });
    all.diff.changed.extend(later.diff.changed);

    graph.nodes().filter(|&node| pairs.is_free(node)).for_each(|node| all.note_alone(node));
    all.diff
}

struct Reporter<'a> {
    graph: &'a Graph<'a>,
    equality: Equality<'a>,
    subjects: &'a Subjects<'a>,
    diff: Diff,
}

impl Reporter<'_> {
    fn note_alone(&mut self, node: Node) {
        if self.subjects.is_ignored(node) {
            return;
        }
        let list =
            if self.graph.is_old(node) { &mut self.diff.removed } else { &mut self.diff.added };
        list.push(self.subjects.of(node));
    }

    fn compare(&mut self, old: Node, new: Node) {
        let Graph { old: old_side, new: new_side, .. } = self.graph;
        let (old_slot, new_slot) = (old_side.slot(old), new_side.slot(new));

        if old_side.layout(old_slot).entity != new_side.layout(new_slot).entity {
            let names = [old, new].map(|node| Value::from(self.subjects.of(node).entity));
            self.note([old, new], ENTITY, names, Unshared::default());
        }

        self.compare_attributes(old, new);

        let surplus = [old_side.surplus(old_slot), new_side.surplus(new_slot)];
        if !self.equality.holds_for_members(&surplus[0], &surplus[1], Declared::NOTHING) {
            let values = [unpack_all(old_side, &surplus[0]), unpack_all(new_side, &surplus[1])];
            self.note([old, new], AS_WRITTEN, values.map(Value::Aggregate), Unshared::default());
        }
    }

    /// An attribute that only one of the two has counts as one with no value in the other.
    fn compare_attributes(&mut self, old: Node, new: Node) {
        let Graph { old: old_side, new: new_side, .. } = self.graph;
        let (old_slot, new_slot) = (old_side.slot(old), new_side.slot(new));
        let (old_layout, new_layout) = (old_side.layout(old_slot), new_side.layout(new_slot));
        let old_cells = old_side.population.cells(old_slot);
        let new_cells = new_side.population.cells(new_slot);
        let has_wording = !old_side.population.is_plain(old_slot);

        for (position, field) in new_layout.fields.iter().enumerate() {
            let before = old_layout.position_of(field, position);
            if field.is_ignored || before.is_some_and(|at| old_layout.fields[at].is_ignored) {
                continue;
            }

            let as_read = [before.map_or(Cell::UNSET, |at| old_cells[at]), new_cells[position]];

            // `LENGTH(3.)` and `MASS(3.)` differ in their own edition, whatever they are read as.
            let old_written =
                before.filter(|_| has_wording).and_then(|at| old_side.as_written(old_slot, at));
            let as_written =
                old_written.and_then(|old| Some([old, new_side.as_written(new_slot, position)?]));

            let differs = |&[old, new]: &[Cell; 2]| !self.equality.holds(old, new, field.declared);
            if let Some(cells) = Some(as_read).filter(differs).or(as_written.filter(differs)) {
                let name = &new_side.population.shape(new_slot).labels()[position];
                self.note_cells([old, new], name, cells, field.declared);
            }
        }

        for (position, field) in old_layout.fields.iter().enumerate() {
            let is_gone = new_layout.position_of(field, position).is_none();
            if is_gone && !field.is_ignored && !is_empty(old_cells[position]) {
                let name = &old_side.population.shape(old_slot).labels()[position];
                self.note_cells(
                    [old, new],
                    name,
                    [old_cells[position], Cell::UNSET],
                    field.declared,
                );
            }
        }
    }

    fn note_cells(
        &mut self,
        nodes: [Node; 2],
        name: &str,
        [old, new]: [Cell; 2],
        declared: Declared,
    ) {
        let Graph { old: old_side, new: new_side, .. } = self.graph;
        let views = (old_side.population.arena().view(old), new_side.population.arena().view(new));
        let unshared = match views {
            (View::List(old), View::List(new)) => self.equality.unshared(old, new, declared),
            _ => Unshared::default(),
        };

        self.note(nodes, name, [unpack(old_side, old), unpack(new_side, new)], unshared);
    }

    fn note(
        &mut self,
        [old, new]: [Node; 2],
        name: &str,
        values: [Value<'static>; 2],
        unshared: Unshared,
    ) {
        if self.subjects.is_ignored(old) && self.subjects.is_ignored(new) {
            return;
        }

        let Graph { old: old_side, new: new_side, .. } = self.graph;
        let [old_value, new_value] = values;
        self.diff.changed.push(Change {
            old: self.subjects.of(old),
            new: self.subjects.of(new),
            attribute: name.to_owned(),
            lost: unpack_all(old_side, &unshared.lost),
            gained: unpack_all(new_side, &unshared.gained),
            start: unshared.start,
            old_ids: Ids::new(&old_value, |target| old_side.population.id(target.slot)),
            new_ids: Ids::new(&new_value, |target| new_side.population.id(target.slot)),
            old_value,
            new_value,
        });
    }
}

fn unpack(side: &Side<'_>, cell: Cell) -> Value<'static> {
    side.population.unpack(cell).into_owned()
}

fn unpack_all(side: &Side<'_>, cells: &[Cell]) -> Vec<Value<'static>> {
    cells.iter().map(|&cell| unpack(side, cell)).collect()
}
