//! Looks at eight bytes at a time. Ids and keywords are short and of every length, so a loop over
//! their bytes mispredicts its end nearly every time.

const ONES: u64 = u64::MAX / 0xff;
const HIGH_BITS: u64 = ONES * 0x80;
const POWERS_OF_TEN: [u64; 9] =
    [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];

/// The eight bytes from `at`, the first lowest, with zeros past the end.
#[inline(always)]
fn load(input: &[u8], at: usize) -> u64 {
    #[cold]
    fn last(input: &[u8], at: usize) -> u64 {
        input
            .get(at..)
            .unwrap_or_default()
            .iter()
            .rev()
            .fold(0, |word, &byte| word << 8 | u64::from(byte))
    }
    match input.get(at..at.wrapping_add(8)).and_then(<[u8]>::first_chunk) {
        Some(&bytes) => u64::from_le_bytes(bytes),
        None => last(input, at),
    }
}

/// The high bit of each byte from `low` to `high`, which are ASCII.
#[inline(always)]
fn within(word: u64, low: u8, high: u8) -> u64 {
    let ascii = word & !HIGH_BITS;
    (ascii + ONES * u64::from(0x80 - low))
        & !(ascii + ONES * u64::from(0x7f - high))
        & !word
        & HIGH_BITS
}

/// How many bytes in a row, from the first, have their high bit set.
#[inline(always)]
fn run_length(marks: u64) -> usize {
    (!marks & HIGH_BITS).trailing_zeros() as usize / 8
}

#[inline(always)]
fn end_of_run(input: &[u8], mut at: usize, marks: impl Fn(u64) -> u64) -> usize {
    loop {
        let length = run_length(marks(load(input, at)));
        at += length;
        if length < 8 {
            return at;
        }
    }
}

/// The first byte from `at` that comes before `0` in ASCII, as brackets, commas and spaces do.
#[inline(always)]
pub fn next_punctuation(input: &[u8], at: usize) -> usize {
    end_of_run(input, at, |word| (word | HIGH_BITS) - ONES * u64::from(b'0'))
}

/// Where the run of capitals, digits and underscores from `at` ends.
#[inline(always)]
pub fn end_of_capitals(input: &[u8], at: usize) -> usize {
    end_of_run(input, at, |word| {
        within(word, b'A', b'Z') | within(word, b'0', b'9') | within(word, b'_', b'_')
    })
}

/// Where the run of printable ASCII from `at`, without apostrophes and backslashes, ends.
#[inline(always)]
pub fn end_of_plain_text(input: &[u8], at: usize) -> usize {
    end_of_run(input, at, |word| {
        within(word, b' ', b'&') | within(word, b'(', b'[') | within(word, b']', b'~')
    })
}

/// Appends the digits from `at` to `value`, which wraps, and says where they end.
#[inline(always)]
pub fn digits(input: &[u8], mut at: usize, mut value: u64) -> (u64, usize) {
    loop {
        let word = load(input, at);
        let length = run_length(within(word, b'0', b'9'));

        // Neighbouring digits are joined into pairs, then fours, then the eight.
        let aligned = (word & (ONES * 0x0f)).unbounded_shl(64 - 8 * length as u32);
        let pairs = aligned.wrapping_mul(10 << 8 | 1) >> 8 & 0x00ff_00ff_00ff_00ff;
        let fours = pairs.wrapping_mul(100 << 16 | 1) >> 16 & 0x0000_ffff_0000_ffff;
        let eight = fours.wrapping_mul(10_000 << 32 | 1) >> 32;
        value = value.wrapping_mul(POWERS_OF_TEN[length]).wrapping_add(eight);

        at += length;
        if length < 8 {
            return (value, at);
        }
    }
}

/// A place for `name` in a cache of `places`, which is a power of two.
#[inline(always)]
pub fn place(name: &[u8], places: usize) -> usize {
    // Keywords often share their start, so it takes bytes from further on.
    let middle = name[name.len() / 3..].first_chunk::<4>();
    let last = name.last_chunk::<4>();
    let word =
        |bytes: Option<&[u8; 4]>| bytes.map_or(0, |&bytes| u64::from(u32::from_le_bytes(bytes)));
    let mixed = (word(middle) << 32 | word(last)) ^ name.len() as u64 ^ u64::from(name[0]) << 20;
    (mixed.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize % places
}

/// How often `wanted` is in `bytes`. Sums of bytes vectorise well, so it counts in blocks too short
/// to overflow one.
pub fn count(bytes: &[u8], wanted: u8) -> usize {
    let in_block = |block: &[u8]| {
        block.iter().fold(0u8, |sum, &byte| sum.wrapping_add((byte == wanted).into()))
    };
    bytes.chunks(128).map(|block| usize::from(in_block(block))).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Compares `end` with a plain loop, for every byte at every place in a run of `filler`.
    fn check(end: fn(&[u8], usize) -> usize, filler: u8, is_in_run: fn(u8) -> bool) {
        for length in 0..20 {
            for byte in 0..=u8::MAX {
                let mut input = vec![filler; length];
                input.extend([byte, filler]);
                for at in [0, length] {
                    let expected = at + input[at..].iter().take_while(|&&it| is_in_run(it)).count();
                    assert_eq!(end(&input, at), expected, "{input:?} from {at}");
                }
            }
        }
    }

    #[test]
    fn runs_end_where_a_loop_over_bytes_ends_them() {
        check(end_of_capitals, b'A', |it| matches!(it, b'A'..=b'Z' | b'0'..=b'9' | b'_'));
        check(end_of_plain_text, b' ', |it| matches!(it, b' '..=b'~') && !b"'\\".contains(&it));
        check(next_punctuation, b'Z', |it| it & 0x7f >= b'0');
        check(|input, at| digits(input, at, 0).1, b'7', |it| it.is_ascii_digit());
    }

    #[test]
    fn digits_have_their_value_at_every_length() {
        let all = "9876543210123456789";
        for length in 1..=all.len() {
            let text = format!("#{},", &all[..length]);
            assert_eq!(digits(text.as_bytes(), 1, 0), (all[..length].parse().unwrap(), length + 1));
        }
        assert_eq!(digits(b"25", 0, 1), (125, 2));
        assert_eq!(digits(b"", 0, 7), (7, 0));
    }

    #[test]
    fn counting_does_not_overflow() {
        assert_eq!(count(&[b'\n'; 1000], b'\n'), 1000);
    }
}
