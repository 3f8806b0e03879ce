//! The Frobenius problem: the largest amount that given coins cannot pay.

/// Declares `P`, and asserts that it is that amount.
pub fn script(coins: &[u64]) -> String {
    let each = |text: &dyn Fn(usize) -> String| (0..coins.len()).map(text).collect::<String>();
    let unpaid = |amount: &str| {
        format!(
            "(forall ({}) (=> (and{}) (not (= (+{}) {amount}))))",
            each(&|at| format!("(x{at} Int)")),
            each(&|at| format!(" (<= 0 x{at})")),
            each(&|at| format!(" (* x{at} {})", coins[at])),
        )
    };
    format!(
        "(declare-const P Int)\n(assert (and (<= 0 P) {} (forall ((R Int)) (=> {} (<= R P)))))\n",
        unpaid("P"),
        unpaid("R")
    )
}

/// The coins of such a script: the numerals in its products.
pub fn in_script(script: &str) -> Vec<u64> {
    let products = script.split("(*").skip(1).filter_map(|rest| rest.split(')').next());
    let mut coins: Vec<u64> =
        products.flat_map(str::split_whitespace).filter_map(|word| word.parse().ok()).collect();
    coins.sort_unstable();
    coins.dedup();
    coins
}

/// By dynamic programming; `None` if there is no such amount.
pub fn largest_unpaid(coins: &[u64]) -> Option<u64> {
    let (least, most) = (*coins.iter().min()? as usize, *coins.iter().max()? as usize);
    // Coins with no common factor pay every amount from `least · most` on.
    let mut paid = vec![true; least * most + least];
    for amount in 1..paid.len() {
        let rest = |&coin: &u64| amount.checked_sub(coin as usize);
        paid[amount] = coins.iter().filter_map(rest).any(|rest| paid[rest]);
    }
    paid.iter().rposition(|paid| !paid).filter(|&at| at < least * most).map(|at| at as u64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn known_amounts() {
        assert_eq!(largest_unpaid(&in_script(&script(&[20, 6, 9]))), Some(43));
        assert_eq!(largest_unpaid(&[11, 13]), Some(11 * 13 - 11 - 13));
        assert_eq!(largest_unpaid(&[4, 6]), None);
    }
}
