//! The commands that declare the signature, each given when it is first needed.

use super::signature::Sort::{self, *};
use super::signature::{
    ARRAYS, CONSTANTS, DATATYPES, DECLARED, FUNCTIONS, RECURSION, RECURSIVE, SORTS,
};
use super::term::{Head, Term};

const NAMED_SORTS: [(Sort, &[Sort], &str); 4] = [
    (Thing, &[], "(declare-sort Thing 0)"),
    (Color, &[], "(declare-datatype Color ((red) (green)))"),
    (Pair, &[Color, Thing], "(declare-datatype Pair ((pair (first Color) (second Thing))))"),
    (Chain, &[], "(declare-datatype Chain ((end) (link (front Int) (rest Chain))))"),
];

/// In the order of [`RECURSIVE`].
const DEFINITIONS: [&str; 6] = [
    "(define-fun-rec total ((n Int)) Int (ite (<= n 0) 0 (+ n (total (- n 1)))))",
    "(define-fun-rec climb ((n Int)) Int (ite (< n 2) (+ (step n) (climb (+ n 1))) 0))",
    "(define-funs-rec ((even ((n Int)) Bool) (odd ((n Int)) Bool)) \
        ((or (<= n 0) (odd (- n 1))) (and (> n 0) (even (- n 1)))))",
    "(define-fun-rec count ((l Chain)) Int (match l ((end 0) ((link h t) (+ 1 (count t))))))",
    "(define-fun-rec holds ((l Chain) (n Int)) Bool \
        (and (distinct l end) (or (= (front l) n) (holds (rest l) n))))",
    "(define-fun-rec glue ((l Chain) (m Chain)) Chain \
        (ite ((_ is link) l) (link (front l) (glue (rest l) m)) m))",
];

#[derive(Clone, Copy, PartialEq)]
enum Name {
    Sort(Sort),
    Constant(Sort, usize),
    Symbol(&'static str),
}

/// What a solver has been told so far.
#[derive(Clone, Default)]
pub struct Declared(Vec<Name>);

impl Declared {
    /// Adds the commands for what the term uses and the solver lacks.
    pub fn cover(&mut self, term: &Term, out: &mut String) {
        term.parts.iter().for_each(|part| self.cover(part, out));
        match term.head {
            Head::Constant(index) => self.add(Name::Constant(term.sort, index), out),
            Head::Symbol(name) if !term.parts.is_empty() => self.add(Name::Symbol(name), out),
            Head::Bind(_, sort, _) => self.add(Name::Sort(sort), out),
            _ => {}
        }
        self.add(Name::Sort(term.sort), out);
    }

    /// The same for all that these theories have.
    pub fn cover_all(&mut self, theories: u8, out: &mut String) {
        for (sort, ..) in SORTS.into_iter().filter(|it| it.0.is_in(theories)) {
            (0..CONSTANTS).for_each(|index| self.add(Name::Constant(sort, index), out));
        }
        for (name, domain, _, needs) in DECLARED.into_iter().chain(RECURSIVE) {
            if needs & !theories == 0 && domain.iter().all(|it| it.is_in(theories)) {
                self.add(Name::Symbol(name), out);
            }
        }
    }

    fn add(&mut self, name: Name, out: &mut String) {
        if matches!(name, Name::Sort(Bool | Int)) || self.0.contains(&name) {
            return;
        }
        self.0.push(name);
        let (sorts, command) = match name {
            Name::Sort(sort) => match NAMED_SORTS.iter().find(|it| it.0 == sort) {
                Some(&(_, fields, command)) => (fields.to_vec(), command.to_owned()),
                None => (sort.as_array().map_or(vec![], |it| vec![it.0, it.1]), String::new()),
            },
            Name::Constant(sort, index) => {
                (vec![sort], format!("(declare-const {} {})", sort.constant(index), sort.text()))
            }
            Name::Symbol(name) => {
                let mut all = DECLARED.into_iter().chain(RECURSIVE);
                let Some((_, domain, range, _)) = all.find(|it| it.0 == name) else { return };
                let texts: Vec<&str> = domain.iter().map(|it| it.text()).collect();
                let command = match RECURSIVE.iter().position(|it| it.0 == name) {
                    Some(at) => DEFINITIONS[at].to_owned(),
                    None => format!("(declare-fun {name} ({}) {})", texts.join(" "), range.text()),
                };
                if name == "climb" {
                    self.add(Name::Symbol("step"), out);
                }
                ([domain, &[range]].concat(), command)
            }
        };
        sorts.into_iter().for_each(|sort| self.add(Name::Sort(sort), out));
        *out += &command;
    }
}

/// Declares the sorts, and the symbols that occur in a text.
pub fn declarations(text: &str) -> String {
    let (mut declared, mut all) = (Declared::default(), String::new());
    let sorts = NAMED_SORTS.iter().map(|it| Name::Sort(it.0));
    let symbols = DECLARED.iter().filter(|it| text.contains(it.0)).map(|it| Name::Symbol(it.0));
    let constants = SORTS.iter().flat_map(|it| (0..CONSTANTS).map(|index| (it.0, index)));
    let constants = constants.filter(|it| text.contains(&it.0.constant(it.1)));
    for name in sorts.chain(symbols).chain(constants.map(|it| Name::Constant(it.0, it.1))) {
        declared.add(name, &mut all);
    }
    all
}

/// Declares all that an incremental script may use.
pub fn whole_signature() -> String {
    let mut all = String::new();
    Declared::default().cover_all(FUNCTIONS | ARRAYS | DATATYPES | RECURSION, &mut all);
    all
}
