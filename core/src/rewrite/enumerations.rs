//! Enumerations as integers: each constructor is its place in the declaration, from zero on.

use super::Range;
use crate::base::budget::{Res, Stop};
use crate::base::mem::List;
use crate::base::num::Int;
use crate::formula::{Expr, Features, Formula, Images, Op, Sort, Store, Type, Var};

/// The constructors of a datatype in which none has a field. Any other sort has none.
pub fn enumerators<'s>(store: &'s Store<'_>, ty: Type) -> &'s [Expr] {
    let all = store.constructors(ty);
    if all.iter().all(|&it| store.args(it).is_empty()) { all } else { &[] }
}

/// The formula, and `vars`, with integers in place of enumerations. Or else a term that is left
/// beyond arithmetic with products.
pub fn number_enumerations<'a>(
    store: &mut Store<'a>,
    formula: Formula,
    vars: &mut [Var],
) -> Res<Result<Formula, Expr>> {
    let (cx, mut images) = (store.cx(), Images::new(store.cx()));
    let mut roots = List::collect(cx, vars.iter().map(|&var| var.into()))?;
    roots.push(formula.into())?;
    let is_term = |it| store.op(it).is_none_or(Op::makes_terms);
    for &node in
        &store.through_products(&roots, &|it| store.has(it, Features::SYMBOLIC) && is_term(it))?
    {
        match number(store, node, &images) {
            Err(Stop::Unsupported) => return Ok(Err(node)),
            image => images.set(node, image?)?,
        }
    }
    let parts = [images.formula(formula), domain(store, &store.variables(&roots)?, &images)?];
    vars.iter_mut().for_each(|var| *var = images.of((*var).into()).var());
    store.and(&parts).map(Ok)
}

/// Says that the images of those variables that are enumerations stand for constructors.
fn domain<'a>(store: &mut Store<'a>, vars: &[Expr], images: &Images<'a>) -> Res<Formula> {
    let (cx, mut parts) = (store.cx(), List::new(store.cx()));
    for &var in vars.iter().filter(|&&var| images.contains(var)) {
        let count = Int::from_primitive(enumerators(store, store.type_of(var)).len(), cx)?;
        parts.extend(Range::below(&count, cx)?.constrain(store, images.of(var).term())?)?;
    }
    store.and(&parts)
}

fn number<'a>(store: &mut Store<'a>, node: Expr, images: &Images<'a>) -> Res<Expr> {
    let Some(head) = store.head(node).filter(|_| store.as_product(node).is_none()) else {
        return store.reapply(node, images);
    };
    let place = |store: &Store<'a>, ty: Type| {
        let all = enumerators(store, ty);
        store.cx().burn(all.len() / 4)?;
        let place = all.iter().position(|&it| it == head.symbol()).ok_or(Stop::Unsupported)?;
        Int::from_primitive(place, store.cx())
    };
    let term = |expr: Expr| images.of(expr).term();
    Ok(match (head.op, store.args(node)) {
        (Op::Variable, _) if !enumerators(store, head.ty).is_empty() => {
            store.fresh_var(Sort::Int)?.into()
        }
        (Op::Construct, _) => store.number(&place(store, head.ty)?)?.into(),
        (Op::Test, &[value]) => {
            store.has_value(term(value), &place(store, store.type_of(value))?)?.into()
        }
        (Op::Equal, &[left, right]) => store.equal(term(left), term(right))?.into(),
        (Op::Choose, &[condition, then, otherwise]) => {
            store.ite(images.formula(condition.formula()), term(then), term(otherwise))?.into()
        }
        (Op::Forall, _) => {
            let mut it = store.universal(node)?;
            let domain = domain(store, &it.vars, images)?;
            let body = store.implies(domain, images.formula(it.body))?;
            it.vars.iter_mut().for_each(|var| *var = images.of(*var));
            store.forall(&it.vars, body, &[])?.into()
        }
        _ => return Err(Stop::Unsupported),
    })
}
