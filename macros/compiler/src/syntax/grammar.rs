//! Runs the pest grammar over the tokens of one piece.

use std::sync::{Mutex, PoisonError};

use pest::Parser;

use super::spelling::{self, Spelling};
use super::{Symbol, Token};

// `TokenParser` and `Rule`, which `build.rs` derives from `express.pest` and `shortcuts.pest`.
include!(concat!(env!("OUT_DIR"), "/parser.rs"));

/// One match of a rule. A tree is a vector of these, each followed by its descendants; unlike
/// pest's pairs they cost nothing to walk.
#[derive(Debug, Clone, Copy)]
pub struct Match {
    pub rule: Rule,
    pub first_token: usize,
    pub end_token: usize,
    /// The index just past its descendants.
    pub end: usize,
}

/// Where the grammar could go no further.
#[derive(Debug)]
pub struct Mismatch {
    pub token: usize,
    /// The spellings of what would have let it go on.
    pub expected: Vec<String>,
}

impl Mismatch {
    /// Whether the keyword or mark `symbol` would have let the grammar go on.
    pub fn expects(&self, symbol: Symbol) -> bool {
        self.expected.iter().any(|word| Some(word.as_str()) == symbol.spelling())
    }

    pub fn expects_name(&self) -> bool {
        self.expected.iter().any(|word| word == spelling::NAME)
    }
}

pub fn parse(tokens: &[Token]) -> Result<Vec<Match>, Mismatch> {
    let spelling = Spelling::new(tokens);
    let Ok(pairs) = TokenParser::parse(Rule::piece, &spelling.text) else {
        return Err(explain(&spelling));
    };

    let token_at = spelling.token_at.as_slice();
    let mut tree = Vec::with_capacity(tokens.len());
    let mut unclosed = Vec::new();
    for event in pairs.tokens() {
        match event {
            pest::Token::Start { rule, pos } => {
                let first_token = token_at[pos.pos()] as usize;
                unclosed.push(tree.len());
                tree.push(Match { rule, first_token, end_token: 0, end: 0 });
            }
            pest::Token::End { pos, .. } => {
                let end = tree.len();
                let index = unclosed.pop().expect("pest ends only a match that it has started");
                let closed = &mut tree[index];
                closed.end_token = token_at[pos.pos()] as usize;
                closed.end = end;
            }
        }
    }
    Ok(tree)
}

/// Parses again with pest's tracking of tokens, which is too slow to leave on.
fn explain(spelling: &Spelling) -> Mismatch {
    // The switch is global, and an editor expands macros on several threads.
    static SWITCH: Mutex<()> = Mutex::new(());
    let _guard = SWITCH.lock().unwrap_or_else(PoisonError::into_inner);

    pest::set_error_detail(true);
    let error = TokenParser::parse(Rule::piece, &spelling.text).err();
    pest::set_error_detail(false);

    let Some(attempts) = error.and_then(|error| error.parse_attempts()) else {
        return Mismatch { token: 0, expected: Vec::new() };
    };
    Mismatch {
        token: spelling.token_at[attempts.max_position] as usize,
        expected: attempts.expected_tokens().iter().map(ToString::to_string).collect(),
    }
}
