//! Works out all that a removal will do. It changes nothing.

use express_schema_storage::population::Use;
use express_schema_storage::{Error, ErrorKind};

use super::cascade::Cascade;
use super::sweep;
use super::terms::Terms;
use crate::affected::Affected;
use crate::slot_set::SlotSet;

/// Each list is in the order of the model.
#[derive(Default)]
pub struct Verdict {
    pub roots: Vec<u32>,
    pub dependents: Vec<u32>,
    pub unused: Vec<u32>,
    /// Those three together.
    pub gone: SlotSet,
    /// The values of survivors that refer to what is gone.
    pub changed: Affected,
}

impl Verdict {
    /// `roots` are in order.
    pub fn reach(terms: &Terms<'_>, roots: Vec<u32>) -> Result<Self, Error> {
        let population = terms.population;
        if let Some(&root) = roots.iter().find(|&&root| terms.refuse_as_root(root)) {
            let message = format!("#{} is protected", population.id(root));
            return Err(Error::new(ErrorKind::Conflict, message));
        }

        let mut verdict = Self { gone: roots.iter().copied().collect(), ..Self::default() };
        let mut cascade = Cascade::new(terms);
        verdict.dependents = cascade.follow(&roots, &mut verdict.gone)?;

        // What is unused may have attachments, and those that go with it may leave more unused.
        let mut latest = [&roots[..], &verdict.dependents].concat();
        while !latest.is_empty() {
            let unused = sweep::unused(terms, latest, &verdict.gone);
            verdict.gone.extend(unused.iter().copied());
            latest = cascade.follow(&unused, &mut verdict.gone)?;

            verdict.unused.extend(unused);
            verdict.dependents.extend(&latest);
        }

        verdict.roots = roots;
        verdict.dependents.sort_unstable();
        verdict.unused.sort_unstable();
        let survives = |user: Use| !verdict.gone.contains(user.slot);
        verdict.changed = Affected::by(population, verdict.gone.to_vec(), survives);
        Ok(verdict)
    }
}
