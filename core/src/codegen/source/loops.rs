//! Reading a quantifier as a loop: "for some counter from `low` to `high`, the body holds".

use super::kind::range_of;
use super::ranges::Ranges;
use crate::base::budget::Res;
use crate::base::mem::{Cx, List, Table};
use crate::base::num::Int;
use crate::formula::{Formula, Linear, Sort, Store, Term, Var};
use crate::rewrite::Range;

/// No counter leaves `[-LIMIT, LIMIT]`, so it fits 32 bits even one step past its end.
const LIMIT: i64 = 1 << 30;

pub struct Loop {
    pub counter: Var,
    pub low: i32,
    pub high: i32,
    /// It binds the quantifier's other variables.
    pub body: Formula,
}

/// One way to count: `var` is `sign · (counter - rest)`, and the counter stays in `range`.
struct Way<'a> {
    var: Var,
    sign: Int<'a>,
    rest: Linear<'a>,
    low: Int<'a>,
    spread: i64,
}

impl Loop {
    pub fn turns(&self) -> u64 {
        u64::from(self.high.abs_diff(self.low)) + 1
    }

    pub fn range<'a>(&self, cx: Cx<'a>) -> Res<Range<'a>> {
        range_of(self.low..=self.high, cx)
    }

    /// The loop with the fewest turns, if the conjuncts of the body bound any variable.
    pub fn of<'a>(
        store: &mut Store<'a>,
        ranges: &Ranges<'a>,
        quantifier: Formula,
    ) -> Res<Option<Self>> {
        let cx = store.cx();
        let (mut vars, body) = store.open(quantifier)?;
        let (parts, counter) = (store.conjuncts(body)?, store.fresh_var(Sort::Int)?);
        let free = store.free_vars(body)?;
        vars.retain(|var| free.binary_search(var).is_ok());
        let once = |body| Ok(Some(Self { counter, low: 0, high: 0, body }));
        if vars.is_empty() {
            return once(body);
        }
        let Some(ways) = ways(store, ranges, &vars, &parts)? else { return once(Formula::FALSE) };
        let Some(way) = ways.iter().min_by_key(|way| way.spread) else { return Ok(None) };

        let is_near = |low: &i64| (-LIMIT..=LIMIT - way.spread).contains(low);
        let low = way.low.to_i64().filter(is_near).unwrap_or(0) as i32;
        let mut value = way.rest.duplicate()?;
        value.scale(&Int::MINUS_ONE)?;
        value.add_constant(&way.low.sub(&Int::from_i64(low.into(), cx)?, cx)?)?;
        value.add_scaled(&Int::ONE, &store.linear(counter.term())?)?;
        value.scale(&way.sign)?;
        let value = store.term(&value)?;

        vars.retain(|&var| var != way.var);
        let (mut outside, mut inside) = (List::new(cx), List::new(cx));
        for &part in &parts {
            let part = match store.sort(way.var) {
                Sort::Int => store.replace(part, way.var, value)?,
                _ => {
                    let is_set = store.at_least(value, &Int::ONE)?;
                    store.replace(part, way.var, is_set)?
                }
            };
            let is_inside = store.free_vars(part)?.iter().any(|var| vars.contains(var));
            if is_inside { &mut inside } else { &mut outside }.push(part)?;
        }
        let inside = store.and(&inside)?;
        outside.push(store.exists(&vars, inside)?)?;
        Ok(Some(Self { counter, low, high: low + way.spread as i32, body: store.and(&outside)? }))
    }
}

/// The variable's coefficient in a sum and the rest of that, if the rest is free of the variable.
pub fn isolate<'a>(store: &Store<'a>, sum: Term, var: Var) -> Res<Option<(Int<'a>, Linear<'a>)>> {
    let mut rest = store.linear(sum)?;
    let coefficient = rest.remove(var.term());
    for monomial in &rest.monomials {
        if store.mentions(monomial.leaf, var)? {
            return Ok(None);
        }
    }
    Ok(Some((coefficient, rest)))
}

/// A counter may run over a variable, or over a bounded sum that holds it once. `None` if the
/// bounds contradict each other.
fn ways<'a>(
    store: &mut Store<'a>,
    ranges: &Ranges<'a>,
    vars: &[Var],
    parts: &[Formula],
) -> Res<Option<List<'a, Way<'a>>>> {
    let cx = store.cx();
    let (mut ranges, mut bounded, mut ways) = (ranges.fork()?, Table::new(cx), List::new(cx));
    for &part in parts {
        if let Some((form, range)) = Range::of_literal(store, part)? {
            bounded.entry(form, Range::ALL)?.meet(&range);
        }
    }
    if bounded.entries().iter().any(|(_, range)| range.is_empty()) {
        return Ok(None);
    }
    let way = |var, sign, rest, range: &Range<'a>| -> Res<Option<Way<'a>>> {
        let Some((low, high)) = range.ends() else { return Ok(None) };
        let spread = high.sub(low, cx)?.to_i64().filter(|&spread| spread <= LIMIT);
        Ok(spread.map(|spread| Way { var, sign, rest, low: low.clone(), spread }))
    };
    let mut sums = List::new(cx);
    // The second round carries the bounds of later variables to earlier ones.
    for &var in vars.iter().chain(vars) {
        if store.sort(var) == Sort::Bool {
            ways.extend(way(var, Int::ONE, Linear::zero(cx), &range_of(0..=1, cx)?)?)?;
            continue;
        }
        let mut own = ranges.of(store, var.term())?;
        for (form, range) in bounded.entries() {
            let Some((coefficient, rest)) = isolate(store, *form, var)? else { continue };
            if coefficient.is_zero() {
                continue;
            }
            let (others, sign) =
                (store.term(&rest)?, Int::from(1 - 2 * i16::from(coefficient.is_negative())));
            let mut multiple = Range::point(&Int::ZERO);
            multiple.add_scaled(&sign, range, cx)?;
            multiple.add_scaled(&sign.neg(cx)?, &ranges.of(store, others)?, cx)?;
            let size = coefficient.abs(cx)?;
            own.meet(&Range {
                low: multiple.low.map(|low| low.div_ceil(&size, cx)).transpose()?,
                high: multiple.high.map(|high| high.div_floor(&size, cx)).transpose()?,
            });
            if coefficient.is_unit() {
                sums.extend(way(var, sign, rest, range)?)?;
            }
        }
        if own.is_empty() {
            return Ok(None);
        }
        ranges.bound(var, &own)?;
        ways.extend(way(var, Int::ONE, Linear::zero(cx), &own)?)?;
    }
    while let Some(way) = sums.pop() {
        ways.push(way)?;
    }
    Ok(Some(ways))
}
