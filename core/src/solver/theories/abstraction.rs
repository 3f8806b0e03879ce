//! The abstraction of a question: arithmetic, with a variable for each application. It follows from
//! the question, so its `unsat` holds, and each of its models is a candidate.
//!
//! Where applications of one function are few, Ackermann's constraints come with it. A question with
//! nothing else beyond arithmetic then has exactly its models.
//!
//! One variable without bounds can cost a large problem the engine that suits it. So conjuncts
//! beyond arithmetic that are few are at first left out, until a candidate fails.

use crate::base::budget::Res;
use crate::base::mem::{List, Pool, Table, sort_long, with_new};
use crate::formula::{Expr, Features, Formula, Head, Images, Mark, Op, Store, Type};
use crate::rewrite::products::lower;

/// Ackermann's constraints that any question gets. A larger one gets one more for every four nodes.
const FEW_PAIRS: u64 = 64;
/// So many are few beside any arithmetic.
const FEW_APPLICATIONS: usize = 4;

with_new! {
    fn before(store: &Store<'a>) in store.cx();
    pub struct Abstraction<'a> {
        /// The store before it.
        pub mark: Mark = store.mark(),
        pub formula: Formula = Formula::TRUE,
        /// With all conjuncts, if `formula` lacks some.
        pub finer: Option<Formula> = None,
        /// The conjuncts of the question that are arithmetic, and the others.
        pub pure: List<'a, Formula>,
        pub rest: List<'a, Formula>,
        pub images: Images<'a>,
        /// Of any sort, each after its arguments.
        pub applications: List<'a, Expr>,
        /// The applications that were not looked into, such as quantifiers.
        pub opaque: List<'a, Expr>,
        keeps_products: bool = false,
        keeps_quantifiers: bool = false,
    }
}

impl<'a> Abstraction<'a> {
    /// For the portfolio, which reads products beside a quantifier only if bounds make them linear. The
    /// images cover `more` too.
    pub fn new(store: &mut Store<'a>, question: Formula, more: Option<Expr>) -> Res<Self> {
        let (is_quantified, mark) = (store.has(question, Features::QUANTIFIER), store.mark());
        let keeps_quantifiers = store.has_products(question)
            && (is_quantified || store.quantifies_products(question.into())?)
            && !store.matching_only
            && lower(store, question, false)?.is_ok();
        store.rewind(mark);
        let keeps_products = keeps_quantifiers || !is_quantified && !store.matching_only;
        let mut it = Self { keeps_products, keeps_quantifiers, ..Self::before(store) }
            .build(store, question, more)?;
        let is_light =
            it.applications.len() + it.opaque.len() <= FEW_APPLICATIONS.max(it.pure.len() / 16);
        let is_plain = |expr: Expr| !store.has(expr, Features::THEORY);
        if is_light
            && it.rest.len() < it.pure.len().max(2)
            && is_plain(it.formula.into())
            && more.is_none_or(is_plain)
        {
            it.finer = Some(core::mem::replace(&mut it.formula, store.and(&it.pure)?));
        }
        Ok(it)
    }

    /// Takes in the conjuncts that were left out. Returns whether there were any.
    pub fn refine(&mut self) -> bool {
        self.finer.take().map(|finer| self.formula = finer).is_some()
    }

    /// With a variable for each product too.
    pub fn linear(store: &mut Store<'a>, question: Formula, more: Expr) -> Res<Self> {
        Self::before(store).build(store, question, Some(more))
    }

    fn build(self, store: &mut Store<'a>, question: Formula, more: Option<Expr>) -> Res<Self> {
        let (cx, mut it) = (store.cx(), self);
        for &conjunct in &store.conjuncts(question)? {
            let is_pure = !store.has(conjunct, Features::THEORY);
            if is_pure { &mut it.pure } else { &mut it.rest }.push(conjunct)?;
        }
        let budget = FEW_PAIRS + store.len() as u64 / 4;
        it.cover(store, List::collect(cx, it.rest.iter().map(|&it| it.into()).chain(more))?)?;
        let mut parts = it.pure.duplicate()?;
        parts.extend(it.rest.iter().map(|&conjunct| it.images.formula(conjunct)))?;
        it.add_congruences(store, budget, &mut parts)?;
        store.and(&parts).map(|formula| Self { formula, ..it })
    }

    /// Gives images to these and all below them.
    fn cover(&mut self, store: &mut Store<'a>, mut pending: List<'a, Expr>) -> Res<()> {
        while let Some(expr) = pending.last().map(|it| it.node()) {
            let (depth, head) = (pending.len(), store.head(expr));
            let is_new = |&it: &Expr| store.has(it, Features::THEORY) && !self.images.contains(it);
            let is_kept = self.keeps_products && store.as_product(expr).is_some()
                || self.keeps_quantifiers && store.has_products(expr) && store.is_quantifier(expr);
            let is_opaque = !is_kept && head.is_some_and(|head| !store.is_transparent(head));
            if is_new(&expr) && !is_opaque {
                pending.extend((0..).map_while(|at| store.operand(expr, at)).filter(is_new))?;
            }
            store.cx().burn(3 + pending.len() - depth)?;
            if pending.len() > depth || pending.pop().filter(is_new).is_none() {
                continue;
            }
            let image = match head {
                None => store.rebuild(expr, &self.images)?,
                Some(Head { op: Op::Distinct, .. })
                    if store.type_of(store.args(expr)[0]) == Type::INT =>
                {
                    let members = store.args(expr).iter().map(|&it| self.images.of(it));
                    store.pairwise_distinct(&List::collect(store.cx(), members)?)?.into()
                }
                Some(_) if is_kept => store.reapply(expr, &self.images)?,
                Some(head) => {
                    if is_opaque { &mut self.opaque } else { &mut self.applications }.push(expr)?;
                    head.ty
                        .plain()
                        .map_or(Ok(expr), |sort| store.fresh_var(sort).map(Expr::from))?
                }
            };
            self.images.set(expr, image)?;
        }
        Ok(())
    }

    /// For each function whose pairs of applications fit the budget, that equal arguments give equal
    /// results. Arguments beyond arithmetic count as part of the function.
    fn add_congruences(
        &self,
        store: &mut Store<'a>,
        mut budget: u64,
        parts: &mut List<'a, Formula>,
    ) -> Res<()> {
        let cx = store.cx();
        let (mut heads, mut functions) = (Table::new(cx), Pool::new(cx));
        let (mut key, mut sorted) = (List::new(cx), List::new(cx));
        for &expr in &self.applications {
            let Some(head) = store.head(expr).filter(|it| it.ty.plain().is_some()) else {
                continue;
            };
            let is_plain = |arg: &&Expr| store.type_of(**arg).plain().is_some();
            cx.burn(8 + store.args(expr).len())?;
            key.clear();
            key.push(heads.intern(head)? as u32)?;
            key.extend(store.args(expr).iter().filter(|it| !is_plain(it)).map(|it| it.to_bits()))?;
            let is_value =
                |&arg: &Expr| arg.formula().is_constant() || store.as_number(arg.term()).is_some();
            let is_at_values = store.args(expr).iter().filter(is_plain).all(is_value);
            sorted.push((functions.intern(&key)?, is_at_values, expr))?;
        }
        sort_long(cx, &mut sorted)?;
        for group in sorted.chunk_by(|a, b| a.0 == b.0) {
            // Two applications at values are at different ones.
            let open = group.partition_point(|it| !it.1);
            let pairs = open as u64 * (2 * group.len() - open - 1) as u64 / 2;
            let Some(left) = budget.checked_sub(pairs) else { continue };
            budget = left;
            for (at, &(.., first)) in group[..open].iter().enumerate() {
                for &(.., second) in &group[at + 1..] {
                    parts.push(self.congruence(store, first, second)?)?;
                }
            }
        }
        Ok(())
    }

    fn congruence(&self, store: &mut Store<'a>, first: Expr, second: Expr) -> Res<Formula> {
        let mut cases = List::new(store.cx());
        for at in 0..store.args(first).len() {
            let [left, right] = [first, second].map(|it| self.images.of(store.args(it)[at]));
            cases.push(!store.same(left, right)?)?;
        }
        cases.push(store.same(self.images.of(first), self.images.of(second))?)?;
        store.or(&cases)
    }
}
