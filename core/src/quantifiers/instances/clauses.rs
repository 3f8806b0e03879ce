//! Axioms as clauses that bound or define arrays and functions: each has a guard, which mentions no
//! symbol at a variable, and a core, which does.

use crate::base::budget::Res;
use crate::base::mem::{List, Table};
use crate::base::num::Int;
use crate::engines::smt::theories::arrays::Arrays;
use crate::engines::smt::theories::completion::Symbol;
use crate::engines::smt::theories::egraph::{Id, NONE};
use crate::engines::smt::theories::round::Round;
use crate::formula::{Expr, Formula, Node, Op, Relation, Store, Term, Type};

/// A symbol at arguments that hold variables. If that is an array, its indices count as arguments
/// too, and the symbol's own application is its `row`.
pub struct Use<'a> {
    pub symbol: Symbol,
    pub term: Expr,
    pub row: Expr,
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
    /// And a read of an array that depends on one, and is no such application.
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
            Some(Op::Select)
                if !matches!(store.op(store.args(expr)[0]), Some(Op::Select | Op::Call))
                    && self.level(store, store.args(expr)[0])? != Level::Ground =>
            {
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
    let (mut next, mut vars) = (cases.intern((Formula::TRUE, body))?, List::from_slice(cx, vars)?);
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
        if store.op(core) == Some(Op::Forall) && !core.is_negated() {
            // Its variables join the others, under names that no other quantifier has.
            let (inner, mut pairs) = (store.universal(core.into())?, List::new(cx));
            for &var in &inner.vars {
                pairs.push((var, store.fresh_variable(store.type_of(var))?))?;
            }
            vars.extend(pairs.iter().map(|it| it.1))?;
            openness.bind(store, &vars)?;
            let body = store.instantiate(inner.body.into(), &pairs)?.formula();
            split(store, Formula::TRUE, body)?;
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
        let mut vars = vars.duplicate()?;
        let own = store.variables(&[guard.into(), core.into()])?;
        vars.retain(|var| own.contains(var));
        let uses = uses(round, arrays, core, &mut openness)?;
        let clause = Clause { axiom, vars, guard, core, uses };
        add_rows(round, arrays, &clause, &mut found)?;
        found.push(clause)?;
    }
    Ok(Some(found))
}

fn uses<'a>(
    round: &mut Round<'_, 'a>,
    arrays: &Arrays<'a>,
    core: Formula,
    openness: &mut Openness<'a>,
) -> Res<List<'a, Use<'a>>> {
    let (cx, mut uses, mut rows) = (round.cx(), List::new(round.cx()), Table::new(round.cx()));
    for &term in &openness.nodes(round.store, core.into(), Level::Applied)? {
        let (mut row, mut args) = (term, List::new(cx));
        let symbol = loop {
            cx.burn(2)?;
            let (head, mut own) =
                (round.store.head(row), List::from_slice(cx, round.store.args(row))?);
            let array = own.first().copied().filter(|_| head.is_some_and(|it| it.op == Op::Select));
            if array.is_some() {
                own = round.store.indices(own[1])?;
            }
            own.extend_from_slice(&args)?;
            args = own;
            match array {
                None => break head.filter(|it| it.op == Op::Call).map(Symbol::Function),
                Some(array) if openness.level(round.store, array)? == Level::Ground => {
                    break symbol_of(round, arrays, array)?;
                }
                Some(array) => row = rows.intern(array).map(|_| array)?,
            }
        };
        uses.extend(symbol.map(|symbol| Use { symbol, term, row, args }))?;
    }
    uses.retain(|it| !rows.contains(&it.term));
    Ok(uses)
}

/// The arguments of each relevant application of a symbol.
pub fn points<'a>(
    round: &Round<'_, 'a>,
    arrays: &Arrays<'a>,
    symbol: Symbol,
) -> Res<List<'a, List<'a, Id>>> {
    let (cx, ground, forest) = (round.cx(), round.ground, &arrays.forest);
    match symbol {
        Symbol::Function(head) => {
            let all =
                ground.functions.position(&head).map(|it| round.relevancy.of_function(it as u32));
            let all = all.into_iter().flatten();
            List::try_collect(cx, all.map(|it| List::from_slice(cx, ground.graph.args(it.2))))
        }
        Symbol::Family(class) => {
            let slots = forest.place(class).into_iter().flat_map(|it| forest.slots(it));
            List::try_collect(cx, slots.map(|it| List::from_slice(cx, &[forest.column(it).index])))
        }
        Symbol::Constant(_) => Ok(List::new(cx)),
    }
}

/// A row that is read has a background of its own, so it gets the clause's instance for it.
fn add_rows<'a>(
    round: &mut Round<'_, 'a>,
    arrays: &Arrays<'a>,
    clause: &Clause<'a>,
    found: &mut List<'a, Clause<'a>>,
) -> Res<()> {
    let (cx, mut done) = (round.cx(), Table::<Expr, ()>::new(round.cx()));
    cx.descend()?;
    for it in clause.uses.iter().filter(|it| it.row != it.term) {
        for point in &points(round, arrays, it.symbol)? {
            let mut pairs = List::new(cx);
            for &id in point {
                for &value in &round.store.indices(round.expr(id))? {
                    pairs.push((it.args[pairs.len()], value))?;
                }
            }
            pairs.retain(|pair| clause.vars.contains(&pair.0));
            let body = round.store.implies(clause.guard, clause.core)?;
            let body = round.store.instantiate(body.into(), &pairs)?;
            if !pairs.is_empty() && done.insert(body, ())? {
                let mut own = clauses(round, arrays, clause.axiom, (&clause.vars, body.formula()))?;
                found.extend(core::iter::from_fn(|| own.as_mut()?.pop()))?;
            }
        }
    }
    Ok(())
}

/// Adds what the `lambda`s ask of the symbols in them: one that writes join to another source mostly
/// agrees with it, and a clause about one is a clause about its body. These are only guesses, so
/// their axiom is `false`.
pub fn hints<'a>(
    round: &mut Round<'_, 'a>,
    arrays: &Arrays<'a>,
    all: &mut List<'a, Clause<'a>>,
) -> Res<()> {
    let (cx, graph, mut guesses) = (round.cx(), &round.ground.graph, List::new(round.cx()));
    let sources = |symbol: Symbol| match symbol {
        Symbol::Family(class) => arrays.sources.get(&arrays.forest.place(class)?),
        _ => None,
    };
    for &lambda in &arrays.lambdas {
        let found = sources(Symbol::of_class(arrays, graph.root(lambda)));
        let Some(found) = found.filter(|it| it.constant != NONE || it.lambda != lambda) else {
            continue;
        };
        let other = if found.constant == NONE { found.lambda } else { found.constant };
        let (lambda, other, store) = (round.expr(lambda), round.expr(other), &mut *round.store);
        let (vars, select) =
            (store.fresh_indices(store.type_of(lambda))?, store.select_head(lambda)?);
        let index = store.index_of(&vars)?;
        let sides = (store.reduct(lambda, index)?, store.operate(select, &[other, index])?);
        guesses.push((vars, store.same(sides.0, sides.1)?))?;
    }
    for clause in all.iter() {
        let mut pairs = List::new(cx);
        for it in &clause.uses {
            if let Some(found) = sources(it.symbol).filter(|it| it.lambda != NONE) {
                let (lambda, index) = (round.expr(found.lambda), round.store.args(it.row)[1]);
                pairs.push((it.row, round.store.reduct(lambda, index)?))?;
            }
        }
        if !pairs.is_empty() {
            let body = round.store.implies(clause.guard, clause.core)?;
            let body = round.store.instantiate(body.into(), &pairs)?.formula();
            guesses.push((clause.vars.duplicate()?, body))?;
        }
    }
    guesses.iter().try_for_each(|(vars, body)| {
        let mut own = clauses(round, arrays, Formula::FALSE, (vars, *body))?;
        all.extend(core::iter::from_fn(|| own.as_mut()?.pop()))
    })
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
