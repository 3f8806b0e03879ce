//! Axioms as clauses that bound or define arrays and functions: each has a guard, which mentions no
//! symbol at a variable, and a core, which does.

use crate::base::budget::Res;
use crate::base::mem::{List, Table};
use crate::base::num::Int;
use crate::engines::smt::theories::arrays::Arrays;
use crate::engines::smt::theories::completion::Symbol;
use crate::engines::smt::theories::egraph::NONE;
use crate::engines::smt::theories::round::Round;
use crate::formula::{Expr, Formula, Node, Op, Relation, Store, Term, Type};

/// A symbol at arguments that hold variables.
pub struct Use<'a> {
    pub symbol: Symbol,
    pub term: Expr,
    pub args: List<'a, Expr>,
}

/// `axiom ⇒ ∀ vars (guard ⇒ core)`
pub struct Clause<'a> {
    pub axiom: Formula,
    /// Those that occur in it.
    pub vars: List<'a, Expr>,
    pub guard: Formula,
    pub core: Formula,
    pub uses: List<'a, Use<'a>>,
}

/// What holds the variables of one quantifier.
pub struct Openness<'a> {
    known: Table<'a, Expr, Level>,
    signature: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Ground,
    /// It holds a variable.
    Open,
    /// And a symbol at one.
    Applied,
    /// And an array that depends on one.
    Wild,
}

impl<'a> Openness<'a> {
    pub fn new(store: &Store<'a>, vars: &[Expr]) -> Res<Self> {
        let mut it = Self { known: Table::new(store.cx()), signature: 0 };
        it.bind(store, vars).map(|()| it)
    }

    fn bind(&mut self, store: &Store<'a>, vars: &[Expr]) -> Res<()> {
        self.signature = vars.iter().fold(self.signature, |all, &it| all | store.signature(it));
        vars.iter().try_for_each(|&var| self.known.insert(var, Level::Open).map(drop))
    }

    pub fn level(&mut self, store: &Store<'a>, expr: impl Into<Expr>) -> Res<Level> {
        let expr = expr.into().node();
        if store.signature(expr) & self.signature == 0 {
            return Ok(Level::Ground);
        }
        if let Some(&known) = self.known.get(&expr) {
            return Ok(known);
        }
        store.cx().descend()?;
        store.cx().burn(2)?;
        let mut level = Level::Ground;
        if store.is_quantifier(expr) {
            let it = store.universal(expr)?;
            self.bind(store, &it.vars)?;
            level = self.level(store, it.body)?;
        } else {
            for operand in (0..).map_while(|at| store.operand(expr, at)) {
                level = level.max(self.level(store, operand)?);
            }
        }
        level = match store.op(expr) {
            _ if level == Level::Ground => level,
            Some(Op::Select) if self.level(store, store.args(expr)[0])? != Level::Ground => {
                Level::Wild
            }
            Some(Op::Select | Op::Call) => level.max(Level::Applied),
            _ => level,
        };
        self.known.insert(expr, level).map(|_| level)
    }

    /// The nodes of an expression that are at least at this level.
    pub fn nodes(&mut self, store: &Store<'a>, root: Expr, least: Level) -> Res<List<'a, Expr>> {
        let (cx, mut seen, mut next) = (store.cx(), Table::<Expr, ()>::new(store.cx()), 0);
        if self.level(store, root)? >= least {
            seen.intern(root.node())?;
        }
        while let Some(&(expr, ())) = seen.entries().get(next) {
            cx.burn(2)?;
            next += 1;
            let count = if store.is_quantifier(expr) { 1 } else { usize::MAX };
            for operand in (0..count).map_while(|at| store.operand(expr, at)) {
                if self.level(store, operand)? >= least {
                    seen.intern(operand.node())?;
                }
            }
        }
        List::collect(cx, seen.entries().iter().map(|it| it.0))
    }

    /// The leaf and its coefficient, if it is the only one of the term that holds a variable.
    pub fn lone_leaf(&mut self, store: &Store<'a>, term: Term) -> Res<Option<(Expr, Int<'a>)>> {
        let mut found = None;
        for it in store.monomials(term) {
            if self.level(store, it.leaf)? != Level::Ground
                && found.replace((it.leaf.into(), it.coefficient)).is_some()
            {
                return Ok(None);
            }
        }
        Ok(found)
    }

    /// The ground terms next to which an atom over one variable changes its truth.
    pub fn boundaries(&mut self, store: &mut Store<'a>, root: Expr) -> Res<List<'a, Expr>> {
        let mut found = List::new(store.cx());
        for &expr in &self.nodes(store, root, Level::Open)? {
            if let Node::Atom(atom) = store.node(expr).clone()
                && let Some((var, _)) = self.lone_leaf(store, atom.form)?
                && store.is_variable(var)
            {
                found.extend_from_slice(&witnesses(store, expr.formula(), var)?)?;
                found.extend_from_slice(&witnesses(store, !expr.formula(), var)?)?;
            }
        }
        Ok(found)
    }
}

/// The values of a leaf that only just make a literal of arithmetic true.
pub fn witnesses<'a>(store: &mut Store<'a>, literal: Formula, leaf: Expr) -> Res<List<'a, Expr>> {
    let (cx, mut found) = (store.cx(), List::new(store.cx()));
    let Some(atom) = store.as_atom(literal).cloned() else { return Ok(found) };
    let mut rest = store.atom_linear(&atom)?;
    let factor = rest.remove(leaf.term());
    if factor.is_zero() {
        return Ok(found);
    }
    // The atom compares the leaf with `rest / |factor|`.
    let outward = if factor.is_negative() { Int::MINUS_ONE } else { Int::ONE };
    rest.scale(&Int::MINUS_ONE)?;
    let rest = store.term(&rest)?;
    let quotient = store.div(rest, &factor.abs(cx)?)?;
    let steps: &[i16] = match (literal.is_negated(), atom.relation) {
        (false, _) => &[0],
        (true, Relation::AtMost) => &[1],
        (true, _) => &[1, -1],
    };
    for &step in steps {
        found.push(store.affine(&outward, quotient, &outward.mul(&step.into(), cx)?)?.into())?;
    }
    Ok(found)
}

/// What gives the background of a ground array.
fn symbol_of(round: &Round<'_, '_>, arrays: &Arrays<'_>, mut array: Expr) -> Res<Option<Symbol>> {
    loop {
        round.cx().burn(1)?;
        let id = round.ground.id(array).filter(|&id| round.relevancy.key(id) != NONE);
        match (id, round.store.op(array)) {
            (Some(id), _) => {
                return Ok(Some(Symbol::of_class(arrays, round.ground.graph.root(id))));
            }
            (_, Some(Op::Variable)) => return Ok(Some(Symbol::Constant(array))),
            (_, Some(Op::Store)) => array = round.store.args(array)[0],
            _ => return Ok(None),
        }
    }
}

/// The clauses of an axiom; `None` if an array in it depends on a variable.
pub fn clauses<'a>(
    round: &mut Round<'_, 'a>,
    arrays: &Arrays<'a>,
    axiom: Formula,
    (vars, body): (&[Expr], Formula),
) -> Res<Option<List<'a, Clause<'a>>>> {
    let (cx, mut openness) = (round.cx(), Openness::new(round.store, vars)?);
    if openness.level(round.store, body)? == Level::Wild {
        return Ok(None);
    }
    let (mut found, mut cases) = (List::new(cx), Table::<(Formula, Formula), ()>::new(cx));
    let mut next = cases.intern((Formula::TRUE, body))?;
    while let Some(&((guard, core), ())) = cases.entries().get(next) {
        next += 1;
        let store = &mut *round.store;
        if openness.level(store, core)? < Level::Applied {
            continue;
        }
        let mut split = |store: &mut Store<'a>, condition: Formula, core: Formula| {
            cases.intern((store.and(&[guard, condition])?, core)).map(drop)
        };
        if let Some([condition, then, otherwise]) = store.as_choice(core)
            && openness.level(store, condition)? < Level::Applied
        {
            split(store, condition, then)?;
            split(store, !condition, otherwise)?;
            continue;
        }
        if store.is_conjunction(core) {
            store.conjuncts(core)?.iter().try_for_each(|&it| split(store, Formula::TRUE, it))?;
            continue;
        }
        let (mut conditions, mut rest) = (List::new(cx), List::new(cx));
        for &part in &store.conjuncts(!core)? {
            let is_applied = openness.level(store, part)? >= Level::Applied;
            if is_applied { &mut rest } else { &mut conditions }.push(part)?;
        }
        if !conditions.is_empty() {
            let (condition, rest) = (store.and(&conditions)?, store.and(&rest)?);
            split(store, condition, !rest)?;
            continue;
        }
        let mut uses = List::new(cx);
        for &term in &openness.nodes(store, core.into(), Level::Applied)? {
            let (symbol, args) = match (round.store.head(term), round.store.args(term)) {
                (Some(head), args) if head.op == Op::Call => {
                    (Some(Symbol::Function(head)), List::from_slice(cx, args)?)
                }
                (Some(head), &[array, index]) if head.op == Op::Select => {
                    (symbol_of(round, arrays, array)?, round.store.indices(index)?)
                }
                _ => continue,
            };
            uses.extend(symbol.map(|symbol| Use { symbol, term, args }))?;
        }
        let mut own = round.store.variables(&[guard.into(), core.into()])?;
        own.retain(|var| vars.contains(var));
        found.push(Clause { axiom, vars: own, guard, core, uses })?;
    }
    Ok(Some(found))
}

impl<'a> Clause<'a> {
    /// If the clause has a symbol at one list of arguments, and these fix its variables: for each
    /// variable, the place of an argument that is the variable, or a multiple of it plus a ground term.
    pub fn anchors(&self, store: &Store<'a>, symbol: Symbol) -> Res<Option<List<'a, usize>>> {
        let mut uses = self.uses.iter().filter(|it| it.symbol == symbol);
        let Some(first) = uses.next().filter(|first| uses.all(|it| it.args[..] == first.args[..]))
        else {
            return Ok(None);
        };
        let (mut openness, mut leaves) = (Openness::new(store, &self.vars)?, List::new(store.cx()));
        for &arg in &first.args {
            leaves.push(match store.type_of(arg) {
                Type::INT => openness.lone_leaf(store, arg.term())?.map(|it| it.0),
                _ => Some(arg),
            })?;
        }
        let places =
            self.vars.iter().map_while(|&var| leaves.iter().position(|&it| it == Some(var)));
        Ok(Some(List::collect(store.cx(), places)?).filter(|it| it.len() == self.vars.len()))
    }
}
