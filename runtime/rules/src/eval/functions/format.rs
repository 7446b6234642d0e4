//! The `FORMAT` function (ISO 10303-11 clause 15.9).

/// No real needs more digits than this, and the formatter takes no more than 65,535.
const WIDEST: usize = 1_000;

#[derive(Clone, Copy)]
pub enum Number {
    Integer(i64),
    Real(f64),
}

impl Number {
    fn real(self) -> f64 {
        match self {
            Self::Integer(value) => value as f64,
            Self::Real(value) => value,
        }
    }

    fn is_negative(self) -> bool {
        self.real() < 0.0
    }

    /// Its digits without a sign. An integer keeps those that a real could not hold.
    fn fixed(self, decimals: usize) -> String {
        match self {
            Self::Integer(value) if decimals == 0 => value.unsigned_abs().to_string(),
            Self::Integer(value) => format!("{}.{}", value.unsigned_abs(), "0".repeat(decimals)),
            Self::Real(value) if decimals == 0 => format!("{:.0}", value.abs().round()),
            Self::Real(value) => format!("{:.decimals$}", value.abs()),
        }
    }

    fn scientific(self, decimals: usize) -> Option<String> {
        let text = format!("{:.decimals$e}", self.real().abs());
        let (mantissa, exponent) = text.split_once('e')?;
        Some(format!("{mantissa}E{:+03}", exponent.parse::<i32>().ok()?))
    }
}

/// `None` if `format` is neither symbolic nor a picture.
pub fn format(number: Number, format: &str) -> Option<String> {
    match (format, number) {
        ("", Number::Integer(_)) => symbolic(number, "7I"),
        ("", Number::Real(_)) => symbolic(number, "10E"),
        _ if format.contains('#') => picture(number, format),
        _ => symbolic(number, format),
    }
}

/// `[sign]width[.decimals]type`.
fn symbolic(number: Number, format: &str) -> Option<String> {
    let size = |digits: &str| digits.parse::<usize>().ok().filter(|&size| size <= WIDEST);

    let unsigned = format.trim_start_matches(['+', '-']);
    let (sizes, kind) = unsigned.split_at_checked(unsigned.len().checked_sub(1)?)?;
    let mut sizes = sizes.splitn(2, '.');
    let width = size(sizes.next()?)?;
    let decimals = match sizes.next() {
        Some(digits) => Some(size(digits)?),
        None => None,
    };

    let digits = match kind {
        "I" => number.fixed(0),
        "F" => number.fixed(decimals.unwrap_or(2)),
        // A sign, a digit, the point and an exponent take seven places.
        "E" => number.scientific(decimals.unwrap_or(width.saturating_sub(7).max(1)))?,
        _ => return None,
    };
    let sign = match number.is_negative() {
        true => "-",
        false if format.starts_with('+') => "+",
        false => "",
    };

    let padding = width.saturating_sub(sign.len() + digits.len());
    Some(match unsigned.starts_with('0') {
        true => format!("{sign}{}{digits}", "0".repeat(padding)),
        false => format!("{}{sign}{digits}", " ".repeat(padding)),
    })
}

/// `#` is a digit. Of `.` and `,`, the one that comes last is the decimal mark, but a `,` only if
/// there is a `.` too. `+`, `-` and brackets show the sign.
fn picture(number: Number, format: &str) -> Option<String> {
    let mark = format.rfind(['.', ',']).filter(|_| format.contains('.'));
    let (whole, fraction) = format.split_at(mark.unwrap_or(format.len()));
    let decimals = fraction.matches('#').count();
    if decimals > WIDEST {
        return None;
    }

    let digits = number.fixed(decimals);
    let (before, after) = digits.split_once('.').unwrap_or((&digits, ""));
    let mut after = after.chars();

    let mut text = whole_part(whole, before, number);
    for mark in fraction.chars() {
        text.push(if mark == '#' { after.next()? } else { signed(mark, number) });
    }

    // A picture with no place for the sign must not lose it.
    if number.is_negative() && !format.contains(['+', '-', '(', ')']) {
        let start = text.find(|it: char| it.is_ascii_digit() || it == '.').unwrap_or(0);
        let space = if text[..start].ends_with(' ') { start - 1 } else { start };
        text.replace_range(space..start, "-");
    }
    Some(text)
}

/// Fills the part of a picture before its decimal mark, from the right.
fn whole_part(picture: &str, digits: &str, number: Number) -> String {
    let mut digits = digits.chars().rev().peekable();
    let leftmost = picture.find('#');

    let mut reversed = String::new();
    for (at, mark) in picture.char_indices().rev() {
        let has_digits = digits.peek().is_some();
        match mark {
            '#' if has_digits && Some(at) == leftmost => reversed.extend(digits.by_ref()),
            '#' => reversed.push(digits.next().unwrap_or(' ')),
            '.' | ',' if !has_digits => reversed.push(' '),
            _ => reversed.push(signed(mark, number)),
        }
    }

    // With no place at all, only a zero may be left out.
    if leftmost.is_none() && number.real().abs() >= 1.0 {
        reversed.insert_str(0, &String::from_iter(digits));
    }
    reversed.chars().rev().collect()
}

/// What a mark of a picture shows for the sign of `number`.
fn signed(mark: char, number: Number) -> char {
    match mark {
        '+' if number.is_negative() => '-',
        '-' | '(' | ')' if !number.is_negative() => ' ',
        _ => mark,
    }
}
