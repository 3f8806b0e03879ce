//! Turning users' names into identifiers that are valid, distinct and free in C, C++ and Rust.

use super::text::Text;
use crate::base::budget::Res;
use crate::base::mem::{Cx, List, Pool};
#[cfg(feature = "spec")]
use crate::codegen::source::request::Language;

/// Keywords of C and C++, and lower-case macros of C's headers and compilers.
const TAKEN_IN_C: &str = "\
    alignas alignof and and_eq asm assert auto bitand bitor bool break case catch char class co_await \
    co_return co_yield compl complex concept const const_cast consteval constexpr constinit continue \
    contract_assert decltype default delete do double dynamic_cast else enum errno explicit export \
    extern false far float for friend goto i386 if imaginary inline int linux long math_errhandling \
    mips mutable namespace near new noexcept noreturn not not_eq nullptr offsetof operator or or_eq \
    private protected public register reinterpret_cast requires restrict return short signed sizeof \
    sparc static static_assert static_cast stderr stdin stdout struct sun switch template this \
    thread_local throw true try typedef typeid typename typeof typeof_unqual union unix unsigned using \
    virtual void volatile while xor xor_eq";

/// Rust's other keywords, names that clippy objects to, and the written code's own.
const TAKEN_ELSEWHERE: &str = "\
    abstract as async await become box crate dyn final fn gen impl in let loop macro match mod move \
    mut override priv pub ref self super trait type unsafe unsized use where yield \
    foo baz quux \
    away best chosen edge edges found highest least lowest nth reach room_above room_below row \
    symbol tried tries wider";

/// The runs of ASCII letters and digits, joined by underscores; `stand_in` if there are none.
fn words<'a>(cx: Cx<'a>, name: &[u8], stand_in: &str, lowers: bool) -> Res<Text<'a>> {
    let mut text = Text::new(cx);
    for word in name.split(|byte| !byte.is_ascii_alphanumeric()).filter(|it| !it.is_empty()) {
        if text.len() == 0 && word[0].is_ascii_digit() {
            text.push("the")?;
        }
        text.separate("_")?;
        for &byte in word {
            write!(text, "{}", char::from(if lowers { byte.to_ascii_lowercase() } else { byte }))?;
        }
    }
    if text.len() == 0 {
        text.push(stand_in)?;
    }
    Ok(text)
}

pub fn prefix<'a>(cx: Cx<'a>, given: &str) -> Res<Text<'a>> {
    words(cx, given.as_bytes(), "monitor", false)
}

/// The name of a struct: in C the prefix, and in Rust that in camel case.
#[cfg(feature = "spec")]
pub fn type_name<'a>(prefix: &Text<'a>, language: Language) -> Res<Text<'a>> {
    let mut name = Text::new(prefix.cx());
    if language == Language::C {
        name.push(prefix.as_str())?;
    }
    for word in prefix.as_str().split('_').filter(|_| language == Language::Rust) {
        write!(name, "{}{}", char::from(word.as_bytes()[0].to_ascii_uppercase()), &word[1..])?;
    }
    if name.as_str() == "Self" || TAKEN_IN_C.split(' ').any(|word| word == name.as_str()) {
        name.push("_")?;
    }
    Ok(name)
}

fn is_taken(name: &str, prefix: &str) -> bool {
    let stem = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let function = stem.strip_prefix(prefix).and_then(|rest| rest.strip_prefix('_'));
    TAKEN_IN_C.split(' ').chain(TAKEN_ELSEWHERE.split(' ')).any(|word| word == name)
        || matches!(stem, "t" | "k") && stem != name
        || matches!(function, Some("check" | "choose" | "part" | "within"))
        || name.ends_with("_t")
}

/// They are in lower case, which keeps them clear of most macros and of Rust's constants. A name
/// that is already such an identifier keeps it, if it is free.
pub fn identifiers<'a>(cx: Cx<'a>, names: &[&[u8]], prefix: &str) -> Res<List<'a, Text<'a>>> {
    let (mut used, mut identifiers) = (Pool::new(cx), List::new(cx));
    for name in names {
        cx.burn(64)?;
        let identifier = words(cx, name, "input", true)?;
        if identifier.as_str().as_bytes() == *name {
            used.intern(name)?;
        }
        identifiers.push(identifier)?;
    }
    for (at, (identifier, name)) in identifiers.iter_mut().zip(names).enumerate() {
        if is_taken(identifier.as_str(), prefix) {
            identifier.push("_")?;
        } else if identifier.as_str().as_bytes() == *name {
            continue;
        }
        while used.find(identifier.as_str().as_bytes()).is_some() {
            let gap = if identifier.as_str().ends_with('_') { "" } else { "_" };
            write!(identifier, "{gap}{}", at + 1)?;
        }
        used.intern(identifier.as_str().as_bytes())?;
    }
    Ok(identifiers)
}
