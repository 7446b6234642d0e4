//! The naming rule, which `docs/mapping.md` states. Generated names are API, so it never changes.

use std::collections::BTreeSet;

/// The methods of `Stored` and of the standard traits, which a getter must not be confused with.
const METHODS: &[&str] = &[
    "as_instance",
    "borrow",
    "borrow_mut",
    "clone",
    "clone_from",
    "clone_into",
    "downcast",
    "eq",
    "fmt",
    "into",
    "ne",
    "to_entity",
    "to_owned",
    "to_ref",
    "to_string",
    "try_from",
    "try_into",
    "type_id",
    "upcast",
];

/// `foo_bar` and `FOO_BAR` become `FooBar`; `IfcBSplineCurve` stays as it is.
pub fn camel_case(name: &str) -> String {
    let mut out = String::with_capacity(name.len());

    for word in name.split('_').filter(|word| !word.is_empty()) {
        let start = out.len();
        out.push_str(word);

        let has_lower_case = word.bytes().any(|byte| byte.is_ascii_lowercase());
        if !has_lower_case {
            out[start..].make_ascii_lowercase();
        }
        if let Some(first) = out.get_mut(start..=start) {
            first.make_ascii_uppercase();
        }
    }
    out
}

/// `GlobalId` becomes `global_id`, `XLength` `x_length`, and `FOO_BAR` `foo_bar`.
pub fn snake_case(name: &str) -> String {
    let bytes = name.as_bytes();
    let mut out = String::with_capacity(name.len() + 2);

    for (at, letter) in name.char_indices() {
        if at > 0 && letter.is_ascii_uppercase() && bytes[at - 1] != b'_' {
            let starts_word = bytes.get(at + 1).is_some_and(u8::is_ascii_lowercase);
            let follows_word = bytes[at - 1].is_ascii_lowercase();
            if starts_word || follows_word {
                out.push('_');
            }
        }
        out.push(letter.to_ascii_lowercase());
    }
    out
}

/// `name` as Rust accepts it in every edition.
pub fn identifier(name: String) -> String {
    match name.as_str() {
        "Self" | "crate" | "self" | "super" => name + "_",
        "abstract" | "as" | "async" | "await" | "become" | "box" | "break" | "const"
        | "continue" | "do" | "dyn" | "else" | "enum" | "extern" | "false" | "final" | "fn"
        | "for" | "gen" | "if" | "impl" | "in" | "let" | "loop" | "macro" | "match" | "mod"
        | "move" | "mut" | "override" | "priv" | "pub" | "ref" | "return" | "static" | "struct"
        | "trait" | "true" | "try" | "type" | "typeof" | "unsafe" | "unsized" | "use"
        | "virtual" | "where" | "while" | "yield" => format!("r#{name}"),
        _ => name,
    }
}

/// The name of the getter for an attribute whose name in snake case is `name`.
pub fn getter(name: String) -> String {
    if METHODS.contains(&name.as_str()) { name + "_" } else { name }
}

/// The names taken in one Rust scope.
#[derive(Debug, Default, Clone)]
pub(super) struct Scope(BTreeSet<String>);

impl Scope {
    pub fn contains(&self, name: &str) -> bool {
        self.0.contains(name)
    }

    pub fn names(&self) -> impl Iterator<Item = &String> {
        self.0.iter()
    }

    /// Keeps `names` from being claimed.
    pub fn reserve<'n>(&mut self, names: impl Iterator<Item = &'n String>) {
        self.0.extend(names.cloned());
    }

    /// `wanted`, with as many underscores after it as make it free.
    pub fn free_name(&self, wanted: String) -> String {
        let mut name = identifier(wanted);
        while self.0.contains(&name) {
            name = format!("{}_", name.trim_start_matches("r#"));
        }
        name
    }

    /// Takes the [`free_name`](Self::free_name) for `wanted`.
    pub fn claim(&mut self, wanted: String) -> String {
        let name = self.free_name(wanted);
        self.0.insert(name.clone());
        name
    }

    /// Claims each name, settling clashes by the rank beside it and not by the order given.
    pub fn claim_all<R: Ord>(
        &mut self,
        wanted: &[String],
        rank: impl Fn(usize) -> R,
    ) -> Vec<String> {
        let mut names: Vec<String> = wanted.iter().map(|name| identifier(name.clone())).collect();

        // Clashes are rare, and without one nothing has to be ranked.
        let mut trial = self.clone();
        if names.iter().all(|name| trial.0.insert(name.clone())) {
            *self = trial;
            return names;
        }

        let mut order: Vec<usize> = (0..wanted.len()).collect();
        order.sort_by_cached_key(|&at| rank(at));

        // A name that is wanted only once is not to be taken by the loser of another.
        let mut losers = Vec::new();
        for at in order {
            if !self.0.insert(names[at].clone()) {
                losers.push(at);
            }
        }
        for at in losers {
            names[at] = self.claim(wanted[at].clone());
        }
        names
    }
}
