//! Random types, systems and terms that are worth asking about.
//!
//! Each starts out true, with a planted solution. One small change may then break it, so a false
//! one does not look different.

use fastrand::Rng;

use crate::env::Env;
use crate::types::{Alphabet, Argument, Con, Dir, Inequation, Sense, Ty, Types, Variance, holds};
use crate::typing::Signature;
use crate::typing::Symbol;

/// The constructors, and the symbols, that one exercise draws on.
const PALETTE: usize = 12;

pub struct Inventor<'a> {
    pub rng: Rng,
    pub types: Types,
    pub palette: Vec<Con>,
    pub symbols: Vec<(&'a Symbol, &'a Signature)>,
    alphabet: &'a Alphabet,
}

impl<'a> Inventor<'a> {
    pub fn new(env: &'a Env, seed: u64) -> Self {
        let (alphabet, mut rng) = (&env.alphabet, Rng::with_seed(seed));
        let mut palette: Vec<Con> =
            alphabet.named().filter(|&con| alphabet.written_variance(con).len() <= 2).collect();
        if palette.len() > PALETTE {
            // Of a large alphabet: a few types of each kind, with their nearest supertypes.
            rng.shuffle(&mut palette);
            palette.sort_by_key(|&con| alphabet.neighbours(con, Dir::Up).is_empty());
            let kind = |nullary: bool| {
                palette.iter().filter(move |&&con| (alphabet.arity(con) == 0) == nullary).take(2)
            };
            let near = kind(true)
                .chain(kind(false))
                .flat_map(|&con| alphabet.reach(con, Dir::Up).into_iter().take(3));
            palette = near
                .filter(|&con| {
                    alphabet.written_variance(con).len() <= 2 && !alphabet.is_implied(con)
                })
                .collect::<indexmap::IndexSet<Con>>()
                .into_iter()
                .collect();
        }
        let entries = env.all_in_order().into_iter().filter(|(name, entry)| {
            entry.is_symbol()
                && entry.signature().args.len() <= 3
                && !name.has_receiver()
                && !name.is_lambda()
        });
        let mut symbols: Vec<(&Symbol, &Signature)> =
            entries.map(|(name, entry)| (name, &**entry.signature())).collect();
        rng.shuffle(&mut symbols);
        symbols
            .sort_by_key(|(_, signature)| (signature.args.is_empty(), signature.params.is_empty()));
        let constants =
            symbols.split_off(symbols.partition_point(|(_, signature)| !signature.args.is_empty()));
        symbols = symbols
            .into_iter()
            .take(2 * PALETTE)
            .chain(constants.into_iter().take(PALETTE))
            .collect();
        Self { rng, types: Types::default(), palette, symbols, alphabet }
    }

    fn pick(&mut self, fits: impl Fn(Con) -> bool) -> Option<Con> {
        self.rng.choice(self.palette.iter().copied().filter(|&con| fits(con)).collect::<Vec<Con>>())
    }

    /// A closed type of about this depth, or a parameter where there is no nullary constructor.
    fn ty(&mut self, depth: usize) -> Ty {
        let alphabet = self.alphabet;
        if let Some(record) = self.record(depth) {
            return record;
        }
        let compound = if depth > 1 { self.pick(|con| alphabet.arity(con) > 0) } else { None };
        let Some(con) = compound.or_else(|| self.pick(|con| alphabet.arity(con) == 0)) else {
            return self.types.param();
        };
        let arity = alphabet.written_variance(con).len();
        let deep = self.rng.usize(..arity.max(1));
        let args: Vec<Ty> =
            (0..arity).map(|at| self.ty(if at == deep { depth - 1 } else { 1 })).collect();
        alphabet.exactly(&mut self.types, con, &args)
    }

    /// A record over the session's labels, if it has any.
    fn record(&mut self, depth: usize) -> Option<Ty> {
        let alphabet = self.alphabet;
        let mut labels: Vec<Con> =
            alphabet.iter().filter(|&con| alphabet.label(con).is_some()).collect();
        if depth < 2 || labels.is_empty() || self.rng.bool() {
            return None;
        }
        self.rng.shuffle(&mut labels);
        labels.truncate(self.rng.usize(1..=3));
        let fields: Vec<(Con, Ty)> =
            labels.into_iter().map(|label| (label, self.ty(depth - 1))).collect();
        alphabet.record(&mut self.types, &fields)
    }

    /// A record with its fields varied, and for a supertype perhaps one less.
    fn vary_record(&mut self, record: Ty, dir: Dir) -> Ty {
        let (mut fields, _) = self.alphabet.fields(&self.types, record);
        if dir == Dir::Up && fields.len() > 1 && self.rng.bool() {
            fields.remove(self.rng.usize(..fields.len()));
        }
        for (_, field) in &mut fields {
            *field = self.vary(*field, dir);
        }
        self.alphabet.record(&mut self.types, &fields).unwrap_or(record)
    }

    /// For a supertype, some exact arguments become wildcards.
    fn vary_wildcards(&mut self, ty: Ty, dir: Dir) -> Ty {
        let (alphabet, mut args) = (self.alphabet, Vec::new());
        for argument in alphabet.arguments(&self.types, ty) {
            match argument {
                Argument::Plain(arg) => args.push(arg),
                Argument::Interval(floor, ceiling) => {
                    let mut ends = [floor, ceiling];
                    let side = Dir::BOTH[self.rng.usize(..2)];
                    if dir == Dir::Up
                        && floor == ceiling
                        && let Some(end) = alphabet.end(side)
                    {
                        ends[side as usize] = self.types.app(end, &[]);
                        ends[side.opposite() as usize] = self.vary(floor, side.opposite());
                    }
                    args.extend(ends);
                }
            }
        }
        self.types.head(ty).map_or(ty, |con| self.types.app(con, &args))
    }

    /// A supertype or a subtype, mostly of the same depth.
    fn vary(&mut self, ty: Ty, dir: Dir) -> Ty {
        let (alphabet, Some(head)) = (self.alphabet, self.types.head(ty)) else { return ty };
        if alphabet.is_tree_part(head) {
            return self.vary_record(ty, dir);
        } else if alphabet.has_intervals(head) {
            return self.vary_wildcards(ty, dir);
        }
        let keeps_depth = self.rng.u8(..8) > 0;
        let fits = |con: Con| {
            alphabet.cone(head, dir).contains(alphabet.rank(con))
                && !alphabet.has_intervals(con)
                && (!keeps_depth || alphabet.arity(con).min(1) == alphabet.arity(head).min(1))
        };
        let con = self.pick(fits).unwrap_or(head);
        let known = if dir == Dir::Up {
            alphabet.view(&mut self.types, ty, con)
        } else {
            self.types.args(ty).iter().map(|&arg| Some(arg)).collect()
        };
        let upper = alphabet.variance(if dir == Dir::Up { con } else { head });
        let arg = |at: usize| match known.get(at).copied().flatten().zip(upper.get(at)) {
            None => self.ty(1),
            Some((arg, Variance::In)) => arg,
            Some((arg, variance)) => self.vary(arg, dir.under(variance.sense())),
        };
        let args: Vec<Ty> = (0..alphabet.arity(con)).map(arg).collect();
        let varied = self.types.app(con, &args);
        let pair = Inequation::bounding(ty, dir, varied);
        if holds(alphabet, &mut self.types, [pair], &crate::watch::Watch::unlimited()) == Ok(Ok(()))
        {
            varied
        } else {
            ty
        }
    }

    /// `ty` with `change` applied to one part, more likely a deep one.
    fn alter(&mut self, ty: Ty, change: &mut dyn FnMut(&mut Self, Ty) -> Ty) -> Ty {
        let mut args = self.types.args(ty).to_vec();
        let Some(con) = self.types.head(ty).filter(|&con| {
            !args.is_empty() && !self.alphabet.stays_whole(con) && self.rng.u8(..5) > 0
        }) else {
            return change(self, ty);
        };
        let at = self.rng.usize(..args.len());
        args[at] = self.alter(args[at], change);
        self.types.app(con, &args)
    }

    /// Perhaps turns one inequation round, or gives one part of it another head.
    fn disturb(&mut self, system: &mut [Inequation]) {
        let (at, alphabet) = (self.rng.usize(..system.len()), self.alphabet);
        let mut rehead = |this: &mut Self, ty: Ty| {
            let (args, head) = (this.types.args(ty).to_vec(), this.types.head(ty));
            let is_related = |con: Con| {
                head.is_some_and(|head| {
                    alphabet.family_of(head).first == alphabet.family_of(con).first
                })
            };
            let near = this.rng.bool();
            let con = this.pick(|con| {
                alphabet.arity(con) == args.len()
                    && !alphabet.stays_whole(con)
                    && head.is_none_or(|head| !alphabet.stays_whole(head))
                    && head.is_some_and(|head| head != con)
                    && (!near || is_related(con))
            });
            con.map_or(ty, |con| this.types.app(con, &args))
        };
        match self.rng.u8(..6) {
            0 => system[at] = system[at].converse(),
            1 | 2 => system[at].low = self.alter(system[at].low, &mut rehead),
            3 => system[at].high = self.alter(system[at].high, &mut rehead),
            _ => {}
        }
    }

    /// An inequation between closed types of this depth.
    pub fn relation(&mut self, depth: usize) -> Inequation {
        let middle = self.ty(depth);
        let mut pair = [Inequation::new(self.vary(middle, Dir::Down), self.vary(middle, Dir::Up))];
        self.disturb(&mut pair);
        pair[0]
    }

    /// Inequations between constructor types, with parameters inside.
    pub fn compound_system(
        &mut self,
        params: &[Ty],
        count: usize,
        depth: usize,
    ) -> Vec<Inequation> {
        let inequation = |at: usize| {
            let pair = self.relation(if at == 0 { depth } else { 2 });
            let [hidden, plain] = Sense::BOTH[self.rng.usize(..2)].arrange([Dir::Down, Dir::Up]);
            let param = params[self.rng.usize(..params.len())];
            let side = if self.rng.u8(..5) > 0 {
                self.alter(pair.side(hidden), &mut |_, _| param)
            } else {
                pair.side(hidden)
            };
            Inequation::bounding(side, plain, pair.side(plain))
        };
        (0..count).map(inequation).collect()
    }

    /// About `count` bounds on `params`, whose planted values are up to `depth` deep.
    pub fn system(&mut self, params: &[Ty], count: usize, depth: usize) -> Vec<Inequation> {
        let (mut values, mut system) = (vec![self.ty(depth)], Vec::new());
        // Each further parameter is tied to the one before it: as a bound, or inside a bound.
        for pair in params.windows(2) {
            let (dir, earlier) = (Dir::BOTH[self.rng.usize(..2)], values[values.len() - 1]);
            let (mut part, bound) = (earlier, self.vary(earlier, dir));
            let hidden = self.alter(bound, &mut |_, ty| {
                part = ty;
                pair[1]
            });
            values.push(part);
            system.push(Inequation::bounding(pair[0], dir, hidden));
        }
        for turn in 0..count.saturating_sub(system.len()) {
            let at = if turn % 2 == 0 {
                0
            } else {
                self.rng.usize(..params.len()).max(params.len() / 2)
            };
            let dir = if turn < 2 && self.rng.u8(..4) > 0 {
                Dir::BOTH[turn]
            } else {
                Dir::BOTH[self.rng.usize(..2)]
            };
            let mut bound = self.vary(values[at], dir);
            if self.rng.u8(..12) == 0 {
                let param = params[self.rng.usize(..params.len())];
                bound = self.alter(bound, &mut |_, _| param);
            }
            system.push(Inequation::bounding(params[at], dir, bound));
        }
        self.disturb(&mut system);
        self.rng.shuffle(&mut system);
        system
    }

    /// A function symbol applied to some of `terms`, each with its number of symbols. The later
    /// ones are likelier.
    pub fn term(&mut self, terms: &[(String, usize)]) -> Option<(String, usize)> {
        let (name, signature) = self.rng.choice(
            self.symbols.iter().filter(|(_, own)| !own.args.is_empty()).collect::<Vec<_>>(),
        )?;
        let mut pick = || {
            &terms[if self.rng.bool() {
                self.rng.usize(..terms.len())
            } else {
                self.rng.usize(terms.len() / 2..terms.len())
            }]
        };
        let args: Vec<&(String, usize)> = signature.args.iter().map(|_| pick()).collect();
        let texts: Vec<&str> = args.iter().map(|(text, _)| &text[..]).collect();
        let text = match (name, &texts[..]) {
            (Symbol::Operator(operator), [left, right]) => format!("({left} {operator} {right})"),
            (Symbol::Operator(operator), [only]) => format!("({operator}{only})"),
            _ => format!("{name}({})", texts.join(", ")),
        };
        Some((text, 1 + args.iter().map(|(_, size)| size).sum::<usize>()))
    }
}
