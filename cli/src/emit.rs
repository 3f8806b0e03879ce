//! A monitor image as source code. Names of inputs appear only in comments, and only as printable
//! ASCII that can end no comment and splice no line.

use std::path::Path;

use residua::{Monitor, MonitorInput};

#[derive(Clone, Copy)]
pub enum Wrapper {
    Bin,
    C,
    Rust,
}

/// A name as `residua check` reads it: in bars, unless it is plain.
pub fn spell(name: &[u8]) -> String {
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"_.".contains(byte);
    let text = String::from_utf8_lossy(name);
    if !name.is_empty() && name.iter().all(is_plain) { text.into() } else { format!("|{text}|") }
}

/// A line with `\xNN` for each byte that might mean something in a comment.
fn defuse(line: &str) -> String {
    let letter = |byte: u8| match byte {
        b' '..=b'~' if !b"\\/*?".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\x{byte:02x}"),
    };
    line.bytes().map(letter).collect()
}

/// The lines that describe an image.
pub fn summary(image: &[u8], monitor: &Monitor<'_>) -> [String; 4] {
    let describe = |input: MonitorInput<'_>| {
        format!(" {}{}", spell(input.name()), if input.is_boolean() { ":Bool" } else { "" })
    };
    [
        format!("size: {} bytes", image.len()),
        format!("inputs:{}", monitor.inputs().map(describe).collect::<String>()),
        format!("steps: at most {}", monitor.max_steps()),
        format!("scratch: {} words", monitor.scratch_words()),
    ]
}

/// The file's stem as an identifier. The ending keeps it clear of every keyword.
fn identifier(path: &Path) -> String {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let words = stem.split(|letter: char| !letter.is_ascii_alphanumeric());
    let words = words.filter(|word| !word.is_empty() && *word != "monitor");
    let name = words.chain(["monitor"]).collect::<Vec<_>>().join("_");
    if name.starts_with(|first: char| first.is_ascii_digit()) {
        format!("the_{name}")
    } else {
        name
    }
}

impl Wrapper {
    pub fn render(self, image: &[u8], monitor: &Monitor<'_>, output: &Path) -> Vec<u8> {
        let name = identifier(output);
        let upper = name.to_ascii_uppercase();
        let (length, words) = (image.len(), monitor.scratch_words());
        let rows = || -> String {
            let row =
                |row: &[u8]| row.iter().map(|byte| format!(" {byte:#04x},")).collect::<String>();
            image.chunks(12).map(|bytes| format!("   {}\n", row(bytes))).collect()
        };
        let title = "A monitor image, written by `residua compile`.";
        let about = summary(image, monitor).map(|line| defuse(&line));
        let text = match self {
            Self::Bin => return image.to_vec(),
            Self::C => format!(
                "/* {title}\n * {}\n */\n\n\
                 #define {upper}_SCRATCH_WORDS {words}\n\n\
                 extern const unsigned char {name}[{length}];\n\
                 const unsigned char {name}[{length}] = {{\n{}}};\n",
                about.join("\n * "),
                rows(),
            ),
            Self::Rust => format!(
                "// {title}\n// {}\n\n\
                 /// The words of scratch memory that a check needs.\n\
                 pub const {upper}_SCRATCH_WORDS: usize = {words};\n\n\
                 /// The image.\n\
                 pub static {upper}: [u8; {length}] = [\n{}];\n",
                about.join("\n// "),
                rows(),
            ),
        };
        text.into_bytes()
    }
}
