//! Seeded random formulas over `x` and `y`, as SMT-LIB.

pub const DECLARATIONS: &str = "(declare-const x Int) (declare-const y Int)";

const SMALL: [&str; 8] = ["1", "-1", "2", "3", "-3", "5", "-6", "7"];
const LONG: [&str; 4] = [
    "4294967297",
    "-9223372036854775808",
    "18446744073709551629",
    "-340282366920938463463374607431768211507",
];

pub struct Formulas {
    rng: fastrand::Rng,
    vars: Vec<String>,
    long: bool,
    bitwise: bool,
    quantifiers: u64,
}

impl Formulas {
    /// The seed also says whether there are quantifiers, bitwise operators and long numbers.
    pub fn new(seed: u64) -> Self {
        let (long, bitwise) = (seed % 4 == 1, seed % 4 == 2);
        let quantifiers = if long || bitwise { seed / 4 % 2 } else { 1 + seed / 4 % 2 };
        let vars = vec!["x".into(), "y".into()];
        Self { rng: fastrand::Rng::with_seed(seed), vars, long, bitwise, quantifiers }
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())].clone()
    }

    /// Small, or near an end of the range.
    pub fn value(&mut self) -> i64 {
        let (near, anywhere) = (self.rng.i64(-4..=4), self.rng.i64(..));
        self.pick(&[0, 0, 0, i64::MIN, i64::MIN, anywhere]).wrapping_add(near)
    }

    fn number(&mut self) -> &'static str {
        if self.long && self.rng.u8(..3) == 0 { self.pick(&LONG) } else { self.pick(&SMALL) }
    }

    fn term(&mut self) -> String {
        let (last, any) = (self.vars.len() - 1, self.rng.usize(..self.vars.len()));
        let (first, second) = (self.vars[last].clone(), self.vars[any].clone());
        let leaf = match self.rng.u8(..8) {
            0 => format!("({} {second} {})", self.pick(&["div", "mod"]), self.number()),
            1 => format!("(ite (< x y) {second} {})", self.number()),
            2..=4 if self.bitwise => format!("({} {first} x)", self.pick(&["int.and", "int.xor"])),
            _ => second,
        };
        format!("(+ (* {} {first}) (* {} {leaf}))", self.number(), self.number())
    }

    pub fn formula(&mut self, depth: usize) -> String {
        if depth == 0 {
            let relation = self.pick(&["<=", ">", "<=", "="]);
            return format!("({relation} {} {})", self.term(), self.number());
        }
        if self.quantifiers > 0 && self.rng.bool() {
            self.quantifiers -= 1;
            let (binder, var) =
                (self.pick(&["exists", "forall"]), format!("z{}", self.quantifiers));
            self.vars.push(var.clone());
            let body = self.formula(depth);
            self.vars.pop();
            return format!("({binder} (({var} Int)) {body})");
        }
        let connective = self.pick(&["and", "and", "or", "xor"]);
        format!("({connective} {} {})", self.formula(depth - 1), self.formula(depth - 1))
    }
}
