//! An interpretation of every symbol. What it has no entry for takes the default of its sort.

use super::footprint::Footprint;
use super::value::{Background, Value, Values};
use crate::base::budget::Res;
use crate::base::mem::{Boxed, Cx, List, Pool, Table};
use crate::formula::{Expr, Head, Mark, Op, Store};

/// A declared function, a selector on the other constructors, or a division by zero.
pub struct Function<'a> {
    pub points: Pool<'a, Value>,
    /// By point.
    pub results: List<'a, Value>,
    pub otherwise: Background,
    /// Whether a point has a loose value. Of points that turn out equal, the first counts.
    pub is_loose: bool,
}

pub struct Model<'a> {
    pub values: Values<'a>,
    pub constants: Table<'a, Expr, Value>,
    pub functions: Table<'a, Head, Function<'a>>,
    /// Once a later check has tried to extend it.
    pub(super) footprint: Option<Footprint<'a>>,
}

impl<'a> Model<'a> {
    pub fn new(cx: Cx<'a>) -> Res<Boxed<'a, Self>> {
        let values = Values::new(cx)?;
        Boxed::new(
            cx,
            Self { values, constants: Table::new(cx), functions: Table::new(cx), footprint: None },
        )
    }

    pub fn constant(&mut self, store: &mut Store<'a>, constant: Expr) -> Res<Value> {
        match self.constants.get(&constant) {
            Some(&value) => Ok(value),
            None => self.values.default(store, store.type_of(constant)),
        }
    }

    /// Forgets what mentions a node that a rewind to `mark` forgets.
    pub fn restrict(&mut self, cx: Cx<'a>, mark: Mark) -> Res<()> {
        let (mut constants, mut functions, mut sizes) =
            (Table::new(cx), Table::new(cx), Table::new(cx));
        for &(constant, value) in self.constants.entries().iter().filter(|it| mark.keeps(it.0)) {
            constants.add(constant, value)?;
        }
        for &(ty, size) in self.values.sizes.0.entries().iter().filter(|it| mark.keeps(it.0.0)) {
            sizes.add(ty, size)?;
        }
        for at in 0..self.functions.len() {
            let head = self.functions.entries()[at].0;
            let is_kept = mark.keeps(head.ty.0)
                && mark.keeps(head.owner.0)
                && (head.op != Op::Call || mark.keeps(head.symbol()));
            if let Some(function) = self.functions.get_mut(&head).filter(|_| is_kept) {
                let empty = Function { points: Pool::new(cx), results: List::new(cx), ..*function };
                functions.add(head, core::mem::replace(function, empty))?;
            }
        }
        (self.constants, self.functions, self.values.sizes.0) = (constants, functions, sizes);
        Ok(())
    }
}
