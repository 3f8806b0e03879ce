//! Products, by incremental linearization (Cimatti, Griggio, Irfan, Roveri and Sebastiani, 2018):
//! the linear lemmas that the model breaks, with each monomial as an unknown. Every lemma is the rule
//! of signs for a product of two polynomials, or says that a multiple of an equation is one too.
//!
//! The first of these steps that finds fault with the model ends a round:
//!
//! 0. at first only, the resultants of equations that have a factor in common (`eliminate`);
//! 1. each product as it was written, near zero, and times the equation of a factor (`nodes`);
//! 2. literals taken apart or multiplied, where that needs no new monomial (`multiply`, `eliminate`);
//! 3. the same with a few new monomials, and resultants;
//! 4. each product at the model's own point.
//!
//! The last two may never run out. Powers and bitwise terms are settled here too, point by point.

mod eliminate;
mod fence;
mod multiply;
mod nodes;
mod scene;
mod signs;

use super::round::Round;
use crate::base::budget::Res;
use crate::base::mem::{List, with_new};
use crate::formula::{Expr, Op};
use fence::Fence;
use nodes::{Nodes, refine_bits, refine_powers};
use scene::Scene;

/// How many monomials one lemma may bring in. An equation of division has three summands.
const NEW_MONOMIALS: usize = 3;
/// In one of so many rounds of step 3, step 4 is taken too, as only that finds models.
const POINTWISE_PERIOD: u32 = 4;

with_new! {
    pub struct Products<'a> {
        /// The runs of the store's nodes that lemmas were made of, ascending. They only steer.
        derived: List<'a, (usize, usize)>,
        rounds: u32 = 0,
        has_begun: bool = false,
        fence: Fence = Fence::default(),
    }
}

impl<'a> Products<'a> {
    /// Whether some relevant product or bitwise term has a wrong value. Lemmas that may never run out
    /// are given only if `pointwise`.
    pub fn refine(&mut self, round: &mut Round<'_, 'a>, pointwise: bool) -> Res<bool> {
        let (start, nodes) = (round.store.len(), Nodes::new(round)?);
        self.derived.truncate(self.derived.partition_point(|it| it.1 <= start));
        // A model needs no value of a product that only lemmas have.
        let is_wrong = nodes.wrong().any(|it| !self.is_derived(it.terms[2].into()));
        if is_wrong {
            if pointwise { self.deepen(round, &nodes) } else { self.combine(round, &nodes) }?;
            self.derived
                .extend((start < round.store.len()).then_some((start, round.store.len())))?;
        }
        Ok(refine_bits(round, pointwise)? | refine_powers(round, pointwise)? || is_wrong)
    }

    fn is_derived(&self, expr: Expr) -> bool {
        let next = self.derived.partition_point(|it| it.1 <= expr.index());
        self.derived.get(next).is_some_and(|it| it.0 <= expr.index())
    }

    fn combine(&mut self, round: &mut Round<'_, 'a>, nodes: &Nodes<'a>) -> Res<()> {
        let before = round.findings.lemmas.len();
        // Lemmas on signs would make simplex branch on huge values first. Divisions have their own way.
        if !core::mem::replace(&mut self.has_begun, true)
            && round.relevancy.of_op(round.ground, Op::Remainder)?.is_empty()
        {
            let (mut scene, facts) = Scene::new(round, &|it| self.is_derived(it))?;
            scene.cancel_leaves(&facts, 3)?;
            if scene.found() > 0 {
                return Ok(());
            }
        }
        nodes.signs_near_zero(round)?;
        if round.findings.lemmas.len() > before {
            return Ok(());
        }
        let (mut scene, facts) = Scene::new(round, &|it| self.is_derived(it))?;
        scene.cancel_dividends(&facts)?;
        scene.factor(&facts)?;
        scene.multiply_equations(&facts, 0)?;
        scene.multiply_bounds(&facts, 0)?;
        if round.findings.lemmas.len() == before { nodes.compare_pairs(round) } else { Ok(()) }
    }

    fn deepen(&mut self, round: &mut Round<'_, 'a>, nodes: &Nodes<'a>) -> Res<()> {
        let (mut scene, facts) = Scene::new(round, &|it| self.is_derived(it))?;
        scene.cancel_leaves(&facts, 2)?;
        for new in 1..=NEW_MONOMIALS {
            if scene.found() == 0 {
                scene.multiply_equations(&facts, new + 1)?;
                scene.multiply_bounds(&facts, new)?;
            }
        }
        let is_dry = scene.found() == 0;
        self.rounds += 1;
        if is_dry || self.rounds.is_multiple_of(POINTWISE_PERIOD) {
            nodes.tangents(round, &|it| self.is_derived(it))?;
            self.fence.update(round)?;
        }
        Ok(())
    }
}
