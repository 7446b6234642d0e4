//! The library as bare words, read without the compiler, to check the cause of a difference by.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// One schema. All its words are in lower case.
#[derive(Default)]
pub struct Schema {
    imports: Vec<Import>,
    /// The words of each declaration, from its keyword on.
    pub declarations: BTreeMap<String, Vec<String>>,
}

struct Import {
    is_use: bool,
    schema: String,
    items: Vec<String>,
}

pub struct Library {
    schemas: BTreeMap<String, Schema>,
}

/// What the text of the library has for one short form.
pub struct View<'a> {
    library: &'a Library,
    /// The declarations of all the schemas that imports lead to. Two may have one name.
    pub reached: BTreeMap<&'a str, Vec<&'a [String]>>,
    /// What it declares or imports, by name or with a whole schema.
    pub imported: BTreeSet<&'a str>,
}

impl Library {
    pub fn read() -> Self {
        let is_short_form = |path: &&std::path::PathBuf| {
            matches!(corpus_tests::name(path), "arm.exp" | "mim.exp")
                || path.starts_with(corpus_tests::path("smrl/resources"))
        };
        let files = corpus_tests::files("smrl");
        Self { schemas: files.iter().filter(is_short_form).map(|path| read(path)).collect() }
    }

    pub fn view(&self, root: &str) -> View<'_> {
        let mut reached: BTreeMap<&str, Vec<&[String]>> = BTreeMap::new();
        for schema in self.closure(root, |_| true) {
            for (name, words) in &schema.declarations {
                reached.entry(name).or_default().push(words);
            }
        }

        let mut imported = BTreeSet::new();
        for schema in self.closure(root, |import| import.is_use && import.items.is_empty()) {
            imported.extend(schema.declarations.keys().map(String::as_str));
            let used = schema.imports.iter().filter(|import| import.is_use);
            imported.extend(used.flat_map(|import| &import.items).map(String::as_str));
        }
        let own = self.schemas[root].imports.iter().flat_map(|import| &import.items);
        imported.extend(own.map(String::as_str));
        View { library: self, reached, imported }
    }

    fn closure(&self, root: &str, is_followed: fn(&Import) -> bool) -> Vec<&Schema> {
        let mut seen = BTreeSet::new();
        let mut schemas = Vec::new();
        let mut pending = vec![root];
        while let Some(name) = pending.pop() {
            let Some(schema) = self.schemas.get(name).filter(|_| seen.insert(name)) else {
                continue;
            };
            let followed = schema.imports.iter().filter(|import| is_followed(import));
            pending.extend(followed.map(|import| import.schema.as_str()));
            schemas.push(schema);
        }
        schemas
    }
}

impl<'a> View<'a> {
    pub fn is_in_library(&self, name: &str) -> bool {
        self.library.schemas.values().any(|schema| schema.declarations.contains_key(name))
    }

    /// The type that `name` is based on or renames.
    pub fn base_of(&self, name: &str) -> Option<&'a str> {
        let words = self.reached.get(name)?[0];
        match words.iter().position(|word| word == "based_on") {
            Some(at) => Some(&words[at + 1]),
            None => self.reached.get_key_value(words.get(2)?.as_str()).map(|(&name, _)| name),
        }
    }

    /// `name`, and each type above it.
    pub fn lineage(&self, name: &'a str) -> Vec<&'a str> {
        std::iter::successors(Some(name), |name| self.base_of(name)).take(100).collect()
    }
}

/// The name and the content of the one schema in the file at `path`.
pub fn read(path: &Path) -> (String, Schema) {
    let words = words(&String::from_utf8_lossy(&std::fs::read(path).unwrap()));
    let mut schema = Schema::default();
    let mut rest = &words[2..];
    while let [keyword, name, ..] = rest {
        let end = match keyword.as_str() {
            "use" | "reference" => ";".to_owned(),
            "entity" | "type" | "rule" | "function" | "subtype_constraint" => {
                format!("end_{keyword}")
            }
            _ => keyword.clone(),
        };
        let length = rest.iter().position(|word| *word == end).unwrap();

        if name == "from" {
            let items = rest[3..length].to_vec();
            schema.imports.push(Import {
                is_use: keyword == "use",
                schema: rest[2].clone(),
                items,
            });
        } else if length > 0 {
            schema.declarations.insert(name.clone(), rest[..length].to_vec());
        }
        rest = &rest[length + 1..];
    }
    (words[1].clone(), schema)
}

/// The words and semicolons of `text`, without its remarks and strings.
pub fn words(text: &str) -> Vec<String> {
    let mut words = Vec::new();
    let mut depth = 0;
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let through = |end: char| rest[1..].find(end).map_or(rest.len(), |at| at + 2);
        let length = match first {
            '(' if rest.starts_with("(*") => {
                depth += 1;
                2
            }
            '*' if depth > 0 && rest.starts_with("*)") => {
                depth -= 1;
                2
            }
            _ if depth > 0 => first.len_utf8(),
            '-' if rest.starts_with("--") => through('\n'),
            '\'' => through('\''),
            ';' => {
                words.push(";".to_owned());
                1
            }
            _ if first.is_ascii_alphanumeric() => {
                let is_end = |letter: char| !letter.is_ascii_alphanumeric() && letter != '_';
                let length = rest.find(is_end).unwrap_or(rest.len());
                words.push(rest[..length].to_lowercase());
                length
            }
            _ => first.len_utf8(),
        };
        rest = &rest[length..];
    }
    words
}
