//! What the bounds on `x`, `y` and `z = x·y` imply of each other, on machine words. This is the one
//! propagator for products: the bounded engine, counting and interval inference all call it.
//!
//! An upper bound is a lower bound on the negation, so each rule is written once, for factors that
//! are not negative, and is tried for each choice of signs. Arithmetic saturates, which only
//! weakens a bound. Once the factors are fixed, the bounds on `z` are exact.

use crate::base::budget::Res;

/// Stands for a missing upper bound, and its negation for a missing lower one.
pub const ENDLESS: i64 = i64::MAX;

/// A factor with at most so many values is searched for a divisor. That costs about as much as
/// halving its range does.
const MOST_TRIALS: i64 = 256;

/// The lower bounds of `x`, `−x`, `y`, `−y`, `z` and `−z`.
pub type Lows = [i64; 6];

/// A place in [`Lows`], and a lower bound for it.
pub type End = (usize, i64);

/// Takes a tighter bound, and bounds that hold and imply it.
pub type Sink<'s> = &'s mut dyn FnMut(End, &[End]) -> Res<()>;

struct Rules<'s> {
    lows: Lows,
    sink: Sink<'s>,
}

/// Gives `sink` what follows in one step. Returns the fuel that this is worth.
pub fn narrow(lows: Lows, is_square: bool, sink: Sink<'_>) -> Res<usize> {
    let mut rules = Rules { lows, sink };
    if is_square {
        return rules.square(0).and_then(|()| rules.square(1)).map(|()| 3);
    }
    let mut fuel = 6;
    for signs in 0..4 {
        let (x, y) = (signs & 1, 2 + signs / 2);
        let z = 4 + (x ^ y) % 2;
        for [a, b] in [[x, y], [y, x]] {
            rules.forward([a, b, z])?;
            rules.backward([a, b, z])?;
            fuel += rules.divisors([a, b, z])?;
        }
    }
    Ok(fuel)
}

/// The ranges of `x`, `y` and `z` after one step. One may have become empty.
pub fn narrowed(ranges: [(i64, i64); 3], is_square: bool) -> ([(i64, i64); 3], usize) {
    let mut lows = [0, 1, 2, 3, 4, 5].map(|at| [ranges[at / 2].0, -ranges[at / 2].1][at % 2]);
    let fuel = narrow(lows, is_square, &mut |(at, least), _| {
        lows[at] = lows[at].max(least);
        Ok(())
    });
    ([0, 2, 4].map(|at| (lows[at], -lows[at + 1])), fuel.unwrap_or(0))
}

/// The same for a dividend `a` and a positive divisor `b`, given the range of their quotient `q`:
/// `b·q ≤ a < b·(q + 1)`. The ends are below 2⁶² in size.
pub fn narrowed_division([a, b, q]: [(i64, i64); 3]) -> [(i64, i64); 2] {
    let [b, _, below] = narrowed([b, q, (-ENDLESS, a.1)], false).0;
    if b.0 > b.1 {
        return [a, b];
    }
    let [b, _, above] = narrowed([b, (q.0 + 1, q.1 + 1), (a.0 + 1, ENDLESS)], false).0;
    [(below.0, above.1 - 1), b]
}

impl Rules<'_> {
    fn ends(&self, at: usize) -> (i64, i64) {
        (self.lows[at], -self.lows[at ^ 1])
    }

    fn imply(&mut self, at: usize, least: i64, causes: &[End]) -> Res<()> {
        if least > self.lows[at] { (self.sink)((at, least), causes) } else { Ok(()) }
    }

    /// Bounds on `c = a·b`.
    fn forward(&mut self, [a, b, c]: [usize; 3]) -> Res<()> {
        let ((la, ha), (lb, hb)) = (self.ends(a), self.ends(b));
        if la == 0 && ha == 0 {
            return self.imply(c, 0, &[(a, 0), (a ^ 1, 0)]);
        }
        if la >= 0 && lb >= 0 && a < b {
            let (la, lb) = if la == 0 || lb == 0 { (0, 0) } else { (la, lb) };
            self.imply(c, la.saturating_mul(lb), &[(a, la), (b, lb)])?;
        }
        if ha > 0 && hb > 0 && la >= 0 {
            self.imply(c ^ 1, -ha.saturating_mul(hb), &[(a, 0), (a ^ 1, -ha), (b ^ 1, -hb)])?;
        } else if ha > 0 && hb > 0 && lb < 0 && a == 0 {
            let most = ha.saturating_mul(hb).max(la.saturating_mul(lb));
            self.imply(c ^ 1, -most, &[(a, la), (a ^ 1, -ha), (b, lb), (b ^ 1, -hb)])?;
        }
        Ok(())
    }

    /// Bounds on `b`, where `c = a·b`.
    fn backward(&mut self, [a, b, c]: [usize; 3]) -> Res<()> {
        let ((la, ha), (lb, hb), (lc, hc)) = (self.ends(a), self.ends(b), self.ends(c));
        let is_capped = (0..ENDLESS).contains(&hc);
        if la > 0 && is_capped && la.saturating_mul(hb) > hc {
            // The weakest bounds that give the same quotient.
            let most = hc / la;
            self.imply(b ^ 1, -most, &[(a, hc / (most + 1) + 1), (c ^ 1, -hc)])?;
        }
        if lc <= 0 {
            return Ok(());
        } else if la <= 0 && is_capped {
            self.imply(b ^ 1, -hc, &[(c, 1), (c ^ 1, -hc)])?;
        }
        if lb == 0 {
            self.imply(b, 1, &[(b, 0), (c, 1)])
        } else if lb < 0 && la >= 0 {
            self.imply(b, 1, &[(a, 0), (c, 1)])
        } else if lb < 0 && la.saturating_mul(lb) < lc {
            self.imply(b, 1, &[(a, la), (b, lb), (c, lc)])
        } else if lb > 0 && ha > 0 && ha.saturating_mul(lb) < lc {
            let below = (lc - 1) / ha;
            self.imply(b, below + 1, &[(b, 0), (a ^ 1, -((lc - 1) / below)), (c, lc)])
        } else {
            Ok(())
        }
    }

    /// Moves each end of the narrower factor `a` to a number with a multiple in the range of `c`.
    fn divisors(&mut self, [a, b, c]: [usize; 3]) -> Res<usize> {
        let ((la, ha), (lb, hb), (lc, hc)) = (self.ends(a), self.ends(b), self.ends(c));
        if la.min(lb).min(lc) <= 0
            || ha.max(hc) == ENDLESS
            || hc - lc >= ha
            || ha - la > MOST_TRIALS.min(hb - lb)
        {
            return Ok(0);
        }
        let misses = |value: &i64| hc % value > hc - lc;
        let up = (la..=ha).take_while(misses).count() as i64;
        let down = (la + up..=ha).rev().take_while(misses).count() as i64;
        self.imply(a, la + up, &[(a, la), (c, lc), (c ^ 1, -hc)])?;
        self.imply(a ^ 1, down - ha, &[(a ^ 1, -ha), (c, lc), (c ^ 1, -hc)])?;
        Ok((up + down) as usize / 2)
    }

    /// For `z = a²`.
    fn square(&mut self, a: usize) -> Res<()> {
        let ((la, ha), (lz, hz)) = (self.ends(a), self.ends(4));
        self.imply(4, 0, &[])?;
        if la > 0 {
            self.imply(4, la.saturating_mul(la), &[(a, la)])?;
        }
        if ha >= -la {
            self.imply(5, -ha.saturating_mul(ha), &[(a, -ha), (a ^ 1, -ha)])?;
        }
        if (0..ENDLESS).contains(&hz) && ha.saturating_mul(ha) > hz {
            self.imply(a ^ 1, -hz.isqrt(), &[(5, -hz)])?;
        }
        if lz > 0 && la.saturating_mul(la) < lz {
            let below = (lz - 1).isqrt();
            self.imply(a, below + 1, &[(a, -below), (4, lz)])?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each bound follows from its causes alone, for all ranges near zero, with ends or without.
    #[test]
    fn causes_hold_and_imply_each_bound() {
        let mut seed = 1u32;
        let mut draw = |most: i64| {
            seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            i64::from(seed >> 16) % (2 * most + 1) - most
        };
        let mut count = 0;
        for round in 0..3000 {
            let is_square = round % 4 == 0;
            let mut ranges = [6, 6, 30].map(|most| {
                let (low, width) = (draw(most), draw(most).abs() / (1 + draw(3).abs()));
                let end = |end: i64, luck: i64| if luck == 0 { ENDLESS } else { end };
                (-end(-low, draw(4)), end(low + width, draw(4)))
            });
            ranges[1] = ranges[usize::from(!is_square)];
            let lows = [0, 1, 2, 3, 4, 5].map(|at| [ranges[at / 2].0, -ranges[at / 2].1][at % 2]);
            let check = &mut |(at, least): End, causes: &[End]| {
                count += 1;
                assert!(causes.iter().all(|it| it.1 > -ENDLESS && lows[it.0] >= it.1), "{lows:?}");
                for (x, y) in (-14..=14).flat_map(|x| (-14..=14).map(move |y| (x, y))) {
                    let values = [x, -x, y, -y, x * y, -x * y];
                    let applies = causes.iter().all(|it| values[it.0] >= it.1);
                    assert!(!applies || is_square && x != y || values[at] >= least, "{lows:?}");
                }
                Ok(())
            };
            narrow(lows, is_square, check).unwrap();
        }
        assert!(count > 3000, "{count}");
    }

    #[test]
    fn fixed_factors_fix_the_product_or_pass_every_word() {
        let values = [-(1 << 62), -(1 << 31), -3, -1, 0, 1, 2, 1 << 31, 1 << 62];
        for (x, y) in values.into_iter().flat_map(|x| values.map(|y| (x, y))) {
            for is_square in [false, x == y] {
                let (low, high) = narrowed([(x, x), (y, y), (-ENDLESS, ENDLESS)], is_square).0[2];
                let product =
                    (i128::from(x) * i128::from(y)).clamp((-ENDLESS).into(), ENDLESS.into());
                assert_eq!([low, high].map(i128::from), [product; 2]);
            }
        }
    }
}
