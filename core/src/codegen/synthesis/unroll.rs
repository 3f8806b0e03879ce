//! Spelling out loops and arrays, for whatever needs each element as a variable.

use super::terms::Terms;
use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, Table};
use crate::base::num::Int;
use crate::codegen::source::applied::{Applied, Element, Fold, Folding};
use crate::codegen::source::extremes::extreme;
use crate::formula::{Expr, Features, Formula, Images, Linear, Sort};

/// By the number of an array, what stands for each of its elements.
pub type Cells<'a> = Table<'a, u32, List<'a, Expr>>;

struct Unrolling<'c, 'a> {
    cells: &'c Cells<'a>,
    is_whole: bool,
    images: Images<'a>,
}

impl<'a> Terms<'_, 'a> {
    /// Puts the cells in place of their arrays, and unrolls the loops over those. With `is_whole`,
    /// all loops go, and so do the arrays whose values are known.
    pub fn unroll(
        &mut self,
        root: impl Into<Expr>,
        cells: &Cells<'a>,
        is_whole: bool,
    ) -> Res<Expr> {
        self.visit(root.into(), &mut Unrolling { cells, is_whole, images: Images::new(self.cx()) })
    }

    fn visit(&mut self, root: Expr, with: &mut Unrolling<'_, 'a>) -> Res<Expr> {
        let expr = root.node();
        if self.store.has(expr, Features::SYMBOLIC) && !with.images.contains(expr) {
            self.cx().descend()?;
            self.cx().burn(4)?;
            let image = match Applied::of(self.store, expr) {
                Some(Applied::Fold(fold))
                    if with.is_whole || self.reads(fold.body, with.cells)? =>
                {
                    self.unroll_fold(fold, with)?
                }
                Some(Applied::Element(it))
                    if with.is_whole || with.cells.contains(&(it.array as u32)) =>
                {
                    let index = self.visit(it.index.into(), with)?.term();
                    let (last, range) = (it.length as i128 - 1, self.ends(index));
                    let (low, high) =
                        range.map_or((0, last), |it| (it.0.clamp(0, last), it.1.clamp(0, last)));
                    self.pick(Element { index, ..it }, low, high, with.cells)?
                }
                _ => {
                    for &operand in &List::collect(self.cx(), Applied::operands(self.store, expr))?
                    {
                        self.visit(operand, with)?;
                    }
                    Applied::rebuild(self.store, expr, &with.images)?
                }
            };
            with.images.set(expr, image)?;
        }
        Ok(with.images.of(root))
    }

    fn reads(&self, root: Expr, cells: &Cells<'a>) -> Res<bool> {
        let is_chosen = |it: &(Expr, Applied)| matches!(it.1, Applied::Element(it) if cells.contains(&(it.array as u32)));
        Ok(self.applied(&[root])?.iter().any(is_chosen))
    }

    /// The element, among those from `low` to `high`.
    fn pick(&mut self, it: Element, low: i128, high: i128, cells: &Cells<'a>) -> Res<Expr> {
        self.cx().burn(4)?;
        if low < high {
            let middle = low.midpoint(high);
            let is_early = self.store.at_most(it.index, &self.int(middle)?)?;
            let (early, late) =
                (self.pick(it, low, middle, cells)?, self.pick(it, middle + 1, high, cells)?);
            return self.store.choose(is_early, early, late);
        }
        if let Some(cells) = cells.get(&(it.array as u32)) {
            return Ok(cells[low as usize]);
        }
        let value = self.arrays[it.array].values.get(low as usize).ok_or(Stop::Internal)?.clone();
        self.constant(if { it.values }.is_some() { Sort::Int } else { Sort::Bool }, &value)
    }

    /// A number, or a truth that is 0 or 1.
    pub fn constant(&mut self, sort: Sort, value: &Int<'a>) -> Res<Expr> {
        match sort {
            Sort::Int => self.store.number(value).map(Expr::from),
            _ => Ok(Formula::constant(!value.is_zero()).into()),
        }
    }

    fn unroll_fold(&mut self, fold: Fold, with: &mut Unrolling<'_, 'a>) -> Res<Expr> {
        let (cx, mut copies) = (self.cx(), List::new(self.cx()));
        for value in fold.low..=fold.high {
            let copy = self.at(fold.body, fold.counter, value)?;
            copies.push(self.visit(copy, with)?)?;
        }
        match fold.how {
            Folding::Any => self
                .store
                .or(&List::collect(cx, copies.iter().map(|it| it.formula()))?)
                .map(Expr::from),
            Folding::Sum => {
                let mut sum = Linear::zero(cx);
                copies
                    .iter()
                    .try_for_each(|it| self.store.accumulate(&mut sum, &Int::ONE, it.term()))?;
                self.store.finish_sum(sum).map(Expr::from)
            }
            Folding::Max => {
                // In pairs, which keeps the term shallow.
                for at in (0..2 * (copies.len() - 1)).step_by(2) {
                    copies.push(
                        extreme(self.store, [copies[at].term(), copies[at + 1].term()], false)?
                            .into(),
                    )?;
                }
                copies.pop().ok_or(Stop::Internal)
            }
            Folding::Last => Err(Stop::Unsupported),
        }
    }
}
