//! The state of reading one term: open parentheses, waiting operands and names in sight.

use super::environment::{Environment, Meaning};
use super::failure::Position;
use super::lexer::Lexer;
use super::locals::Locals;
use super::operands::Operands;
use super::operator::Operator;
use crate::mem::List;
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
    Annotated,
}

#[derive(Clone, Copy)]
pub struct Frame {
    pub awaited: Awaited,
    /// Its first operand, or its first binding.
    pub base: u32,
    pub at: Position,
}

pub struct Reader<'r, 's, 'a> {
    pub lexer: &'r mut Lexer<'s, 'a>,
    pub core: &'r mut Core<'a>,
    pub environment: &'r mut Environment<'a>,
    pub operands: Operands<'a>,
    pub locals: Locals<'a>,
    pub frames: List<'a, Frame>,
    /// For each frame of [`Awaited::Arguments`], the place of its definition.
    pub callees: List<'a, u32>,
    /// By sort, the number of quantified variables in scope.
    pub levels: [u32; 2],
    /// Definitions from this place on are out of sight.
    pub horizon: usize,
    /// Whether the locals start with a function's parameters.
    pub has_parameters: bool,
}

impl<'r, 's, 'a> Reader<'r, 's, 'a> {
    #[inline]
    pub fn new(
        lexer: &'r mut Lexer<'s, 'a>,
        core: &'r mut Core<'a>,
        environment: &'r mut Environment<'a>,
    ) -> Self {
        let cx = core.cx();
        Self {
            lexer,
            core,
            environment,
            operands: Operands::new(cx),
            locals: Locals::new(cx),
            frames: List::new(cx),
            callees: List::new(cx),
            levels: [0; 2],
            horizon: usize::MAX,
            has_parameters: false,
        }
    }

    /// The place of the definition that the latest token names.
    #[inline]
    pub fn definition(&self) -> Option<usize> {
        self.environment.find(self.lexer.text(), false).filter(|&at| at < self.horizon)
    }

    /// The place of the function that the latest token names.
    pub fn function(&self) -> Option<usize> {
        let definitions = &self.environment.definitions;
        self.definition().filter(|&at| matches!(definitions[at].meaning, Meaning::Function(_)))
    }
}
