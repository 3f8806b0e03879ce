//! The axioms. Each reads its operands, checks its side condition, and gives a valid clause.
//!
//! Another theory's rules would be one more function like [`arithmetic`], named in [`axiom`].

use std::rc::Rc;

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive};

use crate::lexer::Token;
use crate::limits::{Res, require};
use crate::polynomial::Polynomial;
use crate::reader::Reader;
use crate::terms::{BOOL, Head, Term, Terms};

/// Twice the atom, plus one if it is negative.
pub type Literal = u32;
/// `None` if the rule belongs to another family.
type Found = Res<Option<Vec<Literal>>>;

pub fn plus(atom: Term) -> Literal {
    2 * atom
}

pub fn minus(atom: Term) -> Literal {
    2 * atom + 1
}

/// Reads what follows the rule's name, with the closing parenthesis.
pub fn axiom(reader: &mut Reader<'_>, rule: &str) -> Res<Vec<Literal>> {
    for family in [arithmetic, logic, equality, quantifiers] {
        if let Some(clause) = family(reader, rule)? {
            return Ok(clause);
        }
    }
    Err("there is no such rule here".into())
}

fn operands<const N: usize>(reader: &mut Reader<'_>) -> Res<[Term; N]> {
    reader.rest(Reader::term)?.try_into().map_err(|_| format!("expected {N} terms"))
}

/// The last operand, which applies `name`, and its arguments.
fn application(reader: &mut Reader<'_>, name: &'static str) -> Res<(Term, Rc<[Term]>)> {
    let [term] = operands(reader)?;
    Ok((term, reader.terms.args_of(name, term).ok_or_else(|| format!("expected `({name} ...)`"))?))
}

fn index(reader: &mut Reader<'_>) -> Res<usize> {
    Ok(reader.lexer.next()?.numeral()?.to_usize().unwrap_or(usize::MAX))
}

fn pick(args: &[Term], at: usize) -> Res<Term> {
    args.get(at).copied().ok_or_else(|| "the index is out of range".into())
}

fn logic(reader: &mut Reader<'_>, rule: &str) -> Found {
    Ok(Some(match rule {
        "true+" => operands::<0>(reader)
            .and(reader.terms.apply("true", &[]))
            .map(plus)
            .map(|it| vec![it])?,
        "false-" => operands::<0>(reader)
            .and(reader.terms.apply("false", &[]))
            .map(minus)
            .map(|it| vec![it])?,
        "not+" => application(reader, "not").map(|(it, args)| vec![plus(it), plus(args[0])])?,
        "not-" => application(reader, "not").map(|(it, args)| vec![minus(it), minus(args[0])])?,
        "and+" => {
            let (term, args) = application(reader, "and")?;
            args.iter().map(|&arg| minus(arg)).chain([plus(term)]).collect()
        }
        "and-" => {
            let (at, (term, args)) = (index(reader)?, application(reader, "and")?);
            vec![minus(term), plus(pick(&args, at)?)]
        }
        "or+" => {
            let (at, (term, args)) = (index(reader)?, application(reader, "or")?);
            vec![plus(term), minus(pick(&args, at)?)]
        }
        "or-" => {
            let (term, args) = application(reader, "or")?;
            args.iter().map(|&arg| plus(arg)).chain([minus(term)]).collect()
        }
        "=>+" => {
            let (at, (term, args)) = (index(reader)?, application(reader, "=>")?);
            let arg = pick(&args, at)?;
            vec![plus(term), if at + 1 == args.len() { minus(arg) } else { plus(arg) }]
        }
        "=>-" => {
            let (term, args) = application(reader, "=>")?;
            let last = args.len() - 1;
            args[..last]
                .iter()
                .map(|&arg| minus(arg))
                .chain([minus(term), plus(args[last])])
                .collect()
        }
        "=+1" | "=+2" | "=-1" | "=-2" => {
            let (term, args) = application(reader, "=")?;
            require(
                args.len() == 2 && reader.terms.sort(args[0]) == BOOL,
                "expected two formulas",
            )?;
            match rule {
                "=+1" => vec![plus(term), plus(args[0]), plus(args[1])],
                "=+2" => vec![plus(term), minus(args[0]), minus(args[1])],
                "=-1" => vec![minus(term), plus(args[0]), minus(args[1])],
                _ => vec![minus(term), minus(args[0]), plus(args[1])],
            }
        }
        "xor+" | "xor-" => {
            let lists = reader.rest(|it| it.list(Reader::term))?;
            let mut all = lists.concat();
            all.sort_unstable();
            let is_even = all.chunks(2).all(|pair| matches!(pair, [a, b] if a == b));
            require(
                lists.len() == 3 && is_even,
                "expected three lists that hold each term evenly",
            )?;
            let mut clause = Vec::new();
            for (at, list) in lists.iter().enumerate() {
                let atom =
                    if let [only] = list[..] { only } else { reader.terms.apply("xor", list)? };
                require(reader.terms.sort(atom) == BOOL, "expected formulas")?;
                clause.push(if rule == "xor+" && at < 2 { plus(atom) } else { minus(atom) });
            }
            clause
        }
        _ => return Ok(None),
    }))
}

/// `conclusion`, if each pair is equal.
fn given_equal(
    terms: &mut Terms,
    conclusion: Term,
    pairs: impl Iterator<Item = [Term; 2]>,
) -> Res<Vec<Literal>> {
    pairs.map(|pair| terms.apply("=", &pair).map(minus)).chain([Ok(plus(conclusion))]).collect()
}

fn neighbours(args: &[Term]) -> impl Iterator<Item = [Term; 2]> {
    args.windows(2).map(|pair| [pair[0], pair[1]])
}

fn all_pairs(terms: &mut Terms, name: &'static str, args: &[Term]) -> Res<Vec<Term>> {
    terms.meter.charge(args.len().saturating_mul(args.len()))?;
    let pairs = (0..args.len()).flat_map(|i| (i + 1..args.len()).map(move |j| [args[i], args[j]]));
    pairs.map(|pair| terms.apply(name, &pair)).collect()
}

fn equality(reader: &mut Reader<'_>, rule: &str) -> Found {
    Ok(Some(match rule {
        "refl" => {
            let [term] = operands(reader)?;
            vec![plus(reader.terms.apply("=", &[term, term])?)]
        }
        "symm" => {
            let [a, b] = operands(reader)?;
            vec![plus(reader.terms.apply("=", &[a, b])?), minus(reader.terms.apply("=", &[b, a])?)]
        }
        "trans" => {
            let chain = reader.rest(Reader::term)?;
            let [first, _, .., last] = chain[..] else { return Err("expected three terms".into()) };
            let ends = reader.terms.apply("=", &[first, last])?;
            given_equal(&mut reader.terms, ends, neighbours(&chain))?
        }
        "cong" => {
            let ([a, b], terms) = (operands(reader)?, &mut reader.terms);
            let (left, right) = (terms.args(a), terms.args(b));
            let is_function =
                matches!(terms.head(a), Head::BuiltIn(_) | Head::Function(_) | Head::Divisible(_));
            let is_alike = terms.head(a) == terms.head(b) && left.len() == right.len();
            require(is_function && is_alike, "expected two applications of one function")?;
            let equal = terms.apply("=", &[a, b])?;
            given_equal(terms, equal, left.iter().zip(&*right).map(|(&a, &b)| [a, b]))?
        }
        "=+" => {
            let (term, args) = application(reader, "=")?;
            given_equal(&mut reader.terms, term, neighbours(&args))?
        }
        "=-" => {
            let (i, j, (term, args)) = (index(reader)?, index(reader)?, application(reader, "=")?);
            vec![minus(term), plus(reader.terms.apply("=", &[pick(&args, i)?, pick(&args, j)?])?)]
        }
        "distinct+" => {
            let (term, args) = application(reader, "distinct")?;
            all_pairs(&mut reader.terms, "=", &args)?.into_iter().chain([term]).map(plus).collect()
        }
        "distinct-" => {
            let (i, j) = (index(reader)?, index(reader)?);
            let (term, args) = application(reader, "distinct")?;
            require(i != j, "the indices are equal")?;
            vec![minus(term), minus(reader.terms.apply("=", &[pick(&args, i)?, pick(&args, j)?])?)]
        }
        "ite1" => {
            let (term, args) = application(reader, "ite")?;
            vec![minus(args[0]), plus(reader.terms.apply("=", &[term, args[1]])?)]
        }
        "ite2" => {
            let (term, args) = application(reader, "ite")?;
            vec![plus(args[0]), plus(reader.terms.apply("=", &[term, args[2]])?)]
        }
        "del!" => {
            // The attributes stand either in the term or after it.
            let first = reader.term()?;
            let term =
                if reader.lexer.eat(Token::Close) { first } else { reader.annotate(first)? };
            require(matches!(reader.terms.head(term), Head::Annotated(_)), "expected attributes")?;
            vec![plus(reader.terms.apply("=", &[term, reader.terms.args(term)[0]])?)]
        }
        "expand" => {
            let [term] = operands(reader)?;
            let meaning = expand(&mut reader.terms, term)?;
            vec![plus(reader.terms.apply("=", &[term, meaning])?)]
        }
        _ => return Ok(None),
    }))
}

fn expand(terms: &mut Terms, term: Term) -> Res<Term> {
    let args = terms.args(term);
    match (terms.head(term).clone(), &args[..]) {
        (Head::Function(at), _) => {
            let definition = terms.functions[at].definition.clone();
            let (parameters, body) = definition.ok_or("the function has no definition")?;
            terms.substitute(body, &parameters, &args)
        }
        (Head::BuiltIn("=>"), [rest @ .., last]) if args.len() > 2 => {
            rest.iter().rev().try_fold(*last, |right, &left| terms.apply("=>", &[left, right]))
        }
        (
            Head::BuiltIn(name @ ("and" | "or" | "xor" | "+" | "-" | "*" | "div")),
            [first, _, _, ..],
        ) => args[1..].iter().try_fold(*first, |left, &right| terms.apply(name, &[left, right])),
        (Head::BuiltIn(name @ ("=" | "<=" | "<" | ">=" | ">")), [_, _, _, ..]) => {
            let links: Res<Vec<Term>> =
                neighbours(&args).map(|it| terms.apply(name, &it)).collect();
            terms.apply("and", &links?)
        }
        (Head::BuiltIn("distinct"), [_, _, _, ..]) => {
            let pairs = all_pairs(terms, "distinct", &args)?;
            terms.apply("and", &pairs)
        }
        (Head::BuiltIn("-"), &[.., last]) => {
            let sign = terms.number(-1)?;
            let negated = terms.apply("*", &[sign, last])?;
            if args.len() == 1 { Ok(negated) } else { terms.apply("+", &[args[0], negated]) }
        }
        (Head::BuiltIn(">"), &[a, b]) => terms.apply("<", &[b, a]),
        (Head::BuiltIn(">="), &[a, b]) => terms.apply("<=", &[b, a]),
        (Head::BuiltIn("abs"), &[x]) => {
            let zero = terms.number(0)?;
            let parts = [terms.apply("<", &[x, zero])?, terms.apply("-", &[x])?, x];
            terms.apply("ite", &parts)
        }
        (Head::Divisible(divisor), &[x]) => {
            let divisor = terms.number(divisor)?;
            let rounded = round_down(terms, x, divisor)?;
            terms.apply("=", &[x, rounded])
        }
        _ => Err("the term has no definition".into()),
    }
}

/// `(* d (div x d))`.
fn round_down(terms: &mut Terms, x: Term, d: Term) -> Res<Term> {
    let quotient = terms.apply("div", &[x, d])?;
    terms.apply("*", &[d, quotient])
}

/// Operands are closed terms, as no binder stands around a step. So nothing is captured.
fn quantifiers(reader: &mut Reader<'_>, rule: &str) -> Found {
    let (kind, given) = match rule {
        "forall-" => ("forall", Some(reader.list(Reader::term)?)),
        "exists+" => ("exists", Some(reader.list(Reader::term)?)),
        "forall+" => ("forall", None),
        "exists-" => ("exists", None),
        _ => return Ok(None),
    };
    let ([term], terms) = (operands(reader)?, &mut reader.terms);
    require(
        *terms.head(term) == Head::Binder(kind),
        "expected the quantifier that the rule names",
    )?;
    let args = terms.args(term);
    let (vars, body) = (&args[..args.len() - 1], args[args.len() - 1]);
    let mut values = given.clone().unwrap_or_default();
    for at in (0..vars.len()).filter(|_| given.is_none()) {
        let is_last = at + 1 == vars.len();
        let rest = if is_last { body } else { terms.make(Head::Binder(kind), &args[at + 1..])? };
        let wanted = if kind == "forall" { terms.apply("not", &[rest])? } else { rest };
        let wanted = terms.substitute(wanted, &vars[..at], &values)?;
        values.push(terms.make(Head::Binder("choose"), &[vars[at], wanted])?);
    }
    let instance = terms.substitute(body, vars, &values)?;
    Ok(Some(match rule.ends_with('+') {
        true => vec![plus(term), minus(instance)],
        false => vec![minus(term), plus(instance)],
    }))
}

fn arithmetic(reader: &mut Reader<'_>, rule: &str) -> Found {
    if rule == "farkas" {
        let premises = reader.rest(|it| Ok((it.lexer.next()?.numeral()?, it.term()?)))?;
        return farkas(&reader.terms, &premises).map(Some);
    }
    let rules =
        ["trichotomy", "total", "total-int", "poly+", "poly*", "div-low", "div-high", "mod-def"];
    if !rules.contains(&rule) {
        return Ok(None);
    }
    let ([a, b], terms) = (operands(reader)?, &mut reader.terms);
    let atoms = match rule {
        "trichotomy" => {
            vec![terms.apply("<", &[a, b])?, terms.apply("=", &[a, b])?, terms.apply("<", &[b, a])?]
        }
        "total" => vec![terms.apply("<=", &[a, b])?, terms.apply("<", &[b, a])?],
        "total-int" => {
            let Head::Number(limit) = terms.head(b) else { return Err("expected a number".into()) };
            let next = terms.number(limit + 1)?;
            vec![terms.apply("<=", &[a, b])?, terms.apply("<=", &[next, a])?]
        }
        "poly+" => {
            let mut sum = Polynomial::default();
            for &summand in &*terms.args_of("+", a).ok_or("expected a sum")? {
                sum.add(terms, &BigInt::one(), summand)?;
            }
            require(sum.equals(terms, b)?, "the sum is another one")?;
            vec![terms.apply("=", &[a, b])?]
        }
        "poly*" => {
            let factors = terms.args_of("*", a).ok_or("expected a product")?;
            let product =
                factors.iter().try_fold(Polynomial::one(), |it, &by| it.times(terms, by))?;
            require(product.equals(terms, b)?, "the product is another one")?;
            vec![terms.apply("=", &[a, b])?]
        }
        _ => {
            let (rounded, zero) = (round_down(terms, a, b)?, terms.number(0)?);
            let law = if rule == "div-low" {
                terms.apply("<=", &[rounded, a])?
            } else if rule == "div-high" {
                let size = terms.apply("abs", &[b])?;
                let next = terms.apply("+", &[rounded, size])?;
                terms.apply("<", &[a, next])?
            } else {
                let remainder = terms.apply("mod", &[a, b])?;
                let whole = terms.apply("+", &[rounded, remainder])?;
                terms.apply("=", &[whole, a])?
            };
            vec![law, terms.apply("=", &[b, zero])?]
        }
    };
    Ok(Some(atoms.into_iter().map(plus).collect()))
}

/// Each premise says that its left side less its right is at most zero, so their sum does too.
fn farkas(terms: &Terms, premises: &[(BigInt, Term)]) -> Res<Vec<Literal>> {
    let (mut sum, mut is_strict) = (Polynomial::default(), false);
    for (weight, premise) in premises {
        require(weight.is_positive(), "a coefficient is zero")?;
        let (Head::BuiltIn(relation @ ("<" | "<=" | "=")), &[left, right]) =
            (terms.head(*premise), &terms.args(*premise)[..])
        else {
            return Err("expected `<`, `<=` or `=` of two terms".into());
        };
        is_strict |= *relation == "<";
        sum.add(terms, weight, left)?;
        sum.add(terms, &-weight, right)?;
    }
    let constant = sum.constant().ok_or("the unknowns do not cancel")?;
    let is_absurd = constant.is_positive() || is_strict && !constant.is_negative();
    require(is_absurd, "the sum is no contradiction")?;
    Ok(premises.iter().map(|premise| minus(premise.1)).collect())
}
