//! What a `let rec` may bind besides functions: data that holds its names, and never looks at them.

use super::state::{Done, Translator};
use crate::answer::Wording;
use crate::ml::constructs::Builtin;
use crate::typing::{Form, SubtermId, Symbol};

/// What becomes of the value of a subterm.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    /// It is the value that is being defined.
    Whole,
    Held,
    Needed,
}

impl Translator<'_> {
    pub fn check_recursions(&mut self) -> Done {
        if self.computed_recursions.is_empty() {
            return Ok(());
        }
        let (term, ends) = (&self.term, self.term.ends());
        let children = |parent: SubtermId| {
            std::iter::successors(Some(parent + 1), |&child| ends.get(child).copied())
                .take(term.subterms[parent].children())
        };
        for &root in &self.computed_recursions {
            let Form::Group(group) = term.subterms[root] else { continue };
            let values = children(root).skip(group.count as usize).take(group.count as usize);
            let mut stack: Vec<(SubtermId, Use)> =
                values.map(|value| (value, Use::Whole)).collect();
            while let Some((subterm, fate)) = stack.pop() {
                self.call.watch.spend(1).map_err(|halt| self.call.halted(halt))?;
                let last = term.subterms[subterm].children().saturating_sub(1);
                let is_delayed = |child: SubtermId| {
                    matches!(term.subterms[child], Form::Fun { .. } | Form::Cases { .. })
                };
                for (at, child) in children(subterm).enumerate() {
                    let own = match term.subterms[subterm] {
                        _ if fate == Use::Needed => fate,
                        Form::Fun { .. } | Form::Cases { .. } => break,
                        Form::Annotated(_) => fate,
                        Form::Let(_) | Form::Group(_) if at == last || is_delayed(child) => fate,
                        Form::Call { symbol, .. }
                            if self.holds_arguments(&term.symbols[symbol]) =>
                        {
                            Use::Held
                        }
                        _ => Use::Needed,
                    };
                    stack.push((child, own));
                }
                if let Form::Variable(binder) = term.subterms[subterm]
                    && fate != Use::Held
                    && (group.first..group.first + group.variables as usize).contains(&binder)
                {
                    let wording = Wording::new(format!(
                        "`{}` is needed here before it has a value",
                        term.binders[binder].name
                    ))
                    .note("`let rec` binds functions, and data that only holds its own name");
                    return Err(self.refuse(self.spans[subterm], wording));
                }
            }
        }
        Ok(())
    }

    fn holds_arguments(&self, symbol: &Symbol) -> bool {
        use Builtin::*;
        match Builtin::of_symbol(symbol) {
            Some(builtin) => matches!(builtin, Cons | List | Tuple | Record | Tag | Cell | Unknown),
            None => self.env.get(symbol).is_some_and(|entry| !entry.signature().args.is_empty()),
        }
    }
}
