//! The `FORMAT` function (ISO 10303-11 clause 15.9).

/// No real needs more digits than this, and the formatter takes no more than 65,535.
const WIDEST: usize = 1_000;

/// `None` if `format` is neither symbolic nor a picture.
pub fn format(value: f64, is_integer: bool, format: &str) -> Option<String> {
    match format {
        "" => symbolic(value, if is_integer { "7I" } else { "10E" }),
        _ if format.contains('#') => picture(value, format),
        _ => symbolic(value, format),
    }
}

/// `[sign]width[.decimals]type`.
fn symbolic(value: f64, format: &str) -> Option<String> {
    let (sizes, kind) = format
        .trim_start_matches(['+', '-'])
        .split_at_checked(format.trim_start_matches(['+', '-']).len().checked_sub(1)?)?;
    let (width, decimals) =
        sizes.split_once('.').map_or((sizes, None), |(width, decimals)| (width, Some(decimals)));
    let number = |digits: &str| digits.parse::<usize>().ok().filter(|&number| number <= WIDEST);
    let (is_zero_filled, width) = (width.starts_with('0'), number(width)?);
    let decimals = decimals.map_or(Some(None), |digits| number(digits).map(Some))?;
    let digits = match kind {
        "I" => format!("{:.0}", value.abs().round()),
        "F" => format!("{:.*}", decimals.unwrap_or(2), value.abs()),
        "E" => {
            let text =
                format!("{:.*e}", decimals.unwrap_or(width.saturating_sub(7).max(1)), value.abs());
            let (mantissa, exponent) = text.split_once('e')?;
            format!("{mantissa}E{:+03}", exponent.parse::<i32>().ok()?)
        }
        _ => return None,
    };
    let sign = if value < 0.0 {
        "-"
    } else if format.starts_with('+') {
        "+"
    } else {
        ""
    };
    Some(match is_zero_filled {
        true => format!("{sign}{digits:0>0$}", width.saturating_sub(sign.len())),
        false => format!("{:>width$}", format!("{sign}{digits}")),
    })
}

/// `#` is a digit. Of `.` and `,`, the one that comes last is the decimal mark, but a `,` only if
/// there is a `.` too. `+`, `-` and brackets show the sign.
fn picture(value: f64, format: &str) -> Option<String> {
    let mark = format.rfind(['.', ',']).filter(|_| format.contains('.')).unwrap_or(format.len());
    let (whole, fraction) = format.split_at(mark);
    let decimals = Some(fraction.matches('#').count()).filter(|&count| count <= WIDEST)?;
    let text = format!("{:.decimals$}", value.abs());
    let (before, after) = text.split_once('.').unwrap_or((&text, ""));
    let (mut before, mut after) = (before.chars().rev().peekable(), after.chars());
    let sign = |mark: char| match (mark, value < 0.0) {
        ('+', true) => '-',
        ('-' | '(' | ')', false) => ' ',
        _ => mark,
    };
    let mut places = whole.matches('#').count();
    let mut reversed = String::new();
    for mark in whole.chars().rev() {
        places -= usize::from(mark == '#');
        match mark {
            // The leftmost place takes all the digits that are left.
            '#' if places == 0 && before.peek().is_some() => reversed.extend(before.by_ref()),
            '#' => reversed.push(before.next().unwrap_or(' ')),
            '.' | ',' if before.peek().is_none() => reversed.push(' '),
            _ => reversed.push(sign(mark)),
        }
    }
    let fraction = fraction
        .chars()
        .map(|mark| if mark == '#' { after.next().unwrap_or('0') } else { sign(mark) });
    Some(reversed.chars().rev().chain(fraction).collect())
}
