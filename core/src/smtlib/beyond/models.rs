//! Replies: the declared functions in a model, and the refusal of what only arithmetic can take.

use crate::base::budget::{Res, Stop};
use crate::base::mem::List;
use crate::formula::print::push_symbol;
use crate::formula::recursion::Standing;
use crate::formula::{Expr, Features, Head, Op, Type, Var};
use crate::smtlib::environment::Meaning;
use crate::smtlib::failure::{Read, digits};
use crate::smtlib::interpreter::Interpreter;
use crate::smtlib::replies::{Text, push_all, push_expr};

impl<'a> Interpreter<'_, '_, 'a> {
    /// Fails, and names a term, unless the expression is linear arithmetic.
    pub fn refuse_beyond(&mut self, mut expr: Expr) -> Read<()> {
        let store = &self.core.store;
        if !store.has(expr, Features::THEORY) {
            return Ok(());
        }
        while store.op(expr).is_none_or(|op| op == Op::Forall)
            && let Some(part) = (0..)
                .map_while(|at| store.operand(expr, at))
                .find(|&it| store.has(it, Features::THEORY))
        {
            expr = part;
        }
        let mut text = List::new(self.core.cx());
        push_expr(&mut text, self.core, expr.node())?;
        Err(self.lexer.fail_at(
            self.lexer.command_at,
            "`%` is beyond linear arithmetic, which is all that this command takes",
            &[&text],
        ))
    }

    pub fn push_functions(&mut self, text: &mut Text<'a>) -> Res<()> {
        for at in 0..self.environment.definitions.len() {
            if let Meaning::Symbol(symbol) = self.environment.definitions[at].meaning
                && self.core.store.op(symbol) == Some(Op::Function)
                && self.core.store.standing(symbol) <= Some(Standing::Doubtful)
            {
                let (cx, store) = (self.core.cx(), &self.core.store);
                let (name, domain) = (
                    List::from_slice(cx, store.name(symbol))?,
                    List::from_slice(cx, store.args(symbol))?,
                );
                let head = Head::with(Op::Call, symbol, store.type_of(symbol));
                self.push_function(text, &name, head, &domain)?;
            }
        }
        // What a division by zero gives is part of the model too. The names are those of z3.
        for (name, op) in [(b"div0", Op::Divide), (b"mod0", Op::Remainder)] {
            let head = Head::new(op, Type::INT);
            if self.core.interprets(head) && !self.is_taken(name)? {
                self.push_function(text, name, head, &[Type::INT.0; 2])?;
            }
        }
        Ok(())
    }

    fn is_taken(&mut self, name: &[u8]) -> Res<bool> {
        Ok(self.environment.find(name, false).is_some()
            || self.core.constants.find(name)?.is_some())
    }

    fn push_function(
        &mut self,
        text: &mut Text<'a>,
        name: &[u8],
        head: Head,
        domain: &[Expr],
    ) -> Res<()> {
        let (cx, mark) = (self.core.cx(), self.core.store.mark());
        let (mut vars, mut names) = (List::new(cx), List::new(cx));
        text.extend_from_slice(b"  (define-fun ")?;
        push_symbol(text, name)?;
        text.extend_from_slice(b" (")?;
        for (at, &ty) in domain.iter().enumerate() {
            let mut name = List::new(cx);
            push_all(&mut name, &[b"x!", &digits(at as u64)])?;
            while self.is_taken(&name)? {
                name.insert(1, b'!')?;
            }
            push_all(text, &[if at == 0 { b"(" } else { b" (" }, &name, b" "])?;
            self.core.store.print_type(Type(ty), text)?;
            text.push(b')')?;
            vars.push(self.core.store.fresh_variable(Type(ty))?)?;
            names.push(name)?;
        }
        text.extend_from_slice(b") ")?;
        self.core.store.print_type(head.ty, text)?;
        text.push(b' ')?;
        let body =
            self.core.interpret(|evaluator| evaluator.table(head, &vars))?.ok_or(Stop::Internal)?;
        let name_of =
            |var: Var| vars.iter().position(|&it| it == var.into()).map(|at| &names[at][..]);
        self.core.store.print(body, &name_of, text)?;
        self.core.store.rewind(mark);
        text.extend_from_slice(b")\n")
    }
}
