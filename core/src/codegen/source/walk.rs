//! Passes that take each quantifier as a whole.

use super::applied::Applied;
use crate::base::budget::Res;
use crate::base::mem::{List, Table, sort_long};
use crate::formula::{Expr, Features, Formula, Images, Store};

/// Like [`Store::postorder`], but it also goes into the arguments of applications.
pub fn postorder<'a>(
    store: &Store<'a>,
    roots: &[Expr],
    enter: &mut dyn FnMut(Expr) -> bool,
) -> Res<List<'a, Expr>> {
    if !cfg!(feature = "theories") || !roots.iter().any(|&it| store.has(it, Features::THEORY)) {
        return store.postorder(roots, enter);
    }
    let cx = store.cx();
    let (mut seen, mut pending) = (Table::<Expr, ()>::new(cx), List::from_slice(cx, roots)?);
    while let Some(expr) = pending.pop() {
        cx.burn(2)?;
        if !seen.contains(&expr.node()) && enter(expr) {
            seen.add(expr.node(), ())?;
            pending.extend(Applied::operands(store, expr))?;
        }
    }
    let mut order = List::collect(cx, seen.entries().iter().map(|it| it.0))?;
    sort_long(cx, &mut order).map(|()| order)
}

/// The nodes that lie in no quantifier, each after its children.
pub fn unquantified<'a>(store: &Store<'a>, roots: &[Expr]) -> Res<List<'a, Expr>> {
    postorder(store, roots, &mut |expr| !store.is_exists(expr))
}

/// The outermost quantifiers, without their negations.
pub fn quantifiers<'a>(store: &Store<'a>, root: Expr) -> Res<List<'a, Formula>> {
    let mut outermost = store.outside_quantifiers(root)?;
    outermost.retain(|&expr| store.is_exists(expr));
    List::collect(store.cx(), outermost.iter().map(|expr| expr.formula()))
}

/// Rebuilds what lies in no quantifier, from the bottom up. A node that has an image keeps it; any
/// other is rebuilt over the images of its children, and becomes what `step` makes of that.
pub fn transform<'a>(
    store: &mut Store<'a>,
    root: Expr,
    mut images: Images<'a>,
    step: &mut dyn FnMut(&mut Store<'a>, Expr) -> Res<Expr>,
) -> Res<Expr> {
    let enter = &mut |expr| !store.is_exists(expr) && !images.contains(expr);
    for &expr in &postorder(store, &[root], enter)? {
        let rebuilt = Applied::rebuild(store, expr, &images)?;
        let image = step(store, rebuilt)?;
        if image != expr {
            images.set(expr, image)?;
        }
    }
    Ok(images.of(root))
}

/// Puts the images in, wherever no quantifier hides their place.
pub fn replace<'a>(store: &mut Store<'a>, root: Formula, images: Images<'a>) -> Res<Formula> {
    Ok(transform(store, root.into(), images, &mut |_, expr| Ok(expr))?.formula())
}
