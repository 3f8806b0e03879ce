//! What to write in place of what other languages have.

/// For a token that is out of place.
pub fn for_token(token: &str) -> &'static str {
    match token {
        "=" | "===" => "to compare, write `==`; there is no assignment",
        "<>" => "write `!=`",
        "=>" | "==>" | "implies" => "implication is `->`",
        "<->" | "iff" => "two conditions are compared with `==`",
        "and" => "write `&&`",
        "or" => "write `||`",
        "not" => "write `!`",
        "mod" => "write `%`",
        "**" => "there are no powers; write a product, or `1 << N`",
        "++" | "+=" => "there is no assignment; update a state with `next s = s + 1;`",
        "::" => "a value of an enumeration is written as in `Mode.idle`",
        "..." => "a range is `LOW..=HIGH`, or `LOW..END` without its end",
        "#" => "comments start with `//`, and a constant is `const N = 12;`",
        "if" | "then" | "else" => "a choice is written `CONDITION ? THEN : OTHERWISE`",
        "/*" => "this comment never ends",
        "," => "there is no comma operator, and a statement declares one name",
        "\"" | "'" => "there are no strings or characters",
        "{" => "only an enumeration has braces",
        "assert" | "ensure" | "requires" | "assume" => "write `require ID: CONDITION;`",
        "minimise" => "write `minimize`",
        "maximise" => "write `maximize`",
        "var" | "int" | "bool" => "start with `input`, `output`, `state` or `disturbance`",
        _ if !token.is_ascii() => "names and operators are in ASCII",
        _ => "",
    }
}

/// For a token that starts with a digit and is no number.
pub fn for_number(token: &str) -> &'static str {
    let is_decimal =
        |text: &str| !text.is_empty() && text.bytes().all(|it| it.is_ascii_digit() || it == b'_');
    if token.contains('.') {
        "there are no fractions; use a smaller unit, or multiply both sides: `x <= 0.5 * y` is `2 * x <= y`"
    } else if is_decimal(token) && token.starts_with('0') {
        "there is no octal; leave out the zero, or write `0x` or `0b`"
    } else if is_decimal(token) || token.len() > 32 {
        "a number has at most 128 bits"
    } else if token.split_once(['e', 'E']).is_some_and(|it| is_decimal(it.0)) {
        "there are no exponents; write out the digits, as in `1_000_000`"
    } else {
        "a number is decimal, `0x` or `0b`, with no suffix or unit"
    }
}
