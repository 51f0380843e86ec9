//! Marks a reply to a question. Any right reply is correct, not just the one that we would give.

use std::sync::Arc;

use super::principal::compare;
use crate::answer::{Detail, Error, Feedback, Kind, Namespace, Problem, Purpose, Verdict};
use crate::env::{Env, Parameters, Query, Rigid};
use crate::query::call::{Call, Stated};
use crate::query::change::change;
use crate::query::decide::{
    is_well_formed, prepare_inference, prepare_whole, reduce, remove_captures, solve_query,
};
use crate::query::explain::descent::Descent;
use crate::query::explain::fault::explain_as_is;
use crate::query::present::printer::Printer;
use crate::query::read::type_names::{candidates, parameter_name};
use crate::query::read::types::Scope;
use crate::solve::{self, Outcome};
use crate::syntax::Span;
use crate::syntax::tree::{self, Binding, Command, Goal, Link, Reply, System, TypeForm, TypeId};
use crate::types::{self, Images, Inequation, Substitution, Ty};
use crate::watch::Halt;

const YES_OR_NO: [(&str, bool); 4] =
    [("yes", true), ("no", false), ("true", true), ("false", false)];

pub fn kind_of(command: &Command) -> Option<Kind> {
    match command {
        Command::Subtype(_) => Some(Kind::Subtype),
        _ if let Some(goal) = command.goal() => match goal {
            Goal::Solve(_) => Some(Kind::Solve),
            Goal::Check(_) | Goal::Rigid(_) => Some(Kind::Check),
            Goal::Def { .. } | Goal::Prolog(_) | Goal::Clause(_) => None,
        },
        Command::Infer(_) => Some(Kind::Infer),
        Command::Nf(_) => Some(Kind::Nf),
        Command::Ineq(_) => Some(Kind::Ineq),
        Command::Change(tree::Change::Order(_)) => Some(Kind::Order),
        _ => None,
    }
}

/// A question in input syntax, on one line. `span` is where it is written.
pub fn posed_text(env: &Env, call: &Call, command: &Command, span: Span) -> Result<String, Error> {
    let (word, system, brackets) = match command {
        Command::Subtype(system) => ("subtype", system, ["", ""]),
        Command::Decide(Goal::Solve(system)) => ("solve", system, ["<", ">"]),
        Command::Nf(system) => ("nf", system, ["<", ">"]),
        Command::Infer(judgement) => {
            return prepare_inference(env, call, judgement)
                .map(|_| call.source.respelled(span, std::iter::empty()));
        }
        _ => {
            return is_well_formed(env, call, command)
                .map(|()| call.source.respelled(span, std::iter::empty()));
        }
    };
    let query = Scope::new(env, call).system(system)?;
    if !query.overlay.is_empty()
        || env.notation.is_some()
        || call.tree.types.iter().any(|node| node.is_arrow())
    {
        return Ok(call.source.respelled(span, std::iter::empty()));
    }
    Ok(format!(
        "{word} {}{}{}",
        brackets[0],
        system_text(&mut Printer::of(env, &query, Detail::Whole), &query.system),
        brackets[1]
    ))
}

pub fn system_text(printer: &mut Printer, system: &[Inequation]) -> String {
    let sides = system.iter().map(|&pair| printer.pair(pair).map(|ty| ty.input()).join(" <= "));
    sides.collect::<Vec<String>>().join(", ")
}

/// `asked` is the question's own command, and `call` the reply's.
pub fn mark(
    env: &Env,
    asked: &Call,
    question: &Command,
    call: &Call,
    reply: &Reply,
) -> Result<Feedback, Error> {
    let span = match *reply {
        Reply::Word(span) | Reply::Words(span) => span,
        Reply::Type(expr) if call.tree[expr].is_bare_name() => call.tree[expr].span,
        _ => Span::default(),
    };
    let word = usual_word(call.text(span));
    let kind = kind_of(question).ok_or_else(|| call.refuse(Problem::NoQuestion))?;
    let marker = Marker { env, asked, call, kind };
    let misfit = || call.refuse(Problem::ReplyForm(kind, asked.label()));
    let is_yes = YES_OR_NO.iter().find(|(own, _)| own.eq_ignore_ascii_case(word)).map(|own| own.1);
    // Unless a type has that name, `ok` or `yes` is a reply to some other question.
    let is_word = (Verdict::named(word).is_some() || is_yes.is_some())
        && candidates(env, call.text(span)).is_empty();
    let said = match (kind, is_yes) {
        (Kind::Subtype, Some(yes)) => Some(if yes { Verdict::Holds } else { Verdict::Fails }),
        (Kind::Order, Some(yes)) => Some(if yes { Verdict::Ok } else { Verdict::Error }),
        _ => Verdict::named(word),
    };
    // `{}` is read as a record, and here it is the empty system.
    let empty = Reply::System(Vec::new());
    let is_empty = matches!(*reply, Reply::Type(ty) if matches!(&call.tree[ty].form, TypeForm::Record { fields } if fields.is_empty()));
    let reply = if is_empty && !matches!(kind, Kind::Check | Kind::Infer) { &empty } else { reply };
    match (question, said, reply) {
        (Command::Infer(judgement), said, _) => {
            let query = prepare_inference(env, asked, judgement)?;
            match (if is_word { said } else { None }, reply) {
                (Some(Verdict::IllTyped), _) => marker.denial(query),
                (None, Reply::Type(ty)) if !is_word => marker.principal(query, *ty, &Vec::new()),
                (_, Reply::Bounded { ty, bounds }) => marker.principal(query, *ty, bounds),
                _ => Err(misfit()),
            }
        }
        (Command::Subtype(system), Some(said @ (Verdict::Holds | Verdict::Fails)), _) => {
            marker.subtype(system, said)
        }
        (Command::Change(order), Some(said @ (Verdict::Ok | Verdict::Error)), _) => {
            Ok(match (change(&mut env.clone(), asked, order), said) {
                (Err(error), _) if error.problem.halt().is_some() => return Err(error),
                (Ok(_), Verdict::Error) => Feedback::NothingFails(kind),
                (Err(error), Verdict::Ok) => Feedback::Refused(error),
                _ => Feedback::Correct,
            })
        }
        (Command::Nf(system), _, Reply::System(given)) => marker.normal_form(system, Some(given)),
        (Command::Nf(system), ..) if word.eq_ignore_ascii_case("false") => {
            marker.normal_form(system, None)
        }
        (Command::Ineq(goal), _, Reply::System(given)) => marker.inequations(goal, given),
        (_, said, reply) if let Some(goal) = question.goal() => {
            let query = prepare_whole(env, asked, goal)?.0;
            let is_given = query
                .subject
                .as_ref()
                .map_or(query.params.is_empty(), |subject| subject.claim.expected.is_some());
            match (kind, said, reply) {
                (Kind::Solve, Some(Verdict::Unsolvable), _)
                | (Kind::Check, Some(Verdict::IllTyped), _)
                    if is_word =>
                {
                    marker.denial(query)
                }
                (Kind::Solve, Some(Verdict::Solvable), _) if is_given => {
                    marker.solution(query, &[])
                }
                (Kind::Solve, _, Reply::Substitution(bindings)) => marker.solution(query, bindings),
                (Kind::Solve, _, Reply::System(written)) => {
                    marker.solution(query, &as_bindings(call, written).ok_or_else(misfit)?)
                }
                (Kind::Check, Some(Verdict::WellTyped), _) if is_given => {
                    marker.typing(query, None)
                }
                (Kind::Check, _, Reply::Type(ty)) if !is_word => marker.typing(query, Some(*ty)),
                _ => Err(misfit()),
            }
        }
        _ => Err(misfit()),
    }
}

/// The verdict that some natural replies mean; any other text stays as it is.
fn usual_word(text: &str) -> &str {
    let letters: String = text.chars().filter(char::is_ascii_alphabetic).collect();
    match letters.to_ascii_lowercase().as_str() {
        "illtyped" | "nottypable" | "untypable" | "notype" => "ill-typed",
        "welltyped" => "well-typed",
        "nosolution" | "nosolutions" | "notsolvable" => "unsolvable",
        _ => text,
    }
}

/// The substitution that a system of equations `'a = τ` is, if it has only those.
fn as_bindings(call: &Call, written: &System) -> Option<Vec<Binding>> {
    let binding = |both: &[Link]| match *both {
        [Link { low, high }, converse]
            if converse == Link { low: high, high: low } && call.tree[low].is_parameter() =>
        {
            Some(Binding { parameter: low, ty: high })
        }
        _ => None,
    };
    written.chunks(2).map(binding).collect()
}

struct Marker<'a> {
    env: &'a Env,
    asked: &'a Call<'a>,
    call: &'a Call<'a>,
    kind: Kind,
}

impl Marker<'_> {
    fn halted(&self, halt: Halt) -> Error {
        self.call.refuse(Problem::Halted(halt))
    }

    /// The reply's types in the question's arena. A parameter is the question's if that has its
    /// name; the others are added to the question's.
    fn import(
        &self,
        query: &mut Query,
        exprs: impl Iterator<Item = TypeId>,
    ) -> Result<Vec<Ty>, Error> {
        let mut scope = Scope::new(self.env, self.call);
        scope.overlay = query.overlay.clone();
        let read = exprs.map(|expr| scope.ty(expr)).collect::<Result<Vec<Ty>, Error>>();
        // A reply must do with the question's types, so declaring one is no remedy.
        let read = read.map_err(|mut error| {
            error.offers.retain(|offer| offer.purpose == Purpose::Instead);
            error
        })?;
        let (types, params, overlay) = scope.finish();
        query.overlay = overlay;
        let mut images = Images::default();
        for (param, name) in params {
            let rigid =
                query.overlay.over(self.env).find(&name).map(|con| query.types.app(con, &[]));
            let known = rigid.or_else(|| {
                query.params.iter().find(|(_, own)| *own == name).map(|&(param, _)| param)
            });
            images.insert(
                param,
                known.unwrap_or_else(|| query.params.push_mut((query.types.param(), name)).0),
            );
        }
        Ok(read.into_iter().map(|ty| query.types.import(&types, ty, &mut images)).collect())
    }

    fn import_system(&self, query: &mut Query, written: &System) -> Result<Vec<Inequation>, Error> {
        let sides = self.import(query, written.iter().flat_map(|link| [link.low, link.high]))?;
        Ok(solve::distinct(sides.chunks(2).map(|pair| Inequation::new(pair[0], pair[1]))))
    }

    /// Why the first of `pairs` that fails does, and which one that is.
    fn first_failure(
        &self,
        query: &mut Query,
        pairs: &[Inequation],
    ) -> Result<Option<(usize, Descent)>, Error> {
        let alphabet = query.overlay.over(self.env);
        for (at, &pair) in pairs.iter().enumerate() {
            let result = types::holds(alphabet, &mut query.types, [pair], &self.call.watch);
            if let Err(failure) = result.map_err(|halt| self.halted(halt))? {
                return Ok(Some((at, Descent::of(alphabet, &mut query.types, &failure))));
            }
        }
        Ok(None)
    }

    fn printer<'q>(&'q self, query: &'q Query) -> Printer<'q> {
        Printer::of(self.env, query, Detail::Brief)
    }

    fn subtype(&self, system: &System, said: Verdict) -> Result<Feedback, Error> {
        let mut query = Scope::new(self.env, self.asked).system(system)?;
        let pairs = query.system.clone();
        Ok(match (self.first_failure(&mut query, &pairs)?, said) {
            (None, Verdict::Fails) => Feedback::NothingFails(self.kind),
            (Some((_, descent)), Verdict::Holds) => {
                Feedback::DoesNotHold(descent.reason(&mut self.printer(&query)))
            }
            _ => Feedback::Correct,
        })
    }

    fn denial(&self, mut query: Query) -> Result<Feedback, Error> {
        Ok(
            match solve_query(self.env, &mut query, &self.call.watch)
                .map_err(|halt| self.halted(halt))?
            {
                Outcome::Solved(_) => Feedback::NothingFails(self.kind),
                Outcome::Refuted(_) => Feedback::Correct,
            },
        )
    }

    fn solution(&self, mut query: Query, bindings: &[Binding]) -> Result<Feedback, Error> {
        let (call, mut params) = (self.call, Vec::new());
        for span in bindings.iter().map(|binding| call.tree[binding.parameter].span) {
            let name = parameter_name(call.text(span));
            let known = query.params.iter().find(|(_, own)| **own == *name);
            let &(param, _) = known.ok_or_else(|| {
                call.unknown(
                    span,
                    Namespace::Parameter,
                    query.params.iter().map(|(_, name)| &**name),
                )
            })?;
            if params.contains(&param) {
                return Err(call.error(span, Problem::AssignedTwice(name.into())));
            }
            params.push(param);
        }
        let values = self.import(&mut query, bindings.iter().map(|binding| binding.ty))?;
        let assigned = params.clone();
        let instance = params
            .into_iter()
            .zip(values)
            .collect::<Substitution>()
            .apply_all(&mut query.types, &query.system);
        let Some((at, descent)) = self.first_failure(&mut query, &instance)? else {
            return Ok(Feedback::Correct);
        };
        let mut printer = self.printer(&query);
        let own = query.types.params_of(&query.system[at..=at]);
        if let Some(&param) = own.iter().find(|param| !assigned.contains(param)) {
            return Ok(Feedback::Unassigned(printer.name(param), printer.pair(instance[at])));
        }
        Ok(Feedback::Unsolved(
            printer.pair(query.system[at]),
            printer.pair(instance[at]),
            descent.reason(&mut printer),
        ))
    }

    fn typing(&self, mut query: Query, written: Option<TypeId>) -> Result<Feedback, Error> {
        let (env, watch) = (self.env, &self.call.watch);
        let subject = query.subject.as_ref().ok_or_else(|| self.halted(Halt::Fault))?;
        let (result, stated) = (subject.result, subject.claim.expected);
        let (is_stated, span) =
            (stated.is_some(), stated.map_or(subject.claim.body.head, |(_, span)| span));
        let mut ty = result;
        let is_closed = subject.context.iter().all(|&ty| query.types.is_closed(ty));
        let mut least = None;
        if let Some(written) = written {
            if is_closed
                && !is_stated
                && let Ok(Outcome::Solved(mut solution)) = solve_query(env, &mut query, watch)
            {
                let mut shown = [solution.theta.apply(&mut query.types, result)];
                remove_captures(env, &mut query, &mut shown);
                least = Some(shown[0]);
            }
            // The reply's parameters are rigid, whatever the question's of the same name become.
            let own = std::mem::take(&mut query.params);
            ty = self.import(&mut query, [written].into_iter())?[0];
            let params = std::mem::replace(&mut query.params, own);
            let rigid = Rigid::new(env, &mut query.overlay, &mut query.types, &params, &[], watch);
            ty = rigid.map_err(|_| self.halted(Halt::Fault))?.fixing.apply(&mut query.types, ty);
            self.restate(&mut query, ty, is_stated.then_some(span))?;
        }
        let outcome = solve::solve(
            query.overlay.over(env),
            &mut query.types,
            &query.system,
            &Default::default(),
            watch,
        );
        let Outcome::Refuted(refutation) = outcome.map_err(|halt| self.halted(halt))? else {
            let is_below = |&least: &Ty| {
                least != ty
                    && query.types.is_closed(least)
                    && types::holds(
                        query.overlay.over(env),
                        &mut query.types,
                        [Inequation::new(least, ty)],
                        watch,
                    ) == Ok(Ok(()))
            };
            return Ok(least.filter(is_below).map_or(Feedback::Correct, |least| {
                Feedback::Loose(self.printer(&query).ty(least))
            }));
        };
        if let Some(written) = written
            && query.overlay.over(env).may_have_intervals()
            && self.holds_when_stated(&query, written, span)?
        {
            return Ok(Feedback::Correct);
        }
        let explanation = explain_as_is(env, &mut query, refutation, watch);
        Ok(Feedback::NotAType(self.printer(&query).ty(ty), explanation))
    }

    /// Whether the question is well-typed with the reply as its stated type. That can be so even if
    /// the question's own system refuses the reply, as a wildcard is captured only when it must be.
    fn holds_when_stated(&self, query: &Query, written: TypeId, span: Span) -> Result<bool, Error> {
        let (env, watch, fault) = (self.env, &self.call.watch, || self.halted(Halt::Fault));
        let mut claim = query.subject.as_ref().ok_or_else(fault)?.claim.clone();
        let mut scope = Scope::new(env, self.call);
        scope.overlay = claim.overlay;
        let ty = scope.ty(written)?;
        let (mut types, params, mut overlay) = scope.finish();
        let term = Arc::make_mut(&mut Arc::make_mut(&mut claim.body).term);
        let (mut images, mut below_stated) = (Images::default(), None);
        let is_rigid = matches!(claim.parameters, Parameters::Rigid);
        let ty = if is_rigid {
            for (param, name) in params {
                let known = term.params.iter().find(|(_, own)| *own == name).map(|own| own.0);
                let own =
                    known.unwrap_or_else(|| term.params.push_mut((term.types.param(), name)).0);
                images.insert(param, own);
            }
            ty
        } else {
            let rigid = Rigid::new(env, &mut overlay, &mut types, &params, &[], watch);
            rigid.map_err(|_| fault())?.fixing.apply(&mut types, ty)
        };
        let ty = term.types.import(&types, ty, &mut images);
        claim.overlay = overlay;
        // The bounds of a rigid claim are taken for granted, so this one is added afterwards.
        match claim.expected.replace((ty, span)) {
            Some((stated, _)) if is_rigid => below_stated = Some(Inequation::new(ty, stated)),
            Some((stated, _)) => claim.bounds.push((Inequation::new(ty, stated), span)),
            None => {}
        }
        let reduced = reduce(env, self.asked, Stated { claim, notes: Vec::new() })?;
        let (mut query, _) = reduced.map_err(|halt| self.halted(halt))?;
        let fixing = &mut query.subject.as_mut().ok_or_else(fault)?.fixing;
        query.system.extend(fixing.apply_all(&mut query.types, below_stated.as_slice()));
        let outcome = solve_query(env, &mut query, watch).map_err(|halt| self.halted(halt))?;
        Ok(matches!(outcome, Outcome::Solved(_)))
    }

    /// Asks `ty` of the term in place of its type. If that is `stated`, `ty` must also lie below it.
    fn restate(&self, query: &mut Query, ty: Ty, stated: Option<Span>) -> Result<(), Error> {
        let subject = query.subject.as_mut().ok_or_else(|| self.halted(Halt::Fault))?;
        let result = subject.result;
        let system = subject
            .unsettled
            .as_mut()
            .map_or(&mut query.system, |unsettled| &mut unsettled.0.system);
        if let Some(asked) = system.first_mut() {
            asked.high = ty;
        }
        if let Some(span) = stated {
            system.push(Inequation::new(ty, result));
            query.spans.push(span);
        }
        // Other picks may suit this type.
        if subject.unsettled.is_some() {
            self.env.settle(query, &self.call.watch).map_err(|halt| self.halted(halt))?;
        }
        Ok(())
    }

    /// A reply to `infer` is correct if it and the principal types each cover the other.
    fn principal(
        &self,
        mut query: Query,
        written: TypeId,
        bounds: &System,
    ) -> Result<Feedback, Error> {
        let (env, watch) = (self.env, &self.call.watch);
        // The reply comes first, as its records may be the first order between types.
        let own_params = std::mem::take(&mut query.params);
        let ty = self.import(&mut query, [written].into_iter())?[0];
        let bounds = self.import_system(&mut query, bounds)?;
        query.params = own_params;
        let Ok(signatures) = env.infer(&mut query, watch).map_err(|halt| self.halted(halt))? else {
            return self.typing(query, Some(written));
        };
        compare(env, &mut query, &signatures, ty, bounds, watch).map_err(|halt| self.halted(halt))
    }

    fn normal_form(&self, system: &System, written: Option<&System>) -> Result<Feedback, Error> {
        let mut query = Scope::new(self.env, self.asked).system(system)?;
        let given = written.map(|written| self.import_system(&mut query, written)).transpose()?;
        let alphabet = query.overlay.over(self.env);
        let parts: Vec<Option<Vec<Inequation>>> = query
            .system
            .iter()
            .map(|&pair| solve::nf(alphabet, &mut query.types, &[pair], &self.call.watch))
            .collect::<Result<_, Halt>>()
            .map_err(|halt| self.halted(halt))?;
        let (mut printer, falsehood) =
            (self.printer(&query), parts.iter().position(Option::is_none));
        let Some(given) = given else {
            return Ok(if falsehood.is_some() {
                Feedback::Correct
            } else {
                Feedback::NothingFails(self.kind)
            });
        };
        let normal: rustc_hash::FxHashSet<Inequation> =
            parts.iter().flatten().flatten().copied().collect();
        let is_compound =
            |pair: &&Inequation| pair.sides().iter().all(|&ty| !query.types.is_param(ty));
        let lacking =
            parts.iter().position(|part| part.iter().flatten().any(|pair| !given.contains(pair)));
        Ok(
            match (
                given.iter().find(is_compound),
                falsehood,
                given.iter().find(|pair| !normal.contains(pair)),
                lacking,
            ) {
                (Some(&pair), ..) => Feedback::NotNormal(printer.pair(pair)),
                (_, Some(at), ..) => Feedback::Overlooked(printer.pair(query.system[at])),
                (_, _, Some(&pair), _) => Feedback::DoesNotFollow(printer.pair(pair)),
                (.., Some(at)) => Feedback::Lacks(printer.pair(query.system[at])),
                _ => Feedback::Correct,
            },
        )
    }

    fn inequations(&self, goal: &Goal, written: &System) -> Result<Feedback, Error> {
        let mut query = prepare_whole(self.env, self.asked, goal)?.0;
        let (expected, fixed): (_, Vec<Ty>) = (
            solve::distinct(query.system.iter().copied()),
            query.params.iter().map(|&(param, _)| param).collect(),
        );
        let given = self.import_system(&mut query, written)?;
        let occurs = |part: &[Inequation]| {
            solve::occurs_renamed(&query.types, part, &expected, &fixed)
                .map_err(|halt| self.halted(halt))
        };
        if occurs(&given)? {
            return Ok(if given.len() == expected.len() {
                Feedback::Correct
            } else {
                Feedback::TooFew(given.len())
            });
        }
        let mut count = 1;
        while occurs(&given[..count])? {
            count += 1;
        }
        Ok(Feedback::NoSubterm(self.printer(&query).pair(given[count - 1])))
    }
}
