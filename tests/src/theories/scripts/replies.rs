//! Reading replies.

/// The items of a list, as text.
pub fn items(list: &str) -> Vec<&str> {
    let inside = list.trim().strip_prefix('(').and_then(|it| it.strip_suffix(')')).unwrap_or("");
    let mut depth = 0;
    let is_gap = |letter: char| {
        depth += i32::from(letter == '(') - i32::from(letter == ')');
        depth == 0 && letter.is_whitespace()
    };
    inside.split(is_gap).filter(|it| !it.is_empty()).collect()
}

/// The last item of each list in a list.
pub fn values(list: &str) -> Vec<&str> {
    items(list).into_iter().filter_map(|it| items(it).pop()).collect()
}

pub fn number(text: &str) -> Option<i128> {
    match items(text)[..] {
        ["-", size] => size.parse().ok().map(|size: i128| -size),
        _ => text.parse().ok(),
    }
}
