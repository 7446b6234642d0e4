//! Runs the pest grammar over one declaration.

use std::sync::{Mutex, PoisonError};

use pest::Parser;

use super::Token;
use super::spelling::Spelling;

#[derive(pest_derive::Parser)]
#[grammar = "syntax/express.pest"]
struct Express;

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
    /// The grammar's spellings of what would have let it go on.
    pub expected: Vec<String>,
}

pub fn parse(tokens: &[Token]) -> Result<Vec<Match>, Mismatch> {
    let spelling = Spelling::new(tokens);
    let Ok(pairs) = Express::parse(Rule::unit, &spelling.text) else {
        return Err(explain(&spelling));
    };
    let token_at = spelling.token_at.as_slice();
    let (mut tree, mut open) = (Vec::with_capacity(tokens.len()), Vec::new());
    for event in pairs.tokens() {
        match event {
            pest::Token::Start { rule, pos } => {
                open.push(tree.len());
                tree.push(Match {
                    rule,
                    first_token: token_at[pos.pos()] as usize,
                    end_token: 0,
                    end: 0,
                });
            }
            pest::Token::End { pos, .. } => {
                let end = tree.len();
                let closed = &mut tree[open.pop().unwrap_or_default()];
                (closed.end_token, closed.end) = (token_at[pos.pos()] as usize, end);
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
    let error = Express::parse(Rule::unit, &spelling.text).err();
    pest::set_error_detail(false);
    match error.and_then(|error| error.parse_attempts()) {
        Some(attempts) => Mismatch {
            token: spelling.token_at[attempts.max_position] as usize,
            expected: attempts.expected_tokens().iter().map(ToString::to_string).collect(),
        },
        None => Mismatch { token: 0, expected: Vec::new() },
    }
}
