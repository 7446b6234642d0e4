//! The values that refer to some instances.

use express_schema_storage::population::{Population, Use};

#[derive(Default)]
pub struct Affected {
    /// In order. A value is here once for each of its targets.
    users: Vec<Use>,
    targets: Vec<u32>,
}

impl Affected {
    /// Those of the uses of `targets` that are wanted.
    pub fn by(
        population: &Population,
        targets: impl IntoIterator<Item = u32>,
        is_wanted: impl Fn(Use) -> bool,
    ) -> Self {
        let mut edges: Vec<(Use, u32)> = Vec::new();
        for target in targets {
            let users = population.uses(target).filter(|&user| is_wanted(user));
            edges.extend(users.map(|user| (user, target)));
        }
        edges.sort_unstable();

        let (users, targets) = edges.into_iter().unzip();
        Self { users, targets }
    }

    /// Each value, in order, with the sorted targets that it refers to.
    pub fn values(&self) -> impl Iterator<Item = (Use, &[u32])> {
        let mut rest = self.targets.as_slice();
        self.users.chunk_by(Use::eq).map(move |same| {
            (same[0], rest.split_off(..same.len()).expect("each user has a target"))
        })
    }
}
