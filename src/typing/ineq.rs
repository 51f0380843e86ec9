//! The paper's `ineq`: one inequation for each subterm, from what it has to what is asked of it.

use super::{Symbol, Term};
use crate::types::{Inequation, Ty, Types};
use crate::watch::{Halt, room_for};

/// Which new parameters belong to which subterm.
#[derive(Default)]
pub struct Instances {
    /// For each subterm, how many types there were before its signature's new parameters.
    marks: Vec<u32>,
}

impl Instances {
    /// The new parameters of a subterm's signature, with their names there.
    pub fn params<'a>(
        &self,
        types: &Types,
        term: &'a Term,
        subterm: usize,
    ) -> impl Iterator<Item = (&'a str, Ty)> + use<'a> {
        let names = term.signature(subterm).into_iter().flat_map(|signature| &signature.params);
        names.map(|(_, name)| name.as_str()).zip(types.since(self.marks[subterm] as usize))
    }
}

/// ineq(Γ, term : expected), where Γ is the term's own context. Inequation i belongs to subterm i.
pub fn ineq(
    types: &mut Types,
    term: &Term,
    expected: Ty,
) -> Result<(Vec<Inequation>, Instances), Halt> {
    let (mut system, mut instances) =
        (Vec::with_capacity(term.subterms.len()), Instances::default());
    // What is asked of the subterms still to come, the next one last.
    let mut asked = vec![expected];
    let mut images = Vec::new();
    for subterm in &term.subterms {
        let mark = types.len();
        let high = asked.pop().ok_or(Halt::Fault)?;
        let low = match &term.symbols[subterm.symbol as usize].1 {
            Symbol::Variable(ty) => *ty,
            Symbol::Function(signature) => {
                room_for(types.bytes())?;
                signature.params.iter().for_each(|_| _ = types.param());
                signature.instantiate(types, types.since(mark), &mut images);
                asked.extend(signature.args.iter().rev().map(|arg| images[arg.index()]));
                images[signature.result.index()]
            }
        };
        system.push(Inequation::new(low, high));
        instances.marks.push(mark as u32);
    }
    Ok((system, instances))
}
