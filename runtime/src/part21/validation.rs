//! Validation that gives each finding its line.

use super::File;
use crate::rules::{Report, Validator, Violation};

impl File {
    /// As [`Model::validate`](crate::Model::validate), and each finding has its
    /// [`line`](Violation::line) in the text that was read.
    pub fn validate(&self) -> Report {
        Validator::new().validate_file(self)
    }

    fn line_of(&self, finding: &Violation) -> Option<usize> {
        let id = finding.id.or(finding.culprits.first().copied())?;
        self.layout.line_of(&self.model.population, id)
    }
}

impl Validator<'_> {
    /// As [`File::validate`], with these options.
    pub fn validate_file(&mut self, file: &File) -> Report {
        let mut report = self.validate(&file.model);

        let unevaluated = report.unevaluated.iter_mut().map(|it| &mut it.rule);
        for finding in report.violations.iter_mut().chain(unevaluated) {
            finding.line = file.line_of(finding);
        }
        report
    }
}
