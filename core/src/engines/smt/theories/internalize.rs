//! Internalizing: each leaf that the clausifier has met gets its meaning, as a node of the e-graph
//! and a definition. Those go through the clausifier in turn, until nothing is new.

use super::bridge::Bridge;
use super::definitions;
use super::egraph::{Form, Id, Kind, NO, NONE, YES};
use super::ground::Ground;
use crate::base::budget::{Res, Stop};
use crate::engines::sat::Lit;
use crate::engines::smt::encode::Encoder;
use crate::engines::smt::{CONSTANT, TRUE};
use crate::formula::{Expr, Formula, Head, Node, Op, Store, Type};

/// What the expression applies, if congruence is to see that. Otherwise its node is a leaf.
fn function_of(store: &Store<'_>, expr: Expr) -> Option<Head> {
    use Op::*;
    let is_leaf =
        |head: &Head| matches!(head.op, Variable | Choose | Equal | Test | Distinct | Forall);
    store.head(expr).filter(|head| expr == expr.node() && !is_leaf(head))
}

impl<'a> Ground<'a> {
    pub(super) fn internalize(&mut self, store: &mut Store<'a>) -> Res<()> {
        loop {
            store.cx().burn(1)?;
            self.mirror()?;
            let encoder = &mut self.search.encoder;
            if let Some(&(expr, _)) = encoder.images().get(self.met) {
                self.met += 1;
                self.meet(store, expr)?;
            } else if let Some(lit) = encoder.wanted.pop() {
                self.deny(store, lit)?;
            } else if let Some(formula) = self.definitions.pop() {
                encoder.assert(store, formula, None)?;
            } else {
                let (graph, slots, generation) =
                    (&mut self.graph, &mut self.slots, self.generation);
                let Encoder { sat, arithmetic, .. } = encoder;
                let mut bridge = Bridge { store, graph, slots, arithmetic, generation };
                while let Some((id, form)) = self.sums.pop() {
                    if let [unknown, by] = &bridge.graph.forms[form.range()]
                        && unknown.coefficient.is_one()
                        && by.var == CONSTANT
                    {
                        bridge.wire_offset(TRUE, id, unknown.var, &by.coefficient.clone())?;
                    }
                }
                return bridge.wire_atoms(sat);
            }
        }
    }

    fn mirror(&mut self) -> Res<()> {
        let images = self.search.encoder.images();
        let new = &images[core::mem::replace(&mut self.mirrored, images.len())..];
        new.iter().try_for_each(|&(expr, image)| self.slots.set_image(expr, image))
    }

    fn meet(&mut self, store: &mut Store<'a>, expr: Expr) -> Res<()> {
        let (formula, lit) = (expr.formula(), self.lit(expr.formula()));
        match (store.op(expr), lit) {
            (_, Some(lit)) if store.is_quantifier(expr) => {
                let flip = store.is_exists(expr);
                self.deniable.add(!lit.negate_if(flip), formula.negate_if(flip))?;
                self.births.add(expr, self.generation).map(drop)
            }
            (Some(Op::Equal), Some(lit)) => {
                let &[left, right] = store.args(expr) else { return Err(Stop::Internal) };
                if store.as_array(store.type_of(left)).is_some() {
                    self.deniable.add(!lit, formula)?;
                }
                let sides = [self.node(store, left)?, self.node(store, right)?];
                self.graph.add(expr, NONE, Kind::Equation(lit), &sides, self.generation)?;
                self.graph.wire(lit, sides[0], sides[1])
            }
            (Some(Op::Test), _) => {
                self.node(store, store.args(expr)[0])?;
                self.define(store, expr)
            }
            (Some(Op::Distinct), Some(lit)) => {
                self.deniable.add(!lit, formula)?;
                self.define(store, expr)
            }
            (Some(_), _) => self.node(store, expr).map(drop),
            (None, _) => {
                let Node::Bitwise { left, right, .. } = *store.node(expr) else { return Ok(()) };
                self.node(store, left.into())?;
                self.node(store, right.into())?;
                self.define(store, expr)
            }
        }
    }

    fn define(&mut self, store: &mut Store<'a>, expr: Expr) -> Res<()> {
        let definition = definitions::of_term(store, expr)?;
        self.keep_definition(expr, false, definition)
    }

    /// Gives witnesses to a literal that has come to be needed, if it takes any.
    fn deny(&mut self, store: &mut Store<'a>, lit: Lit) -> Res<()> {
        match self.deniable.get(&lit) {
            Some(&denied) if self.definition(denied.into(), true) == Formula::TRUE => {
                let definition = definitions::of_denial(store, denied)?;
                self.keep_definition(denied.into(), true, definition)
            }
            _ => Ok(()),
        }
    }

    fn keep_definition(&mut self, expr: Expr, is_denial: bool, definition: Formula) -> Res<()> {
        if definition == Formula::TRUE {
            return Ok(());
        }
        self.slots.get_mut(expr)?.definitions[usize::from(is_denial)] = definition;
        self.slots.has_built = true;
        self.defined.push((expr, is_denial))?;
        self.definitions.push(definition)
    }

    /// The node of an expression of any sort and depth.
    fn node(&mut self, store: &mut Store<'a>, root: Expr) -> Res<Id> {
        let (mut path, mut args) = (self.path.take(), self.args.take());
        let mut next = Some(root);
        while let Some(expr) = next {
            store.cx().burn(2)?;
            let head = function_of(store, expr);
            let operands = if head.is_some() { store.args(expr) } else { &[] };
            args.clear();
            args.extend(operands.iter().map_while(|&arg| self.id(arg)))?;
            if self.id(expr).is_none() && args.len() == operands.len() {
                self.add_node(store, expr, head, &args)?;
            } else if self.id(expr).is_none() {
                path.push(expr)?;
                path.extend(operands.iter().rev().copied().filter(|&arg| self.id(arg).is_none()))?;
            }
            next = path.pop();
        }
        (self.path, self.args) = (path, args);
        self.id(root).ok_or(Stop::Internal)
    }

    fn add_node(
        &mut self,
        store: &mut Store<'a>,
        expr: Expr,
        head: Option<Head>,
        args: &[Id],
    ) -> Res<()> {
        let (encoder, ty) = (&mut self.search.encoder, store.type_of(expr));
        let kind = match ty {
            Type::BOOL if head.is_some() => Kind::Boolean(encoder.literal(store, expr.formula())?),
            Type::BOOL => {
                encoder.assume(store, !expr.formula())?;
                Kind::Boolean(encoder.assume(store, expr.formula())?)
            }
            Type::INT => {
                let start = self.graph.forms.len() as u32;
                encoder.append_form(store, expr.term(), &mut self.graph.forms)?;
                Kind::Integer(Form { start, end: self.graph.forms.len() as u32 })
            }
            _ if head.is_some_and(|it| matches!(it.op, Op::Construct | Op::Element)) => Kind::Rigid,
            _ => Kind::Plain,
        };
        let function = match head {
            Some(head) => self.functions.intern(head)? as u32,
            None => NONE,
        };
        let id = self.graph.add(expr, function, kind, args, self.generation)?;
        self.slots.set_id(expr, id)?;
        if let Kind::Integer(form) = kind
            && form.range().len() == 2
        {
            self.sums.push((id, form))?;
        }
        if let Kind::Boolean(lit) = kind {
            self.graph.wire(lit, id, YES)?;
            self.graph.wire(!lit, id, NO)?;
        }
        if head.is_some() || ty.plain().is_none() { self.define(store, expr) } else { Ok(()) }
    }
}
