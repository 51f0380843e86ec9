//! Writes types in input syntax, naming the parameters that have no name yet.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Declarations;
use super::elaborate::Query;
use crate::answer::{Answer, Pair, Table};
use crate::types::{Alphabet, Inequation, Substitution, Ty, Types};

/// Bytes of one type that a brief answer shows.
const BRIEF_BYTES: usize = 1_000;
/// Entries of one list that a brief answer shows.
pub const BRIEF_ENTRIES: usize = 40;
/// Symbols in the types of an answer, brief and whole, beyond which shared parts get names.
const NAMING_THRESHOLD: [usize; 2] = [200, 1_000_000];
/// Symbols that a part must have to be worth a name.
const PART_SIZE: usize = 6;
/// Bytes after which even a whole trace or derivation stops: they repeat the same types.
const PLENTY: usize = 64 << 20;

pub struct Printer<'a> {
    alphabet: &'a Alphabet,
    types: &'a Types,
    pub whole: bool,
    names: FxHashMap<Ty, String>,
    /// The names in use; filled when the first new name is needed.
    taken: Option<FxHashSet<String>>,
    counters: FxHashMap<String, usize>,
    parts: Table,
    written: usize,
    elided: bool,
}

impl<'a> Printer<'a> {
    pub fn new(
        alphabet: &'a Alphabet,
        types: &'a Types,
        params: &[(Ty, String)],
        whole: bool,
    ) -> Self {
        let names = params.iter().cloned().collect();
        Self {
            alphabet,
            types,
            whole,
            names,
            taken: None,
            counters: FxHashMap::default(),
            parts: Table::new(),
            written: 0,
            elided: false,
        }
    }

    pub fn of(declarations: &'a Declarations, query: &'a Query, whole: bool) -> Self {
        Self::new(&declarations.alphabet, &query.types, &query.params, whole)
    }

    /// A printer that names the parameters of a term's system after where they come from.
    pub fn with_origins(declarations: &'a Declarations, query: &'a Query, whole: bool) -> Self {
        let mut printer = Self::of(declarations, query, whole);
        let Some(subject) = &query.subject else { return printer };
        for (name, ty) in subject
            .term
            .context()
            .chain([("t", subject.result)])
            .filter(|(_, ty)| query.types.is_param(*ty))
        {
            printer.name_after(ty, &format!("'{}", name.replace('.', "_")), false);
        }
        for subterm in 0..query.system.len() {
            for (name, ty) in subject.instances.params(&query.types, &subject.term, subterm) {
                printer.name_after(ty, name, true);
            }
        }
        printer
    }

    /// Where a user's parameter became one of ours, that one keeps the user's name.
    pub fn adopt(&mut self, params: &[(Ty, String)], theta: &Substitution) {
        for (param, name) in
            params.iter().filter(|(param, _)| self.types.is_param(theta.of(*param)))
        {
            self.names.entry(theta.of(*param)).or_insert_with(|| name.clone());
        }
    }

    /// Gives `ty` this name even if another has it, unless it has one.
    pub fn call(&mut self, ty: Ty, name: &str) {
        self.names.entry(ty).or_insert_with(|| name.to_owned());
    }

    /// Names `ty` by `stem` and, if `numbered` or that is taken, the next free number.
    pub fn name_after(&mut self, ty: Ty, stem: &str, numbered: bool) {
        if self.names.contains_key(&ty) {
            return;
        }
        let stem = format!("'{}", stem.trim_start_matches('\''));
        let separator = if stem.ends_with(|c: char| c.is_numeric()) { "_" } else { "" };
        self.name_from(ty, &stem, |count| match count + usize::from(numbered) {
            0 => stem.clone(),
            number => format!("{stem}{separator}{number}"),
        });
    }

    fn name_from(&mut self, ty: Ty, series: &str, name: impl Fn(usize) -> String) {
        let taken = self.taken.get_or_insert_with(|| self.names.values().cloned().collect());
        let count = self.counters.entry(series.to_owned()).or_default();
        let name = loop {
            let name = name(*count);
            *count += 1;
            if taken.insert(name.clone()) {
                break name;
            }
        };
        self.names.insert(ty, name);
    }

    /// Names the shared parts of `roots`, if they would be far too large to write out.
    pub fn share(&mut self, roots: &[Ty]) {
        let parts =
            self.types.parts(roots.iter().copied().filter(|&ty| !self.types.args(ty).is_empty()));
        let mut sizes: FxHashMap<Ty, usize> = FxHashMap::default();
        let size = |sizes: &FxHashMap<Ty, usize>, of: &[Ty]| {
            of.iter().fold(1, |sum: usize, ty| sum.saturating_add(*sizes.get(ty).unwrap_or(&1)))
        };
        for &ty in &parts {
            sizes.insert(ty, size(&sizes, self.types.args(ty)));
        }
        if size(&sizes, roots)
            <= NAMING_THRESHOLD[usize::from(self.whole)]
                .max(PART_SIZE * (parts.len() + roots.len()))
        {
            return;
        }
        let mut uses: FxHashMap<Ty, usize> = FxHashMap::default();
        for &ty in parts.iter().flat_map(|&ty| self.types.args(ty)).chain(roots) {
            *uses.entry(ty).or_default() += 1;
        }
        for ty in parts {
            let mut own = size(&sizes, self.types.args(ty));
            if own >= PART_SIZE && uses[&ty] > 1 {
                let definition = self.ty(ty);
                self.name_after(ty, "t", true);
                self.parts.push((self.names[&ty].clone(), definition));
                own = 1;
            }
            sizes.insert(ty, own);
        }
    }

    pub fn ty(&mut self, root: Ty) -> String {
        let mut text = String::new();
        // The arguments still to write at each level.
        let mut open: Vec<&[Ty]> = Vec::new();
        let mut ty = root;
        loop {
            match self
                .types
                .head(ty)
                .filter(|_| self.parts.is_empty() || !self.names.contains_key(&ty))
            {
                Some(con) => {
                    text += self.alphabet.name(con);
                    if let [first, rest @ ..] = self.types.args(ty) {
                        text.push('(');
                        open.push(rest);
                        ty = *first;
                        if self.whole || text.len() < BRIEF_BYTES {
                            continue;
                        }
                    }
                }
                None => text += self.name(ty),
            }
            while open.pop_if(|rest| rest.is_empty() && !text.ends_with('(')).is_some() {
                text.push(')');
            }
            match open.last_mut() {
                Some([next, rest @ ..]) if self.whole || text.len() < BRIEF_BYTES => {
                    text += ", ";
                    ty = *next;
                    let last = open.len() - 1;
                    open[last] = rest;
                }
                Some(_) => {
                    self.elided = true;
                    return text + "…";
                }
                None => {
                    self.written += text.len();
                    return text;
                }
            }
        }
    }

    fn name(&mut self, ty: Ty) -> &str {
        if !self.names.contains_key(&ty) {
            self.name_from(ty, "", |count| {
                let letter = char::from(b'a' + (count % 26) as u8);
                if count < 26 { format!("'{letter}") } else { format!("'{letter}{}", count / 26) }
            });
        }
        &self.names[&ty]
    }

    pub fn pair(&mut self, pair: Inequation) -> Pair {
        pair.sides().map(|ty| self.ty(ty))
    }

    pub fn signature(&mut self, args: &[Ty], result: Ty) -> String {
        let args: Vec<String> = args.iter().map(|&arg| self.ty(arg)).collect();
        let arrow = if args.is_empty() { "" } else { " -> " };
        format!("{}{arrow}{}", args.join(" * "), self.ty(result))
    }

    /// The part of a list that is to be shown, and how many entries that leaves out.
    pub fn shown<'l, T>(&mut self, list: &'l [T], most: usize) -> (&'l [T], usize) {
        let shown = if self.whole { list.len() } else { list.len().min(most) };
        self.elided |= shown < list.len();
        (&list[..shown], list.len() - shown)
    }

    pub fn system(&mut self, system: &[Inequation], most: usize) -> (Vec<Pair>, usize) {
        let (shown, omitted) = self.shown(system, most);
        (shown.iter().map(|&pair| self.pair(pair)).collect(), omitted)
    }

    pub fn note_elision(&mut self, elided: bool) {
        self.elided |= elided;
    }

    pub fn has_elided(&self) -> bool {
        self.elided
    }

    pub fn has_written_plenty(&self) -> bool {
        self.written > PLENTY
    }

    /// Adds to `answer` the named parts, and whether something was left out.
    pub fn finish(self, mut answer: Answer) -> Answer {
        answer.parts = self.parts;
        answer.elided |= self.elided;
        answer
    }
}
