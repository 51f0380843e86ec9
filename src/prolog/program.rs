//! Reads a program: its clauses, what its directives say, and the local files that they load.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::complaint::Complaint;
use super::read::{Atom, Dialect, Keyword, Sentence, Sentences, Shape, TermId, Terms};
use super::room::Room;
use crate::answer::Wording;
use crate::answer::{FileProblem, Problem};
use crate::limits;
use crate::program::decoded;
use crate::render::page::words::thousands;
use crate::syntax::{Source, Span};
use crate::watch::Watch;

index_vec::define_index_type! { pub struct TextId = u32; }
index_vec::define_index_type! { pub struct ModuleId = u32; }

/// The module of the file that is consulted, and of the prompt.
pub const MAIN: ModuleId = ModuleId::from_raw_unchecked(0);

pub fn reads_start(text: &str) -> bool {
    let mut sentences = Sentences::new(text, Span { start: 0, end: text.len() as u32 }, false);
    let first = sentences.next(&mut Terms::default(), &Dialect::default());
    first.is_some_and(|sentence| sentence.term.is_ok())
}

fn too_many_terms() -> Problem {
    let message =
        format!("past the limit of {} subterms in a program", thousands(limits::PROLOG_TERMS));
    Problem::Worded(Wording::new(message).unchanged())
}

/// Places of files that are remembered for `--watch`, at most.
const SOUGHT: usize = 100_000;

/// A predicate's name and arity.
pub type Indicator = (Atom, usize);

/// Where a sentence stands.
#[derive(Clone, Copy)]
pub struct Location {
    pub text: TextId,
    pub module: ModuleId,
    pub span: Span,
}

/// A sentence that could be read.
#[derive(Clone, Copy)]
pub struct Written {
    pub at: Location,
    pub term: TermId,
    pub variables: u32,
}

#[derive(Default)]
pub struct Module {
    pub name: Option<Atom>,
    pub exports: FxHashSet<Indicator>,
    pub imports: Vec<ModuleId>,
    /// The `op/3` terms among its exports.
    operators: Vec<TermId>,
}

pub struct Program {
    pub terms: Terms,
    pub texts: IndexVec<TextId, Arc<Source>>,
    pub modules: IndexVec<ModuleId, Module>,
    pub clauses: Vec<Written>,
    pub declarations: Vec<(Keyword, Written)>,
    /// The predicates that may get clauses which are not here.
    pub open: Vec<(ModuleId, Indicator)>,
    /// What is wrong with a sentence, and where in it.
    pub complaints: Vec<(Location, Span, Complaint)>,
    /// Each file by its real path, with the module that it went to.
    files: FxHashMap<PathBuf, ModuleId>,
    /// Where it has looked for the files that it loads, whether or not they were there.
    pub sought: FxHashSet<PathBuf>,
    pub room: Room,
    bytes: u64,
}

/// The state of reading one text.
struct Reading<'a> {
    dialect: &'a mut Dialect,
    module: ModuleId,
    /// Where the files are that it loads. Text from the prompt loads none.
    folder: Option<&'a Path>,
    /// How many files it is inside.
    depth: usize,
    watch: &'a Watch,
}

impl Default for Program {
    fn default() -> Self {
        let (terms, texts, clauses, declarations, open, complaints, files, sought, room) =
            Default::default();
        let modules = index_vec::index_vec![Module::default()];
        Self {
            terms,
            texts,
            modules,
            clauses,
            declarations,
            open,
            complaints,
            files,
            sought,
            room,
            bytes: 0,
        }
    }
}

impl Program {
    /// What a refusal calls it.
    pub fn name(&self) -> String {
        let file = self.texts.first().and_then(|text| text.file.as_deref());
        file.unwrap_or("the clause").to_owned()
    }

    /// Reads the file at `path`, which reports call `name`.
    pub fn read_file(
        &mut self,
        path: &Path,
        name: &str,
        dialect: &mut Dialect,
        watch: &Watch,
    ) -> Result<(), Box<Problem>> {
        self.file(path, name, Reading { dialect, module: MAIN, folder: None, depth: 0, watch })
            .map(drop)
    }

    /// Reads a part of a command, or a clause that was read before.
    pub fn read_text(
        &mut self,
        source: &Arc<Source>,
        span: Span,
        dialect: &mut Dialect,
        watch: &Watch,
    ) -> Result<(), Box<Problem>> {
        self.text(
            source,
            span,
            &mut Reading { dialect, module: MAIN, folder: None, depth: 0, watch },
        )
    }

    /// The syntax that the program leaves to what is read after it. A module keeps the operators that it does not export.
    pub fn lasting(&self, mut before: Dialect, after: &Dialect) -> Dialect {
        if self.modules[MAIN].name.is_none() {
            return after.clone();
        }
        for &goal in &self.modules[MAIN].operators {
            self.operator(goal, &mut before);
        }
        before
    }

    /// Returns the module that the file's clauses went to.
    fn file(&mut self, path: &Path, name: &str, outer: Reading) -> Result<ModuleId, Box<Problem>> {
        let real = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if let Some(&known) = self.files.get(&real) {
            return Ok(known);
        }
        let refusal = |problem: FileProblem| Problem::File(name.to_owned(), problem);
        if outer.depth >= limits::LOAD_DEPTH {
            return Err(refusal(FileProblem::LoadTooDeep).into());
        }
        self.files.insert(real.clone(), outer.module);
        let text =
            decoded(path, limits::PROGRAM_BYTES.saturating_sub(self.bytes)).map_err(refusal)?;
        self.bytes += text.len() as u64;
        let span = Span { start: 0, end: text.len() as u32 };
        let source =
            Arc::new(Source { text, span, line: 1, file: Some(name.into()), ..Source::default() });

        let mut own = Dialect::default();
        let mut reading = Reading { folder: path.parent(), depth: outer.depth + 1, ..outer };
        if outer.depth > 0 && self.is_module(&source) {
            reading = Reading {
                module: self.modules.push(Module::default()),
                dialect: &mut own,
                ..reading
            };
            self.files.insert(real, reading.module);
        }
        self.text(&source, span, &mut reading)?;
        Ok(reading.module)
    }

    fn is_module(&mut self, source: &Source) -> bool {
        let mut sentences = Sentences::new(&source.text, source.span, false);
        while let Some(Sentence { term: Ok(term), .. }) =
            sentences.next(&mut self.terms, &Dialect::default())
        {
            match self.terms.parts(term) {
                (":-", &[goal]) if self.terms.name(goal) == "encoding" => {}
                (":-", &[goal]) => return self.terms.name(goal) == "module",
                _ => break,
            }
        }
        false
    }

    fn text(
        &mut self,
        source: &Arc<Source>,
        span: Span,
        reading: &mut Reading,
    ) -> Result<(), Box<Problem>> {
        let text = self.texts.push(source.clone());
        let mut sentences = Sentences::new(&source.text, span, reading.folder.is_none());
        while let Some(Sentence { span, keyword, term, variables }) =
            sentences.next(&mut self.terms, reading.dialect)
        {
            reading.watch.spend(span.range().len() / 16 + 1).map_err(Problem::Halted)?;
            if self.terms.len() > limits::PROLOG_TERMS {
                return Err(too_many_terms().into());
            }
            let at = Location { text, module: reading.module, span };
            let written = match term {
                Ok(term) => Written { at, term, variables },
                Err((span, slip)) => {
                    self.complaints.push((at, span, Complaint::Syntax(slip)));
                    // The lost clause may have taken any term, and one fault must give one report.
                    for (name, arity) in sentences.lost_heads() {
                        self.open.push((reading.module, (self.terms.intern(name), arity)));
                    }
                    if self.complaints.len() > limits::REPORTS {
                        break;
                    }
                    continue;
                }
            };
            match (keyword, self.terms.parts(written.term)) {
                (Some(keyword), _) => self.declarations.push((keyword, written)),
                (None, ("end_of_file", [])) => break,
                (None, (":-" | "?-", &[goals])) => {
                    for goal in self.terms.items(goals, &[","]) {
                        self.directive(goal, at, reading)?;
                    }
                }
                _ => self.clauses.push(written),
            }
        }
        Ok(())
    }

    fn directive(
        &mut self,
        goal: TermId,
        at: Location,
        reading: &mut Reading,
    ) -> Result<(), Box<Problem>> {
        let goal = self.terms.unqualified(goal);
        match self.terms.parts(goal) {
            ("op", [_, _, _]) => self.operator(goal, reading.dialect),
            ("module", &[name, exports, ..]) => {
                self.start_module(name, exports, at, reading.dialect)
            }
            ("set_prolog_flag", &[flag, value]) if self.terms.name(flag) == "double_quotes" => {
                reading.dialect.double_quotes = match self.terms.name(value) {
                    "codes" => Shape::Codes,
                    "chars" => Shape::Chars,
                    "atom" => Shape::Atom,
                    _ => Shape::String,
                };
            }
            ("dynamic" | "multifile" | "thread_local", &[names, ..]) => {
                let open = self.indicators(names).into_iter().map(|own| (at.module, own));
                self.open.extend(open);
            }
            (
                "consult" | "include" | "ensure_loaded" | "use_module" | "reexport" | "autoload"
                | "load_files",
                &[files, ..],
            ) => self.load_all(files, at, reading)?,
            _ if self.terms.shape(goal) == Shape::Cell => self.load_all(goal, at, reading)?,
            _ => {}
        }
        Ok(())
    }

    fn operator(&self, goal: TermId, dialect: &mut Dialect) {
        let &[priority, kind, names] = self.terms.args(goal) else { return };
        let Some(priority) = self.terms.natural(priority) else { return };
        for name in self.terms.items(self.terms.unqualified(names), &["[]"]) {
            let name = self.terms.name(self.terms.unqualified(name));
            if name != "," {
                dialect.declare(priority, self.terms.name(kind), name);
            }
        }
    }

    fn start_module(&mut self, name: TermId, exports: TermId, at: Location, dialect: &mut Dialect) {
        let mut operators = self.terms.items(exports, &["[]"]);
        operators.retain(|&item| matches!(self.terms.parts(item), ("op", [_, _, _])));
        for &goal in &operators {
            self.operator(goal, dialect);
        }
        let exports = self.indicators(exports).into_iter().collect();
        let module = &mut self.modules[at.module];
        (module.name, module.exports, module.operators) =
            (Some(self.terms.atom(name)), exports, operators);
    }

    /// The `name/arity` and `name//arity` in `root`.
    fn indicators(&self, root: TermId) -> Vec<Indicator> {
        let (terms, mut found) = (&self.terms, Vec::new());
        for term in terms.subterms(root) {
            if let (slash @ ("/" | "//"), &[name, arity]) = terms.parts(term)
                && let Some(arity) = terms.natural(arity)
            {
                found.push((
                    terms.atom(terms.unqualified(name)),
                    usize::from(arity) + if slash == "//" { 2 } else { 0 },
                ));
            }
        }
        found
    }

    fn load_all(
        &mut self,
        files: TermId,
        at: Location,
        reading: &mut Reading,
    ) -> Result<(), Box<Problem>> {
        for file in self.terms.items(self.terms.unqualified(files), &["[]"]) {
            let (is_library, path) = match self.terms.parts(file) {
                ("library", &[path]) => (true, path),
                _ => (false, file),
            };
            let pieces = self.terms.items(path, &["/"]);
            if pieces
                .iter()
                .any(|&piece| !matches!(self.terms.shape(piece), Shape::Atom | Shape::String))
            {
                continue;
            }
            let name =
                pieces.iter().map(|&piece| self.terms.name(piece)).collect::<Vec<&str>>().join("/");
            if is_library {
                reading.dialect.use_library(&name);
            } else {
                self.load(&name, at, reading)?;
            }
        }
        Ok(())
    }

    /// A file that is not there may be made later, so its predicates are just unknown.
    fn load(
        &mut self,
        name: &str,
        at: Location,
        reading: &mut Reading,
    ) -> Result<(), Box<Problem>> {
        let Some(folder) = reading.folder else { return Ok(()) };
        let names = [
            format!("{name}.pl"),
            format!("{name}.pro"),
            format!("{name}.prolog"),
            name.to_owned(),
        ];
        let is_there = |name: &String| {
            if self.sought.len() < SOUGHT {
                self.sought.insert(folder.join(name));
            }
            folder.join(name).is_file()
        };
        let Some(name) = names.into_iter().find(is_there) else { return Ok(()) };
        let shown = Path::new(self.texts[at.text].file.as_deref().unwrap_or_default())
            .with_file_name(&name);
        let inner = Reading { dialect: &mut *reading.dialect, ..*reading };
        let module = match self.file(&folder.join(&name), &shown.display().to_string(), inner) {
            Ok(module) => module,
            Err(problem) if is_unreadable(&problem) => {
                self.complaints.push((at, at.span, Complaint::Refused(problem)));
                return Ok(());
            }
            Err(problem) => return Err(problem),
        };
        if module != at.module {
            self.modules[at.module].imports.push(module);
            for &goal in &self.modules[module].operators {
                self.operator(goal, reading.dialect);
            }
        }
        Ok(())
    }
}

/// Such a file spoils only the directive that loads it. One that is past a limit ends the reading.
fn is_unreadable(problem: &Problem) -> bool {
    matches!(problem, Problem::File(_, FileProblem::Read(_) | FileProblem::Utf32))
}
