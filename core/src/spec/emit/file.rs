//! The whole file, and what is said about it.

use super::functions::{Writer, in_range};
use super::layout::Layout;
use super::solve::Plan;
use crate::base::budget::{Res, Stop};
use crate::base::mem::{List, Table};
use crate::codegen::source::Language;
use crate::codegen::source::write::{Cost, Text, Written, preamble, text};
use crate::codegen::synthesis::Terms;
use crate::spec::diagnostic::{Failure, Outcome, fail};
use crate::spec::model::Role;
use crate::spec::session::Session;
use crate::spec::tick::GIVEN;

/// Past this, a solver on the device does better than `solve` as plain code.
const MOST_SOLVE_STEPS: u64 = 1_000_000;
/// For the other functions, a second or more on a microcontroller.
const MOST_STEPS: u64 = 1 << 26;

type Count = fn(&Cost) -> u64;

fn summary<'a>(layout: &Layout<'_, 'a>, costs: &[(&str, Cost)]) -> Res<Text<'a>> {
    let mut text = text!(
        layout.own.cx(),
        "state: {} byte{}",
        layout.bytes(),
        if layout.bytes() == 1 { "" } else { "s" }
    )?;
    let counts: [(&str, Count); 4] = [
        ("steps", |it| it.steps),
        ("wide multiplications", |it| it.wide_multiplications),
        ("divisions", |it| it.divisions[0]),
        ("wide divisions", |it| it.divisions[1]),
    ];
    for (what, count) in counts {
        write!(text, "\n{what}: at most")?;
        for (at, (name, cost)) in costs.iter().enumerate() {
            write!(text, "{} {} in ", if at > 0 { "," } else { "" }, count(cost))?;
            match layout.language {
                Language::C => write!(text, "{}_{name}", layout.prefix)?,
                Language::Rust => write!(text, "{name}")?,
            }
        }
    }
    Ok(text)
}

impl<'s, 'a> Session<'_, 's, 'a> {
    /// The code, whose names start with `name`. With the name of its file, also a program to test it.
    pub fn compile(
        &mut self,
        language: Language,
        name: &str,
        tested: Option<&str>,
    ) -> Outcome<(Written<'a>, Option<Text<'a>>)> {
        let layout = Layout::of(self, language, name)?;
        let (code, costs) = self.write_code(&layout)?;
        self.review()?;
        let summary = summary(&layout, &costs)?;
        let mut text = text!(self.cx(), "// A specification, written by `residua compile`.\n//")?;
        summary.as_str().lines().try_for_each(|line| write!(text, "\n// {line}"))?;
        text.push("\n//\n// A step is one operation on integers of at most 64 bits, and a wide one has 64. Nothing\n// overflows or recurses.\n")?;
        match language {
            Language::C => preamble::push_header(&mut text, layout.prefix.as_str(), &code)?,
            Language::Rust => text.push(code.as_str())?,
        }
        let tests = tested
            .map(|file| self.vectors(&layout.fields).and_then(|it| layout.write_tests(file, &it)))
            .transpose()?;
        Ok((Written { text, summary, constant: None }, tests))
    }

    fn refuse_solve(&mut self, steps: Option<u64>) -> Failure {
        let place = self
            .model
            .fields
            .iter()
            .find(|it| it.role == Role::Output)
            .map_or(self.reporter.text, |it| it.name);
        let help = "narrow the ranges of the outputs, or leave the search to a solver on the device with `--with-solver`";
        match steps {
            Some(steps) => self.reporter.error(
                place,
                format_args!("`solve` would take {steps} steps: the limit is a million"),
                ["", help],
            ),
            None => self.reporter.error(
                place,
                format_args!("`solve` would take over a million steps, which is the limit"),
                ["", help],
            ),
        }
    }

    fn short_plan(&mut self) -> Outcome<Plan<'a>> {
        match self.plan()? {
            Some(plan) if plan.most_steps <= MOST_SOLVE_STEPS => Ok(plan),
            long => {
                self.plan_lookup()?.ok_or_else(|| self.refuse_solve(long.map(|it| it.most_steps)))
            }
        }
    }

    /// Also gives the cost of each public function.
    fn write_code(
        &mut self,
        layout: &Layout<'s, 'a>,
    ) -> Outcome<(Text<'a>, List<'a, (&'static str, Cost)>)> {
        let (cx, has_outputs) = (self.cx(), layout.has(Role::Output));
        let plan = has_outputs.then(|| self.short_plan()).transpose()?;
        let mut typed = self.ranges.fork()?;
        let terms = &mut Terms { ranges: &mut typed, ..self.terms() };
        let tests = [
            in_range(terms, &layout.fields, &GIVEN)?,
            in_range(terms, &layout.fields, &[Role::Output])?,
        ];
        for (at, table) in self.arrays.iter_mut().filter(|it| it.is_table).enumerate() {
            table.name = layout.table_name(at + 1)?;
        }

        let (store, arrays) = (&mut self.core.store, &self.arrays[..]);
        let mut writer =
            Writer { layout, store, arrays, text: Text::new(cx), read_arrays: Table::new(cx) };
        let name = if has_outputs { "given_in_range" } else { "in_range" };
        let given = (name, writer.range_test(name, &typed, tests[0], None)?);
        let all = if has_outputs {
            ("in_range", writer.range_test("in_range", &typed, tests[1], Some(given))?)
        } else {
            given
        };
        let mut costs =
            List::collect(cx, [("check", writer.check(&self.model, &self.ranges, all)?)])?;
        if let Some(plan) = &plan {
            costs.push(("solve", writer.solve(&self.model, plan, given)?))?;
        }
        if layout.has_state() {
            costs.push(("advance", writer.advance(&self.ranges, all)?))?;
        }
        let Writer { text: functions, read_arrays, .. } = writer;
        for &(name, Cost { steps, .. }) in &costs {
            if name == "solve" && steps > MOST_SOLVE_STEPS {
                return Err(self.refuse_solve(Some(steps)));
            }
            if steps > MOST_STEPS {
                let place = self
                    .model
                    .rules
                    .first()
                    .map(|it| it.id)
                    .or(layout.fields.first().map(|it| it.name));
                fail!(
                    self.reporter,
                    place.ok_or(Stop::Internal)?,
                    "`{name}` would take {steps} steps: the limit is {MOST_STEPS}"
                );
            }
        }

        let mut code = Text::new(cx);
        layout.write_constants(&mut code, &self.model)?;
        layout.write_struct(&mut code, &self.model)?;
        for table in read_arrays
            .entries()
            .iter()
            .map(|it| &self.arrays[it.0 as usize])
            .filter(|it| it.is_table)
        {
            layout.write_table(&mut code, table)?;
        }
        layout.write_start(&mut code)?;
        write!(code, "{functions}{}", if layout.language == Language::Rust { "}\n" } else { "" })?;
        Ok((code, costs))
    }
}
