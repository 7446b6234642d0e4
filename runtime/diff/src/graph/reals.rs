//! Hashes reals so that those which are near each other mostly hash alike.
//!
//! Rounding would part two reals that lie on either side of a step, however near they are. So the
//! reals of both populations are put into groups, which are parted where the gaps are widest.
//!
//! Invariant: no group is wider than the tolerance.

use express_schema_storage::population::Population;
use express_schema_storage::store::{Arena, Cell, View};

pub struct Reals {
    pub tolerance: f64,
    /// The least of each group, in order. There are none without a tolerance.
    starts: Vec<f64>,
}

impl Reals {
    pub fn new(populations: [&Population; 2], tolerance: f64) -> Self {
        if tolerance == 0.0 {
            return Self { tolerance, starts: Vec::new() };
        }

        let mut all: Vec<f64> = Vec::new();
        for population in populations {
            let cells = population.slots().flat_map(|slot| population.positions(slot));
            cells.for_each(|(_, cell)| collect(population.arena(), cell, &mut all));
        }
        all.sort_unstable_by(f64::total_cmp);
        all.dedup();

        Self { tolerance, starts: starts_of_groups(&all, tolerance) }
    }

    #[inline]
    pub fn hash(&self, value: f64) -> u64 {
        if self.starts.is_empty() || !value.is_finite() {
            // Adding zero gives both zeros one sign.
            return (value + 0.0).to_bits();
        }
        self.starts.partition_point(|&start| start <= value) as u64
    }

    #[inline]
    pub fn are_equal(&self, old: f64, new: f64) -> bool {
        old.to_bits() == new.to_bits() || (old - new).abs() <= self.tolerance
    }
}

fn collect(arena: &Arena, cell: Cell, all: &mut Vec<f64>) {
    match arena.view(cell) {
        View::Real(value) if value.is_finite() => all.push(value),
        View::List(members) => members.iter().for_each(|&member| collect(arena, member, all)),
        View::Typed(_, value) => collect(arena, value, all),
        _ => {}
    }
}

/// Closes the gaps between `sorted` from the narrowest on, as long as a group stays narrow enough.
fn starts_of_groups(sorted: &[f64], tolerance: f64) -> Vec<f64> {
    let width_before = |index: usize| sorted[index] - sorted[index - 1];
    let mut gaps: Vec<usize> =
        (1..sorted.len()).filter(|&it| width_before(it) <= tolerance).collect();
    gaps.sort_by(|&a, &b| width_before(a).total_cmp(&width_before(b)));

    // For the first and the last of each group, the index of the other.
    let mut other_end: Vec<usize> = (0..sorted.len()).collect();
    let mut is_start = vec![true; sorted.len()];
    for gap in gaps {
        let first = other_end[gap - 1];
        let last = other_end[gap];
        if sorted[last] - sorted[first] <= tolerance {
            other_end[first] = last;
            other_end[last] = first;
            is_start[gap] = false;
        }
    }

    sorted.iter().zip(is_start).filter(|&(_, is_start)| is_start).map(|it| *it.0).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dense_run_is_parted_at_its_widest_gaps() {
        let sorted = [0.0, 0.01, 0.8, 0.81, 1.5, 1.51, 9.0];
        assert_eq!(starts_of_groups(&sorted, 1.0), [0.0, 0.8, 9.0]);
        assert_eq!(starts_of_groups(&sorted, 0.1), [0.0, 0.8, 1.5, 9.0]);
    }
}
