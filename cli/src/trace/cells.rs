//! Values as spreadsheets and loggers write them, spelt as a specification does.

const TRUTHS: [(&str, &str); 2] =
    [("true", "yes on y t wahr vrai"), ("false", "no off n f falsch faux")];

/// Marks between thousands that cannot be taken for a decimal point.
const GAPS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|it| it.is_ascii_digit())
}

/// The digits, if one of the marks parts them in thousands, or there is none.
fn ungrouped(text: &str, marks: &[char]) -> Option<String> {
    let groups: Vec<_> = text.split(marks).collect();
    let is_grouped = groups[0].len() <= 3
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|it| it.len() == 3);
    (groups.iter().all(|it| is_digits(it)) && (groups.len() == 1 || is_grouped))
        .then(|| groups.concat())
}

/// The number, if it is whole, with this decimal mark and an exponent.
fn whole(text: &str, point: char, exponent: Option<usize>) -> Option<Result<String, &'static str>> {
    let (digits, fraction) = text.split_once(point).unwrap_or((text, ""));
    let other = Some(if point == '.' { ',' } else { '.' }).filter(|_| exponent.is_none());
    let digits = ungrouped(digits, &GAPS).or_else(|| ungrouped(digits, &[other?]))?;
    if !fraction.is_empty() && !is_digits(fraction) {
        return None;
    }
    Some(match fraction.split_at_checked(exponent.unwrap_or(0)) {
        None => Err("may have been rounded; save the column as a number with all its digits"),
        Some((_, rest)) if rest.contains(|it| it != '0') => Err("is not a whole number"),
        Some((more, _)) => Ok(digits + more),
    })
}

/// The cell's value, or why it is not safe to guess. What is not understood stays as it is.
pub fn plain(cell: &str, delimiter: u8) -> Result<String, &'static str> {
    let cell = cell
        .strip_prefix("=\"")
        .and_then(|it| it.strip_suffix('"'))
        .unwrap_or(cell)
        .trim_start_matches('\'');
    if let Some(truth) =
        TRUTHS.iter().find(|it| it.1.split(' ').any(|word| word.eq_ignore_ascii_case(cell)))
    {
        return Ok(truth.0.into());
    }
    let negated =
        cell.strip_prefix(['-', '−', '–']).or_else(|| cell.strip_prefix('(')?.strip_suffix(')'));
    let (sign, size) = negated.map_or(("", cell.trim_start_matches('+')), |it| ("-", it));
    let (size, exponent) = match size.split_once(['e', 'E']).map(|it| (it.0, it.1.parse())) {
        Some((size, Ok(exponent))) => (size, Some(exponent)),
        _ => (size, None),
    };
    let digits = match (whole(size, '.', exponent), whole(size, ',', exponent)) {
        // Those who write a decimal comma part their cells in another way.
        (Some(english), Some(other)) if english != other && delimiter != b',' => {
            return Err(
                "has a decimal mark or one between thousands; save the column without either",
            );
        }
        (Some(digits), _) | (None, Some(digits)) => digits?,
        (None, None) => return Ok(cell.into()),
    };
    Ok(format!("{sign}{digits}"))
}
