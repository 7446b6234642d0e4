//! Words and marks as small numbers, so that comparing names needs no case folding.
//!
//! The keywords have the lowest numbers, then come the marks, then the built-in functions and
//! procedures, and then every other word in the order in which it was met.

use crate::tables::code::Builtin;

/// A word in any case, or a punctuation mark.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(pub u32);

/// Declares a constant for each keyword and mark, numbered in the order given.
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
        /// How the parser's input spells each keyword and mark.
        pub const SPELLINGS: &[&str] = &[$(concat!(stringify!($keyword), " "),)* $($text),*];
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

    /// How the parser's input spells it, if it is a keyword or a mark.
    #[inline(always)]
    pub fn spelling(self) -> Option<&'static str> {
        let index = self.0 as usize;
        if index < SPELLINGS.len() { Some(SPELLINGS[index]) } else { None }
    }

    /// How a message spells a keyword or a mark.
    pub fn written(self) -> &'static str {
        self.spelling().unwrap_or_default().trim_end()
    }

    /// The built-in function or procedure of this name.
    pub fn builtin(self) -> Option<Builtin> {
        let index = (self.0 as usize).checked_sub(SPELLINGS.len())?;
        Builtin::ALL.get(index).copied()
    }
}
