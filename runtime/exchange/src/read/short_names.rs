//! The abbreviations that a part of ISO 10303 lets a file use for its names.

use std::collections::HashMap;

use express_schema_tables::is_name;

/// The full name for each short one, in upper case.
#[derive(Debug, Clone, Default)]
pub struct ShortNames(HashMap<String, String>);

impl ShortNames {
    /// Adds the lines of `table`, each a full name and a short one in either order. Says which
    /// line is neither that nor a comment, if one is.
    pub fn add(&mut self, table: &str) -> Result<(), String> {
        let table = table.trim_start_matches('\u{feff}').replace("\r\n", "\n");
        for (number, line) in (1..).zip(table.split(['\n', '\r'])) {
            let line = line.trim();
            if line.is_empty() || line.starts_with('#') || line.starts_with("--") {
                continue;
            }

            let is_separator = |it: char| it.is_whitespace() || ",;=:\"'".contains(it);
            let mut names: Vec<String> = line.split(is_separator).map(str::to_uppercase).collect();
            names.retain(|name| !name.is_empty());
            names.sort_by_key(String::len);

            match <[String; 2]>::try_from(names) {
                Ok([short, full]) if is_name(&short) && is_name(&full) => self.insert(short, full),
                _ => return Err(format!("line {number} of the short names is not two names")),
            }
            .map_err(|why| format!("line {number} of the short names {why}"))?;
        }
        Ok(())
    }

    fn insert(&mut self, short: String, full: String) -> Result<(), String> {
        // Of two names as long as each other, either may be the short one.
        if short.len() == full.len() {
            self.0.entry(full.clone()).or_insert_with(|| short.clone());
            self.0.entry(short).or_insert(full);
            return Ok(());
        }

        match self.0.insert(short.clone(), full.clone()) {
            Some(other) if other != full && other.len() != short.len() => {
                Err(format!("gives `{short}` to `{full}`, but `{other}` has it"))
            }
            _ => Ok(()),
        }
    }

    pub fn full_name(&self, short: &str) -> Option<&str> {
        self.0.get(short).map(String::as_str)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}
