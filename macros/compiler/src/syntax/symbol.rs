//! Words and symbols as small numbers, so that comparing names needs no case folding.

use crate::tables::code::Builtin;

/// A word in any case, or a punctuation mark.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(pub u32);

macro_rules! fixed_symbols {
    (keywords: $($keyword:ident)*; marks: $($mark:ident $text:literal)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Fixed { $($keyword,)* $($mark,)* }

        // The grammar spells most of these itself.
        #[allow(dead_code)]
        impl Symbol {
            $(pub const $keyword: Self = Self(Fixed::$keyword as u32);)*
            $(pub const $mark: Self = Self(Fixed::$mark as u32);)*
        }

        const KEYWORDS: usize = [$(stringify!($keyword)),*].len();
        /// How the grammar's input spells each keyword and mark.
        const SPELLINGS: &[&str] = &[$(concat!(stringify!($keyword), " "),)* $($text),*];
    };
}

fixed_symbols! {
    keywords:
    ABSTRACT AGGREGATE ALIAS AND ANDOR ARRAY AS BAG BASED_ON BEGIN BINARY BOOLEAN BY CASE CONST_E
    CONSTANT DERIVE DIV ELSE END END_ALIAS END_CASE END_CONSTANT END_ENTITY END_FUNCTION END_IF
    END_LOCAL END_PROCEDURE END_REPEAT END_RULE END_SCHEMA END_SUBTYPE_CONSTRAINT END_TYPE ENTITY
    ENUMERATION ESCAPE EXTENSIBLE FALSE FIXED FOR FROM FUNCTION GENERIC GENERIC_ENTITY IF IN INTEGER
    INVERSE LIKE LIST LOCAL LOGICAL MOD NOT NUMBER OF ONEOF OPTIONAL OR OTHERWISE PI PROCEDURE QUERY
    REAL REFERENCE RENAMED REPEAT RETURN RULE SCHEMA SELECT SELF SET SKIP STRING SUBTYPE
    SUBTYPE_CONSTRAINT SUPERTYPE THEN TO TOTAL_OVER TRUE TYPE UNIQUE UNKNOWN UNTIL USE VAR WHERE
    WHILE WITH XOR;
    marks:
    OPEN_PAREN "(" CLOSE_PAREN ")" OPEN_BRACKET "[" CLOSE_BRACKET "]" OPEN_BRACE "{" CLOSE_BRACE "}"
    COMMA "," SEMICOLON ";" COLON ":" DOT "." BACKSLASH "\\" QUESTION "?" BAR "|" ASSIGN ":="
    DRAW "<*" PLUS "+" MINUS "-" STAR "*" SLASH "/" POWER "**" COMBINE "||" EQUAL "=" NOT_EQUAL "<>"
    LESS "<" LESS_OR_EQUAL "<=" GREATER ">" GREATER_OR_EQUAL ">=" SAME ":=:" NOT_SAME ":<>:"
}

impl Symbol {
    /// Belongs to literals, which are not interned.
    pub const NONE: Self = Self(u32::MAX);

    pub fn is_keyword(self) -> bool {
        (self.0 as usize) < KEYWORDS
    }

    /// How the grammar's input spells it, if it is a keyword or a mark.
    #[inline(always)]
    pub fn spelling(self) -> Option<&'static str> {
        if (self.0 as usize) < SPELLINGS.len() { Some(SPELLINGS[self.0 as usize]) } else { None }
    }

    /// The built-in function or procedure of this name.
    pub fn builtin(self) -> Option<Builtin> {
        Builtin::ALL.get((self.0 as usize).checked_sub(SPELLINGS.len())?).copied()
    }
}

/// Gives each distinct word a [`Symbol`]. It sees every token of every file, and unoptimised the
/// standard map would take longer than the lexer.
pub struct Interner {
    words: Vec<String>,
    /// Open addressing, a power of two long and at most half full.
    slots: Vec<Symbol>,
}

impl Interner {
    pub fn new() -> Self {
        let mut interner = Self { words: Vec::new(), slots: vec![Symbol::NONE; 4096] };
        let builtins = Builtin::ALL.iter().map(|builtin| builtin.name());
        for word in SPELLINGS.iter().map(|word| word.trim_end()).chain(builtins) {
            interner.intern(word);
        }
        interner
    }

    /// The word in lower case.
    pub fn text(&self, symbol: Symbol) -> &str {
        &self.words[symbol.0 as usize]
    }

    pub fn intern(&mut self, word: &str) -> Symbol {
        let slot = self.slot_of(word);
        if self.slots[slot].0 != Symbol::NONE.0 {
            return self.slots[slot];
        }
        let symbol = Symbol(self.words.len() as u32);
        self.words.push(word.to_ascii_lowercase());
        self.slots[slot] = symbol;
        if self.words.len() * 2 > self.slots.len() {
            self.slots = vec![Symbol::NONE; self.slots.len() * 4];
            for index in 0..self.words.len() {
                let slot = self.slot_of(&self.words[index]);
                self.slots[slot] = Symbol(index as u32);
            }
        }
        symbol
    }

    fn slot_of(&self, word: &str) -> usize {
        let (bytes, length, slots) = (word.as_bytes(), word.len(), self.slots.as_slice());
        let (mut hash, mut at) = (0u64, 0);
        while at < length {
            hash = (hash * 1_000_003 + (bytes[at] | 0x20) as u64) & 0xff_ffff_ffff;
            at += 1;
        }
        let mut slot = (hash.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize;
        loop {
            slot &= slots.len() - 1;
            if slots[slot].0 == Symbol::NONE.0 {
                return slot;
            }
            let known = self.words[slots[slot].0 as usize].as_bytes();
            if known.len() == length {
                at = 0;
                // No two characters of words or marks differ in this bit alone, but for `[\]`
                // and `{|}`, which are one character long.
                while at < length && known[at] | 0x20 == bytes[at] | 0x20 {
                    at += 1;
                }
                if at == length && (length > 1 || known[0] == bytes[0].to_ascii_lowercase()) {
                    return slot;
                }
            }
            slot += 1;
        }
    }
}
