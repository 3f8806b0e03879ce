//! Running the rules until no domain changes. Only values that are in no solution are removed.

use super::domain::Domain;
use super::network::Network;
use super::rule::{Input, Kind, Rule, Span};
use crate::base::budget::Res;
use crate::base::mem::List;
use crate::base::num::Int;
use crate::base::num::product::{narrowed, narrowed_division};
use crate::formula::{Expr, Formula, Sort};
use crate::sets::counting::judge::Judge;

/// Spent entries are dropped from the queue once there are so many, and as many as are waiting.
const SPENT_ENTRIES: usize = 256;

impl<'a> Network<'a> {
    /// Whether no domain became empty; `None` if the fuel used passed `until` first.
    pub fn propagate(&mut self, judge: &mut dyn Judge<'a>, until: u64) -> Res<Option<bool>> {
        let mut holds = !self.is_empty;
        while holds {
            if let Some(slot) = self.fixed.pop() {
                let (value, rivals) = (self.domain(slot).low, self.rivals.len_of(slot as usize));
                self.cx.burn(1 + rivals / 4)?;
                for at in 0..rivals {
                    let (rival, offset) = self.rivals.get(slot as usize)[at];
                    holds = holds && self.exclude(rival, value + offset)?;
                }
                continue;
            }
            let Some(&number) = self.queue.get(self.head) else { break };
            if self.cx.used() >= until {
                return Ok(None);
            }
            let rule = self.rules[number as usize];
            if rule.kind == Kind::Quantifier {
                let Some((low, high)) = self.evaluate(&rule, judge, until)? else {
                    return Ok(None);
                };
                // While it is still queued, its own answer does not wake it.
                holds = self.confine(rule.output, low, high)?;
                self.dequeue();
            } else {
                self.dequeue();
                holds = self.run(&rule)?;
            }
        }
        while self.head < self.queue.len() {
            self.dequeue();
        }
        self.fixed.clear();
        Ok(Some(holds))
    }

    #[inline]
    fn dequeue(&mut self) {
        self.is_queued[self.queue[self.head] as usize] = false;
        self.head += 1;
        let waiting = self.queue.len() - self.head;
        if waiting == 0 || self.head >= SPENT_ENTRIES.max(waiting) {
            self.queue.copy_within(self.head.., 0);
            self.queue.truncate(waiting);
            self.head = 0;
        }
    }

    /// The image of a quantifier's rule; `None` for a pause.
    fn evaluate(
        &self,
        rule: &Rule,
        judge: &mut dyn Judge<'a>,
        until: u64,
    ) -> Res<Option<(i64, i64)>> {
        let (cx, inputs) = (self.cx, self.inputs_of(rule));
        cx.burn(1 + inputs.len() / 2)?;
        if !inputs.iter().all(|it| self.domain(it.slot).is_fixed()) {
            return Ok(Some((0, 1)));
        }
        let ((formula, vars), mark) =
            (&self.quantifiers[rule.constant as usize], judge.store().mark());
        let outcome = cx.slice(until.saturating_sub(cx.used()), || {
            let (store, mut pairs) = (judge.store(), List::new(cx));
            for (&var, input) in vars.iter().zip(inputs) {
                let value = self.domain(input.slot).low;
                let value: Expr = match store.sort(var) {
                    Sort::Int => store.number(&Int::from_i64(value, cx)?)?.into(),
                    _ => Formula::constant(value == 1).into(),
                };
                pairs.push((var, value))?;
            }
            let closed = store.substitute((*formula).into(), &pairs)?.formula();
            Ok(i64::from(judge.decide(closed)?.is_some()))
        });
        judge.store().rewind(mark);
        Ok(outcome?.map(|truth| (truth, truth)))
    }

    #[inline]
    fn input(&self, rule: &Rule, at: usize) -> Input {
        self.inputs[rule.inputs.0 as usize + at]
    }

    fn run(&mut self, rule: &Rule) -> Res<bool> {
        let count = self.inputs_of(rule).len();
        self.cx.burn(1 + count / 4)?;
        match rule.kind {
            Kind::Sum | Kind::AtMost | Kind::Equal => return self.run_linear(rule),
            Kind::Clique => return self.run_clique(rule),
            _ => {}
        }
        let (low, high) = rule.image(self.inputs_of(rule), &self.domains);
        if self.domain(rule.output).covers(low, high) {
            return self.confine(rule.output, low, high);
        }
        if !self.confine(rule.output, low, high)? {
            return Ok(false);
        }
        let (output, first, constant) =
            (self.domain(rule.output), self.input(rule, 0).slot, rule.constant);
        match rule.kind {
            Kind::Differ => {
                let second = self.input(rule, 1).slot;
                let (a, b) = (self.domain(first), self.domain(second));
                Ok((!a.is_fixed() || self.exclude(second, a.low - constant)?)
                    && (!b.is_fixed() || self.exclude(first, b.low + constant)?))
            }
            Kind::And if output.low == 1 => (0..count).try_fold(true, |holds, at| {
                let Input { slot, weight } = self.input(rule, at);
                Ok(holds && self.confine(slot, weight, weight)?)
            }),
            Kind::And => {
                let inputs = self.inputs_of(rule).iter();
                let mut open = inputs.filter(|it| !self.domain(it.slot).is_fixed());
                match (open.next(), open.next()) {
                    (Some(&last), None) => self.exclude(last.slot, last.weight),
                    _ => Ok(true),
                }
            }
            Kind::Ite => {
                for (truth, branch) in
                    [(1, self.input(rule, 1).slot), (0, self.input(rule, 2).slot)]
                {
                    if !output.meets(&self.domain(branch), 0) && !self.exclude(first, truth)? {
                        return Ok(false);
                    }
                }
                let condition = self.domain(first);
                let taken = self.input(rule, 2 - condition.low as usize).slot;
                Ok(!condition.is_fixed() || self.confine(taken, output.low, output.high)?)
            }
            Kind::Product => {
                let second = self.input(rule, 1).slot;
                let ranges = [self.domain(first).ends(), self.domain(second).ends(), output.ends()];
                let ([x, y, _], fuel) = narrowed(ranges, first == second);
                self.cx.burn(fuel)?;
                Ok(self.confine(first, x.0, x.1)? && self.confine(second, y.0, y.1)?)
            }
            Kind::Div | Kind::Mod => self.run_division(rule, output),
            _ => Ok(true),
        }
    }

    /// Narrows the operands by the result, once the sign of the divisor is known.
    fn run_division(&mut self, rule: &Rule, output: Domain) -> Res<bool> {
        let (first, divisors) =
            (self.input(rule, 0).slot, rule.divisors(self.inputs_of(rule), &self.domains));
        let signed =
            |(low, high): (i64, i64)| if divisors.1 < 0 { (-high, -low) } else { (low, high) };
        let (constant, most) = signed(divisors);
        match rule.kind {
            Kind::Div if constant > 0 => {
                let ranges = [self.domain(first).ends(), (constant, most), signed(output.ends())];
                let [(low, high), sizes] = narrowed_division(ranges);
                let (divisor, (least, most)) =
                    (self.inputs_of(rule).get(1).copied(), signed(sizes));
                Ok(self.confine(first, low, high)?
                    && divisor.map_or(Ok(true), |it| self.confine(it.slot, least, most))?)
            }
            Kind::Mod if constant > 0 && constant == most => {
                // Each end moves to the nearest value whose remainder is in the output's range.
                let Domain { low, high, .. } = self.domain(first);
                let is_out =
                    |end: i64| !(output.low..=output.high).contains(&end.rem_euclid(constant));
                let up = if is_out(low) { (output.low - low).rem_euclid(constant) } else { 0 };
                let down = if is_out(high) { (high - output.high).rem_euclid(constant) } else { 0 };
                self.confine(first, low + up, high - down)
            }
            _ => Ok(true),
        }
    }

    fn run_linear(&mut self, rule: &Rule) -> Res<bool> {
        let (inputs, constant) = (self.inputs_of(rule), rule.constant);
        let span = Span::of(inputs, &self.domains);
        let (low, high) = rule.linear_image(&span, inputs, &self.domains);
        if !self.confine(rule.output, low, high)? {
            return Ok(false);
        }
        let output = self.domain(rule.output);
        let (low, high) = match (rule.kind, output.low) {
            (Kind::Sum, _) => (output.low - constant, output.high - constant),
            _ if !output.is_fixed() || low == high => return Ok(true),
            (Kind::AtMost, 1) => (span.low, constant),
            (Kind::AtMost, _) => (constant + 1, span.high),
            (_, 1) => (constant, constant),
            _ => {
                let Some(only) = span.only.map(|at| self.input(rule, at)) else { return Ok(true) };
                let root = span.root(only, &self.domain(only.slot), constant);
                return root.map_or(Ok(true), |root| self.exclude(only.slot, root));
            }
        };
        // How far the sum may rise from its least value, and fall from its greatest.
        let (rise, fall) = (high - span.low, span.high - low);
        if span.swing <= rise.min(fall) {
            return Ok(true);
        }
        self.cx.burn(self.inputs_of(rule).len() / 2)?;
        for at in 0..self.inputs_of(rule).len() {
            let Input { slot, weight } = self.input(rule, at);
            let (domain, size) = (self.domain(slot), weight.abs());
            if (domain.high - domain.low) * size > rise.min(fall) {
                let (up, down) = if weight > 0 { (rise, fall) } else { (fall, rise) };
                let (up, down) = if size == 1 { (up, down) } else { (up / size, down / size) };
                if !self.confine(slot, domain.high - down, domain.low + up)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// There must be a value for each member. If there is none to spare, a value that only one
    /// member can take is that member's.
    fn run_clique(&mut self, rule: &Rule) -> Res<bool> {
        let bits = |domain: Domain| domain.bits << (domain.low - rule.constant);
        let (count, mut once, mut twice, mut taken) = (self.inputs_of(rule).len(), 0u64, 0, 0);
        for domain in self.inputs_of(rule).iter().map(|it| self.domain(it.slot)) {
            twice |= once & bits(domain);
            once |= bits(domain);
            taken |= if domain.is_fixed() { bits(domain) } else { 0 };
        }
        let (values, lone) = (once.count_ones() as usize, once & !twice & !taken);
        if values != count || lone == 0 {
            return Ok(values >= count);
        }
        for at in 0..count {
            let slot = self.input(rule, at).slot;
            let own = bits(self.domain(slot)) & lone;
            if own != 0
                && !self
                    .shrink(slot, Domain::of_bits(rule.constant, own).filter(Domain::is_fixed))?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
