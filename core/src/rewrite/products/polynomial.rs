//! Products multiplied out, so that polynomials which are equal become equal sums.

use crate::base::budget::Res;
use crate::base::mem::{Cx, List, Pool, sort};
use crate::base::num::Int;
use crate::formula::{Expr, Head, Linear, Op, Operation, Store, Term, Type};

/// A product that would have more summands, or a higher degree, stays as it is.
const MOST_SUMMANDS: usize = 128;
const HIGHEST_DEGREE: usize = 10;

/// A linear expression whose leaves are no nodes of the store, but monomials of a [`Ring`].
pub type Polynomial<'a> = Linear<'a>;
pub type Monomial = Term;

/// Numbers the monomials: sorted factors, one or more, of which none is a sum or a product.
pub struct Ring<'a> {
    monomials: Pool<'a, Term>,
    factors: List<'a, Term>,
}

impl<'a> Ring<'a> {
    pub fn new(cx: Cx<'a>) -> Self {
        Self { monomials: Pool::new(cx), factors: List::new(cx) }
    }

    pub fn factors(&self, monomial: Monomial) -> &[Term] {
        self.monomials.get(Expr::from(monomial).index() as u32)
    }

    pub fn degree(&self, polynomial: &Polynomial<'a>) -> usize {
        polynomial.monomials.iter().map(|it| self.factors(it.leaf).len()).max().unwrap_or(0)
    }

    /// Of the factors in hand; `None` if there are none.
    fn intern(&mut self) -> Res<Option<Monomial>> {
        self.factors.cx().burn(2 + self.factors.len() / 2)?;
        sort(&mut self.factors);
        let number = (!self.factors.is_empty()).then(|| self.monomials.intern(&self.factors));
        Ok(number.transpose()?.map(|it| Expr::from_bits(2 * it).term()))
    }

    /// The monomial of one factor.
    pub fn of_leaf(&mut self, leaf: Term) -> Res<Monomial> {
        Ok(Expr::from_bits(2 * self.monomials.intern(&[leaf])?).term())
    }

    pub fn single(&self, monomial: Monomial) -> Res<Polynomial<'a>> {
        let mut polynomial = Linear::zero(self.factors.cx());
        polynomial.push(monomial, Int::ONE).map(|()| polynomial)
    }

    fn load(&mut self, monomials: &[Option<Monomial>]) -> Res<()> {
        self.factors.clear();
        let numbers = monomials.iter().flatten().map(|&it| Expr::from(it).index() as u32);
        self.factors.extend(numbers.flat_map(|it| self.monomials.get(it)).copied())
    }

    /// If `part` divides `whole`: what is left, which is `None` if they are equal.
    pub fn divide(&mut self, whole: Monomial, part: Monomial) -> Res<Option<Option<Monomial>>> {
        self.load(&[Some(whole)])?;
        for factor in self.monomials.get(Expr::from(part).index() as u32) {
            let Some(at) = self.factors.iter().position(|it| it == factor) else { return Ok(None) };
            self.factors.swap_remove(at);
        }
        self.intern().map(Some)
    }

    /// `p` and `r` for which the polynomial is `part·p + r`, and `part` divides no summand of `r`.
    pub fn split(&mut self, whole: &Polynomial<'a>, part: Monomial) -> Res<[Polynomial<'a>; 2]> {
        let [mut cofactor, mut rest] = [(); 2].map(|()| Linear::zero(self.factors.cx()));
        rest.constant = whole.constant.clone();
        for it in &whole.monomials {
            match self.divide(it.leaf, part)? {
                Some(left) => add(&mut cofactor, left, it.coefficient.clone())?,
                None => rest.push(it.leaf, it.coefficient.clone())?,
            }
        }
        cofactor.normalize().map(|()| [cofactor, rest])
    }

    /// `None` if it is too long.
    pub fn multiply(
        &mut self,
        a: &Polynomial<'a>,
        b: &Polynomial<'a>,
    ) -> Res<Option<Polynomial<'a>>> {
        let (cx, mut product) = (self.factors.cx(), Linear::zero(self.factors.cx()));
        if summands(a).count() * summands(b).count() > MOST_SUMMANDS
            || self.degree(a) + self.degree(b) > HIGHEST_DEGREE
        {
            return Ok(None);
        }
        for (left, right) in
            summands(a).flat_map(|left| summands(b).map(move |right| (left, right)))
        {
            self.load(&[left.0, right.0])?;
            add(&mut product, self.intern()?, left.1.mul(right.1, cx)?)?;
        }
        product.normalize().map(|()| Some(product))
    }

    /// `None` if a product in it is too long.
    pub fn read(&mut self, store: &Store<'a>, term: Term) -> Res<Option<Polynomial<'a>>> {
        store.cx().descend()?;
        let (linear, mut all) = (store.linear(term)?, Linear::zero(store.cx()));
        all.constant = linear.constant.clone();
        for it in &linear.monomials {
            let Some((Operation::Multiply, [left, right])) = store.as_product(it.leaf) else {
                all.push(self.of_leaf(it.leaf)?, it.coefficient.clone())?;
                continue;
            };
            let Some(left) = self.read(store, left)? else { return Ok(None) };
            let Some(right) = self.read(store, right)? else { return Ok(None) };
            let Some(mut product) = self.multiply(&left, &right)? else { return Ok(None) };
            product.scale(&it.coefficient)?;
            all.monomials.extend_from_slice(&product.monomials)?;
            all.add_constant(&product.constant)?;
        }
        all.normalize().map(|()| Some(all))
    }

    pub fn write(&self, store: &mut Store<'a>, polynomial: &Polynomial<'a>) -> Res<Term> {
        let mut sum =
            Linear { monomials: List::new(store.cx()), constant: polynomial.constant.clone() };
        for it in &polynomial.monomials {
            let factors = self.factors(it.leaf);
            let product = factors[1..].iter().try_fold(factors[0], |left, &right| {
                let sides = [left.min(right).into(), left.max(right).into()];
                store.apply(Head::new(Op::Multiply, Type::INT), &sides).map(|it| it.term())
            })?;
            sum.push(product, it.coefficient.clone())?;
        }
        store.finish_sum(sum)
    }
}

fn summands<'p, 'a>(
    it: &'p Polynomial<'a>,
) -> impl Iterator<Item = (Option<Monomial>, &'p Int<'a>)> {
    let constant = (!it.constant.is_zero()).then_some((None, &it.constant));
    it.monomials.iter().map(|it| (Some(it.leaf), &it.coefficient)).chain(constant)
}

fn add<'a>(sum: &mut Polynomial<'a>, monomial: Option<Monomial>, coefficient: Int<'a>) -> Res<()> {
    match monomial {
        Some(monomial) => sum.push(monomial, coefficient),
        None => sum.add_constant(&coefficient),
    }
}

/// The term as a sum of products of sorted leaves, unless that is too long.
pub fn expand(store: &mut Store<'_>, term: Term) -> Res<Option<Term>> {
    let mut ring = Ring::new(store.cx());
    ring.read(store, term)?.map(|polynomial| ring.write(store, &polynomial)).transpose()
}
