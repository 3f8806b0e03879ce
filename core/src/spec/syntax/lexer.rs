//! Cutting the text into tokens. Any text can be cut; what is wrong with a token is the parser's to say.

/// Longer ones first. Some are only there to be refused with a hint.
const MARKS: [&str; 21] = [
    "..=", "<->", "...", "===", "==>", "..", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "->",
    "=>", "**", "::", "++", "+=", "<>",
];

/// The words, numbers and marks of a text, as slices of it. A comment that never ends is `/*`.
pub fn tokens(mut rest: &str) -> impl Iterator<Item = &str> {
    core::iter::from_fn(move || {
        loop {
            rest = rest.trim_start_matches(|it: char| it.is_whitespace() || it == '\u{feff}');
            if rest.starts_with("//") {
                rest = rest.trim_start_matches(|it| it != '\n' && it != '\r');
            } else if let Some((_, after)) =
                rest.strip_prefix("/*").and_then(|it| it.split_once("*/"))
            {
                rest = after;
            } else {
                break;
            }
        }
        let is_word = |it: char| it.is_alphanumeric() || it == '_';
        let word = |text: &str| text.len() - text.trim_start_matches(is_word).len();
        let first = rest.chars().next()?;
        let mut length = match MARKS.iter().chain(&["/*"]).find(|&mark| rest.starts_with(mark)) {
            Some(mark) => mark.len(),
            None => word(rest).max(first.len_utf8()),
        };
        if let [b'.', b'0'..=b'9', ..] = rest.as_bytes()[length..]
            && first.is_ascii_digit()
        {
            length += 1 + word(&rest[length + 1..]);
        }
        let token;
        (token, rest) = rest.split_at(length);
        Some(token)
    })
}

/// A decimal, `0x` or `0b` number of at most 128 bits.
pub fn parse_number(token: &str) -> Option<u128> {
    let (radix, digits) = match token.get(..2) {
        Some("0x" | "0X") => (16, &token[2..]),
        Some("0b" | "0B") => (2, &token[2..]),
        _ => (10, token),
    };
    let mut digits = digits.chars().filter(|&it| it != '_').peekable();
    digits.peek()?;
    digits.try_fold(0_u128, |value, digit| {
        value.checked_mul(radix.into())?.checked_add(digit.to_digit(radix)?.into())
    })
}
