//! Random and mutated commands: no panic, no change on error, and nothing lost by undo or save.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use subtyper::Session;

use crate::support::Home;

fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Names that are command words, or in other scripts, are among them on purpose.
fn name() -> impl Strategy<Value = String> {
    "a|b|c|set|type|order|0|é|列表|x\\.y"
}

fn expression() -> impl Strategy<Value = String> {
    prop_oneof![3 => name(), 1 => "'a|'b|α"].prop_recursive(2, 6, 2, |inner| {
        (name(), prop::collection::vec(inner, 1..3))
            .prop_map(|(name, args)| format!("{name}({})", args.join(", ")))
    })
}

fn change() -> impl Strategy<Value = String> {
    let shaped =
        || (name(), r"||||/1|/1|/2|\(-\)|\(=\)|\(-, \+\)").prop_map(|(name, shape)| name + &shape);
    prop_oneof![
            3 => (shaped(), shaped()).prop_map(|(a, b)| format!("type {a}, {b}")),
            5 => (shaped(), name(), name()).prop_map(|(a, b, c)| format!("order {a} <= {b} <= {c}")),
            3 => (name(), expression(), expression()).prop_map(|(f, a, b)| format!("sig {f} : {a} -> {b}")),
            3 => ("sig|var", name(), name(), expression()).prop_map(|(word, x, y, ty)| format!("{word} {x}, {y} : {ty}")),
            2 => ("type|sig|var|def", name()).prop_map(|(word, name)| format!("drop {word} {name}")),
            1 => (name(), name()).prop_map(|(a, b)| format!("drop order {a} <= {b}")),
    3 => (name(), r"||\('a\)|\('a, 'b\)", expression()).prop_map(|(a, own, b)| format!("order {a}{own} <= {b}")),
    1 => ("'a <= @|@ <= 'a", name()).prop_map(|(fact, end)| format!("order {}", fact.replace('@', &end))),
    1 => (name(), expression()).prop_map(|(f, bound)| format!("sig {f} : 'a -> 'a where 'a <= {bound}")),
    4 => (name(), name(), r"x|@|@\(x\)|x\(@\)|fun\(y : @\) -> x|let y = @ in x\(y\)").prop_map(|(f, g, body)| format!("def {f}(x) = {}", body.replace('@', &g))),
    1 => (name(), name()).prop_map(|(a, b)| format!("rename {a} to {b}")),
        ]
}

fn command() -> impl Strategy<Value = String> {
    prop_oneof![
        6 => change(),
        2 => ("solve|subtype|nf|inst|step solve|all solve|ask solve|ask nf", expression(), expression()).prop_map(|(word, a, b)| format!("{word} {a} <= {b}")),
        2 => ("check|infer|ineq|step check|rigid check|minimal check|ask check|ask ineq|answer|expect ok full check", expression()).prop_map(|(word, term)| format!("{word} {term}")),
        1 => ("show|bounds|help", name()).prop_map(|(word, name)| format!("{word} {name}")),
        2 => "undo|redo|reset|why|step|show|show order|more|hint|reveal|answer false|answer <>",
    ]
}

fn mutated() -> impl Strategy<Value = String> {
    let noise =
        prop_oneof![r#"[\[\](){}<>=,:;'"*/|\n #-]{0,2}"#, any::<char>().prop_map(String::from)];
    (command(), any::<prop::sample::Index>(), 0..3_usize, noise, any::<bool>()).prop_map(
        |(command, at, cut, noise, mutate)| {
            let chars: Vec<char> = command.chars().collect();
            let (before, after) = chars.split_at(at.index(chars.len()));
            if mutate {
                before
                    .iter()
                    .copied()
                    .chain(noise.chars())
                    .chain(after.iter().skip(cut).copied())
                    .collect()
            } else {
                command
            }
        },
    )
}

fn state(session: &mut Session) -> String {
    session
        .run("show types; show order; show sigs; show vars; show defs")
        .iter()
        .map(|reply| reply.text())
        .collect()
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn an_error_never_changes_the_state(commands in prop::collection::vec(mutated(), 1..40)) {
        let mut session = Session::new();
        for command in commands {
            let before = state(&mut session);
            let replies = session.run(&command);
            for reply in &replies {
                prop_assert!(serde_json::from_str::<serde_json::Value>(reply.json()).is_ok());
                prop_assert!(!reply.text().contains(|c: char| c.is_control() && c != '\n'));
            }
            if replies.iter().all(|reply| reply.verdict() == "error") {
                prop_assert_eq!(state(&mut session), before);
            }
        }
    }

    #[test]
    fn undo_and_redo_visit_every_state(commands in prop::collection::vec(prop_oneof![20 => change(), 1 => "reset"], 1..30)) {
        let mut session = Session::new();
        let mut states = vec![state(&mut session)];
        for command in commands {
            if ["ok", "well-typed"].contains(&session.run(&command)[0].verdict()) {
                states.push(state(&mut session));
            }
        }
        let backwards = states.iter().rev().skip(1).map(|state| ("undo", state));
        for (command, expected) in backwards.chain(states.iter().skip(1).map(|state| ("redo", state))) {
            session.run(command);
            prop_assert_eq!(&state(&mut session), expected);
        }
    }

    #[test]
    fn save_then_load_gives_the_same_session(commands in prop::collection::vec(change(), 1..40)) {
        let (home, mut first, mut second) = (Home::new(), Session::new(), Session::new());
        first.run(&commands.join("\n"));
        first.run(&format!("save \"{}\"", home.path("a.sub").display()));
        second.run(&format!("load \"{}\"; save \"{}\"", home.path("a.sub").display(), home.path("b.sub").display()));
        prop_assert_eq!(state(&mut first), state(&mut second));
        prop_assert_eq!(home.read("a.sub"), home.read("b.sub"));
    }
}

#[test]
fn renaming_an_alias_leaves_its_type_alone() {
    for (alias, used) in [("A = t", "B"), ("A = list(t)", "B"), ("A('a) = list('a)", "B(t)")] {
        let script = format!(
            "type t, list/1; alias {alias}; rename A to B; sig c : {used}; show type t
            expect error sig d : A; expect error rename B to t"
        );
        assert!(
            subtyper::Session::new().run(&script).iter().all(|reply| !reply.failed()),
            "{alias}"
        );
    }
}
