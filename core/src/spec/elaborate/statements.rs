//! The statements of a file, and the model that they make.

use super::scope::{Meaning, Scope};
use crate::base::mem::{List, Pool, Table};
use crate::codegen::synthesis::Terms;
use crate::spec::diagnostic::{Outcome, Reporter, fail, offset};
use crate::spec::model::{Model, Role, Rule, Type};
use crate::spec::syntax::{File, Id, Shape, Statement};

/// A result has a bit for each, and one more.
const MOST_RULES: usize = 63;

pub fn elaborate<'e, 's, 'a>(
    file: &'e File<'s, 'a>,
    terms: Terms<'e, 'a>,
    reporter: &'e mut Reporter<'_, 's, 'a>,
) -> Outcome<Model<'s, 'a>> {
    let cx = terms.cx();
    let mut scope = Scope {
        file,
        terms,
        reporter,
        model: Model::new(cx),
        names: (Pool::new(cx), List::new(cx)),
        meanings: List::filled(cx, file.statements.len(), Meaning::Unread)?,
        locals: List::new(cx),
        frame: 0,
        indices: List::new(cx),
        pasts: Table::new(cx),
        depth: 0,
        visited: 0,
    };
    scope.index_names()?;
    // Fields come first, so they are numbered as they are declared.
    for (name, statement) in &file.statements {
        if matches!(statement, Statement::Const(_) | Statement::Field(_)) {
            scope.meaning(name)?;
        }
    }
    let mut updated = List::new(cx);
    scope.each_abbreviation()?;
    for &(name, ref statement) in &file.statements {
        match *statement {
            Statement::Next { index, value } => scope.next(name, index, value, &mut updated)?,
            Statement::Rule { is_keep, condition, text } => {
                scope.rule(name, text, is_keep, condition)?
            }
            Statement::Objective(value) => scope.objective(name, value)?,
            _ => {}
        }
    }
    scope.drop_unused_past()?;
    Ok(scope.model)
}

impl<'s> Scope<'_, '_, 's, '_> {
    fn index_names(&mut self) -> Outcome<()> {
        let cx = self.terms.cx();
        for (at, &(name, ref statement)) in self.file.statements.iter().enumerate() {
            let inner: &[&str] = match statement {
                Statement::Const(_) | Statement::Field(_) => &[],
                Statement::Let(parameters, _) => parameters,
                Statement::Enum(values) => {
                    self.meanings[at] = Meaning::Enum(self.model.enums.len());
                    self.model.enums.push((name, values.duplicate()?))?;
                    values
                }
                _ => continue,
            };
            if self.names.0.intern(name.as_bytes())? as usize != self.names.1.len() {
                fail!(self.reporter, name, "`{name}` is declared twice");
            }
            self.names.1.push(at)?;
            let mut seen = Pool::new(cx);
            for (count, &name) in inner.iter().enumerate() {
                if seen.intern(name.as_bytes())? as usize != count {
                    fail!(self.reporter, name, "`{name}` is declared twice");
                }
            }
        }
        Ok(())
    }

    /// Works out the abbreviations in order, so that each is checked, and a long chain is not deep.
    fn each_abbreviation(&mut self) -> Outcome<()> {
        for (name, statement) in &self.file.statements {
            match statement {
                Statement::Let(parameters, _) if parameters.is_empty() => _ = self.meaning(name)?,
                Statement::Let(parameters, body) => self.check_names(parameters, *body)?,
                _ => {}
            }
        }
        Ok(())
    }

    /// A body with parameters has types only where it is used, but it needs no use to have its names.
    fn check_names(&mut self, parameters: &[&str], body: Id) -> Outcome<()> {
        let (text, nodes) = (self.reporter.text, &self.file.nodes[..=body]);
        let start = offset(text, self.place(body));
        // The nodes of an expression come just before it.
        let nodes = &nodes
            [nodes.iter().rposition(|it| offset(text, it.0) < start).map_or(0, |at| at + 1)..];
        let indices = nodes
            .iter()
            .filter_map(|it| if let Shape::Binder { name, .. } = it.1 { Some(name) } else { None });
        let locals = List::collect(self.terms.cx(), indices.chain(parameters.iter().copied()))?;
        for (place, shape) in nodes {
            self.terms.cx().burn(1 + locals.len() / 8)?;
            let name = match *shape {
                Shape::Name => place,
                Shape::Index(name, _) | Shape::Member(name, _) => name,
                _ => continue,
            };
            if !locals.contains(&name) && self.statement_of(name).is_none() {
                return Err(self.unknown(name));
            }
        }
        Ok(())
    }

    fn rule(&mut self, id: &'s str, text: &'s str, is_keep: bool, condition: Id) -> Outcome<()> {
        if let Some(other) =
            self.model.rules.iter().map(|it| it.id).find(|it| it.eq_ignore_ascii_case(id))
        {
            if other == id {
                fail!(self.reporter, id, "the ID `{id}` is used twice");
            }
            fail!(
                self.reporter,
                id,
                "the IDs `{other}` and `{id}` differ only in case, so their bits would have one name"
            );
        }
        if self.model.rules.len() == MOST_RULES {
            fail!(self.reporter, id, "there are too many requirements: the limit is {MOST_RULES}"; "split the file, or join some with `&&`");
        }
        let value = self.typed(condition, Type::Bool)?;
        if let Some(name) = value.uses.output.or(value.uses.disturbance).filter(|_| is_keep) {
            fail!(self.reporter, name, "a `keep` is over inputs and state, and `{name}` is neither"; "put it in a `require` or a `next`");
        }
        self.model.faults.extend(value.faults)?;
        let formula = self.looping(self.place(condition), |it| it.at_worst(value.expr))?;
        self.limit_turns(self.place(condition), formula)?;
        Ok(self.model.rules.push(Rule { id, text, is_keep, formula: formula.formula() })?)
    }

    fn objective(&mut self, word: &'s str, id: Id) -> Outcome<()> {
        if !self.model.has(Role::Output) {
            fail!(self.reporter, word, "there is no output to {word} by");
        }
        let (value, place) = (self.typed(id, Type::Int)?, self.place(id));
        self.model.faults.extend(value.faults)?;
        let cost =
            self.terms.affine(if word == "minimize" { 1 } else { -1 }, value.expr.term(), 0)?;
        let cost = self.looping(place, |it| it.at_worst(cost.into()))?;
        self.limit_turns(place, cost)?;
        Ok(self.model.objectives.push((cost.term(), self.reporter.join(word, place)))?)
    }
}
