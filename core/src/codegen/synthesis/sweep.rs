//! A set of states as intervals of its widest variable: one list, a *fibre*, for each value of the
//! others.
//!
//! A round sweeps along each fibre. One evaluation decides all the states up to its horizon, so the
//! length of a fibre costs little. A fibre is replaced at once, and later ones see that.

use super::evaluate::{Evaluator, Ray};
use super::terms::Terms;
use super::viable::Game;
use crate::base::budget::{Res, Stop};
use crate::base::mem::List;
use crate::base::num::Int;
use crate::codegen::source::applied::Folding;
use crate::codegen::source::kind::Packed;
use crate::formula::{Formula, Term, Var};

/// The most intervals in a table, at 128 KiB or more of flash.
const MOST_INTERVALS: i128 = 1 << 15;

type Fibre<'a> = List<'a, Packed<(i128, i128)>>;

/// Who picks a variable's value.
#[derive(Clone, Copy, PartialEq)]
enum Mover {
    Input,
    Output,
    Disturbance,
}

struct Sweep<'g, 't, 's, 'a> {
    game: &'g Game<'a>,
    terms: &'t mut Terms<'s, 'a>,
    evaluator: Evaluator<'a>,
    /// Over the next state: whether it is within its ranges, its fibre, and its place in that.
    next: (Formula, Term, Term),
    fibres: List<'a, Fibre<'a>>,
    /// For each output, the value that last led into the set. It is tried first.
    lucky: List<'a, Packed>,
}

impl<'a> Sweep<'_, '_, '_, 'a> {
    fn holds(&mut self, formula: Formula) -> Res<bool> {
        self.evaluator.holds((self.terms.store, self.terms.arrays), formula)
    }

    fn lands_inside(&mut self) -> Res<bool> {
        let (is_within, fibre, place) = self.next;
        if !self.holds(is_within)? {
            return Ok(false);
        }
        let world = (&*self.terms.store, &self.terms.arrays[..]);
        let fibre: usize =
            self.evaluator.still(world, fibre)?.to_primitive().ok_or(Stop::Internal)?;
        let place = self.evaluator.ray(world, place.into())?;
        for &Packed((low, high)) in &self.fibres[fibre] {
            self.terms.cx().burn(2)?;
            if self.evaluator.at_most(&place, &self.terms.int(high)?)? {
                return Ok(!self.evaluator.at_most(&place, &self.terms.int(low - 1)?)?);
            }
        }
        Ok(false)
    }

    /// Whether the outputs win, once the mover's first `at` variables have values.
    fn wins(&mut self, mover: Mover, at: usize) -> Res<bool> {
        self.terms.cx().descend()?;
        let vars = match mover {
            Mover::Input => &self.game.inputs,
            Mover::Output => &self.game.outputs,
            Mover::Disturbance => &self.game.disturbances,
        };
        let Some(&var) = vars.get(at) else {
            return match mover {
                Mover::Input => Ok(self.holds(self.game.safe)? && self.wins(Mover::Output, 0)?),
                Mover::Output => {
                    Ok(self.holds(self.game.allowed)? && self.wins(Mover::Disturbance, 0)?)
                }
                Mover::Disturbance => self.lands_inside(),
            };
        };
        let ((low, high), is_ours) = (self.terms.ends(var.term())?, mover == Mover::Output);
        // An opponent is likeliest to win at an end.
        let first = if is_ours { self.lucky[at].0 } else { high };
        let (before, mut nearest) = (self.evaluator.horizon, self.evaluator.horizon);
        for value in (first..=high).chain(low..first) {
            self.terms.cx().burn(4)?;
            self.evaluator.horizon = before;
            self.evaluator.set(var, self.terms.int(value)?)?;
            // One value that decides is enough, for as long as it does.
            if self.wins(mover, at + 1)? == is_ours {
                if is_ours {
                    self.lucky[at] = Packed(value);
                }
                return Ok(is_ours);
            }
            nearest = nearest.min(self.evaluator.horizon);
        }
        self.evaluator.horizon = nearest;
        Ok(!is_ours)
    }

    /// What stays of a fibre, whose other variables have their values.
    fn sweep(&mut self, wide: Var, at: usize) -> Res<Fibre<'a>> {
        let mut kept: Fibre<'a> = List::new(self.terms.cx());
        for &Packed((mut low, high)) in &self.fibres[at].duplicate()? {
            while low <= high {
                self.evaluator.horizon = (high - low) as u64;
                self.evaluator.set(wide, Ray { value: self.terms.int(low)?, slope: Int::ONE })?;
                let (stays, end) =
                    (self.wins(Mover::Input, 0)?, low + i128::from(self.evaluator.horizon));
                match kept.last_mut() {
                    Some(last) if stays && { last.0.1 } == low - 1 => last.0.1 = end,
                    _ => kept.extend(stays.then_some(Packed((low, end))))?,
                }
                low = end + 1;
            }
        }
        Ok(kept)
    }
}

impl<'a> Game<'a> {
    /// The set as a formula over tables.
    pub fn by_sweeps(&self, terms: &mut Terms<'_, 'a>) -> Res<Formula> {
        let cx = terms.cx();
        let mut axes = List::new(cx);
        for &(var, next) in &self.state {
            axes.push(Packed((terms.size(var)?, var, next, terms.ends(var.term())?)))?;
        }
        let widest = (0..axes.len()).max_by_key(|&at| axes[at].0.0);
        let (_, wide, place, whole) = match widest.and_then(|at| axes.swap_remove(at)) {
            Some(axis) => axis.0,
            None => (1, terms.fresh(0, 0)?, terms.number(0)?, (0, 0)),
        };
        // The number of a fibre, now and in the next tick.
        let (mut count, mut numbers, mut is_within) = (1, [terms.number(0)?; 2], Formula::TRUE);
        for &Packed((size, var, next, range)) in &axes {
            for (number, value) in numbers.iter_mut().zip([var.term(), next]) {
                *number = terms
                    .affine(count, value, -count * range.0)
                    .and_then(|it| terms.add(*number, it))?;
            }
            is_within =
                terms.between(next, range).and_then(|it| terms.store.and(&[is_within, it]))?;
            count =
                Some(count * size).filter(|&it| it <= MOST_INTERVALS).ok_or(Stop::Unsupported)?;
        }
        let fibres = List::try_collect(cx, (0..count).map(|_| List::collect(cx, [Packed(whole)])))?;
        let lucky = List::try_collect(
            cx,
            self.outputs.iter().map(|it| terms.ends(it.term()).map(|it| Packed(it.0))),
        )?;
        let (evaluator, next) = (Evaluator::new(cx), (is_within, numbers[1], place));
        let mut it = Sweep { game: self, terms, evaluator, next, fibres, lucky };

        let (mut has_changed, mut is_forward) = (true, true);
        while core::mem::take(&mut has_changed) {
            for step in 0..count {
                // A change travels far in one round only in the direction of that round.
                let number = if is_forward { step } else { count - 1 - step };
                let (at, mut rest) = (number as usize, number);
                for &Packed((size, var, _, range)) in &axes {
                    it.evaluator.set(var, it.terms.int(range.0 + rest % size)?)?;
                    rest /= size;
                }
                cx.burn(4)?;
                let kept = it.sweep(wide, at)?;
                has_changed |= kept[..] != it.fibres[at][..];
                it.fibres[at] = kept;
            }
            is_forward = !is_forward;
        }
        tabulate(it.terms, &it.fibres, numbers[0], wide)
    }
}

/// Says that `wide` is in the fibre with this number. Each has as many entries as the longest.
fn tabulate<'a>(
    terms: &mut Terms<'_, 'a>,
    fibres: &[Fibre<'a>],
    number: Term,
    wide: Var,
) -> Res<Formula> {
    let Some(&Packed((first, _))) = fibres.iter().flatten().next() else {
        return Ok(Formula::FALSE);
    };
    let (cx, longest) = (terms.cx(), fibres.iter().map(|it| it.len()).max().unwrap_or(1));
    if (longest * fibres.len()) as i128 > MOST_INTERVALS {
        return Err(Stop::Unsupported);
    }
    let nothing = if first > 0 { (first, first - 1) } else { (first + 1, first) };
    let entries = || {
        fibres.iter().flat_map(|it| (0..longest).map(|at| it.get(at).map_or(nothing, |it| it.0)))
    };
    let nth = terms.fresh(0, longest as i128 - 1)?;
    let index = terms.affine(longest as i128, number, 0)?;
    let index = if longest > 1 { terms.add(index, nth.term())? } else { index };
    let low = terms.table(&List::collect(cx, entries().map(|it| Packed(it.0)))?, index)?;
    let high = terms.table(&List::collect(cx, entries().map(|it| Packed(it.1)))?, index)?;
    let bounds = [terms.store.le(low, wide.term())?, terms.store.le(wide.term(), high)?];
    let is_inside = terms.store.and(&bounds)?;
    Ok(if longest > 1 { terms.fold(Folding::Any, nth, is_inside)?.formula() } else { is_inside })
}
