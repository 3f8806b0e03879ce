//! The state of reading one term: open parentheses, waiting operands and names in sight.

use super::environment::{Environment, Meaning};
use super::failure::{Message, Position};
use super::lexer::Lexer;
use super::locals::Locals;
use super::operands::Operands;
use super::operator::Operator;
use crate::base::budget::Res;
use crate::base::mem::{Boxed, List, with_new};
use crate::formula::{Expr, Type, Var};
use crate::solver::Core;

/// What an open parenthesis waits for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Awaited {
    Operands(Operator),
    /// Of a defined function.
    Arguments,
    /// The value of a `let` binding.
    Binding,
    LetBody,
    QuantifierBody {
        universal: bool,
    },
    #[cfg(feature = "theories")]
    LambdaBody,
    Annotated,
    /// The application of `(as name sort)`.
    Sorted(Type),
    /// The arguments of a [`Callee`].
    Beyond,
    /// The operands of one of z3's operators, after so many indices.
    #[cfg(feature = "compat")]
    Foreign(super::spelling::Spelling, u32),
}

/// What is applied, beyond linear arithmetic.
pub enum Callee<'a> {
    Symbol(Expr),
    /// Of this constructor.
    Test(Expr),
    /// `update-field`, of this selector.
    Update(Expr),
    Select,
    Store,
    Constant,
    /// The first operand, which is written at `at`, and may have a name.
    Array {
        name: List<'a, u8>,
        at: Position,
    },
    /// With the sorts of the function's arguments and result, if the script gave them.
    Map {
        function: Awaited,
        signature: List<'a, Type>,
    },
    /// The operation on sets with this number.
    Set(usize),
    /// An operator of a theory that is read as uninterpreted.
    Abstracted {
        name: List<'a, u8>,
        indices: List<'a, i64>,
    },
}

/// An application: its first operand, where it is written, and its sort if the script gave that.
#[derive(Clone, Copy)]
pub struct Site {
    pub base: usize,
    pub at: Position,
    pub sort: Option<Type>,
}

#[derive(Clone, Copy)]
pub struct Frame {
    pub awaited: Awaited,
    /// Its first operand, or its first binding.
    pub base: u32,
    pub at: Position,
}

/// A variable in the place of a term that is outside the language.
pub struct Gap<'a> {
    pub var: Var,
    pub at: Position,
    /// Only the first few gaps have one.
    pub message: Option<Boxed<'a, Message>>,
}

with_new! {
    #[inline]
    pub fn new(lexer: &'r mut Lexer<'s, 'a>, core: &'r mut Core<'a>,
        environment: &'r mut Environment<'a>) in core.cx();
    pub struct Reader<'r, 's, 'a> {
        pub lexer: &'r mut Lexer<'s, 'a> = lexer,
        pub core: &'r mut Core<'a> = core,
        pub environment: &'r mut Environment<'a> = environment,
        pub operands: Operands<'a>,
        pub locals: Locals<'a>,
        pub frames: List<'a, Frame>,
        /// For each frame of [`Awaited::Arguments`], the place of its definition.
        pub callees: List<'a, u32>,
        /// By sort, the number of quantified variables in scope.
        pub levels: [u32; 2] = [0; 2],
        /// Definitions from this place on are out of sight.
        pub horizon: usize = usize::MAX,
        /// Whether the locals start with a function's parameters.
        pub has_parameters: bool = false,
        /// Constants from this place on are out of sight too.
        pub constant_horizon: usize = usize::MAX,
        /// The place that the term is to have among the assertions.
        pub assertion: Option<u32> = None,
        /// Whether the whole assertion has a label.
        pub is_named: bool = false,
        pub gaps: List<'a, Gap<'a>>,
        /// Whether a body with parameters is being checked, so that its gaps may close later.
        pub is_checking: bool = false,
        /// For each frame of [`Awaited::Beyond`].
        #[cfg(feature = "theories")]
        pub heads: List<'a, Callee<'a>>,
        /// Of the quantifier whose body has just been read.
        #[cfg(feature = "theories")]
        pub patterns: List<'a, Expr>,
        /// Datatypes from this node on may be named without their parameters.
        #[cfg(feature = "theories")]
        pub first_new: usize = usize::MAX,
    }
}

impl<'a> Reader<'_, '_, 'a> {
    /// The place of the definition that the latest token names.
    #[inline]
    pub fn definition(&self) -> Option<usize> {
        self.environment.find(self.lexer.text(), false).filter(|&at| at < self.horizon)
    }

    /// Gives a name to what was just read.
    pub fn define(&mut self, name: List<'a, u8>, meaning: Meaning<'a>) -> Res<()> {
        #[cfg(feature = "compat")]
        let guard = self.guard()?;
        self.environment.define(self.core, name, meaning)?;
        #[cfg(feature = "compat")]
        if let Some(definition) = self.environment.definitions.last_mut() {
            definition.guard = guard;
        }
        Ok(())
    }

    /// Whether the latest token names what a script gave arguments to.
    pub fn is_callable(&self) -> bool {
        #[cfg(feature = "theories")]
        if let Some(Meaning::Symbol(symbol)) =
            self.definition().map(|at| &self.environment.definitions[at].meaning)
        {
            return !self.core.store.args(*symbol).is_empty();
        }
        self.function().is_some()
    }

    /// The place of the function that the latest token names.
    pub fn function(&self) -> Option<usize> {
        let definitions = &self.environment.definitions;
        self.definition().filter(|&at| matches!(definitions[at].meaning, Meaning::Function(_)))
    }
}
