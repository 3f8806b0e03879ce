//! What scripts keep between commands, beside the solver's own state.
//!
//! Scopes may be popped by other means than a script, so each entry notes its scope, and
//! [`Environment::catch_up`] drops those of closed ones before each command.

use super::flags::Flags;
use crate::budget::Res;
use crate::formula::{Expr, Formula, Mark, Sort, Var};
use crate::mem::{Boxed, Cx, Index, Key, List};
use crate::solver::{Core, ScopeId};

#[derive(Clone, Copy)]
pub enum SortTerm {
    Known(Sort),
    /// Of the `define-sort` that it stands in.
    Parameter(u32),
}

pub enum Body<'a> {
    Term(Expr),
    /// The definition from its parameters on. It is linear only for some arguments, so it is
    /// read anew for each application.
    Text(List<'a, u8>),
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
        asserted: bool,
    },
    Function(Boxed<'a, Function<'a>>),
    Sort {
        arity: u32,
        result: SortTerm,
    },
}

pub struct Definition<'a> {
    pub name: List<'a, u8>,
    pub meaning: Meaning<'a>,
    scope: ScopeId,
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

pub struct Environment<'a> {
    pub definitions: List<'a, Definition<'a>>,
    index: Index<'a>,
    /// Of the last check.
    pub assumptions: List<'a, Written<'a>>,
    pub objectives: List<'a, Written<'a>>,
    /// By sort, the variable of a quantifier with so many others around it. Reusing them makes
    /// formulas that differ only in bound names one node.
    binders: [List<'a, (Var, ScopeId)>; 2],
    pub flags: Flags,
}

fn drop_closed<T>(items: &mut List<'_, T>, core: &Core<'_>, scope: fn(&T) -> ScopeId) {
    while items.last().is_some_and(|item| !core.is_open(scope(item))) {
        items.pop();
    }
}

impl<'a> Environment<'a> {
    #[inline]
    pub fn new(cx: Cx<'a>) -> Self {
        Self {
            definitions: List::new(cx),
            index: Index::new(cx),
            assumptions: List::new(cx),
            objectives: List::new(cx),
            binders: [List::new(cx), List::new(cx)],
            flags: Flags::DEFAULT,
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
        }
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

    pub fn define(&mut self, core: &Core<'a>, name: List<'a, u8>, meaning: Meaning<'a>) -> Res<()> {
        self.definitions.reserve(1)?;
        self.index.add(name.fold(0))?;
        self.definitions.push(Definition { name, meaning, scope: core.scope_id() })
    }

    pub fn binder(&mut self, core: &mut Core<'a>, sort: Sort, level: u32) -> Res<Var> {
        let binders = &mut self.binders[sort as usize];
        while binders.len() <= level as usize {
            binders.push((core.store.fresh_var(sort)?, core.scope_id()))?;
        }
        Ok(binders[level as usize].0)
    }

    /// The `:named` terms, with whether each is a whole assertion.
    pub fn labels(&self) -> impl Iterator<Item = (&[u8], Expr, bool)> {
        self.definitions.iter().filter_map(|it| match it.meaning {
            Meaning::Label { expr, asserted } => Some((&it.name[..], expr, asserted)),
            _ => None,
        })
    }

    /// Marks the labels from `start` on that name `assertion`; false if there is none.
    pub fn mark_asserted(&mut self, start: usize, assertion: Formula) -> bool {
        let mut named = false;
        for definition in &mut self.definitions[start..] {
            if let Meaning::Label { expr, asserted } = &mut definition.meaning {
                *asserted = *expr == assertion.into();
                named |= *asserted;
            }
        }
        named
    }
}
