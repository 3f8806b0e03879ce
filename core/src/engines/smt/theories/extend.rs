//! Extending the model of an earlier check, so that `sat` costs only what is new.
//!
//! A *cell* is a constant, a function at a point, or an array constant at an index. A formula without
//! quantifiers keeps its value while the cells that it reads do. So new formulas may give all other
//! cells the values that search has for them, and only they need to be evaluated.

use super::evaluate::Evaluator;
use super::footprint::Footprint;
use super::ground::Ground;
use super::model::Function;
use super::trie::is_loose;
use super::value::{Background, TRUE, Value};
use crate::base::budget::Res;
use crate::base::mem::{List, Pool};
use crate::base::num::Int;
use crate::formula::{Expr, Features, Formula, Op, Type};

impl<'a> Evaluator<'_, 'a> {
    /// Whether the model, in which the first `old` of so many assertions hold, has been made one of all
    /// of them and of the assumptions. Those first ones hold in any case.
    pub fn extend(
        &mut self,
        ground: &Ground<'a>,
        (old, count): (usize, usize),
        assertion: &dyn Fn(usize) -> Formula,
        assumptions: &[Formula],
    ) -> Res<bool> {
        let mut footprint = match self.model.footprint.take() {
            Some(footprint) => footprint,
            None if self.has_terms()? => return Ok(false),
            None => Footprint::new(self.store.cx()),
        };
        footprint.truncate(old);
        let mut holds = true;
        for at in footprint.ends.len()..count + assumptions.len() {
            let formula = at.checked_sub(count).map_or_else(|| assertion(at), |at| assumptions[at]);
            let source = Some(ground).filter(|_| at >= old);
            holds = self.visit(formula, source, &mut footprint)?
                && (at < old || self.value(formula.into())? == TRUE);
            if !holds {
                break;
            }
            footprint.ends.push((footprint.nodes.len() as u32, footprint.cells.len() as u32))?;
        }
        footprint.truncate(if holds { count } else { old });
        self.model.footprint = Some(footprint);
        Ok(holds)
    }

    /// Whether some part of the model is a term, which may read any cell.
    fn has_terms(&self) -> Res<bool> {
        let (constants, functions) =
            (self.model.constants.entries(), self.model.functions.entries());
        self.store.cx().burn((constants.len() + functions.len()) / 4)?;
        let is_plain = |it: &Function<'a>| {
            let is_constant =
                matches!(it.otherwise, Background::Constant(value) if !is_loose(value));
            is_constant && !it.is_loose && !it.results.iter().any(|&it| is_loose(it))
        };
        Ok(constants.iter().any(|it| is_loose(it.1)) || !functions.iter().all(|it| is_plain(&it.1)))
    }

    /// Adds what a formula reads to the footprint, and fills the new cells from `source`. False if it
    /// may read any.
    fn visit(
        &mut self,
        root: Formula,
        source: Option<&Ground<'a>>,
        footprint: &mut Footprint<'a>,
    ) -> Res<bool> {
        if self.store.has(root, Features::QUANTIFIER | Features::FOREIGN) {
            return Ok(false);
        }
        let (cx, mut cell) = (self.store.cx(), List::new(self.store.cx()));
        let mut pending = List::from_slice(cx, &[Expr::from(root)])?;
        while let Some(expr) = pending.last().map(|it| it.node()) {
            let (depth, is_new) =
                (pending.len(), |it: &Expr| !footprint.nodes.contains(&it.node()));
            if self.store.head(expr).is_some_and(|head| !self.store.is_transparent(head)) {
                return Ok(false);
            } else if is_new(&expr) {
                pending
                    .extend((0..).map_while(|at| self.store.operand(expr, at)).filter(is_new))?;
            }
            cx.burn(4 + pending.len() - depth)?;
            if pending.len() == depth && pending.pop().filter(is_new).is_some() {
                footprint.nodes.add(expr, ())?;
                if self.store.is_var(expr)
                    && self.claim(expr, &mut cell, footprint)?
                    && let Some(ground) = source
                {
                    self.fill(expr, &cell, ground, footprint.nodes.len())?;
                }
            }
        }
        Ok(true)
    }

    /// Notes the cells that a leaf reads. Returns whether it is just one, which is new.
    fn claim(
        &mut self,
        leaf: Expr,
        cell: &mut List<'a, u32>,
        footprint: &mut Footprint<'a>,
    ) -> Res<bool> {
        let Some(head) = self.store.head(leaf) else { return Ok(true) };
        let args = List::from_slice(self.store.cx(), self.store.args(leaf))?;
        let is_array = |it: &Expr| self.store.op(*it) == Some(Op::Variable);
        let (symbol, point) = match (head.op, &args[..]) {
            (Op::Select, [array, point @ ..]) if is_array(array) => (Some(*array), point),
            (Op::Call, point) => (Some(head.symbol()), point),
            (_, all) => (None, all),
        };
        for whole in point.iter().filter(|it| is_array(it)) {
            footprint.claim(&[whole.to_bits()])?;
        }
        let is_simple =
            |ty: Type| self.store.as_array(ty).is_none() && self.store.constructors(ty).is_empty();
        let is_cell =
            head.ty.plain().is_some() && point.iter().all(|&it| is_simple(self.store.type_of(it)));
        let Some(symbol) = symbol.filter(|_| is_cell) else { return Ok(false) };
        cell.clear();
        cell.push(symbol.to_bits())?;
        point.iter().try_for_each(|&it| cell.push(self.value(it)?))?;
        let is_whole = head.op == Op::Select && footprint.cells.find(&cell[..1]).is_some();
        Ok(footprint.claim(cell)? && !is_whole)
    }

    /// Gives the cell of a leaf the value that search has for the leaf. A constant that is free to
    /// goes `far` from there, so that as an argument it finds a new cell.
    fn fill(&mut self, leaf: Expr, cell: &[u32], ground: &Ground<'a>, far: usize) -> Res<()> {
        let cx = self.store.cx();
        let value: Value = match (self.store.type_of(leaf), ground.slots.get(leaf).unknown()) {
            (Type::BOOL, _) => ground.holds(leaf.formula()).into(),
            (_, None) => return Ok(()),
            (_, Some(unknown)) => {
                let is_argument = self.store.head(leaf).is_none() && ground.id(leaf).is_some();
                let side = ground.simplex().open_side(unknown).filter(|_| is_argument);
                let away = side.map_or(Int::ZERO, |side| side.opposite().inward());
                let far = Int::from_i64(far as i64, cx)?;
                self.model.values.number(ground.value(leaf.term())?.add_mul(&away, &far, cx)?)?
            }
        };
        let Some(head) = self.store.head(leaf) else {
            return self.model.constants.insert(leaf, value).map(drop);
        };
        if head.op == Op::Select {
            let array = Expr::from_bits(cell[0]);
            let (ty, old) = (self.store.type_of(array), self.value(array)?);
            let new = self.overwrite((ty, old), cell[1], value)?;
            self.known.set(array, new)?;
            return self.model.constants.insert(array, new).map(drop);
        }
        let default = self.model.values.default(self.store, head.ty)?;
        let (points, results, otherwise) =
            (Pool::new(cx), List::new(cx), Background::Constant(default));
        let function = self
            .model
            .functions
            .entry(head, Function { points, results, otherwise, is_loose: false })?;
        match function.results.get_mut(function.points.intern(&cell[1..])? as usize) {
            Some(result) => *result = value,
            None => function.results.push(value)?,
        }
        Ok(())
    }
}
