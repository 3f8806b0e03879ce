//! The final check of the kernel. Each plug-in looks at a complete assignment, and the first of
//! these steps that finds fault with it has its lemmas added:
//!
//! 1. datatypes, calls of recursive functions, and the instances that cost no more than the present level;
//! 2. arrays, functions at equal integers, and products;
//! 3. the next level of instances by E-matching, and deeper calls;
//! 4. the model, by the quantifiers that it falsifies (MBQI).

use super::axioms::Axioms;
use super::mbqi::check;
use crate::base::budget::{Res, Stop};
use crate::base::mem::{Boxed, List, Table, with_new};
use crate::engines::smt::theories::arrays::Arrays;
use crate::engines::smt::theories::combine::{clashes, split_on, spread};
use crate::engines::smt::theories::datatypes::{refute_cycle, split_all, split_inspected};
use crate::engines::smt::theories::evaluate::Oracle;
use crate::engines::smt::theories::extract::extract;
use crate::engines::smt::theories::ground::Ground;
use crate::engines::smt::theories::model::Model;
use crate::engines::smt::theories::products::Products;
use crate::engines::smt::theories::relevancy::Relevancy;
use crate::engines::smt::theories::round::{Findings, Round};
use crate::engines::smt::theories::unfold::{Stage, Unfolding};
use crate::engines::smt::theories::value::Sizes;
use crate::formula::{Formula, Store};

/// The level that instances start at, and the one at which a matching loop is given up.
const FIRST_LEVEL: u32 = 2;
const LAST_LEVEL: u32 = 40;
const MOST_INSTANCES: usize = 50_000;
/// Among fewer applications, a clash that is passed on soon ends by itself.
const CROWD: usize = 32;
/// A few rounds end all but a clash that wanders.
const FEW_SPLITTING_ROUNDS: u32 = 2;
/// Rounds that only exclude the present numbers, or the present model, may go on for ever.
/// The second of each pair is for a question about a model, of which there are many.
const MOST_POINTWISE_ROUNDS: [u32; 2] = [400, 40];
const MOST_MODELS: [u32; 2] = [60, 12];
/// To show that a model holds once matching has run dry. About a millisecond, as a verifier asks
/// thousands of questions that end so, and treats `sat` and `unknown` alike.
const GLANCE_FUEL: u64 = 100_000;

#[derive(Clone, Copy)]
pub struct Question<'q, 'a> {
    pub assumptions: &'q [Formula],
    /// Of the declared sorts, if they are given.
    pub sizes: Option<&'q Sizes<'a>>,
}

with_new! {
    /// How far one check has gone.
    pub struct Effort<'a> {
        /// Whether it has so far looked only at what is new since the last check.
        pub is_local: bool = false,
        level: u32 = FIRST_LEVEL,
        /// The least level that has more instances, if any may.
        next_level: Option<u32> = None,
        /// How many clashes the last spreading of values met, unless lemmas have come since.
        clashes: usize = usize::MAX,
        has_spread_all: bool = false,
        /// The rounds in a row that have split on clashes.
        splitting_rounds: u32 = 0,
        pointwise_rounds: u32 = 0,
        products: Products<'a>,
        unfolding: Unfolding<'a>,
        models: u32 = 0,
        /// The quantifiers that some model left undecided.
        stubborn: Table<'a, Formula, ()>,
        /// The check of a model cannot pause. It is stopped instead, but not before this much fuel.
        patience: u64 = GLANCE_FUEL,
    }
}

pub enum Fault<'a> {
    /// The model has been checked.
    None(Boxed<'a, Model<'a>>),
    /// The findings have news, which may be of a kind that never runs out.
    Found { is_endless: bool },
    /// The assignment is to be looked at again.
    Mended,
    /// The model did not pass its check, and no lemma says why.
    Hidden(Boxed<'a, Model<'a>>),
}

pub struct FinalCheck<'k, 'a> {
    pub ground: &'k mut Ground<'a>,
    pub relevancy: &'k Relevancy<'a>,
    pub findings: &'k mut Findings<'a>,
    pub axioms: &'k mut Axioms<'a>,
    pub assertions: &'k [Formula],
}

impl<'a> FinalCheck<'_, 'a> {
    /// Step 1.
    pub fn find_first_faults(
        &mut self,
        store: &mut Store<'a>,
        effort: &mut Effort<'a>,
    ) -> Res<Arrays<'a>> {
        let Self { ground, relevancy, findings, axioms, .. } = self;
        let round = &mut Round { store, ground, relevancy, findings };
        let arrays = Arrays::new(round)?;
        refute_cycle(round)?;
        split_inspected(round)?;
        effort.next_level = None;
        if !relevancy.quantifiers.is_empty() && axioms.count() <= MOST_INSTANCES {
            arrays.expose(round, false)?;
            effort.next_level = axioms.instantiate(round, effort.level, effort.is_local)?;
        }
        Ok(arrays)
    }

    /// A pause is due after `time`.
    pub fn find_fault(
        &mut self,
        store: &mut Store<'a>,
        question: Question<'_, 'a>,
        (effort, time): (&mut Effort<'a>, u64),
        oracle: &mut dyn Oracle<'a>,
    ) -> Res<Fault<'a>> {
        let former_clashes = core::mem::replace(&mut effort.clashes, usize::MAX);
        let mut arrays = self.find_first_faults(store, effort)?;
        let Self { ground, relevancy, findings, axioms, assertions, .. } = self;
        let found = |it: &Effort<'a>| {
            let is_endless = it.level > FIRST_LEVEL || it.pointwise_rounds > 0 || it.models > 0;
            Ok(Fault::Found { is_endless: is_endless || it.unfolding.has_begun() })
        };
        effort.unfolding.extend(&mut Round { store, ground, relevancy, findings }, Stage::First)?;
        if findings.has_news() {
            return found(effort);
        } else if core::mem::take(&mut effort.is_local) {
            return Ok(Fault::Mended);
        }
        let is_thorough = effort.splitting_rounds > FEW_SPLITTING_ROUNDS;
        let pending = clashes(ground, relevancy, is_thorough)?;
        if pending.len() < former_clashes && spread(ground, relevancy, &pending)? {
            // Again only if that halves them, so that splits are not put off for long.
            effort.clashes = pending.len() / 2;
            return Ok(Fault::Mended);
        }
        // Moving one argument may move a result, and so pass the clash on. Moving all ends that.
        if pending.len() >= former_clashes.max(1)
            && !core::mem::replace(&mut effort.has_spread_all, true)
        {
            let all = clashes(ground, relevancy, true)?;
            if all.len() > CROWD && spread(ground, relevancy, &all)? {
                return Ok(Fault::Mended);
            }
        }
        let round = &mut Round { store, ground, relevancy, findings };
        arrays.check(round)?;
        let splits = round.findings.splits.len();
        split_on(round, &pending, is_thorough)?;
        let has_split = round.findings.splits.len() > splits;
        effort.splitting_rounds = if has_split { effort.splitting_rounds + 1 } else { 0 };
        if round.findings.has_news() {
            return found(effort);
        }
        if !relevancy.quantifiers.is_empty() {
            arrays.expose(round, true)?;
        }
        let (is_wrong, depth) =
            (effort.products.refine(round, false)?, usize::from(question.sizes.is_some()));
        if round.findings.has_news() {
            return found(effort);
        }
        if is_wrong && effort.pointwise_rounds < MOST_POINTWISE_ROUNDS[depth] {
            effort.pointwise_rounds += 1;
            effort.products.refine(round, true)?;
        }
        raise_level(round, axioms, effort)?;
        effort.unfolding.extend(round, Stage::Deeper)?;
        if !round.findings.has_news() {
            split_all(round, question.sizes)?;
        }
        if round.findings.has_news() {
            return found(effort);
        }
        let mut extracted = extract(round, &arrays, question.sizes)?;
        if !round.findings.has_news() && effort.models < MOST_MODELS[depth] {
            let mut open = List::from_slice(round.cx(), &relevancy.quantifiers)?;
            open.retain(|&it| !axioms.is_strict(round.store, it));
            let fuel =
                if open.len() < relevancy.quantifiers.len() { GLANCE_FUEL } else { u64::MAX };
            open.retain(|&it| !axioms.is_eliminated(it));
            let (given, mark) = (([assertions, question.assumptions], fuel), round.store.mark());
            let (cx, time) = (round.cx(), time.max(effort.patience));
            let work = || check(round, &mut extracted, given, &open, &mut effort.stubborn, oracle);
            match cx.slice(if relevancy.quantifiers.is_empty() { u64::MAX } else { time }, work)? {
                Some(true) => return Ok(Fault::None(extracted.model)),
                Some(false) => effort.models += 1,
                None => {
                    round.findings.truncate(round.findings.settled);
                    round.store.rewind(mark);
                    effort.patience = time.checked_mul(4).ok_or(Stop::Internal)?;
                    return Ok(Fault::Mended);
                }
            }
        }
        if !round.findings.has_news() {
            effort.unfolding.extend(round, Stage::Last)?;
        }
        if round.findings.has_news() { found(effort) } else { Ok(Fault::Hidden(extracted.model)) }
    }
}

/// Goes to the next level that has instances, and gives them.
fn raise_level<'a>(
    round: &mut Round<'_, 'a>,
    axioms: &mut Axioms<'a>,
    effort: &mut Effort<'a>,
) -> Res<()> {
    let before = axioms.count();
    while let Some(level) = effort.next_level
        && level <= LAST_LEVEL
        && axioms.count() == before
        && before <= MOST_INSTANCES
    {
        effort.level = level;
        effort.next_level = axioms.instantiate(round, level, false)?;
    }
    Ok(())
}
