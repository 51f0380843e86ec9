//! Laws that tie the commands together, on random sessions. `SCALE=1000` runs so many times the cases.

use subtyper::Session;

use crate::random::{STEPS, World, seeds};
use crate::support::{Home, ask, strings};

/// Asserts that the decided ones among `commands` have one verdict, and returns that.
fn agreed(world: &mut World, commands: &[String]) -> Option<String> {
    let mut verdicts: Vec<String> = commands.iter().map(|command| world.verdict(command)).collect();
    let shown = format!("{}{}\n{verdicts:?}", world.script, commands.join("\n"));
    verdicts.retain(|verdict| verdict != "unknown");
    verdicts.dedup();
    assert!(verdicts.len() <= 1 && !verdicts.contains(&"error".to_owned()), "{shown}");
    verdicts.pop()
}

#[test]
fn a_body_its_def_its_signature_and_a_let_type_the_same_uses() {
    let mut typed = 0;
    for seed in seeds(400) {
        let mut world = World::new(seed);
        let body = world.term(&["x", "y"], 2);
        let definition = format!("def d(x, y) = {body}");
        agreed(&mut world, &[format!("check {body}"), format!("infer {body}"), definition.clone()]);
        let defined = world.ask(&definition);
        if defined["verdict"] != "well-typed" {
            continue;
        }
        world.declare(&definition);
        let signatures: Vec<String> = strings(&defined["signatures"])
            .iter()
            .map(|signature| format!("overload s : {signature}"))
            .collect();
        if let Some(refused) = signatures.iter().find(|command| !world.declare(command)) {
            let is_excused =
                world.ask(refused).to_string().contains("steps ran out") || refused.contains("'t1");
            assert!(is_excused, "{}{refused}", world.script);
            continue;
        }
        for turn in 0..6 {
            let [x, y] = [turn % 2, turn % 3].map(|depth| world.ty(&[], depth));
            let wanted =
                if turn < 3 { String::new() } else { format!(" : {}", world.ty(&[], turn - 3)) };
            let uses = [
                format!("(fun(x, y) -> {body})(a, b)"),
                "d(a, b)".into(),
                "s(a, b)".into(),
                format!("let l = fun(x, y) -> {body} in l(a, b)"),
            ];
            let flexible =
                uses.clone().map(|term| format!("check a : {x}, b : {y} |- ({term}){wanted}"));
            typed += u64::from(
                agreed(&mut world, &flexible).is_some_and(|verdict| verdict == "well-typed"),
            );
            let rigid = [0, 1, 3].map(|at| {
                format!("rigid check a : 'r, b : {y} |- ({}){wanted} where 'r <= {x}", uses[at])
            });
            if world.verdict(&rigid[0]) != "error" {
                agreed(&mut world, &rigid);
            }
        }
    }
    assert!(typed > seeds(400).end, "{typed}");
}

#[test]
fn a_system_built_from_a_solution_is_solved() {
    let mut checked = 0;
    for seed in seeds(400) {
        let mut world = World::new(seed);
        let values = [0, 1, 2].map(|depth| world.ty(&[], depth));
        let mut system = Vec::new();
        for _ in 0..60 {
            let sides = [(); 2].map(|()| {
                let depth = world.rng.usize(..4) / 2 * world.rng.usize(1..4);
                world.ty(&["'a", "'b", "'c"], depth)
            });
            let pair = sides.join(" <= ");
            let instance =
                pair.replace("'a", &values[0]).replace("'b", &values[1]).replace("'c", &values[2]);
            if sides[0] != sides[1] && world.verdict(&format!("subtype {instance}")) == "holds" {
                system.push(pair);
            }
        }
        let query = format!("solve {}", system.join(", "));
        let verdict = world.verdict(&query);
        assert!(verdict == "solvable" || verdict == "unknown", "{}{query}", world.script);
        checked += u64::from(verdict == "solvable" && system.len() > 2);
    }
    assert!(checked > seeds(100).end, "{checked}");
}

#[test]
fn check_all_minimal_and_answer_agree() {
    let mut checked = 0;
    for seed in seeds(150) {
        let mut world = World::new(seed);
        let term = world.term(&[], 2);
        let queries = ["check", "all check", "minimal check"].map(|word| format!("{word} {term}"));
        agreed(&mut world, &queries);
        let mut types: Vec<String> = (0..3).map(|depth| world.ty(&[], depth)).collect();
        for query in &queries[1..] {
            let listing = world.ask(query);
            let listed: Vec<&str> = listing["typings"]
                .as_array()
                .into_iter()
                .flatten()
                .map(|typing| typing["type"].as_str().unwrap())
                .collect();
            let has_none = listed.is_empty() && listing["complete"] == true;
            assert!(
                !has_none || listing["verdict"] == "ill-typed" || query.starts_with("minimal"),
                "{}{query}",
                world.script
            );
            for ty in listed.into_iter().take(2) {
                assert_ne!(
                    world.verdict(&format!("check {term} : {ty}")),
                    "ill-typed",
                    "{}{query}",
                    world.script
                );
                types.push(ty.to_owned());
            }
        }
        for ty in &types {
            let stated = &types[world.rng.usize(..types.len())];
            let is_type = world.verdict(&format!("check {term} : {ty}"));
            let is_below = world.verdict(&format!("subtype {ty} <= {stated}")) == "holds";
            let mark = world.verdict(&format!("ask check {term} : {stated}; answer {ty}"));
            if is_type != "unknown" && mark != "error" {
                assert_eq!(
                    mark == "correct",
                    is_type == "well-typed" && is_below,
                    "{}{term} : {stated}, {ty}",
                    world.script
                );
                checked += u64::from(mark == "correct");
            }
        }
    }
    assert!(checked > seeds(60).end, "{checked}");
}

fn random_change(world: &mut World, turn: usize) -> String {
    let ((name, _), (other, _)) = (world.constructor(), world.constructor());
    match world.rng.u8(..12) {
        0..4 => {
            let body = world.term(&["x"], 2);
            let name = format!("d{}", world.rng.usize(..4));
            if world.declare(&format!("def {name}(x) = {body}")) {
                world.symbols.push((name, 1));
            }
            STEPS.to_owned()
        }
        4 | 5 => format!("order {}", world.fact(turn.is_multiple_of(2))),
        6 | 7 => {
            let leaf = format!("leaf{turn}");
            let command = format!(
                "order {leaf} <= {}, {leaf} <= {}",
                world.ty(&[], 1),
                if turn.is_multiple_of(2) { &name } else { &other }
            );
            if world.declare(&command) {
                world.types.push((leaf, 0));
            }
            STEPS.to_owned()
        }
        8 => format!("drop order {name} <= {other}"),
        9 => format!("type {name}({})", ["+", "-", "=", "=, ="][world.rng.usize(..4)]),
        10 => format!("sig f0 : {} -> {}", world.ty(&["'a"], 1), world.ty(&["'a"], 1)),
        _ => ["order 'a <= top", "drop order 'a <= top", "order bot <= 'a", "rename fn to arrow"]
            [world.rng.usize(..4)]
        .to_owned(),
    }
}

#[test]
fn a_session_answers_as_its_saved_file_does() {
    let (home, mut typed) = (Home::new(), 0);
    let file = home.path("kept.sub").display().to_string();
    for seed in seeds(200) {
        let mut world = World::new(seed);
        for turn in 0..12 {
            let change = random_change(&mut world, turn);
            if world.declare(&change) && turn % 5 == 0 {
                world.declare("undo; redo");
            }
        }
        let saved = world.ask(&format!("save \"{file}\""));
        let mut opened = Session::new();
        assert_eq!(saved["verdict"], "ok", "{}{saved}", world.script);
        assert_eq!(
            ask(&mut opened, &format!("{STEPS}; load \"{file}\""))["verdict"],
            "ok",
            "{}",
            world.script
        );
        for turn in 0..24 {
            let query = format!(
                "check a : {} |- d{}(a) : {}",
                world.ty(&[], turn % 2),
                turn % 4,
                world.ty(&["'t"], turn % 3)
            );
            let verdicts = [
                world.verdict(&query),
                ask(&mut opened, &query)["verdict"].as_str().unwrap().to_owned(),
            ];
            assert!(
                verdicts[0] == verdicts[1] || verdicts.contains(&"unknown".to_owned()),
                "{}{query}",
                world.script
            );
            typed += u64::from(verdicts[0] == "well-typed");
        }
    }
    assert!(typed > seeds(150).end, "{typed}");
}
