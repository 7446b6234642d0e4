//! Puts into words what the grammar would have accepted where it stopped.

use super::grammar::Mismatch;
use super::{Symbol, spelling};

/// Tokens that are expected together, and are too many to list.
struct Group {
    /// A token that is expected only when the whole group is.
    sign: Symbol,
    /// What a message calls the group, if it mentions it at all.
    phrase: Option<&'static str>,
    /// The tokens' spellings, with a space between them.
    members: &'static str,
}

const GROUPS: &[Group] = &[
    Group {
        sign: Symbol::RETURN,
        phrase: Some("a statement"),
        members: "n SELF ? PI CONST_E IF RETURN REPEAT CASE BEGIN ESCAPE SKIP ALIAS ;",
    },
    Group { sign: Symbol::CONST_E, phrase: None, members: "SELF ? PI CONST_E" },
    Group {
        sign: Symbol::TRUE,
        phrase: Some("an expression"),
        members: "n i r s e b f ( [ { + - NOT QUERY TRUE FALSE UNKNOWN",
    },
    Group {
        sign: Symbol::BOOLEAN,
        phrase: Some("a type"),
        members: "n SET LIST BAG ARRAY AGGREGATE INTEGER BOOLEAN LOGICAL NUMBER REAL STRING BINARY \
                  GENERIC GENERIC_ENTITY",
    },
    Group {
        sign: Symbol::XOR,
        phrase: Some("an operator"),
        members: "+ AND OR ** * - || / XOR DIV MOD IN = <> <= >= < > :=: :<>: LIKE . \\ [ (",
    },
];

/// A phrase such as "an operator, `)` or `,`".
pub fn phrase(mismatch: &Mismatch) -> String {
    let mut words: Vec<&str> = mismatch.expected.iter().map(|word| word.trim_end()).collect();
    let mut phrases = Vec::new();

    for group in GROUPS {
        if mismatch.expects(group.sign) {
            words.retain(|&word| !group.members.split(' ').any(|member| member == word));
            phrases.extend(group.phrase.map(str::to_owned));
        }
    }

    for word in words {
        match word {
            spelling::NAME => phrases.push("a name".to_owned()),
            // Outside an expression a string is a schema's version, which few schemas have.
            spelling::STRING | spelling::ENCODED_STRING | spelling::END => {}
            _ => phrases.push(format!("`{word}`")),
        }
    }

    match phrases.as_slice() {
        [] => "the end of the declaration".to_owned(),
        [only] => only.clone(),
        [others @ .., last] => format!("{} or {last}", others.join(", ")),
    }
}

/// The keywords that would have been accepted.
pub fn keywords(mismatch: &Mismatch) -> impl Iterator<Item = &str> {
    // Only a keyword is spelled with a space after it.
    mismatch.expected.iter().filter_map(|word| word.strip_suffix(' '))
}
