//! Guards and measures in linear arithmetic. A value of a datatype is seen as its size and the place
//! of its constructor, and any other application as a variable. So what is valid here is valid.

use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, Table, with_new};
use crate::base::num::Int;
use crate::formula::{Expr, Features, Formula, Head, Images, Linear, Op, Sort, Store, Term};

#[derive(Clone, Copy)]
struct Data {
    /// Its constructors, apart from those in arrays.
    size: Term,
    tag: Term,
}

with_new! {
    pub struct Abstraction<'a> {
        images: Images<'a>,
        data: Table<'a, Expr, Data>,
        /// What holds of the variables that were made.
        pub facts: List<'a, Formula>,
    }
}

pub fn is_datatype(store: &Store<'_>, term: Expr) -> bool {
    !store.constructors(store.type_of(term)).is_empty()
}

fn has_tag(store: &mut Store<'_>, data: Data, constructor: Expr) -> Res<Formula> {
    let all = store.constructors(store.type_of(constructor));
    store.cx().burn(all.len() / 8)?;
    let place = all.iter().position(|&it| it == constructor).ok_or(Stop::Internal)?;
    store.has_value(data.tag, &Int::from_i64(place as i64, store.cx())?)
}

impl<'a> Abstraction<'a> {
    /// Of a formula or an integer term.
    pub fn image(&mut self, store: &mut Store<'a>, expr: Expr) -> Res<Expr> {
        let node = expr.node();
        if store.has(node, Features::THEORY) && !self.images.contains(node) {
            store.cx().descend()?;
            let image = match store.head(node) {
                Some(head) => self.application(store, node, head)?,
                None => {
                    for &child in &List::collect(store.cx(), store.children(node))? {
                        self.image(store, child)?;
                    }
                    store.rebuild(node, &self.images)?
                }
            };
            self.images.set(node, image)?;
        }
        Ok(self.images.of(expr))
    }

    pub fn size(&mut self, store: &mut Store<'a>, value: Expr) -> Res<Term> {
        Ok(self.data(store, value)?.size)
    }

    fn given(&mut self, store: &mut Store<'a>, premise: Formula, laws: &[Formula]) -> Res<()> {
        let laws = store.and(laws)?;
        self.facts.push(store.implies(premise, laws)?)
    }

    fn equate(&mut self, store: &mut Store<'a>, premise: Formula, sides: [Data; 2]) -> Res<()> {
        let [left, right] = sides;
        let laws = [store.equal(left.size, right.size)?, store.equal(left.tag, right.tag)?];
        self.given(store, premise, &laws)
    }

    #[inline(never)]
    fn application(&mut self, store: &mut Store<'a>, node: Expr, head: Head) -> Res<Expr> {
        let fresh = Expr::from(store.fresh_var(store.sort(node))?);
        match (head.op, store.args(node)) {
            (Op::Test, &[value]) => {
                let data = self.data(store, value)?;
                return has_tag(store, data, head.symbol()).map(Expr::from);
            }
            (Op::Equal, &[left, right]) if is_datatype(store, left) => {
                let sides = [self.data(store, left)?, self.data(store, right)?];
                let is_bare = |it| store.op(it) == Some(Op::Construct) && store.args(it).is_empty();
                if is_bare(left) || is_bare(right) {
                    return store.equal(sides[0].tag, sides[1].tag).map(Expr::from);
                }
                self.equate(store, fresh.formula(), sides)?;
            }
            (Op::Divide | Op::Remainder, &[dividend, divisor]) => {
                let [dividend, divisor] =
                    [self.image(store, dividend)?, self.image(store, divisor)?].map(Expr::term);
                let (premises, above) = match head.op {
                    Op::Remainder => {
                        ([Formula::TRUE, store.at_least(divisor, &Int::ONE)?], divisor)
                    }
                    _ => (
                        [store.at_least(dividend, &Int::ONE)?, !store.at_most(divisor, &Int::ONE)?],
                        dividend,
                    ),
                };
                let laws =
                    [store.at_least(fresh.term(), &Int::ZERO)?, store.lt(fresh.term(), above)?];
                let premise = store.and(&premises)?;
                self.given(store, premise, &laws)?;
            }
            _ => {}
        }
        Ok(fresh)
    }

    fn data(&mut self, store: &mut Store<'a>, value: Expr) -> Res<Data> {
        if let Some(&known) = self.data.get(&value) {
            return Ok(known);
        }
        let (cx, head) = (store.cx(), store.head(value).ok_or(Stop::Internal)?);
        cx.descend()?;
        let (size, tag) = (store.fresh_var(Sort::Int)?.term(), store.fresh_var(Sort::Int)?.term());
        let (data, count) =
            (Data { size, tag }, Int::from_i64(store.constructors(head.ty).len() as i64, cx)?);
        self.facts.extend([store.at_least(size, &Int::ONE)?, store.at_least(tag, &Int::ZERO)?])?;
        self.facts.push(!store.at_least(tag, &count)?)?;
        match (head.op, &List::from_slice(cx, store.args(value))?[..]) {
            (Op::Construct, fields) => {
                let mut sum = Linear { monomials: List::new(cx), constant: Int::ONE };
                for &field in fields {
                    if is_datatype(store, field) {
                        sum.push(self.size(store, field)?, Int::ONE)?;
                    }
                }
                let sum = store.finish_sum(sum)?;
                self.facts
                    .extend([store.equal(size, sum)?, has_tag(store, data, head.symbol())?])?;
            }
            (Op::Field, &[whole]) => {
                let constructor = store.head(head.symbol()).ok_or(Stop::Internal)?.symbol();
                let whole = self.data(store, whole)?;
                let (premise, law) =
                    (has_tag(store, whole, constructor)?, store.lt(size, whole.size)?);
                self.given(store, premise, &[law])?;
            }
            (Op::Choose, &[condition, then, otherwise]) => {
                let condition = self.image(store, condition)?.formula();
                for (premise, branch) in [(condition, then), (!condition, otherwise)] {
                    let branch = self.data(store, branch)?;
                    self.equate(store, premise, [data, branch])?;
                }
            }
            _ => {}
        }
        self.data.add(value, data).map(|_| data)
    }
}
