//! The usual slips behind a type error. Each is a change to the text, and is named only if that makes the
//! command well-typed.

use super::syntax::ast::{Ast, Case, Form, Phrase, TermId};
use super::syntax::command::Commands;
use super::syntax::parse::ast_of;
use super::translate::claim::{definition, judgement};
use super::translate::state::Doubts;
use crate::answer::{Detail, Note};
use crate::env::{Env, Parameters};
use crate::query::Call;
use crate::syntax::tree::{Command, Goal, Stride};
use crate::syntax::{Grammar, Source, Span};
use crate::typing::Opened;

/// The longest command that is searched, in bytes, and the changes of one kind that are tried.
const LONGEST: usize = 4_000;
const TRIES: usize = 24;
/// Characters of a term that a note quotes.
const QUOTED: usize = 40;

struct Slip {
    /// Each with the text that takes its place, from left to right.
    changes: Vec<(Span, String)>,
    note: String,
}

fn before(span: Span) -> Span {
    Span { end: span.start, ..span }
}

fn after(span: Span) -> Span {
    Span { start: span.end, ..span }
}

fn is_well_typed(env: &Env, call: &Call, slip: &Slip) -> Option<bool> {
    let mut text = call.text(call.proper).to_owned();
    for (span, new) in slip.changes.iter().rev() {
        text.replace_range(
            (span.start - call.proper.start) as usize..(span.end - call.proper.start) as usize,
            new,
        );
    }
    let span = Span { start: 0, end: text.len() as u32 };
    let parsed = Commands.parse(Source { text, span, line: 1, ..Source::default() });
    let (own, doubts) = (call.inner(&parsed, Detail::Brief), Doubts::default());
    let command = parsed.command.as_ref().ok()?;
    let goal = if let Command::Step(Stride::Start(goal)) = command {
        Some(&**goal)
    } else {
        command.goal()
    };
    let claim = match (command, goal, &ast_of(&parsed.tree)?.phrase) {
        (.., Some(Phrase::Values(group))) => {
            let found = definition(env, &own, &doubts, group).ok()?;
            let symbol = found.whole(env);
            crate::env::Claim {
                overlay: found.overlay,
                ..env.claims_for(&symbol, found.body).pop()?
            }
        }
        (_, Some(Goal::Rigid(written)), _) => {
            judgement(env, &own, &doubts, written, Parameters::Rigid).ok()?
        }
        (Command::Infer(written) | Command::Run(written, _), ..)
        | (_, Some(Goal::Check(written)), _) => {
            judgement(env, &own, &doubts, written, Parameters::Flexible).ok()?
        }
        _ => return None,
    };
    let mut query = env.reduce(claim, &Opened::default(), &call.watch).ok()?;
    env.is_solvable(&mut query, &call.watch).ok()
}

/// `+` for `+.`, and the other way round. All of one kind at once are tried after each alone.
fn arithmetic(call: &Call, ast: &Ast) -> Vec<Slip> {
    let mut slips = Vec::new();
    for (is_float, kind) in [(false, "floats"), (true, "integers")] {
        let mut changes: Vec<(Span, String)> = Vec::new();
        for term in &ast.terms {
            let (Form::Infix { sign, .. } | Form::Negation { sign, .. }) = term.form else {
                continue;
            };
            let (own, plain) = (call.text(sign), call.text(sign).trim_end_matches('.'));
            if ["+", "-", "*", "/"].contains(&plain) && (own != plain) == is_float {
                changes.push((sign, if is_float { plain.to_owned() } else { format!("{plain}.") }));
            }
        }
        changes.sort_unstable_by_key(|(span, _)| span.start);
        for (span, new) in changes.iter().take(TRIES / 2) {
            let note = format!(
                "on {kind}, `{}` is written `{new}`; with that in column {} of line {}",
                call.text(*span),
                call.source.position(*span).1,
                call.source.position(*span).0
            );
            slips.push(Slip { changes: vec![(*span, format!(" {new} "))], note });
        }
        if let [(span, new), _, ..] = &changes[..] {
            let note = format!(
                "{kind} have operators of their own, such as `{new}` for `{}`; with those throughout",
                call.text(*span)
            );
            slips.push(Slip {
                changes: changes.iter().map(|(span, new)| (*span, format!(" {new} "))).collect(),
                note,
            });
        }
    }
    slips
}

fn commas_in_lists(ast: &Ast) -> Vec<Slip> {
    let mut changes = Vec::new();
    for term in &ast.terms {
        if let Form::List { items } = &term.form
            && let [only] = items[..]
            && let (Form::Tuple { commas, .. }, false) = (&ast[only].form, ast[only].is_enclosed)
        {
            changes.extend(commas.iter().map(|&comma| (comma, ";".to_owned())));
        }
    }
    changes.sort_unstable_by_key(|(span, _)| span.start);
    let note = "a `,` makes a tuple, and the elements of a list have `;` between them; with that"
        .to_owned();
    if changes.is_empty() { Vec::new() } else { vec![Slip { changes, note }] }
}

fn cases_of(form: &Form) -> Option<&[Case]> {
    match form {
        Form::Cases { cases } | Form::Match { cases, .. } | Form::Try { cases, .. } => Some(cases),
        _ => None,
    }
}

/// The match with no brackets that `term` ends in.
fn last_match(ast: &Ast, mut term: TermId) -> Option<(Span, &[Case])> {
    loop {
        term = match ast[term].form {
            _ if ast[term].is_enclosed => return None,
            Form::Let { body, .. }
            | Form::Function { body, .. }
            | Form::Sequence { second: body, .. } => body,
            Form::If { consequent, alternative, .. } => alternative.unwrap_or(consequent),
            Form::Infix { right, .. } | Form::Cons { tail: right, .. } => right,
            ref other => return Some((ast[term].span, cases_of(other)?)),
        };
    }
}

fn swallowed_cases(call: &Call, ast: &Ast) -> Vec<Slip> {
    let mut slips = Vec::new();
    for outer in ast.terms.iter().filter_map(|term| cases_of(&term.form)?.last()) {
        let Some((span, inner)) = last_match(ast, outer.body) else { continue };
        for pair in inner.windows(2).rev() {
            let note = format!(
                "the inner match has swallowed the cases from `{}` on; with brackets around it that end before them",
                call.source.quote(ast[pair[1].pattern].span, QUOTED)
            );
            slips.push(Slip {
                changes: vec![
                    (before(span), "(".to_owned()),
                    (after(ast[pair[0].body].span), ")".to_owned()),
                ],
                note,
            });
        }
    }
    slips
}

fn arguments(call: &Call, ast: &Ast) -> Vec<Slip> {
    let (mut slips, quote) = (Vec::new(), |span: Span| call.source.quote(span, QUOTED));
    for term in &ast.terms {
        let Form::Apply { callee, args } = &term.form else { continue };
        let (name, last) = (quote(ast[*callee].span), ast[args[args.len() - 1]].span);
        if let (&[only], Form::Name(_)) = (&args[..], &ast[*callee].form)
            && let Form::Tuple { items, .. } = &ast[only].form
        {
            let apart: Vec<String> =
                items.iter().map(|&item| format!("({})", call.text(ast[item].span))).collect();
            let note =
                format!("`{name}` takes its arguments one by one, and not as a tuple; written so");
            slips.push(Slip { changes: vec![(last, format!(" {}", apart.join(" ")))], note });
        }
        // What never returns has any type, so it stands for an argument of the right one.
        let note = format!("`{name}` may lack an argument; with one more after `{}`", quote(last));
        slips.push(Slip { changes: vec![(after(last), " (assert false)".to_owned())], note });
        for &arg in &args[..args.len().min(3)] {
            let note = format!(
                "`{name}` may lack an argument; with one more before `{}`",
                quote(ast[arg].span)
            );
            slips.push(Slip {
                changes: vec![(before(ast[arg].span), " (assert false) ".to_owned())],
                note,
            });
        }
    }
    slips
}

/// An argument is one too many only if no other would do in its place. Otherwise it is merely wrong.
fn extra_argument(env: &Env, call: &Call, ast: &Ast) -> Option<Slip> {
    let quote = |span: Span| call.source.quote(span, QUOTED);
    let calls = ast.terms.iter().filter_map(|term| match &term.form {
        Form::Apply { callee, args } => Some((ast[*callee].span, ast[*args.last()?].span)),
        _ => None,
    });
    for (callee, last) in calls.take(TRIES) {
        let with = |new: &str| Slip {
            changes: vec![(last, new.to_owned())],
            note: format!(
                "`{}` may have an argument too many; without `{}`",
                quote(callee),
                quote(last)
            ),
        };
        if is_well_typed(env, call, &with("")) == Some(true)
            && is_well_typed(env, call, &with(" (assert false)")) == Some(false)
        {
            return Some(with(""));
        }
    }
    None
}

/// `let f x = … f …` calls an older `f`, if there is one.
fn missing_rec(call: &Call, ast: &Ast) -> Vec<Slip> {
    let top = ast
        .phrase
        .iter()
        .filter_map(|phrase| if let Phrase::Values(group) = phrase { Some(group) } else { None });
    let local = ast.terms.iter().filter_map(|term| {
        if let Form::Let { group, .. } = &term.form { Some(group) } else { None }
    });
    let slip = |name: Span| Slip {
        changes: vec![(before(name), "rec ".to_owned())],
        note: format!(
            "without `rec`, a `{}` inside its definition is an older one; with `let rec`",
            call.source.quote(name, QUOTED)
        ),
    };
    top.chain(local)
        .filter(|group| !group.is_recursive)
        .map(|group| slip(ast[group.bindings[0].pattern].span))
        .collect()
}

/// The first slip that explains why the command of `call` is ill-typed.
pub fn slip(env: &Env, call: &Call) -> Option<Note> {
    let ast = ast_of(call.tree).filter(|_| call.proper.range().len() <= LONGEST)?;
    let kinds = [
        arithmetic(call, ast),
        commas_in_lists(ast),
        missing_rec(call, ast),
        swallowed_cases(call, ast),
        arguments(call, ast),
    ];
    let mut all = kinds.into_iter().flat_map(|kind| kind.into_iter().take(4 * TRIES));
    let found = all
        .find(|slip| is_well_typed(env, call, slip) == Some(true))
        .or_else(|| extra_argument(env, call, ast))?;
    Some(Note::Worded(format!("{}, it is well-typed", found.note)))
}
