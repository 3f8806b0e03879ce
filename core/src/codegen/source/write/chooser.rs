//! Writing the function that finds the nearest allowed value. Whatever the method, it gives only a
//! value that has passed the check.

use super::predicate::{guard, loop_block, open, open_loop, prepare, write_predicate};
use super::spell::{Argument, Name, Type};
use super::text::{Text, lines, text};
use super::unit::{Head, Unit};
use crate::base::budget::{Res, Stop};
use crate::base::mem::List;
use crate::codegen::source::kind::Kind;
use crate::codegen::source::loops::Loop;
use crate::codegen::source::nearest::Candidates;
use crate::codegen::source::ranges::Ranges;
use crate::codegen::source::request::Language;
use crate::formula::{Formula, Var};

pub enum Method<'a> {
    /// A Boolean is tried as it is, and then negated.
    Flip,
    /// `formula` is the one that is checked, in the form that the candidates come from.
    Try { candidates: Candidates<'a>, formula: Formula },
    /// Bisect on the distance. `within` says that some allowed value lies between the two ends.
    Bisect { ends: [Var; 2], within: Formula },
}

pub struct Chooser<'c, 'u, 'a> {
    pub unit: &'c mut Unit<'u, 'a>,
    pub arguments: &'c [Argument<'c>],
    pub wish: Argument<'c>,
    pub ranges: &'c Ranges<'a>,
    pub check_steps: u64,
}

impl<'a> Chooser<'_, '_, 'a> {
    /// Returns the most steps that it takes.
    pub fn write(&mut self, method: &Method<'a>) -> Res<u64> {
        let (language, wish, prefix) = (self.unit.language, self.wish.name, self.unit.prefix);
        let cx = self.unit.cx();
        let purpose = match language {
            Language::C => text!(
                cx,
                "Stores the value nearest to `{wish}` that `{prefix}_check` allows, the smaller of two equally\n\
                 // near. If there is none, returns false and stores nothing."
            ),
            Language::Rust => text!(
                cx,
                "The value nearest to `{wish}` that `{prefix}_check` allows, the smaller of two equally near."
            ),
        }?;
        let gives = Some(Type(language, self.wish.kind));
        let head =
            Head { name: &"choose", purpose: Some(&purpose), arguments: self.arguments, gives };
        match method {
            Method::Flip => self.flip(head),
            Method::Try { candidates, formula } => self.try_each(head, *formula, candidates),
            Method::Bisect { ends, within } => self.bisect(head, *ends, *within),
        }
    }

    /// The call that checks the value `tried`.
    fn check(&self) -> Res<Text<'a>> {
        let tried = Argument { name: Name::Given("tried"), ..self.wish };
        let swap = |&it: &Argument<'_>| it.var == tried.var;
        self.unit
            .call(&"check", &mut self.arguments.iter().map(|it| if swap(it) { tried } else { *it }))
    }

    /// Ends the function with the value `tried`, if that passes the check.
    fn close_with(&mut self, value: &dyn core::fmt::Display) -> Res<()> {
        let (check, kind) = (self.check()?, Type(self.unit.language, self.wish.kind));
        match self.unit.language {
            Language::C => {
                lines! { self.unit.text,
                    "    const {kind} tried = {value};"
                    "    if (!{check}) {{ return false; }}\n    *chosen = tried;"
                }
                self.unit.close(&true)
            }
            Language::Rust => {
                writeln!(self.unit.text, "    let tried: {kind} = {value};")?;
                self.unit.close(&format_args!("{check}.then_some(tried)"))
            }
        }
    }

    fn flip(&mut self, head: Head<'_>) -> Res<u64> {
        let holds = self.unit.call(&"check", &mut self.arguments.iter().copied())?;
        self.unit.open(head)?;
        let wish = self.wish.name;
        self.close_with(&format_args!("{holds} == {wish}"))?;
        Ok(self.check_steps.saturating_mul(2).saturating_add(1))
    }

    fn try_each(
        &mut self,
        head: Head<'_>,
        formula: Formula,
        candidates: &Candidates<'a>,
    ) -> Res<u64> {
        let kind = self.wish.kind.ok_or(Stop::Internal)?;
        let (cx, language, wish) = (self.unit.cx(), self.unit.language, self.wish);
        let counted =
            Loop { counter: candidates.counter, low: 0, high: candidates.turns - 1, body: formula };
        let mut block = loop_block(self.unit, self.ranges, head, &counted, 0)?;
        let is_single = candidates.count() == 1;
        // Where other inputs are wide, their bounds may save working in several words.
        let is_wide =
            |it: &Argument<'_>| it.var != wish.var && it.kind.is_some_and(|it| it.bits > 16);
        let is_guarded = |var| head.arguments.iter().any(|it| is_wide(it) && var == it.var.into());
        let leave = if language == Language::C { "return false" } else { "return None" };
        guard(self.unit.store, &mut block, formula, &is_guarded, leave)?;
        let guards = core::mem::replace(&mut block.text, Text::new(cx));
        block.depth = usize::from(!is_single);

        let (mut terms, mut tries) = (List::new(cx), Text::new(cx));
        for &term in &candidates.terms {
            terms.push(prepare(self.unit, &mut block, term.into())?)?;
        }
        block.survey(self.unit.store, &terms)?;
        for term in &terms {
            tries.separate(", ")?;
            write!(tries, "{}", block.wrapped(self.unit.store, term.term(), kind)?)?;
        }
        for argument in self.arguments.iter().filter(|it| !is_single || it.var != wish.var) {
            block.read(argument.var)?;
        }
        open(self.unit, &block, head)?;
        self.unit.text.push(guards.as_str())?;
        if is_single {
            self.unit.text.push(block.text.as_str())?;
            self.close_with(&tries)?;
            return Ok(block.cost.steps.saturating_add(self.check_steps));
        }

        let (check, count, wish) = (self.check()?, terms.len(), wish.name);
        let (own, word) = (Type(language, Some(kind)), kind.bits.max(32));
        match language {
            Language::C => writeln!(
                self.unit.text,
                "    bool found = false;\n    {own} best = 0;\n    uint{word}_t least = 0;"
            ),
            Language::Rust => writeln!(
                self.unit.text,
                "    let (mut found, mut best, mut least) = (false, 0, 0);"
            ),
        }?;
        open_loop(self.unit, &block, &counted)?;
        let (text, is_better) =
            (&mut self.unit.text, "(!found || away < least || (away == least && tried < best))");
        text.push(block.text.as_str())?;
        match language {
            Language::C => {
                lines! { text,
                    "        const {own} tries[{count}] = {{{tries}}};"
                    "        for (int32_t nth = 0; nth < {count}; nth++) {{"
                    "            const {own} tried = tries[nth];"
                    "            const uint{word}_t reach = (uint{word}_t)tried - (uint{word}_t){wish};"
                    "            const uint{word}_t away = (tried < {wish}) ? (~reach + 1u) : reach;"
                    "            if ({is_better} && {check}) {{"
                }
            }
            Language::Rust => {
                lines! { text,
                    "        let tries: [{own}; {count}] = [{tries}];"
                    "        for &tried in &tries {{\n            let away = tried.abs_diff({wish});"
                    "            if {is_better} && {check} {{"
                }
            }
        }
        lines! { text,
            "                found = true;\n                best = tried;\n                least = away;"
            "            }}\n        }}\n    }}"
        }
        match language {
            Language::C => {
                writeln!(text, "    if (found) {{ *chosen = best; }}")?;
                self.unit.close(&"found")?;
            }
            Language::Rust => self.unit.close(&"found.then_some(best)")?,
        }
        let turn = self.check_steps.saturating_add(10).saturating_mul(count as u64);
        Ok(turn
            .saturating_add(block.cost.steps)
            .saturating_add(4)
            .saturating_mul(candidates.turns as u64))
    }

    /// Writes the C function that gives a type's value from its place among them all.
    fn write_nth(&mut self, kind: Kind) -> Res<()> {
        let [own, word] = [kind, kind.pattern()].map(|it| Type(Language::C, Some(it)));
        let (text, prefix, half) = (&mut self.unit.text, self.unit.prefix, -kind.lowest());
        writeln!(text, "\nstatic inline {own} {prefix}_part0({word} nth) {{")?;
        if !kind.is_signed {
            return self.unit.close(&format_args!("({own})nth"));
        }
        if kind.bits < 32 {
            writeln!(text, "    const int32_t t1 = (int32_t)nth - {half};")?;
            return self.unit.close(&format_args!("({own})t1"));
        }
        writeln!(text, "    const {word} t1 = nth - {half}u;\n    const {word} t2 = ~t1;")?;
        self.unit.close(&format_args!("(nth >= {half}u) ? ({own})t1 : (-1 - ({own})t2)"))
    }

    /// Finds, from its top bit down, the largest distance within which no value is allowed.
    fn bisect(&mut self, head: Head<'_>, ends: [Var; 2], within: Formula) -> Res<u64> {
        let kind = self.wish.kind.ok_or(Stop::Internal)?;
        let (cx, language, wish) = (self.unit.cx(), self.unit.language, self.wish.name);
        let mut arguments =
            List::collect(cx, self.arguments.iter().copied().filter(|it| it.var != self.wish.var))?;
        for (var, name) in ends.into_iter().zip(["lowest", "highest"]) {
            arguments.push(Argument { var, name: Name::Given(name), kind: Some(kind) })?;
        }
        let helper = Head { name: &"within", purpose: None, arguments: &arguments, gives: None };
        let steps = write_predicate(self.unit, self.ranges, helper, within)?.0.steps;
        let (within, check) =
            (self.unit.call(&"within", &mut arguments.iter().copied())?, self.check()?);
        if language == Language::C {
            self.write_nth(kind)?;
        }
        self.unit.open(head)?;
        let prefix = self.unit.prefix;
        let (text, own, bits) = (&mut self.unit.text, Type(language, Some(kind)), kind.bits);
        match language {
            Language::C => {
                let (word, half) = (Type(language, Some(kind.pattern())), -kind.lowest());
                let (top, last) = (1_u64 << (bits - 1), kind.highest() + half);
                write!(text, "    const {word} room_below = ({word}){wish}")?;
                if half > 0 {
                    write!(text, " + {half}u")?;
                }
                lines! { text,
                    ";\n    const {word} room_above = {last}u - room_below;"
                    "    {word} away = 0;\n    for ({word} nth = {top}u; nth != 0u; nth >>= 1) {{"
                    "        const {word} wider = away | nth;\n        const {word} reach = wider - 1u;"
                    "        const {own} lowest = {prefix}_part0((reach < room_below) ? (room_below - reach) : 0u);"
                    "        const {own} highest = {prefix}_part0((reach < room_above) ? (room_below + reach) : {last}u);"
                    "        if (!{within}) {{ away = wider; }}\n    }}"
                }
                for (sign, room) in [('-', "room_below"), ('+', "room_above")] {
                    lines! { text,
                        "    if (away <= {room}) {{"
                        "        const {own} tried = {prefix}_part0(room_below {sign} away);"
                        "        if ({check}) {{ *chosen = tried; return true; }}\n    }}"
                    }
                }
                self.unit.close(&false)?;
            }
            Language::Rust => {
                let suffix = if kind.is_signed { "_unsigned" } else { "" };
                lines! { text,
                    "    let mut away: u{bits} = 0;\n    for nth in (0..{bits}).rev() {{"
                    "        let wider = away | (1 << nth);"
                    "        let lowest = {wish}.saturating_sub{suffix}(wider - 1);"
                    "        let highest = {wish}.saturating_add{suffix}(wider - 1);"
                    "        if !{within} {{ away = wider; }}\n    }}"
                    "    let tries = [{wish}.checked_sub{suffix}(away), {wish}.checked_add{suffix}(away)];"
                }
                self.unit
                    .close(&format_args!("tries.into_iter().flatten().find(|&tried| {check})"))?;
            }
        }
        let rounds = steps.saturating_add(12).saturating_mul(u64::from(bits));
        Ok(rounds.saturating_add(self.check_steps.saturating_add(4).saturating_mul(2)))
    }
}
