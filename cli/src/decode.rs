//! Text as people save it, turned into UTF-8, and unless asked otherwise with LF line ends.
//!
//! UTF-16 and UTF-32 are told by a byte-order mark, or by zero bytes at the start. In other text,
//! a byte that is not part of valid UTF-8 is read as Windows-1252, which covers Latin-1. Whatever
//! has arrived is handed on without waiting for more, so a pipe is answered at once.

use std::io::{self, BufRead, Read};

const PIECE: usize = 8 << 10;

/// Windows-1252 from 0x80 to 0x9F; elsewhere its bytes are their code points.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

#[derive(Clone, Copy)]
enum Encoding {
    Bytes,
    Wide { width: usize, big_endian: bool },
}

impl Encoding {
    fn detect(start: &[u8]) -> Self {
        let (width, big_endian) = match start {
            [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => (4, false),
            [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => (4, true),
            [0xff, 0xfe, ..] | [1..=255, 0, ..] => (2, false),
            [0xfe, 0xff, ..] | [0, 1..=255, ..] => (2, true),
            _ => return Self::Bytes,
        };
        Self::Wide { width, big_endian }
    }

    /// The first character and its length; `None` if it is incomplete and `more` may follow.
    fn first(self, raw: &[u8], more: bool) -> Option<(char, usize)> {
        let Self::Wide { width, big_endian } = self else {
            let start = &raw[..raw.len().min(4)];
            return match start.utf8_chunks().next()?.valid().chars().next() {
                Some(letter) => Some((letter, letter.len_utf8())),
                None if more && str::from_utf8(start).err()?.error_len().is_none() => None,
                None => {
                    let special = WINDOWS_1252.chars().nth(usize::from(raw[0] - 0x80));
                    Some((special.unwrap_or(raw[0].into()), 1))
                }
            };
        };
        let unit = |at: usize| {
            let bytes = raw.get(at * width..(at + 1) * width)?.iter();
            let append = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
            Some(if big_endian { bytes.fold(0, append) } else { bytes.rfold(0, append) })
        };
        let (code, length) = match (unit(0), unit(1)) {
            (Some(high @ 0xd800..0xdc00), Some(low @ 0xdc00..0xe000)) => {
                (0x10000 + ((high & 0x3ff) << 10 | low & 0x3ff), 2 * width)
            }
            (None, _) | (Some(0xd800..0xdc00), None) if more => return None,
            (unit, _) => (unit.unwrap_or(u32::MAX), width.min(raw.len())),
        };
        Some((char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER), length))
    }
}

/// A reader of clean text, so [`BufRead::lines`] never fails on an encoding.
pub struct Decoder<R> {
    source: R,
    encoding: Option<Encoding>,
    raw: Vec<u8>,
    text: Vec<u8>,
    consumed: usize,
    /// The latest character; `None` at the start.
    previous: Option<char>,
    keeps_returns: bool,
    ended: bool,
}

impl<R: Read> Decoder<R> {
    pub fn new(source: R) -> Self {
        let (raw, text) = (Vec::new(), Vec::new());
        Self {
            source,
            encoding: None,
            raw,
            text,
            consumed: 0,
            previous: None,
            keeps_returns: false,
            ended: false,
        }
    }

    /// Leaves line ends as they are: in a string or a quoted symbol they are part of the text.
    pub fn verbatim(source: R) -> Self {
        Self { keeps_returns: true, ..Self::new(source) }
    }

    /// Whether the next read may have to wait for the source.
    pub fn is_drained(&self) -> bool {
        self.consumed == self.text.len()
    }

    fn receive(&mut self) -> io::Result<()> {
        let held = self.raw.len();
        self.raw.resize(held + PIECE, 0);
        let outcome = self.source.read(&mut self.raw[held..]);
        self.raw.truncate(held + outcome.as_ref().map_or(0, |&count| count));
        match outcome {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            count => self.ended = count? == 0,
        }
        // Only a zero byte or a mark, among the first two, calls for a longer look.
        let may_be_wide = self.raw.iter().take(2).any(|byte| matches!(byte, 0 | 0xfe..));
        let enough = if may_be_wide { 4 } else { 2 };
        if self.encoding.is_none() && (self.ended || self.raw.len() >= enough) {
            self.encoding = Some(Encoding::detect(&self.raw));
        }
        Ok(())
    }

    /// Refills `text`, which is empty.
    fn decode(&mut self, encoding: Encoding) {
        if matches!(encoding, Encoding::Bytes)
            && self.raw.is_ascii()
            && (self.keeps_returns || self.previous != Some('\r') && !self.raw.contains(&b'\r'))
        {
            std::mem::swap(&mut self.raw, &mut self.text);
            self.previous = Some(' ');
            return;
        }
        let mut done = 0;
        while done < self.raw.len()
            && let Some((letter, length)) = encoding.first(&self.raw[done..], !self.ended)
        {
            match (self.previous.replace(letter), letter) {
                (None, '\u{feff}') => {}
                (Some('\r'), '\n') if !self.keeps_returns => {}
                (_, '\r') if !self.keeps_returns => self.text.push(b'\n'),
                _ => self.text.extend_from_slice(letter.encode_utf8(&mut [0; 4]).as_bytes()),
            }
            done += length;
        }
        self.raw.drain(..done);
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.is_drained() && !self.ended {
            self.text.clear();
            self.consumed = 0;
            self.receive()?;
            if let Some(encoding) = self.encoding {
                self.decode(encoding);
            }
        }
        Ok(&self.text[self.consumed..])
    }

    fn consume(&mut self, count: usize) {
        self.consumed += count;
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Hands over so many bytes at a time.
    struct Trickle<'b>(&'b [u8], usize);

    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(&mut buffer[..self.1])
        }
    }

    fn assert_decodes(bytes: &[u8], expected: &str) {
        for step in [1, 2, 3, 5, 1000] {
            assert_eq!(io::read_to_string(Decoder::new(Trickle(bytes, step))).unwrap(), expected);
        }
    }

    #[test]
    fn unicode_forms_read_alike_however_they_are_cut() {
        let clean = "(|é€😀|)\n\nx\n";
        for text in ["(|é€😀|)\r\n\rx\n", "\u{feff}(|é€😀|)\n\r\nx\r"] {
            let (halves, wholes) = (|| text.encode_utf16(), || text.chars().map(u32::from));
            assert_decodes(text.as_bytes(), clean);
            assert_decodes(&halves().flat_map(u16::to_le_bytes).collect::<Vec<_>>(), clean);
            assert_decodes(&halves().flat_map(u16::to_be_bytes).collect::<Vec<_>>(), clean);
            assert_decodes(&wholes().flat_map(u32::to_le_bytes).collect::<Vec<_>>(), clean);
            assert_decodes(&wholes().flat_map(u32::to_be_bytes).collect::<Vec<_>>(), clean);
        }
    }

    #[test]
    fn other_bytes_are_windows_1252() {
        assert_decodes(b"; gr\xf6\xdfe \x80\x9f caf\xe9", "; größe €Ÿ café");
    }

    #[test]
    fn broken_utf16_is_marked() {
        assert_decodes(b"\xff\xfex\0\0\xd8y\0z", "x\u{fffd}y\u{fffd}");
    }
}
