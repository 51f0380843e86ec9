//! Frees types from their arena: it names the parameters that have no name yet, and puts records,
//! wildcards and the query's own spelling back.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::answer::{self, Answer, Detail, Pair, Symbol, SymbolKind, Table, Type};
use crate::env::{Env, Query, Role};
use crate::syntax::token::{Kind, tokens};
use crate::syntax::{Brackets, Spelling};
use crate::types::{
    Alphabet, Argument, Con, Dir, Ends, Inequation, Nature, Substitution, Ty, Types, holds,
};
use crate::typing::{Name, Signature, letter, stored};
use crate::watch::Watch;

/// Bytes of one type that a brief answer shows.
const BRIEF_BYTES: usize = 1_000;
/// Entries of one list that a brief answer shows.
pub const BRIEF_ENTRIES: usize = 40;
/// Symbols in the types of an answer, brief and whole, beyond which shared parts get names.
const NAMING_THRESHOLD: [usize; 2] = [200, 1_000_000];
/// Symbols that a part must have to be worth a name.
const PART_SIZE: usize = 6;

/// What is still to be printed of a type.
#[derive(Clone, Copy)]
enum Piece {
    Argument(Argument),
    Field(Con, Ty),
    MoreFields(Ty),
    /// A tag with its argument.
    Case(Ty),
    Bound(Dir, Ty),
    /// The primitive type that this is the array of.
    Element(Con),
}

type Pieces = SmallVec<[Piece; 16]>;

fn plain(ty: Ty) -> Piece {
    Piece::Argument(Argument::Plain(ty))
}

fn symbol(name: Name, kind: SymbolKind) -> Symbol {
    Symbol { name, short: 0, arity: 0, kind }
}

pub struct Printer<'a> {
    pub alphabet: &'a Alphabet,
    pub types: &'a Types,
    pub detail: Detail,
    function: Option<Con>,
    /// The declarations, whose aliases may hide short names.
    env: Option<&'a Env>,
    /// Whether a parameter inside a record's tree is shown, as a trace of Figure 1 needs. In a
    /// solution such a one stands for anything, and so also for no more fields.
    pub shows_open_records: bool,
    /// Captured types that are shown as the wildcards which they come from, or as their ceilings.
    pub captured: Option<&'a Ends>,
    pub spelling: Spelling,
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
        let (spelling, taken, counters, parts, written, elided) = Default::default();
        Self {
            alphabet,
            types,
            detail,
            function,
            env: None,
            shows_open_records: false,
            captured: None,
            spelling,
            names,
            taken,
            counters,
            parts,
            written,
            elided,
        }
    }

    /// Makes it avoid the short names that an alias gives another meaning.
    pub fn minding(self, env: &'a Env) -> Self {
        Self { env: Some(env), ..self }
    }

    pub fn of(env: &'a Env, query: &'a Query, detail: Detail) -> Self {
        let mut printer =
            Self::new(query.overlay.over(env), &query.types, &query.params, detail).minding(env);
        printer.names.reserve(8);
        printer.spelling = query.source.spelling;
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
            let name = match subject.sites.symbol(site) {
                Some(own) if subject.sites.signature(site).is_none() => Some(own.spelling()),
                _ => subject.sites.variable(site).cloned(),
            };
            if let Some(name) = name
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
        while symbols <= NAMING_THRESHOLD[0]
            && let Some(ty) = stack.pop()
        {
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
        // A part of a record is no type that a name could stand for.
        let is_fork = |ty: Ty| self.types.head(ty).is_some_and(|con| self.alphabet.is_fork(con));
        for &ty in parts
            .iter()
            .filter(|&&ty| !is_fork(ty))
            .flat_map(|&ty| self.types.args(ty))
            .chain(roots)
        {
            *uses.entry(ty).or_default() += 1;
        }
        for ty in parts {
            let mut own = self
                .types
                .args(ty)
                .iter()
                .fold(1, |sum: usize, arg| sum.saturating_add(*sizes.get(arg).unwrap_or(&1)));
            if own >= PART_SIZE && uses.get(&ty) > Some(&1) {
                let definition = self.ty(ty);
                self.name_after(ty, "t", 1);
                self.parts.push((self.names[&ty].clone(), definition));
                own = 1;
            }
            sizes.insert(ty, own);
        }
    }

    pub fn ty(&mut self, root: Ty) -> Type {
        self.argument(Argument::Plain(root))
    }

    /// A type or a wildcard.
    pub fn argument(&mut self, root: Argument) -> Type {
        let is_leaf = root.exact().is_some_and(|ty| self.types.args(ty).is_empty());
        let (mut symbols, mut bytes) = (SmallVec::with_capacity(if is_leaf { 1 } else { 8 }), 0);
        let mut stack = Pieces::new();
        stack.push(Piece::Argument(root));
        while let Some(piece) = stack.pop() {
            if self.detail == Detail::Brief && bytes >= BRIEF_BYTES
                || symbols.len() >= crate::limits::TYPE_SYMBOLS
            {
                self.elided = true;
                symbols.push(symbol("…".into(), SymbolKind::Cut));
                break;
            }
            let first = stack.len();
            let own = self.open(piece, &mut stack);
            stack[first..].reverse();
            bytes += own.name.len() + 2;
            symbols.push(Symbol { arity: (stack.len() - first) as u32, ..own });
        }
        self.written += bytes + symbols.len() * size_of::<Symbol>() + size_of::<Type>();
        Type(symbols, self.alphabet.idiom)
    }

    /// The floor and the ceiling of a captured type. Any other is both itself.
    fn interval_of(&self, ty: Ty) -> [Ty; 2] {
        self.captured.and_then(|ends| ends.get(&ty)).copied().unwrap_or([ty; 2])
    }

    /// The outermost symbol of `piece`. Its arguments are added to `inner`, in order.
    fn open(&mut self, piece: Piece, inner: &mut Pieces) -> Symbol {
        let (name, kind, ty): (&str, SymbolKind, Ty) = match piece {
            Piece::Argument(Argument::Plain(ty)) => {
                return self.open_type(self.interval_of(ty)[1], inner);
            }
            Piece::Argument(Argument::Interval(floor, ceiling)) => {
                return self.open_interval(
                    [self.interval_of(floor)[0], self.interval_of(ceiling)[1]],
                    inner,
                );
            }
            Piece::Element(con) => {
                return symbol(
                    stored::array_element(self.alphabet.name(con)).unwrap_or_default().into(),
                    SymbolKind::Constructor,
                );
            }
            Piece::Field(label, ty) => {
                (self.alphabet.label(label).unwrap_or_default(), SymbolKind::Field, ty)
            }
            Piece::Case(case) => {
                inner.extend(self.types.args(case).iter().copied().map(plain));
                let tag = self.types.head(case).and_then(|con| self.alphabet.tag(con));
                return symbol(tag.unwrap_or_default().into(), SymbolKind::Tag);
            }
            Piece::MoreFields(ty) => ("", SymbolKind::MoreFields, ty),
            Piece::Bound(dir, ty) => {
                (if dir == Dir::Up { "extends" } else { "super" }, SymbolKind::Bound(dir), ty)
            }
        };
        inner.push(plain(ty));
        symbol(name.into(), kind)
    }

    /// Whether two types would be written the same. The two ends of a captured parameter may go by its one name.
    fn look_alike(&self, one: Ty, other: Ty) -> bool {
        let (mut pairs, mut seen): (SmallVec<[[Ty; 2]; 4]>, FxHashSet<[Ty; 2]>) =
            (smallvec::smallvec![[one, other]], FxHashSet::default());
        while let Some([one, other]) = pairs.pop() {
            let have_one_name =
                || self.names.get(&one).is_some_and(|name| self.names.get(&other) == Some(name));
            if one == other || have_one_name() {
                continue;
            }
            if self.types.is_param(one) || self.types.head(one) != self.types.head(other) {
                return false;
            }
            if seen.insert([one, other]) {
                pairs.extend(
                    self.types
                        .args(one)
                        .iter()
                        .zip(self.types.args(other))
                        .map(|(&one, &other)| [one, other]),
                );
            }
        }
        true
    }

    fn open_interval(&mut self, [floor, ceiling]: [Ty; 2], inner: &mut Pieces) -> Symbol {
        if self.look_alike(floor, ceiling) {
            return self.open_type(ceiling, inner);
        }
        for (ty, dir) in [(ceiling, Dir::Up), (floor, Dir::Down)] {
            if self.types.is_param(ty) || self.types.head(ty) != self.alphabet.end(dir) {
                inner.push(Piece::Bound(dir, ty));
            }
        }
        symbol("?".into(), SymbolKind::Wildcard)
    }

    /// Whether no type lies between the ends of one of the intervals of `ty`. It then has no value
    /// but those of the least type. The solver gives such a type below `List<A>` and `List<B>`.
    fn is_empty(&self, ty: Ty) -> bool {
        self.alphabet.arguments(self.types, ty).into_iter().any(|argument| match argument {
            Argument::Interval(floor, ceiling)
                if floor != ceiling
                    && self.types.is_closed(floor)
                    && self.types.is_closed(ceiling) =>
            {
                let is_open =
                    self.alphabet.holds_by_end(self.types, Inequation::new(floor, ceiling));
                !is_open && !self.has_rigid_parameter([floor, ceiling]) && {
                    let (mut types, pair) = self.types.extract(&[Inequation::new(floor, ceiling)]);
                    matches!(
                        holds(self.alphabet, &mut types, pair, &Watch::unlimited()),
                        Ok(Err(_))
                    )
                }
            }
            _ => false,
        })
    }

    /// Whether a constructor in `roots` stands for a parameter, and so for many types.
    fn has_rigid_parameter(&self, roots: [Ty; 2]) -> bool {
        let mut heads = self.types.parts(roots).into_iter().filter_map(|ty| self.types.head(ty));
        heads.any(|con| self.alphabet.nature(con) == Nature::Rigid)
    }

    /// Where the shortest ending of its name starts that would be read as `con`.
    fn short_name_start(&self, con: Con) -> usize {
        let start = self.alphabet.short_name_start(con);
        if start == 0 {
            return 0;
        }
        let short = &self.alphabet.name(con)[start..];
        let is_hidden = self.env.and_then(|env| env.alias(short)).is_some_and(|(_, alias)| {
            let own = alias.signature();
            alias.role == Role::Alias || own.types.head(own.result) != Some(con)
        });
        // In `a.α`, the ending alone is a parameter.
        let is_name = tokens(short).all(|token| token.kind == Kind::Name);
        if is_name && !is_hidden { start } else { 0 }
    }

    fn open_type(&mut self, ty: Ty, inner: &mut Pieces) -> Symbol {
        let alphabet = self.alphabet;
        let is_named_part = !self.parts.is_empty() && self.names.contains_key(&ty);
        let (Some(con), false) = (self.types.head(ty), is_named_part) else {
            return symbol(self.name(ty), SymbolKind::Parameter);
        };
        let name = alphabet.name(con);
        let nature = alphabet.nature(con);
        if nature == Nature::Rigid {
            return symbol(name.clone(), SymbolKind::Parameter);
        } else if alphabet.is_record_part(con) {
            let (fields, others) = alphabet.fields(self.types, ty);
            inner.extend(fields.into_iter().map(|(label, ty)| Piece::Field(label, ty)));
            if self.shows_open_records {
                inner.extend(others.into_iter().map(Piece::MoreFields));
            }
            return symbol(name.clone(), SymbolKind::Record);
        } else if alphabet.is_tag_part(con) {
            let (cases, is_open) = alphabet.cases(self.types, ty);
            inner.extend(cases.into_iter().map(Piece::Case));
            return symbol(name.clone(), SymbolKind::Tags { is_open });
        } else if nature == Nature::PrimitiveArray && alphabet.may_have_intervals() {
            inner.push(Piece::Element(con));
            return symbol(name.clone(), SymbolKind::Array);
        }

        let has_intervals = alphabet.has_intervals(con);
        if !has_intervals {
            for &arg in self.types.args(ty) {
                inner.push(plain(arg));
            }
        } else if let Some(least) = alphabet.end(Dir::Down)
            && self.is_empty(ty)
        {
            return symbol(alphabet.name(least).clone(), SymbolKind::Constructor);
        } else {
            inner.extend(alphabet.arguments(self.types, ty).into_iter().map(Piece::Argument));
        }
        let arity = alphabet.written_variance(con).len();
        let kind = match self.spelling.brackets {
            _ if Some(con) == self.function => SymbolKind::Function,
            _ if nature == Nature::Tuple => SymbolKind::Tuple,
            _ if alphabet.idiom.is_some() => SymbolKind::Constructor,
            _ if self.spelling.has_tuples
                && arity == 2
                && !has_intervals
                && alphabet.find(Con::PAIR) == Some(con) =>
            {
                SymbolKind::Tuple
            }
            _ if arity == 1
                && !has_intervals
                && alphabet.may_have_intervals()
                && nature == Nature::Array =>
            {
                SymbolKind::Array
            }
            Brackets::Angled => SymbolKind::Angled,
            Brackets::Unstated if has_intervals => SymbolKind::Angled,
            _ => SymbolKind::Constructor,
        };
        Symbol { short: self.short_name_start(con) as u16, ..symbol(name.clone(), kind) }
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
