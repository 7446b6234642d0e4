//! Gives each distinct word a [`Symbol`].
//!
//! This sees every token of every file. Unoptimised, the standard map would take longer than the
//! lexer, so the table is our own and its loops are indexed.

use super::Symbol;
use super::symbol::SPELLINGS;
use crate::tables::code::Builtin;

/// The bit in which the two cases of an ASCII letter differ.
const CASE_BIT: u8 = 0x20;

#[derive(Clone)]
pub struct Interner {
    /// In lower case, indexed by symbol.
    words: Vec<String>,
    /// Open addressing, a power of two long and at most half full.
    buckets: Vec<Symbol>,
}

impl Interner {
    pub fn new() -> Self {
        let mut interner = Self { words: Vec::new(), buckets: vec![Symbol::NONE; 4096] };

        // This order gives them the numbers that `Symbol` expects.
        for spelling in SPELLINGS {
            interner.intern(spelling.trim_end());
        }
        for builtin in Builtin::ALL {
            interner.intern(builtin.name());
        }
        interner
    }

    #[cfg(feature = "editor")]
    pub fn word_count(&self) -> usize {
        self.words.len()
    }

    /// The word in lower case.
    pub fn text(&self, symbol: Symbol) -> &str {
        &self.words[symbol.0 as usize]
    }

    /// The symbol of `word`, if any file has it.
    pub fn find(&self, word: &str) -> Option<Symbol> {
        let known = self.buckets[self.bucket_of(word)];
        (known.0 != Symbol::NONE.0).then_some(known)
    }

    pub fn intern(&mut self, word: &str) -> Symbol {
        let bucket = self.bucket_of(word);
        let known = self.buckets[bucket];
        if known.0 != Symbol::NONE.0 {
            return known;
        }

        let symbol = Symbol(self.words.len() as u32);
        self.words.push(word.to_ascii_lowercase());
        self.buckets[bucket] = symbol;

        if self.words.len() * 2 > self.buckets.len() {
            self.grow();
        }
        symbol
    }

    fn grow(&mut self) {
        self.buckets = vec![Symbol::NONE; self.buckets.len() * 4];
        for index in 0..self.words.len() {
            let bucket = self.bucket_of(&self.words[index]);
            self.buckets[bucket] = Symbol(index as u32);
        }
    }

    /// The bucket that holds `word`, or else the empty one that would.
    fn bucket_of(&self, word: &str) -> usize {
        let word = word.as_bytes();
        let buckets = self.buckets.as_slice();

        let mut bucket = hash(word);
        loop {
            bucket &= buckets.len() - 1;

            let symbol = buckets[bucket];
            let is_empty = symbol.0 == Symbol::NONE.0;
            if is_empty || is_same_word(self.words[symbol.0 as usize].as_bytes(), word) {
                return bucket;
            }
            bucket += 1;
        }
    }
}

/// A hash that ignores case.
#[inline(always)]
fn hash(word: &[u8]) -> usize {
    let length = word.len();
    let mut hash = 0u64;
    let mut at = 0;
    while at < length {
        // Forty bits leave room for the product, and unoptimised `wrapping_mul` would be a call.
        hash = (hash * 1_000_003 + (word[at] | CASE_BIT) as u64) & 0xff_ffff_ffff;
        at += 1;
    }

    // Fibonacci hashing spreads words that differ only in their last letter.
    (hash.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize
}

/// Whether `word` is `known`, which is in lower case, in any case.
#[inline(always)]
fn is_same_word(known: &[u8], word: &[u8]) -> bool {
    let length = word.len();
    if known.len() != length {
        return false;
    }

    let mut at = 0;
    while at < length && known[at] | CASE_BIT == word[at] | CASE_BIT {
        at += 1;
    }

    // No two characters of words or marks differ in that bit alone, but for `[\]` and `{|}`, which
    // are one character long.
    at == length && (length > 1 || known[0] == word[0].to_ascii_lowercase())
}
