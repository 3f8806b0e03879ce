//! The ranges that terms stay in, and the machine types that hold them.

use super::applied::{Applied, Folding};
use super::kind::{Kind, Packed, range_of};
use super::walk::postorder;
use crate::base::budget::{Res, Stop};
use crate::base::mem::{Cx, List, Table};
use crate::base::num::Int;
use crate::formula::{Formula, Linear, Mark, Node, Relation, Sort, Store, Term, Var};
use crate::rewrite::Range;

/// A variable with no range may be any integer. Rewinding the store spoils what was worked out, so
/// work that may be given up takes a [`Ranges::fork`], or rewinds these too.
pub struct Ranges<'a> {
    cx: Cx<'a>,
    vars: Table<'a, Term, Range<'a>>,
    worked_out: Table<'a, Term, Range<'a>>,
}

pub fn short_ends(range: &Range<'_>) -> Option<(i64, i64)> {
    let (low, high) = range.ends()?;
    low.to_i64().zip(high.to_i64())
}

/// The least range that holds `combine` of an end of one range and an end of the other.
fn corners<'a>(
    [left, right]: [&Range<'a>; 2],
    combine: &dyn Fn(&Int<'a>, &Int<'a>) -> Res<Int<'a>>,
) -> Res<Range<'a>> {
    let Some(((a, b), (c, d))) = left.ends().zip(right.ends()) else { return Ok(Range::ALL) };
    let mut hull = Range::point(&combine(a, c)?);
    for (left, right) in [(a, d), (b, c), (b, d)] {
        hull = hull.hull(Range::point(&combine(left, right)?));
    }
    Ok(hull)
}

/// The greatest absolute value.
pub fn reach<'a>(range: &Range<'a>, cx: Cx<'a>) -> Res<Option<Int<'a>>> {
    range.ends().map(|(low, high)| Ok(low.abs(cx)?.max(high.abs(cx)?))).transpose()
}

impl<'a> Ranges<'a> {
    pub fn new(cx: Cx<'a>) -> Self {
        Self { cx, vars: Table::new(cx), worked_out: Table::new(cx) }
    }

    /// The ranges of the variables alone.
    pub fn fork(&self) -> Res<Self> {
        let mut fork = Self::new(self.cx);
        self.cx.burn(self.vars.len())?;
        for (var, range) in self.vars.entries() {
            fork.vars.add(*var, range.clone())?;
        }
        Ok(fork)
    }

    /// Narrows a variable's range, which must not become empty.
    pub fn bound(&mut self, var: Var, range: &Range<'a>) -> Res<()> {
        self.worked_out.truncate(0);
        self.vars.entry(var.term(), Range::ALL)?.meet(range);
        Ok(())
    }

    /// A new variable with this range.
    pub fn fresh(&mut self, store: &mut Store<'a>, range: Range<'a>) -> Res<Var> {
        let var = store.fresh_var(Sort::Int)?;
        self.vars.insert(var.term(), range).map(|_| var)
    }

    /// Sets a variable's range, whatever it was.
    pub fn assume(&mut self, var: Var, range: Range<'a>) -> Res<()> {
        self.worked_out.truncate(0);
        self.vars.insert(var.term(), range).map(drop)
    }

    /// Follows [`Store::rewind`].
    pub fn rewind(&mut self, mark: Mark) {
        let is_kept = |it: &(Term, Range<'a>)| mark.keeps(it.0);
        let [vars, worked_out] = [&self.vars, &self.worked_out]
            .map(|it| it.entries().iter().take_while(|it| is_kept(it)).count());
        self.vars.truncate(vars);
        self.worked_out.truncate(worked_out);
    }

    fn known(&self, term: Term) -> Range<'a> {
        self.vars.get(&term).or_else(|| self.worked_out.get(&term)).cloned().unwrap_or(Range::ALL)
    }

    pub fn of(&mut self, store: &Store<'a>, term: Term) -> Res<Range<'a>> {
        let missing = postorder(store, &[term.into()], &mut |expr| {
            store.sort(expr) == Sort::Int
                && (!store.is_var(expr) || Applied::of(store, expr).is_some())
                && !self.worked_out.contains(&expr.term())
        })?;
        for &expr in &missing {
            self.cx.burn(4)?;
            let range = match *store.node(expr) {
                Node::Bitwise { op, left, right } => {
                    Range::of_bitwise(op, [left, right].map(|side| self.known(side)), self.cx)?
                }
                Node::Ite { condition, then, otherwise } => {
                    let then = self.given(store, then, condition)?;
                    let otherwise = self.given(store, otherwise, !condition)?;
                    match (then.is_empty(), otherwise.is_empty()) {
                        (false, true) => then,
                        (true, false) => otherwise,
                        _ => then.hull(otherwise),
                    }
                }
                Node::Var(_) => match Applied::of(store, expr) {
                    Some(applied) => self.of_applied(applied)?,
                    None => Range::ALL,
                },
                _ => Range::of_term(store, expr.term(), &|child| self.known(child))?,
            };
            self.worked_out.add(expr.term(), range)?;
        }
        Ok(self.known(term))
    }

    /// The range of a branch where its condition holds. If that says `excess ≤ 0`, the branch is at
    /// most `branch - k·excess` and at least `branch + k·excess`, for any positive `k`.
    fn given(&self, store: &Store<'a>, branch: Term, condition: Formula) -> Res<Range<'a>> {
        let (cx, mut range) = (self.cx, self.known(branch));
        let Some(atom) = store.as_atom(condition).filter(|it| it.relation == Relation::AtMost)
        else {
            return Ok(range);
        };
        let (excess, mut sum) =
            (store.literal_linear(atom, condition.is_negated())?, store.linear(branch)?);
        let mut shared =
            excess.monomials.iter().filter_map(|it| Some((it, sum.coefficient(it.leaf)?)));
        let Some((first, own)) = shared.next() else { return Ok(range) };
        let factor = own.div_floor(&first.coefficient, cx)?;
        sum.add_scaled(&factor.neg(cx)?, &excess)?;
        let mut limit = Range::point(&sum.constant);
        for monomial in &sum.monomials {
            limit.add_scaled(&monomial.coefficient, &self.known(monomial.leaf), cx)?;
        }
        *(if factor.is_negative() { &mut limit.high } else { &mut limit.low }) = None;
        range.meet(&limit);
        Ok(range)
    }

    fn of_applied(&self, applied: Applied) -> Res<Range<'a>> {
        let cx = self.cx;
        Ok(match applied {
            Applied::Product([left, right]) => {
                let mut range =
                    corners([&self.known(left), &self.known(right)], &|a, b| a.mul(b, cx))?;
                if left == right {
                    range.low = range.low.max(Some(Int::ZERO));
                }
                range
            }
            Applied::Division { dividend, divisor, wants_quotient } => {
                let (dividend, divisor) = (self.known(dividend), self.known(divisor));
                if !wants_quotient {
                    let most = reach(&divisor, cx)?.map(|it| it.max(Int::ONE).sub(&Int::ONE, cx));
                    let mut range = Range { low: Some(Int::ZERO), high: most.transpose()? };
                    if dividend.is_natural() {
                        range.meet(&Range { low: None, ..dividend });
                    }
                    range
                } else if divisor.is_natural() {
                    corners([&dividend, &divisor], &|a, b| a.div_floor(b.max(&Int::ONE), cx))?
                } else {
                    let Some(most) = reach(&dividend, cx)? else { return Ok(Range::ALL) };
                    Range::between(most.neg(cx)?, most)
                }
            }
            Applied::Element(element) => {
                let [low, high] = element.values.ok_or(Stop::Internal)?;
                range_of(low..=high, cx)?
            }
            Applied::Word(_, Packed([low, high])) => range_of(low..=high, cx)?,
            Applied::Fold(fold) if fold.how == Folding::Last => range_of(0..=fold.high, cx)?,
            Applied::Fold(fold) => {
                let times = if fold.how == Folding::Sum { fold.turns() } else { 1 };
                let (mut range, body) = (Range::point(&Int::ZERO), self.known(fold.body.term()));
                range.add_scaled(&Int::from_primitive(times, cx)?, &body, cx)?;
                range
            }
        })
    }

    /// The literal, or its truth if the range of its form settles that.
    pub fn decide(&mut self, store: &Store<'a>, literal: Formula) -> Res<Formula> {
        let Some(atom) = store.as_atom(literal) else { return Ok(literal) };
        let truth = self.of(store, atom.form)?.settles(atom, self.cx)?;
        Ok(truth.map_or(literal, |truth| Formula::constant(truth != literal.is_negated())))
    }

    /// Says that the formula's free variables are in their ranges.
    pub fn domain(&self, store: &mut Store<'a>, formula: Formula) -> Res<Formula> {
        let mut bounds = List::new(self.cx);
        for var in &store.free_vars(formula)? {
            bounds.extend(self.known(var.term()).constrain(store, var.term())?)?;
        }
        store.and(&bounds)
    }

    /// Whether a sum can be worked out in 64 bits.
    pub fn fits(&mut self, store: &Store<'a>, sum: &Linear<'a>) -> Res<bool> {
        Ok(self.type_of_sum(store, sum)?.is_some())
    }

    /// The narrowest type in which a sum can be worked out in any order: it holds each number, each
    /// product, and all that is added or taken away. `None` if 64 bits are too few.
    pub fn type_of_sum(&mut self, store: &Store<'a>, sum: &Linear<'a>) -> Res<Option<Kind>> {
        let cx = self.cx;
        let (mut low, mut high) =
            (sum.constant.clone().min(Int::ZERO), sum.constant.clone().max(Int::ZERO));
        let mut parts = Range::between(Int::ZERO, sum.constant.abs(cx)?);
        for monomial in &sum.monomials {
            cx.burn(8)?;
            let (range, size) = (self.of(store, monomial.leaf)?, monomial.coefficient.abs(cx)?);
            let (least, most) = range.ends().ok_or(Stop::Internal)?;
            let least = least.mul(&size, cx)?.min(Int::ZERO);
            let most = most.mul(&size, cx)?.max(Int::ZERO);
            (low, high) = if monomial.coefficient.is_negative() {
                (low.sub(&most, cx)?, high.sub(&least, cx)?)
            } else {
                (low.add(&least, cx)?, high.add(&most, cx)?)
            };
            parts = Range {
                low: parts.low.min(Some(least)),
                high: parts.high.max(Some(most.max(size))),
            };
        }
        let totals = Range::between(low, high);
        let fits = |kind: &Kind| kind.holds(&totals) && kind.holds(&parts);
        Ok([Kind::I32, Kind::I64].into_iter().find(fits))
    }
}
