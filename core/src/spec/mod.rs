//! Specifications: the `.rsd` language, and what is done with a file in it.
//!
//! 1. The text is parsed (`syntax`), and given its meaning (`elaborate`): a `model`, whose formulas
//!    hold arrays and loops as they are, and whose past is ordinary state.
//! 2. A `session` puts questions about that to the solver. It shows that nothing can go wrong, and
//!    looks for likely mistakes (`review`), and it finds what `keep` asks for (`keep`).
//! 3. The model is written as code (`emit`), with tests (`vectors`), or is run (`tick`).

mod diagnostic;
mod elaborate;
mod emit;
mod keep;
mod model;
mod review;
mod session;
mod solutions;
mod syntax;
mod tick;
mod vectors;

pub use diagnostic::{Diagnostic, Failure};
pub use model::Role;
pub use session::Session;

use crate::solver::Core;

/// Reads a specification, and shows that it is sound. `core` has no assertions.
pub fn open<'c, 's, 'a>(
    core: &'c mut Core<'a>,
    text: &'s str,
    report: &'c mut dyn FnMut(&Diagnostic<'_>),
) -> Result<Session<'c, 's, 'a>, Failure> {
    let mut session = Session::new(core, text, report);
    let file = syntax::parse(session.cx(), &mut session.reporter)?;
    let (terms, reporter) = session.parts();
    session.model = elaborate::elaborate(&file, terms, reporter)?;
    session.make_cells()?;
    session.review_faults()?;
    session.make_viable()?;
    session.restart()?;
    Ok(session)
}
