//! Sorts and applications beyond arithmetic, as pieces of text.

use super::pieces::{Piece, Pieces, SPACE};
use crate::base::budget::{Res, Stop};
use crate::base::num::Int;
use crate::formula::applied::element_number;
use crate::formula::{Expr, Head, Op, Store, Type};

fn spaced<'a>(pieces: impl Iterator<Item = Piece<'a>>, out: &mut Pieces<'a>) -> Res<()> {
    out.extend(pieces.flat_map(|piece| [SPACE, piece]).skip(1))
}

impl<'a> Store<'a> {
    pub(super) fn spell_type(&self, ty: Type, out: &mut Pieces<'a>) -> Res<()> {
        let Some(head) = self.head(ty.0) else {
            return out.push(match ty {
                Type::BOOL => Piece::Text("Bool"),
                Type::INT => Piece::Text("Int"),
                // The size of a bit-vector or a float.
                _ => Piece::Expr(ty.0),
            });
        };
        if self.is_tuple(ty) {
            return spaced(self.args(ty.0).iter().map(|&it| Piece::Type(Type(it))), out);
        }
        let name = match head.op {
            Op::ArraySort => Piece::Text("Array"),
            Op::Parameter => return out.extend([Piece::Text("T"), self.index_piece(head)?]),
            _ => Piece::Name(head.symbol()),
        };
        let Some(&first) = self.args(ty.0).first() else { return out.push(name) };
        let is_indexed = Type(first).plain().is_none() && self.head(first).is_none();
        out.extend([Piece::Text(if is_indexed { "(_ " } else { "(" }), name])?;
        out.extend(self.args(ty.0).iter().flat_map(|&arg| [SPACE, Piece::Type(Type(arg))]))?;
        out.push(Piece::Text(")"))
    }

    pub(super) fn is_ambiguous(&self, name: &[u8]) -> Res<bool> {
        self.cx().burn(self.ambiguous_names().len())?;
        Ok(self.ambiguous_names().any(|it| it == name))
    }

    fn index_piece(&self, head: Head) -> Res<Piece<'a>> {
        Int::from_i64(head.index.into(), self.cx()).map(Piece::Number)
    }

    /// For a node that is not negated, and is no variable.
    pub(super) fn spell_application(&self, expr: Expr, out: &mut Pieces<'a>) -> Res<()> {
        let (head, args) = (self.head(expr).ok_or(Stop::Internal)?, self.args(expr));
        let (text, close) = (Piece::Text, Piece::Text(")"));
        let sorted = |name| [text("(as "), name, SPACE, Piece::Type(head.ty), close.clone()];
        match head.op {
            Op::Forall => return self.spell_forall(head, args, out),
            Op::Lambda => return self.spell_lambda(head.symbol(), args, out),
            _ if self.makes_tuple(expr) => {
                return spaced(args.iter().map(|&it| Piece::Expr(it)), out);
            }
            _ => {}
        }
        out.push(text(if args.is_empty() && head.op != Op::Group { "" } else { "(" }))?;
        match head.op {
            // As z3 prints them.
            Op::Construct
                if self.is_list(head.ty) && !args.is_empty()
                    || self.only_list() == Some(head.ty) =>
            {
                out.push(Piece::Name(head.symbol()))
            }
            Op::Call | Op::Construct | Op::Field
                if head.op == Op::Construct && !self.args(head.ty.0).is_empty()
                    || self.is_ambiguous(self.name(head.symbol()))? =>
            {
                out.extend(sorted(Piece::Name(head.symbol())))
            }
            Op::Call | Op::Construct | Op::Field => out.push(Piece::Name(head.symbol())),
            Op::Test => out.extend([text("(_ is "), Piece::Name(head.symbol()), close.clone()]),
            Op::ConstantArray => out.extend(sorted(text("const"))),
            Op::Element => {
                // More signs than any given name of this form has.
                let signs = |name: &[u8]| element_number(name).map(|it| name.len() - it.len());
                let more = self.ambiguous_names().filter_map(signs).max().unwrap_or(0);
                self.cx().burn(self.ambiguous_names().len())?;
                out.extend([text("(as @")].into_iter().chain((0..more).map(|_| text("@"))))?;
                out.extend([self.index_piece(head)?, SPACE, Piece::Type(head.ty), close.clone()])
            }
            Op::Select => out.push(text("select")),
            Op::Store => out.push(text("store")),
            Op::Background => out.push(text("default")),
            Op::Equal => out.push(text("=")),
            Op::Distinct => out.push(text("distinct")),
            Op::Choose => out.push(text("ite")),
            Op::Multiply => out.push(text("*")),
            Op::Power => out.push(text("^")),
            Op::Divide => out.push(text("div")),
            Op::Remainder => out.push(text("mod")),
            Op::Group => Ok(()),
            _ => Err(Stop::Internal),
        }?;
        for (at, &arg) in args.iter().enumerate() {
            out.extend([
                text(if at == 0 && head.op == Op::Group { "" } else { " " }),
                Piece::Expr(arg),
            ])?;
        }
        if args.is_empty() && head.op != Op::Group { Ok(()) } else { out.push(close) }
    }

    /// A list of variables, each with its sort or its value.
    fn spell_bindings(
        &self,
        vars: &[Expr],
        bound: &dyn Fn(usize) -> Piece<'a>,
        out: &mut Pieces<'a>,
    ) -> Res<()> {
        for (at, &var) in vars.iter().enumerate() {
            let open = Piece::Text(if at == 0 { "(" } else { " (" });
            out.extend([open, Piece::Var(var.var()), SPACE, bound(at), Piece::Text(")")])?;
        }
        Ok(())
    }

    /// What it captures is named by a `let` around it.
    fn spell_lambda(&self, abstraction: Expr, args: &[Expr], out: &mut Pieces<'a>) -> Res<()> {
        let (text, (body, params, captured)) = (Piece::Text, self.abstracted(abstraction));
        out.push(text(if args.is_empty() { "" } else { "(let (" }))?;
        self.spell_bindings(captured, &|at| Piece::Expr(args[at]), out)?;
        out.push(text(if args.is_empty() { "(lambda (" } else { ") (lambda (" }))?;
        self.spell_bindings(params, &|at| Piece::Type(self.type_of(params[at])), out)?;
        out.extend([text(") "), Piece::Scope(body), text(if args.is_empty() { ")" } else { "))" })])
    }

    fn spell_forall(&self, head: Head, args: &[Expr], out: &mut Pieces<'a>) -> Res<()> {
        let (text, [body, rest @ ..]) = (Piece::Text, args) else { return Err(Stop::Internal) };
        let (vars, patterns) = rest.split_at(head.index as usize);
        out.push(text("(forall ("))?;
        self.spell_bindings(vars, &|at| Piece::Type(self.type_of(vars[at])), out)?;
        out.extend([text(if patterns.is_empty() { ") " } else { ") (! " }), Piece::Scope(*body)])?;
        // A pattern cannot stand under a `let`.
        out.extend(patterns.iter().flat_map(|&it| [text(" :pattern "), Piece::Bare(it)]))?;
        out.push(text(if patterns.is_empty() { ")" } else { "))" }))
    }
}
