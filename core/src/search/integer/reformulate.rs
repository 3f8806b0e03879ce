//! Deciding a conjunction in better coordinates. Given fuel enough, this always ends.
//!
//! 1. Solve the equations, and split what is left into independent blocks.
//! 2. Tighten the bounds of each block. If that gives new equations, start again from it.
//! 3. Try the cube test and a short search.
//! 4. Keep only the forms with finite ranges, reduce the basis, and branch on its coordinates,
//!    which then all have finite ranges.

use super::cone::Cone;
use super::lattice::Lattice;
use super::reduce::Reduction;
use super::{Answer, History, Tally, branch_and_bound, cube_test};
use crate::budget::Res;
use crate::mem::{Boxed, List, sort};
use crate::search::simplex::{Feasibility, Simplex};

/// Of a feasible simplex. Only a slice of fuel around the call makes the deadline firm.
pub fn solve<'a>(source: &Simplex<'a>, deadline: u64, tally: &mut Tally) -> Res<Answer<'a>> {
    let cx = source.cx;
    cx.descend()?;
    let mut lattice = Lattice::new(source)?;
    if let Some(conflict) = lattice.solve_equations()? {
        return Ok(conflict);
    }
    let (mut columns, mut fractional) = (List::new(cx), List::new(cx));
    source.fractional(&mut fractional)?;
    sort(&mut fractional);
    let mut point = source.rounded_point()?;
    for block in blocks(&lattice)?.chunk_by(|a, b| a >> 32 == b >> 32) {
        columns.clear();
        columns.extend(block.iter().map(|&key| key as u32))?;
        let mut entries = columns.iter().flat_map(|&column| &lattice.columns[column as usize]);
        if !entries.any(|entry| fractional.binary_search(&entry.var).is_ok()) {
            continue;
        }
        let mut image = Boxed::new(cx, Simplex::new(cx))?;
        let answer = if lattice.project(&columns, &|var| source.is_bounded(var), &mut image)? {
            solve_block(&mut image, deadline, tally)?
        } else {
            Answer::Conflict(image.conflict.take())
        };
        tally.pivots += image.pivots;
        if let Some(failure) = lattice.lift(&columns, &image, answer)? {
            return Ok(failure);
        }
        for entry in columns.iter().flat_map(|&column| &lattice.columns[column as usize]) {
            point[entry.var as usize] = lattice.offsets[entry.var as usize].clone();
        }
    }
    Ok(Answer::Point(point))
}

/// The free columns, sorted, each below a high word that names its block. Columns that move the
/// same variable are in one block.
fn blocks<'a>(lattice: &Lattice<'_, 'a>) -> Res<List<'a, u64>> {
    fn root(parents: &mut [u32], mut var: u32) -> u32 {
        while parents[var as usize] != var {
            parents[var as usize] = parents[parents[var as usize] as usize];
            var = parents[var as usize];
        }
        var
    }
    let cx = lattice.source.cx;
    let mut parents = List::collect(cx, 0..lattice.source.var_count())?;
    for &column in &lattice.free {
        let column = &lattice.columns[column as usize];
        cx.burn(4 + column.len())?;
        for entry in &column[1..] {
            let joined = root(&mut parents, entry.var);
            parents[joined as usize] = root(&mut parents, column[0].var);
        }
    }
    let key = |&column: &u32| {
        let block = root(&mut parents, lattice.columns[column as usize][0].var);
        u64::from(block) << 32 | u64::from(column)
    };
    let mut keys = List::collect(cx, lattice.free.iter().map(key))?;
    sort(&mut keys);
    Ok(keys)
}

/// The deadline that leaves all but one of `parts` of the fuel.
fn share(simplex: &Simplex<'_>, deadline: u64, parts: u64) -> u64 {
    let now = simplex.cx.used();
    now + deadline.saturating_sub(now) / parts
}

fn solve_block<'a>(block: &mut Simplex<'a>, deadline: u64, tally: &mut Tally) -> Res<Answer<'a>> {
    let cx = block.cx;
    if block.check(u64::MAX)? == Feasibility::Infeasible {
        return Ok(Answer::Conflict(block.conflict.take()));
    }
    if (0..block.var_count()).any(|var| block.is_fixed(var)) {
        return solve(block, deadline, tally);
    }
    let mut answer = cube_test(block, u64::MAX)?;
    if matches!(answer, Answer::Unknown) {
        let size = u64::from(block.var_count());
        let end = share(block, deadline, 4).min(cx.used() + size * size * 16);
        answer = branch_and_bound(block, Some(&mut History::new(cx)), end, tally)?;
    }
    if matches!(answer, Answer::Unknown) {
        block.check(u64::MAX)?;
        let cone = Cone::new(block)?;
        answer = solve_bounded(block, &cone, deadline, tally)?;
    }
    Ok(answer)
}

fn solve_bounded<'a>(
    block: &Simplex<'a>,
    cone: &Cone<'a>,
    deadline: u64,
    tally: &mut Tally,
) -> Res<Answer<'a>> {
    let cx = block.cx;
    let mut lattice = Lattice::new(block)?;
    let mut basis = lattice.free.take();
    let mut reduction = Reduction::new(&lattice, &|var| cone.width(var))?;
    if !reduction.run(&mut lattice, &mut basis, share(block, deadline, 2))? {
        reduction.triangulate(&mut lattice, &mut basis)?;
        reduction.run(&mut lattice, &mut basis, share(block, deadline, 2))?;
    }
    drop(reduction);
    let mut image = Boxed::new(cx, Simplex::new(cx))?;
    let mut answer = Answer::Unknown;
    if !lattice.project(&basis, &|var| cone.width(var).is_some(), &mut image)? {
        answer = Answer::Conflict(image.conflict.take());
    }
    if matches!(answer, Answer::Unknown) {
        answer = cube_test(&mut image, u64::MAX)?;
    }
    if matches!(answer, Answer::Unknown) {
        answer = branch_and_bound(&mut image, None, deadline, tally)?;
    }
    tally.pivots += image.pivots;
    if let Some(failure) = lattice.lift(&basis, &image, answer)? {
        return Ok(failure);
    }
    cone.enter(block, &mut lattice.offsets)?;
    Ok(Answer::Point(lattice.offsets.take()))
}
