//! Writing conditions, as expressions over the values that have names.

use super::block::Block;
use super::cost::{self, Cost};
use super::spell::{Name, Number};
use super::text::{Text, text};
use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, Table};
use crate::codegen::source::applied::Applied;
use crate::codegen::source::kind::ends;
use crate::codegen::source::request::Language;
use crate::formula::{Expr, Formula, Node, Store, Term};
use crate::rewrite::Range;

/// C99 promises only 63 levels of parentheses, and long chains overflow compilers' stacks.
const DEEPEST: usize = 12;
const LONGEST: usize = 64;

/// A Boolean expression, and whether it needs parentheses inside another.
type Condition<'a> = (Text<'a>, bool);

/// One operand of a conjunction.
enum Test<'a> {
    Within(Term, Range<'a>),
    Part(Formula),
}

impl<'n, 'a> Block<'n, 'a> {
    /// An expression with no parentheses around it.
    pub fn condition(&mut self, store: &Store<'a>, formula: Formula) -> Res<Text<'a>> {
        Ok(self.expression(store, formula, 0)?.0)
    }

    fn is_shared(&self, formula: Formula) -> bool {
        self.uses.get(&formula.positive().into()).is_some_and(|&uses| uses > 1)
    }

    /// The operands of a conjunction: the bounds on each form as one, and then the other parts.
    fn operands(&self, store: &Store<'a>, conjunction: Formula) -> Res<List<'a, Test<'a>>> {
        let cx = store.cx();
        let (mut parts, mut bounded, mut others) =
            (List::collect(cx, [conjunction])?, Table::new(cx), List::new(cx));
        while let Some(part) = parts.pop() {
            cx.burn(2)?;
            if store.is_conjunction(part) && (part == conjunction || !self.is_shared(part)) {
                parts.extend(store.children(part.into()).map(Expr::formula))?;
            } else if let Some((form, range)) = Range::of_literal(store, part)? {
                bounded.entry(form, Range::ALL)?.meet(&range);
            } else {
                others.push(part)?;
            }
        }
        let bounds =
            bounded.entries().iter().rev().map(|(form, it)| Test::Within(*form, it.clone()));
        List::collect(cx, bounds.chain(others.iter().rev().map(|&part| Test::Part(part))))
    }

    fn expression(
        &mut self,
        store: &Store<'a>,
        formula: Formula,
        depth: usize,
    ) -> Res<Condition<'a>> {
        let (cx, negated) = (store.cx(), formula.is_negated());
        cx.descend()?;
        let not = if negated { "!" } else { "" };
        let text = match store.node(formula) {
            Node::True => text!(cx, "{}", !negated),
            Node::Atom(_) => {
                let (form, range) =
                    Range::of_literal(store, formula.positive())?.ok_or(Stop::Internal)?;
                return self.within(store, form, &range, negated);
            }
            Node::And(_) if depth < DEEPEST && !self.is_shared(formula) => {
                return self.junction(store, formula, depth);
            }
            Node::And(_) => {
                text!(cx, "{not}{}", self.flag(store, formula.positive())?)
            }
            Node::Exists { .. } => {
                let call = self.calls.get(&formula.positive()).ok_or(Stop::Internal)?;
                let (text, arguments) =
                    (text!(cx, "{not}{}", call.text), call.arguments.duplicate()?);
                self.cost.add(Cost::new(cost::FLAG.bytes, call.steps));
                arguments.iter().try_for_each(|&var| self.read(var).map(drop))?;
                text
            }
            Node::Var(_) => {
                self.cost.add(cost::FLAG);
                let name = match Applied::of(store, formula) {
                    Some(applied) => self.applied_flag(store, formula.positive(), applied)?,
                    None => self.read(Expr::from(formula).var())?.name,
                };
                text!(cx, "{not}{name}")
            }
            _ => Err(Stop::Unsupported),
        };
        Ok((text?, false))
    }

    fn flag(&mut self, store: &Store<'a>, conjunction: Formula) -> Res<Name<'n>> {
        self.cost.add(cost::FLAG);
        if let Some(&name) = self.flags.get(&conjunction) {
            return Ok(name);
        }
        let (text, _) = self.junction(store, conjunction, 0)?;
        let name = self.define(None, format_args!("{text}"))?;
        self.cost.add(cost::FLAG);
        self.flags.add(conjunction, name).map(|_| name)
    }

    /// A negated conjunction is written as a disjunction.
    fn junction(
        &mut self,
        store: &Store<'a>,
        formula: Formula,
        depth: usize,
    ) -> Res<Condition<'a>> {
        let (cx, negated) = (store.cx(), formula.is_negated());
        let (tests, mut text) = (self.operands(store, formula.positive())?, Text::new(cx));
        for (at, test) in tests.iter().enumerate() {
            let (operand, is_compound) = match test {
                Test::Within(form, range) => self.within(store, *form, range, negated)?,
                Test::Part(part) => self.expression(store, part.negate_if(negated), depth + 1)?,
            };
            if tests.len() == 1 {
                return Ok((operand, is_compound));
            }
            if at > 0 && at % LONGEST == 0 {
                text = text!(cx, "{}", self.define(None, format_args!("{text}"))?)?;
            }
            if text.len() > 0 {
                let line = text.as_str().rsplit('\n').next().unwrap_or_default();
                if depth == 0 && line.len() + operand.len() > 72 {
                    write!(text, "\n{:1$}", "", 7 + 4 * self.depth)?;
                }
                text.push(if negated { " || " } else { " && " })?;
            }
            if is_compound { write!(text, "({operand})") } else { write!(text, "{operand}") }?;
        }
        Ok((text, true))
    }

    /// Says that the form is in the range, or outside it.
    fn within(
        &mut self,
        store: &Store<'a>,
        form: Term,
        range: &Range<'a>,
        negated: bool,
    ) -> Res<Condition<'a>> {
        let (cx, language) = (store.cx(), self.language);
        let (mut range, possible) = (range.clone(), self.ranges.of(store, form)?);
        range.meet(&possible);
        if range.is_empty() || range == possible {
            return Ok((text!(cx, "{}", range.is_empty() == negated)?, false));
        }
        let (x, kind) = self.value(store, form)?;
        let tests = self.tests.entry(form, 0)?;
        *tests += 1;
        if *tests > 2 {
            self.cost.add(cost::RETEST);
        }
        let (least, most) = ends(&range).ok_or(Stop::Internal)?;
        let (low, high) = (Number(language, kind, least), Number(language, kind, most));
        let (relations, limit) = if least == most {
            (["==", "!="], low)
        } else if range.low == possible.low {
            (["<=", ">"], high)
        } else if range.high == possible.high {
            ([">=", "<"], low)
        } else {
            self.cost.add(Cost::interval(kind, least, most));
            let text = match (language, negated) {
                (Language::C, false) => text!(cx, "{x} >= {low} && {x} <= {high}"),
                (Language::C, true) => text!(cx, "{x} < {low} || {x} > {high}"),
                (Language::Rust, false) => {
                    text!(cx, "matches!({x}, {low}..={high})")
                }
                (Language::Rust, true) => {
                    text!(cx, "!matches!({x}, {low}..={high})")
                }
            };
            return Ok((text?, language == Language::C));
        };
        self.cost.add(Cost::comparison(kind, limit.2));
        Ok((text!(cx, "{x} {} {limit}", relations[usize::from(negated)])?, false))
    }
}
