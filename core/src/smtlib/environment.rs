//! What scripts keep between commands, beside the solver's own state.
//!
//! Scopes may be popped by other means than a script, so each entry notes its scope, and
//! [`Environment::catch_up`] drops those of closed ones before each command.

use super::flags::{Flags, Parameters};
use crate::base::budget::Res;
use crate::base::mem::{Boxed, Cx, Index, Key, List, with_new};
use crate::formula::{Expr, Formula, Mark, Type, Var};
use crate::solver::{Core, Priority, ScopeId};

/// Over the parameters of the `define-sort` that it stands in.
#[cfg(feature = "theories")]
pub type SortTerm = Type;

#[cfg(not(feature = "theories"))]
#[derive(Clone, Copy)]
pub enum SortTerm {
    Known(Type),
    /// Of the `define-sort` that it stands in.
    Parameter(u32),
}

#[cfg(not(feature = "theories"))]
impl SortTerm {
    pub fn of(sort: Type) -> Self {
        Self::Known(sort)
    }
}

pub enum Body<'a> {
    Term(Expr),
    /// The definition from its parameters on. It is linear only for some arguments, so it is
    /// read anew for each application, and then sees only the first `constants` constants.
    Text {
        text: List<'a, u8>,
        sort: Type,
        constants: u32,
    },
}

pub struct Function<'a> {
    pub parameters: List<'a, Var>,
    pub body: Body<'a>,
}

pub enum Meaning<'a> {
    Term(Expr),
    /// From `:named`.
    Label {
        expr: Expr,
        /// The place of the assertion, if it names a whole one.
        asserted: Option<u32>,
    },
    Function(Boxed<'a, Function<'a>>),
    /// A declared function, a constructor or a selector.
    Symbol(Expr),
    Sort {
        arity: u32,
        result: SortTerm,
    },
}

pub struct Definition<'a> {
    pub name: List<'a, u8>,
    pub meaning: Meaning<'a>,
    pub scope: ScopeId,
    /// What the assertions in force in its scope say of its factors.
    #[cfg(feature = "compat")]
    pub guard: Formula,
}

impl Definition<'_> {
    pub fn is_sort(&self) -> bool {
        matches!(self.meaning, Meaning::Sort { .. })
    }
}

/// An assumption or an objective, as the script wrote it.
pub struct Written<'a> {
    pub expr: Expr,
    pub text: List<'a, u8>,
    pub scope: ScopeId,
}

with_new! {
    #[inline] pub fn new(cx: Cx<'a>) in cx;
    pub struct Environment<'a> {
        pub definitions: List<'a, Definition<'a>>,
        index: Index<'a>,
        /// Of the last check.
        pub assumptions: List<'a, Written<'a>>,
        pub objectives: List<'a, Written<'a>>,
        /// By sort, the variable of a quantifier with so many others around it. Reusing them makes
        /// formulas that differ only in bound names one node.
        binders: [List<'a, (Var, ScopeId)>; 2] = [List::new(cx), List::new(cx)],
        pub flags: Flags = Flags::new(),
        #[cfg(feature = "proof")]
        pub journal: super::journal::Journal<'a>,
        /// What `reset` returns to.
        #[cfg(feature = "compat")]
        kept: (Parameters, Priority) = (Parameters::new(), Priority::Lex),
        /// Whether the command at hand may take a factor's value from the assertions.
        #[cfg(feature = "compat")]
        pub trusts_assertions: bool = true,
        /// The equations that it has taken so far.
        #[cfg(feature = "compat")]
        pub guards: List<'a, Formula>,
        /// Whether the command at hand refuses what goes beyond linear arithmetic.
        #[cfg(feature = "theories")]
        pub is_linear: bool = false,
        /// Whether it reads products and datatypes even so, as sets and monitors take some.
        #[cfg(feature = "theories")]
        pub takes_bounded: bool = false,
        /// What `reset` returns `:abstract` and matching only to, if a script has set them.
        #[cfg(feature = "theories")]
        pub before: (Option<bool>, Option<bool>) = (None, None),
        /// Whether the command at hand may name the elements of declared sorts, as a model does.
        #[cfg(feature = "theories")]
        pub reads_values: bool = false,
        /// Whether a quantifier of pure arithmetic has lost its pattern.
        #[cfg(feature = "theories")]
        pub has_dropped_pattern: bool = false,
        /// Of each recursive definition that is asserted, and where it last was. `None` stands for any
        /// that rests on assertions.
        #[cfg(feature = "theories")]
        pub axioms: List<'a, (Option<Formula>, ScopeId)>,
    }
}

fn drop_closed<T>(items: &mut List<'_, T>, core: &Core<'_>, scope: fn(&T) -> ScopeId) {
    while items.last().is_some_and(|item| !core.is_open(scope(item))) {
        items.pop();
    }
}

impl<'a> Environment<'a> {
    /// Forgets every name and option.
    pub fn reset(&mut self, core: &mut Core<'a>) {
        #[cfg(feature = "theories")]
        {
            core.options.abstracts = self.before.0.unwrap_or(core.options.abstracts);
            core.store.matching_only = self.before.1.unwrap_or(core.store.matching_only);
        }
        #[cfg(feature = "compat")]
        let kept = self.kept;
        #[cfg(feature = "proof")]
        let journal = self.journal.outlast();
        *self = Self::new(core.cx());
        #[cfg(feature = "proof")]
        {
            self.journal = journal;
        }
        #[cfg(feature = "compat")]
        {
            (self.kept, self.flags.z3, self.flags.print_success) = (kept, kept.0, kept.0.compliant);
            core.set_priority(kept.1);
        }
    }

    #[cfg(feature = "compat")]
    pub fn keep_options(&mut self, core: &Core<'a>) {
        self.kept = (self.flags.z3, core.options.priority);
        #[cfg(feature = "theories")]
        {
            self.before = (None, None);
        }
    }

    pub fn catch_up(&mut self, core: &Core<'a>) {
        drop_closed(&mut self.assumptions, core, |it| it.scope);
        drop_closed(&mut self.objectives, core, |it| it.scope);
        for binders in &mut self.binders {
            drop_closed(binders, core, |it| it.1);
        }
        if !core.options.global_declarations {
            drop_closed(&mut self.definitions, core, |it| it.scope);
            self.index.truncate(self.definitions.len());
            #[cfg(feature = "theories")]
            drop_closed(&mut self.axioms, core, |it| it.1);
        }
    }

    /// Asserts again the axioms of global definitions whose scopes have closed.
    #[cfg(feature = "theories")]
    pub fn restore_axioms(&mut self, core: &mut Core<'a>) -> Res<()> {
        let open = self.axioms.partition_point(|it| core.is_open(it.1));
        for (axiom, scope) in &mut self.axioms[open..] {
            core.assert(axiom.ok_or(crate::base::budget::Stop::Unsupported)?, false)?;
            *scope = core.scope_id();
        }
        Ok(())
    }

    /// Forgets the definitions from `count` on, and the variables made since `mark`.
    pub fn rewind(&mut self, count: usize, mark: Mark) {
        self.definitions.truncate(count);
        self.index.truncate(count);
        for binders in &mut self.binders {
            binders.truncate(binders.partition_point(|it| mark.keeps(it.0)));
        }
    }

    /// The place of a definition. Sorts have names of their own.
    #[inline]
    pub fn find(&self, name: &[u8], is_sort: bool) -> Option<usize> {
        if self.definitions.is_empty() {
            return None;
        }
        self.index.find(name.fold(0), |at| {
            self.definitions[at].name[..] == *name && self.definitions[at].is_sort() == is_sort
        })
    }

    /// Calls `each` on every declared symbol with this name, among the first `count` definitions.
    pub fn each_symbol(&self, name: &[u8], count: usize, each: &mut dyn FnMut(Expr)) {
        self.index.find(name.fold(0), |at| {
            let Definition { name: own, meaning, .. } = &self.definitions[at];
            if let Meaning::Symbol(symbol) = *meaning
                && at < count
                && own[..] == *name
            {
                each(symbol);
            }
            false
        });
    }

    pub fn define(&mut self, core: &Core<'a>, name: List<'a, u8>, meaning: Meaning<'a>) -> Res<()> {
        self.definitions.reserve(1)?;
        self.index.add(name.fold(0))?;
        self.definitions.push(Definition {
            name,
            meaning,
            scope: core.scope_id(),
            #[cfg(feature = "compat")]
            guard: Formula::TRUE,
        })
    }

    /// Names a symbol that no script made, or the `sort` that it makes, unless the name is taken.
    #[cfg(feature = "theories")]
    pub fn publish(&mut self, core: &mut Core<'a>, symbol: Expr, sort: Option<Type>) -> Res<()> {
        let name = List::from_slice(core.cx(), core.store.name(symbol))?;
        core.store.reserve_name(&name)?;
        if self.find(&name, sort.is_some()).is_some()
            || sort.is_none() && core.constants.find(&name)?.is_some()
        {
            return Ok(());
        }
        self.define(
            core,
            name,
            sort.map_or(Meaning::Symbol(symbol), |result| Meaning::Sort { arity: 0, result }),
        )
    }

    pub fn binder(&mut self, core: &mut Core<'a>, sort: Type, level: u32) -> Res<Var> {
        #[cfg(feature = "theories")]
        let Some(sort) = sort.plain() else {
            let head = crate::formula::Head::indexed(crate::formula::Op::Variable, level + 1, sort);
            return Ok(core.store.apply(head, &[])?.var());
        };
        let binders = &mut self.binders[sort as usize];
        while binders.len() <= level as usize {
            binders.push((core.store.fresh_var(sort)?, core.scope_id()))?;
        }
        Ok(binders[level as usize].0)
    }

    /// The `:named` terms, each with the place of the assertion in force that it names, if any.
    pub fn labels(&self, core: &Core<'a>) -> impl Iterator<Item = (&[u8], Expr, Option<u32>)> {
        self.definitions.iter().filter_map(|it| match it.meaning {
            Meaning::Label { expr, asserted } => {
                Some((&it.name[..], expr, asserted.filter(|_| core.is_open(it.scope))))
            }
            _ => None,
        })
    }
}
