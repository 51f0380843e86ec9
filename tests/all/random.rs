//! Seeded random sessions, types and terms, in input syntax.

use fastrand::Rng;
use serde_json::Value;
use subtyper::Session;

use crate::support::ask;

/// The seeds of a property test: `usual` many, or as many times that as `SCALE` says.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..usual * std::env::var("SCALE").map_or(1, |scale| scale.parse().unwrap())
}

/// The limit for one query of a property test, which must not depend on the machine.
pub const STEPS: &str = "timeout 500000steps";

const KINDS: [&str; 10] = ["", "", "", "+", "+", "-", "=", "+, +", "-, +", "=, +"];

pub struct World {
    pub rng: Rng,
    pub session: Session,
    /// All that was accepted, for the message of a failure.
    pub script: String,
    pub types: Vec<(String, usize)>,
    pub symbols: Vec<(String, usize)>,
    /// Whether types and terms have records, and a symbol has several signatures.
    has_notation: bool,
}

impl World {
    /// Mixed arities and all variances; by chance templates, a greatest and a least type, records and overloads.
    pub fn new(seed: u64) -> Self {
        let mut world = Self {
            rng: Rng::with_seed(seed),
            session: Session::new(),
            script: String::new(),
            types: Vec::new(),
            symbols: Vec::new(),
            has_notation: seed % 4 == 3,
        };
        world.declare(&format!("{STEPS}; type fn(-, +)"));
        for at in 0..6 {
            let kind = if at < 2 { "" } else { KINDS[world.rng.usize(..KINDS.len())] };
            world.declare(&if kind.is_empty() {
                format!("type k{at}")
            } else {
                format!("type k{at}({kind})")
            });
            world.types.push((format!("k{at}"), kind.len().div_ceil(3)));
        }
        for _ in 0..world.rng.usize(..9) {
            let fact = world.fact(seed.is_multiple_of(3));
            world.declare(&format!("order {fact}"));
        }
        for (name, fact) in [("top", "'a <= top"), ("bot", "bot <= 'a")] {
            if world.rng.u8(..4) == 0 {
                world.declare(&format!("order {fact}"));
                world.types.push((name.to_owned(), 0));
            }
        }
        world.symbol("pick", 2, "'a * 'a -> 'a");
        for at in 0..3 {
            let ty = world.ty(&[], at);
            world.symbol(&format!("c{at}"), 0, &ty);
            let deep = world.ty(&["'a"], 3);
            world.symbol(&format!("wrap{at}"), 1, &format!("'a -> {deep}"));
            let [arg, result] = [2, 1].map(|depth| world.ty(&["'a", "'b"], depth));
            world.symbol(&format!("f{at}"), 1, &format!("{arg} -> {result}"));
        }
        if world.has_notation {
            let [arg, result] = [1, 1].map(|depth| world.ty(&["'a"], depth));
            assert!(world.declare(&format!("overload f1 : {arg} -> {result}")));
        }
        world
    }

    fn symbol(&mut self, name: &str, arity: usize, signature: &str) {
        assert!(self.declare(&format!("sig {name} : {signature}")));
        self.symbols.push((name.to_owned(), arity));
    }

    pub fn declare(&mut self, command: &str) -> bool {
        let accepted = ["ok", "well-typed"].contains(&self.verdict(command).as_str());
        if accepted {
            self.script += &format!("{command}\n");
        }
        accepted
    }

    pub fn ask(&mut self, command: &str) -> Value {
        let answer = ask(&mut self.session, command);
        assert!(!answer.to_string().contains("internal check"), "{}{command}", self.script);
        answer
    }

    pub fn verdict(&mut self, command: &str) -> String {
        self.ask(command)["verdict"].as_str().unwrap().to_owned()
    }

    pub fn constructor(&mut self) -> (String, usize) {
        self.types[self.rng.usize(..self.types.len())].clone()
    }

    pub fn fact(&mut self, with_templates: bool) -> String {
        let ((low, arity), (high, _)) = (self.constructor(), self.constructor());
        if !with_templates || self.rng.bool() {
            return format!("{low} <= {high}");
        }
        let params = &["'a", "'b"][..arity];
        let own = if arity == 0 { low } else { format!("{low}({})", params.join(", ")) };
        format!("{own} <= {}", self.ty(params, 2))
    }

    pub fn ty(&mut self, params: &[&str], depth: usize) -> String {
        if !params.is_empty() && self.rng.usize(..=2 * depth) == 0 {
            return params[self.rng.usize(..params.len())].to_owned();
        }
        if self.has_notation && depth > 0 && self.rng.u8(..4) == 0 {
            let labels = [&["a"][..], &["b"], &["a", "b"], &["c", "a"]][self.rng.usize(..4)];
            let fields: Vec<String> = labels
                .iter()
                .map(|label| format!("{label} : {}", self.ty(params, depth - 1)))
                .collect();
            return format!("{{{}}}", fields.join(", "));
        }
        let mut choices: Vec<_> = (0..3).map(|_| self.constructor()).collect();
        choices.sort_by_key(|(_, arity)| (*arity == 0) == (depth > 0));
        match choices.swap_remove(0) {
            (name, 0) => name,
            _ if depth == 0 => "k0".to_owned(),
            (name, arity) => {
                let args: Vec<String> = (0..arity).map(|_| self.ty(params, depth - 1)).collect();
                format!("{name}({})", args.join(", "))
            }
        }
    }

    pub fn term(&mut self, variables: &[&str], depth: usize) -> String {
        if depth == 0 {
            return match self.rng.choice(variables) {
                Some(variable) if self.rng.u8(..4) > 0 => (*variable).to_owned(),
                _ => format!("c{}", self.rng.usize(..3)),
            };
        }
        let (name, arity) = self.symbols[self.rng.usize(..self.symbols.len())].clone();
        let mut part = || self.term(variables, depth - 1);
        let [first, second] = [part(), part()];
        match (self.rng.u8(..10), arity) {
            (0..3, 1) => format!("pick({name}({first}), {name}({second}))"),
            (3, _) => format!("pick({first}, {second})"),
            (4, 0) => format!("(fun(z) -> pick(z, {first}))"),
            (5, _) if self.has_notation => format!("{{a = {first}, b = {second}}}"),
            (6, _) if self.has_notation => format!("({first}).a"),
            (_, 0) => first,
            (_, 1) => format!("{name}({first})"),
            _ => format!("{name}({first}, {second})"),
        }
    }
}
