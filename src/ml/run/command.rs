//! `run`, `trace run` and `step run`.

use std::sync::OnceLock;

use super::machine::{Control, Machine, Stop, Stuck};
use super::print::print;
use super::program::Program;
use super::value::Value;
use crate::answer::{Answer, Body, Detail, Ending, Error, Reduction, Run, Verdict};
use crate::env::{Env, Parameters};
use crate::limits;
use crate::ml::translate::claim::judgement;
use crate::ml::translate::state::Doubts;
use crate::ml::{file, library};
use crate::query::{self, Call, Last};
use crate::syntax::tree::{Judgement, Showing};
use crate::watch::Halt;

/// Bytes of a value and of the output, and reductions, in a brief answer and in a whole one.
const SHOWN_BYTES: [usize; 2] = [4_000, 16 << 20];
const SHOWN_STEPS: [usize; 2] = [60, limits::RUN_STEPS];

/// The library with its definitions, each checked against its type.
fn library_code(call: &Call) -> Result<&'static Env, Error> {
    static CODE: OnceLock<Env> = OnceLock::new();
    if let Some(known) = CODE.get() {
        return Ok(known);
    }
    let (mut env, call) = (Env::default(), &call.without_limit());
    library::install(&mut env, call, String::new())?;
    if let Some(notation) = &mut env.notation {
        notation.first_age = 0;
    }
    let (findings, ..) = file::check(&mut env, call, include_str!("../library.ml"), None)?;
    debug_assert!(
        findings.reports.is_empty(),
        "{:?}",
        findings.reports.iter().map(|own| (own.place.line, &own.message)).collect::<Vec<_>>()
    );
    Ok(CODE.get_or_init(|| env))
}

/// Runs the machine to its end, or until `observe` says to stop. That sees each reduction.
fn drive<'p>(
    machine: &mut Machine<'p>,
    mut observe: impl FnMut(&Machine, &'static str) -> bool,
) -> Result<(), Stop<'p>> {
    while !machine.is_done() {
        if let Some(rule) = machine.step()?
            && machine.unseen == Some(0)
            && !observe(machine, rule)
        {
            break;
        }
    }
    Ok(())
}

/// Evaluates the definitions and then the term, and returns the steps that are `wanted` by their numbers.
fn evaluate<'p>(
    machine: &mut Machine<'p>,
    wanted: Option<std::ops::Range<usize>>,
    pauses: bool,
    run: &mut Run,
) -> Result<(), Stop<'p>> {
    let program = machine.program;
    for number in program.order() {
        if machine.globals[number].is_none() {
            machine.control = Control::Evaluate(program.root(number), Value::Unit);
            drive(machine, |_, _| true)?;
            let Control::Return(value) = &machine.control else { return Ok(()) };
            machine.globals[number] = Some(value.clone());
        }
    }
    machine.control = Control::Evaluate(program.root(0), Value::Unit);
    let Some(wanted) = wanted else { return drive(machine, |_, _| true) };
    machine.unseen = Some(0);
    let (steps, mut number) = (run.steps.insert(Vec::new()), 0);
    let mut observe = |machine: &Machine, rule: Option<&'static str>| {
        if wanted.contains(&number) {
            steps.push(Reduction { rule, term: machine.read_back(), store: machine.read_store() });
        } else {
            run.unshown[usize::from(number >= wanted.end)] += 1;
        }
        number += 1;
        !pauses || number < wanted.end
    };
    if observe(machine, None) {
        drive(machine, |machine, rule| observe(machine, Some(rule)))
    } else {
        Ok(())
    }
}

fn reason(stuck: Stuck, show: impl Fn(&Value) -> String) -> String {
    match stuck {
        Stuck::Needs(rule, what, value) => {
            format!("no rule applies: {rule} needs {what}, and has `{}`", show(&value))
        }
        Stuck::NoField(label, record) => format!(
            "no rule applies: E-ProjRcd needs a field `{label}`, and `{}` has none",
            show(&record)
        ),
        Stuck::NoValue(name) => format!("no rule applies: `{name}` has no value"),
    }
}

pub fn run(
    env: &Env,
    call: &Call,
    written: &Judgement,
    showing: Showing,
) -> Result<(Answer, Option<Last>), Error> {
    let body = judgement(env, call, &Doubts::default(), written, Parameters::Flexible)?.body;
    let (checked, last) = query::decide_judgement(env, call, written)?;
    let is_first = !matches!(showing, Showing::Step(1..));
    let (ty, fault) = match checked.body {
        Body::Typing(typing) => (Some(typing.ty), None),
        Body::Refuted(explanation) if is_first => (None, Some(explanation)),
        _ => (None, None),
    };
    let mut run = Run {
        ty,
        fault,
        steps: None,
        unshown: [0; 2],
        output: String::new(),
        ending: Ending::Paused,
    };
    let (most, watch) = (SHOWN_BYTES[call.detail as usize], call.watch.renewed());
    let wanted = match showing {
        Showing::Outcome => None,
        Showing::AllSteps => Some(0..1 + SHOWN_STEPS[call.detail as usize]),
        Showing::Step(number) => Some(number..number + 1),
    };
    let program = Program::new(env, library_code(call)?, body);
    let mut machine = Machine::new(&program, &watch);
    let outcome = evaluate(&mut machine, wanted, matches!(showing, Showing::Step(_)), &mut run);

    let show =
        |value: &Value, most: usize| print(value, false, &machine.world.store, most, &mut |_| None);
    let verdict;
    (verdict, run.ending) = match (outcome, &machine.control) {
        (Err(Stop::Halted(Halt::Fault)), _) => return Err(call.halted(Halt::Fault)),
        (Err(Stop::Halted(halt)), _) => (Verdict::Unknown, Ending::Halted(halt)),
        (Err(Stop::Stuck(site, stuck)), _) => {
            let place = site.code.body.source.excerpt(site.code.body.spans[site.at]);
            (Verdict::Stuck, Ending::Stuck(place, reason(stuck, |value| show(value, 60))))
        }
        (_, Control::Return(value)) if machine.is_done() => {
            (Verdict::Value, Ending::Value(show(value, most)))
        }
        (_, Control::Raise(exception)) if machine.is_done() => {
            (Verdict::Raised, Ending::Raised(show(exception, most)))
        }
        _ => (Verdict::Ok, Ending::Paused),
    };
    let output = if verdict == Verdict::Ok { &[][..] } else { &machine.world.output };
    run.output = String::from_utf8_lossy(&output[..output.len().min(most)]).into_owned();
    let is_cut = matches!(&run.ending, Ending::Value(text) | Ending::Raised(text) if text.len() > most)
        || output.len() > most;
    let elided = is_cut || run.unshown[1] > 0 || checked.elided && call.detail == Detail::Brief;
    let notes = if is_first { checked.notes } else { Vec::new() };
    Ok((
        Answer {
            elided,
            notes,
            parts: checked.parts,
            ..Answer::new(verdict, Body::Run(Box::new(run)))
        },
        last,
    ))
}
