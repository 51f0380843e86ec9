//! Frees types from their arena, naming the parameters that have no name yet.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::answer::{self, Answer, Detail, Pair, Symbol, SymbolKind, Table, Type};
use crate::env::{Env, Query};
use crate::types::{Alphabet, Con, Inequation, Substitution, Ty, Types};
use crate::typing::{Name, Signature, letter};

/// Bytes of one type that a brief answer shows.
const BRIEF_BYTES: usize = 1_000;
/// Entries of one list that a brief answer shows.
pub const BRIEF_ENTRIES: usize = 40;
/// Symbols in the types of an answer, brief and whole, beyond which shared parts get names.
const NAMING_THRESHOLD: [usize; 2] = [200, 1_000_000];
/// Symbols that a part must have to be worth a name.
const PART_SIZE: usize = 6;

pub struct Printer<'a> {
    pub alphabet: &'a Alphabet,
    pub types: &'a Types,
    pub detail: Detail,
    function: Option<Con>,
    names: FxHashMap<Ty, Name>,
    /// The names in use; filled when the first new name is needed.
    taken: Option<FxHashSet<Name>>,
    counters: FxHashMap<String, usize>,
    parts: Table,
    /// The memory that the types so far take, as data and as text.
    written: usize,
    pub elided: bool,
}

impl<'a> Printer<'a> {
    pub fn new(
        alphabet: &'a Alphabet,
        types: &'a Types,
        params: &[(Ty, Name)],
        detail: Detail,
    ) -> Self {
        let (names, function) = (params.iter().cloned().collect(), alphabet.function());
        let (taken, counters, parts, written, elided) = Default::default();
        Self { alphabet, types, detail, function, names, taken, counters, parts, written, elided }
    }

    pub fn of(env: &'a Env, query: &'a Query, detail: Detail) -> Self {
        let mut printer = Self::new(query.overlay.over(env), &query.types, &query.params, detail);
        printer.names.reserve(8);
        printer
    }

    /// A printer that names the parameters of a term's system after where they come from.
    pub fn with_origins(env: &'a Env, query: &'a Query, detail: Detail) -> Self {
        let mut printer = Self::of(env, query, detail);
        let Some(subject) = &query.subject else { return printer };
        let variables = subject.variables().map(|(name, ty)| (&**name, ty));
        for (name, ty) in
            variables.chain([("t", subject.result)]).filter(|(_, ty)| query.types.is_param(*ty))
        {
            printer.name_after(ty, &name.replace('.', "_"), 0);
        }
        for site in subject.sites.all.indices() {
            for (name, ty) in subject.sites.params(&query.types, site) {
                printer.name_after(ty, name, 1);
            }
            // A variable of `fun` is named like a free one.
            if let (Some(name), None) = (subject.sites.name(site), subject.sites.signature(site))
                && let ty = query.system[subject.sites.all[site].first as usize].low
                && query.types.is_param(ty)
            {
                printer.name_after(ty, &name.replace('.', "_"), 0);
            }
        }
        printer
    }

    /// Where a user's parameter became one of ours, that one keeps the user's name.
    pub fn adopt(&mut self, params: &[(Ty, Name)], theta: &Substitution) {
        for (param, name) in
            params.iter().filter(|(param, _)| self.types.is_param(theta.of(*param)))
        {
            self.names.entry(theta.of(*param)).or_insert_with(|| name.clone());
        }
    }

    /// Gives `ty` this name even if another has it, unless it has one.
    pub fn call(&mut self, ty: Ty, name: &Name) {
        self.names.entry(ty).or_insert_with(|| name.clone());
    }

    /// Names `ty` by `stem` and the next free number from `first` on, where 0 is not written.
    pub fn name_after(&mut self, ty: Ty, stem: &str, first: usize) {
        if !self.names.contains_key(&ty) {
            let name = self.fresh_name(stem, first);
            self.names.insert(ty, name);
        }
    }

    pub fn fresh_name(&mut self, stem: &str, first: usize) -> Name {
        let stem = format!("'{}", stem.trim_start_matches('\''));
        let separator = if stem.ends_with(|c: char| c.is_numeric()) { "_" } else { "" };
        self.next_free(&stem, |count| match count + first {
            0 => stem[..].into(),
            number => format!("{stem}{separator}{number}").into(),
        })
    }

    fn next_free(&mut self, series: &str, name: impl Fn(usize) -> Name) -> Name {
        let taken = self.taken.get_or_insert_with(|| self.names.values().cloned().collect());
        let count = self.counters.entry(series.to_owned()).or_default();
        loop {
            let name = name(*count);
            *count += 1;
            // A rigid parameter is a constructor with a parameter's name.
            if self.alphabet.find(&name).is_none() && taken.insert(name.clone()) {
                return name;
            }
        }
    }

    /// Names the shared parts of `roots`, if they would be far too large to write out.
    pub fn share(&mut self, roots: &[Ty]) {
        let threshold = NAMING_THRESHOLD[self.detail as usize];
        let (mut stack, mut symbols): (SmallVec<[Ty; 16]>, usize) = (roots.into(), 0);
        while let Some(ty) = stack.pop().filter(|_| symbols <= NAMING_THRESHOLD[0]) {
            for &arg in self.types.args(ty).iter() {
                stack.push(arg);
            }
            symbols += 1;
        }
        if symbols <= NAMING_THRESHOLD[0] {
            return;
        }
        let parts =
            self.types.parts(roots.iter().copied().filter(|&ty| !self.types.args(ty).is_empty()));
        if self.types.size(roots) < threshold.max(PART_SIZE * (parts.len() + roots.len())) {
            return;
        }
        let (mut uses, mut sizes): (FxHashMap<Ty, usize>, FxHashMap<Ty, usize>) =
            Default::default();
        for &ty in parts.iter().flat_map(|&ty| self.types.args(ty)).chain(roots) {
            *uses.entry(ty).or_default() += 1;
        }
        for ty in parts {
            let mut own = self
                .types
                .args(ty)
                .iter()
                .fold(1, |sum: usize, arg| sum.saturating_add(*sizes.get(arg).unwrap_or(&1)));
            if own >= PART_SIZE && uses[&ty] > 1 {
                let definition = self.ty(ty);
                self.name_after(ty, "t", 1);
                self.parts.push((self.names[&ty].clone(), definition));
                own = 1;
            }
            sizes.insert(ty, own);
        }
    }

    pub fn ty(&mut self, root: Ty) -> Type {
        let (mut symbols, mut bytes) =
            (SmallVec::with_capacity(1 + 2 * self.types.args(root).len()), 0);
        let mut stack: SmallVec<[Ty; 16]> = SmallVec::new();
        stack.push(root);
        while let Some(ty) = stack.pop() {
            let leaf = |name: Name, kind: SymbolKind| Symbol { name, short: 0, arity: 0, kind };
            if self.detail == Detail::Brief && bytes >= BRIEF_BYTES
                || symbols.len() >= crate::limits::TYPE_SYMBOLS
            {
                self.elided = true;
                symbols.push(leaf("…".into(), SymbolKind::Cut));
                break;
            }
            let symbol = match self
                .types
                .head(ty)
                .filter(|_| self.parts.is_empty() || !self.names.contains_key(&ty))
            {
                Some(con) => {
                    for &arg in self.types.args(ty).iter().rev() {
                        stack.push(arg);
                    }
                    self.constructor(con)
                }
                None => leaf(self.name(ty), SymbolKind::Parameter),
            };
            bytes += symbol.name.len() + 2;
            symbols.push(symbol);
        }
        self.written += bytes + symbols.len() * size_of::<Symbol>() + size_of::<Type>();
        Type(symbols)
    }

    fn constructor(&self, con: Con) -> Symbol {
        let name = self.alphabet.name(con).clone();
        let kind = match name.starts_with('\'') {
            true => SymbolKind::Parameter,
            false if Some(con) == self.function => SymbolKind::Function,
            false => SymbolKind::Constructor,
        };
        Symbol {
            short: self.alphabet.short_name_start(con) as u16,
            arity: self.alphabet.arity(con) as u16,
            kind,
            name,
        }
    }

    /// The name of a parameter.
    pub fn name(&mut self, ty: Ty) -> Name {
        if let Some(name) = self.names.get(&ty) {
            return name.clone();
        }
        let name = self.next_free("", letter);
        self.names.insert(ty, name.clone());
        name
    }

    pub fn pair(&mut self, pair: Inequation) -> Pair {
        pair.sides().map(|ty| self.ty(ty))
    }

    pub fn signature(
        &mut self,
        args: &[Ty],
        result: Ty,
        bounds: &[Inequation],
    ) -> answer::Signature {
        let args = args.iter().map(|&arg| self.ty(arg)).collect();
        answer::Signature {
            args,
            result: self.ty(result),
            bounds: bounds.iter().map(|&pair| self.pair(pair)).collect(),
        }
    }

    /// The part of a list that is to be shown, and how many entries that leaves out.
    pub fn shown<'l, T>(&mut self, list: &'l [T], most: usize) -> (&'l [T], usize) {
        let shown = if self.detail == Detail::Whole { list.len() } else { list.len().min(most) };
        self.elided |= shown < list.len();
        (&list[..shown], list.len() - shown)
    }

    /// The entries to be shown, as far as there is room for them, and how many that leaves out.
    pub fn list<T, U>(
        &mut self,
        list: &[T],
        most: usize,
        mut print: impl FnMut(&mut Self, &T) -> U,
    ) -> (Vec<U>, usize) {
        let (shown, _) = self.shown(list, most);
        let printed: Vec<U> =
            shown.iter().map_while(|entry| (!self.is_full()).then(|| print(self, entry))).collect();
        let omitted = list.len() - printed.len();
        (printed, omitted)
    }

    pub fn system(&mut self, system: &[Inequation], most: usize) -> (Vec<Pair>, usize) {
        self.list(system, most, |printer, &pair| printer.pair(pair))
    }

    /// Counts memory that an answer takes beside its types.
    pub fn charge(&mut self, bytes: usize) {
        self.written += bytes;
    }

    /// Whether even a whole answer must stop here.
    pub fn is_full(&self) -> bool {
        self.written > crate::limits::ANSWER_BYTES
    }

    /// Adds to `answer` the named parts, and whether something was left out.
    pub fn finish(self, answer: Answer) -> Answer {
        Answer { parts: self.parts, elided: answer.elided || self.elided, ..answer }
    }
}

/// A stored signature. One that is exponential as a tree is cut.
pub fn signature(alphabet: &Alphabet, signature: &Signature, detail: Detail) -> answer::Signature {
    Printer::new(alphabet, &signature.types, &signature.params, detail).signature(
        &signature.args,
        signature.result,
        &signature.bounds,
    )
}
