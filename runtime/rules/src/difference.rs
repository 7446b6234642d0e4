//! What one report has that an earlier one did not.

use express_schema_storage::hash::{HashMap, HashSet};

use crate::{Report, Violation, ViolationKind};

/// What makes two findings the same one. An edit elsewhere can move a line or change a detail.
#[derive(PartialEq, Eq, Hash)]
struct Identity<'r> {
    kind: ViolationKind,
    id: Option<u64>,
    declared_by: &'r str,
    label: &'r str,
    text: &'r str,
}

impl<'r> Identity<'r> {
    fn of(finding: &'r Violation) -> Self {
        let Violation { kind, id, declared_by, label, text, .. } = finding;
        Self { kind: *kind, id: *id, declared_by, label, text }
    }
}

impl Report {
    /// The findings that are new since `earlier`, a report on the same model before an edit.
    ///
    /// A constraint that an instance broke already is not new, even if its values have changed. But
    /// if it now has other culprits, as a global rule may, it is listed with only those.
    pub fn since(&self, earlier: &Report) -> Report {
        let mut report = Report { is_cancelled: self.is_cancelled, ..Report::default() };

        let violations = Vec::from_iter(&self.violations);
        for (now, before) in self.violations.iter().zip(pair(&violations, &earlier.violations)) {
            let Some(before) = before else {
                report.violations.push(now.clone());
                continue;
            };

            let known: HashSet<u64> = before.culprits.iter().copied().collect();
            if now.culprits.iter().any(|id| !known.contains(id)) {
                let mut added = now.clone();
                added.culprits.retain(|id| !known.contains(id));
                report.violations.push(added);
            }
        }

        let rules = Vec::from_iter(self.unevaluated.iter().map(|it| &it.rule));
        let pairs = pair(&rules, earlier.unevaluated.iter().map(|it| &it.rule));
        for (now, before) in self.unevaluated.iter().zip(pairs) {
            if before.is_none() {
                report.unevaluated.push(now.clone());
            }
        }
        report
    }
}

/// For each of `findings`, the one of `earlier` that it continues.
fn pair<'r>(
    findings: &[&'r Violation],
    earlier: impl IntoIterator<Item = &'r Violation>,
) -> Vec<Option<&'r Violation>> {
    let mut unpaired: HashMap<Identity<'r>, Vec<&'r Violation>> = HashMap::default();
    for finding in earlier {
        unpaired.entry(Identity::of(finding)).or_default().push(finding);
    }

    // One instance can break a type's rule in two attributes, so equal findings pair off first.
    let mut take = |finding: &'r Violation, must_be_equal: bool| {
        let alike = unpaired.get_mut(&Identity::of(finding))?;
        let at = alike.iter().position(|it| !must_be_equal || *it == finding)?;
        Some(alike.remove(at))
    };

    let mut pairs: Vec<_> = findings.iter().map(|finding| take(finding, true)).collect();
    for (pair, finding) in pairs.iter_mut().zip(findings) {
        *pair = pair.or_else(|| take(finding, false));
    }
    pairs
}
