//! The class path: the JDK, and then the files that were imported.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashSet;

use super::class::{Class, dotted};
use super::class_file;
use super::problems::ImportProblem;
use super::source::{Source, joined, split};
use crate::env::Edit;
use crate::types::Alphabet;
use crate::typing::Name;

/// What an `import` names.
pub enum Wanted<'a> {
    Package(&'a str),
    Class(&'a str),
    File(PathBuf),
}

/// The classes that an import names, in order.
#[derive(Default)]
pub struct Named {
    pub classes: Vec<String>,
    /// Whether they are those of a file that was just read.
    pub is_file: bool,
    /// The classes that this file had when it was imported before.
    pub former: Vec<String>,
}

/// An imported file, as it was then.
struct File {
    source: Source,
    real_path: PathBuf,
    classes: Vec<String>,
    /// The very names of its classes once it was imported. A session that is loaded later has others.
    declared: Vec<Name>,
    is_undone: Arc<AtomicBool>,
    /// Whether it is on the class path now.
    stands: bool,
}

impl File {
    fn is_declared(&self, alphabet: &Alphabet) -> bool {
        let is_there = |name: &Name| {
            alphabet.find(name).is_some_and(|con| Arc::ptr_eq(alphabet.name(con), name))
        };
        self.declared.is_empty() || self.declared.iter().any(is_there)
    }
}

/// Versions of one file that are kept for `undo`. Each holds the file open.
const VERSIONS: usize = 4;

#[derive(Default)]
pub struct ClassPath {
    /// The parts of the JDK that are open, and the jmods that are not yet, the next one last.
    jdk: Vec<Source>,
    unopened: Vec<PathBuf>,
    /// The latest first.
    files: Vec<File>,
}

/// The folder of `JAVA_HOME`, or else that of the `java` on `PATH`.
fn java_home() -> Option<PathBuf> {
    if let Some(home) = std::env::var_os("JAVA_HOME").filter(|home| !home.is_empty()) {
        return Some(home.into());
    }
    let program = format!("java{}", std::env::consts::EXE_SUFFIX);
    let path = std::env::var_os("PATH")?;
    let java = std::env::split_paths(&path)
        .map(|folder| folder.join(&program))
        .find(|java| java.is_file())?;
    Some(java.canonicalize().ok()?.parent()?.parent()?.to_owned())
}

impl ClassPath {
    fn open_jdk(&mut self) -> Result<(), ImportProblem> {
        if !self.jdk.is_empty() {
            return Ok(());
        }
        let home = java_home().ok_or(ImportProblem::NoJdk(None))?;
        let (image, modules) = (home.join("lib").join("modules"), home.join("jmods"));
        let base = modules.join("java.base.jmod");
        // The image is far quicker to read, unless it is compressed in a way that we do not know.
        if image.is_file() {
            let mut opened = Source::open_image(&image);
            let works = opened
                .as_mut()
                .is_ok_and(|source| matches!(source.bytes("java/lang/Object"), Some(Ok(_))));
            if works || !base.is_file() {
                self.jdk.push(opened?);
                return Ok(());
            }
        }
        if !base.is_file() {
            return Err(ImportProblem::NoJdk(Some(home.display().to_string())));
        }
        self.jdk.push(Source::open(&base, &mut |_| ())?);
        let others = modules.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        self.unopened = others
            .filter(|path| {
                *path != base && path.extension().is_some_and(|extension| extension == "jmod")
            })
            .collect();
        self.unopened.sort_unstable_by(|a, b| b.cmp(a));
        Ok(())
    }

    fn standing(&mut self) -> impl Iterator<Item = &mut File> {
        self.files.iter_mut().filter(|file| file.stands)
    }

    fn sources(&mut self) -> impl Iterator<Item = &mut Source> {
        let files = self.files.iter_mut().filter(|file| file.stands);
        self.jdk.iter_mut().chain(files.map(|file| &mut file.source))
    }

    /// Leaves on it the files whose imports are still part of these declarations: those that were
    /// not undone, nor replaced as by `reset`, nor imported again.
    pub fn follow(&mut self, alphabet: &Alphabet) {
        let mut seen = FxHashSet::default();
        for file in &mut self.files {
            file.stands = !file.is_undone.load(Ordering::Relaxed)
                && file.is_declared(alphabet)
                && seen.insert(file.real_path.clone());
        }
    }

    /// Opens jmods until one has the package. A package is in one module only.
    fn open_module_of(&mut self, package: &str) -> Result<(), ImportProblem> {
        let mut is_open = self.sources().any(|source| source.package(package).is_some());
        while !is_open && let Some(path) = self.unopened.pop() {
            is_open =
                self.jdk.push_mut(Source::open(&path, &mut |_| ())?).package(package).is_some();
        }
        Ok(())
    }

    pub fn class(&mut self, name: &str) -> Result<Option<Arc<Class>>, ImportProblem> {
        self.open_module_of(split(name).0)?;
        if let Some(source) = self.jdk.iter_mut().find_map(|own| own.has(name).then_some(own)) {
            return source.class(name, u16::MAX);
        }
        for file in self.standing() {
            if file.source.has(name) {
                return file.source.class(name, class_file::NEWEST_VERSION);
            }
        }
        Ok(None)
    }

    /// Whether the JDK has a class that was looked for. Then no file can replace it.
    pub fn is_of_jdk(&mut self, name: &str) -> bool {
        self.jdk.iter_mut().any(|source| source.has(name))
    }

    /// The classes of the imported files.
    pub fn imported(&mut self) -> Vec<String> {
        self.standing().flat_map(|file| file.classes.clone()).collect()
    }

    /// All classes of a package, public or not.
    pub fn package(&mut self, package: &str) -> Result<Vec<String>, ImportProblem> {
        self.open_module_of(package)?;
        let mut names = Vec::new();
        for source in self.sources() {
            names.extend(
                source
                    .package(package)
                    .into_iter()
                    .flatten()
                    .map(|(name, _)| joined(package, name)),
            );
        }
        Ok(names)
    }

    /// The class with this dotted name. Any of the last dots may stand before a nested class.
    pub fn find(&mut self, dotted: &str) -> Result<Option<String>, ImportProblem> {
        self.open_jdk()?;
        let mut name = dotted.replace('.', "/");
        while self.class(&name)?.is_none() {
            let Some(slash) = name.rfind('/') else { return Ok(None) };
            name.replace_range(slash..=slash, "$");
        }
        Ok(Some(name))
    }

    /// A file is put on the class path, until `keep_file` or `discard_file`. `note` gets each file
    /// and folder that is looked at.
    pub fn resolve(
        &mut self,
        wanted: &Wanted,
        note: &mut dyn FnMut(&Path),
    ) -> Result<Named, ImportProblem> {
        self.open_jdk()?;
        let (name, find): (&str, fn(&mut Self, &str) -> _) = match wanted {
            Wanted::File(path) => return self.add_file(path, note),
            Wanted::Package(name) => (name, Self::members),
            Wanted::Class(name) => (name, |path, name| Ok(Vec::from_iter(path.find(name)?))),
        };
        let mut classes = find(self, name)?;
        if classes.is_empty() {
            // What is asked for by name may also come from a file whose import was taken back.
            for file in &mut self.files {
                file.stands = true;
            }
            classes = find(self, name)?;
        }
        if classes.is_empty() {
            return Err(ImportProblem::NotFound(name.to_owned()));
        }
        classes.sort_unstable();
        Ok(Named { classes, ..Named::default() })
    }

    /// The classes in a package, or those nested in a class as by `import java.util.Map.*`.
    fn members(&mut self, dotted: &str) -> Result<Vec<String>, ImportProblem> {
        let mut names = self.package(&dotted.replace('.', "/"))?;
        if names.is_empty()
            && let Some(outer) = self.find(dotted)?
        {
            names = self.package(split(&outer).0)?;
            names
                .retain(|name| name.strip_prefix(&outer).is_some_and(|rest| rest.starts_with('$')));
        }
        Ok(names)
    }

    fn add_file(
        &mut self,
        path: &Path,
        note: &mut dyn FnMut(&Path),
    ) -> Result<Named, ImportProblem> {
        note(path);
        let source = Source::open(path, note)?;
        let mut classes = source.classes();
        classes.sort_unstable();
        if classes.is_empty() {
            return Err(ImportProblem::NoClasses(path.display().to_string()));
        }
        let (real_path, mut former) =
            (path.canonicalize().unwrap_or_else(|_| path.to_owned()), Vec::new());
        if let Some(old) = self.standing().find(|old| old.real_path == real_path) {
            old.stands = false;
            former = old.classes.clone();
        }
        let named = Named { classes: classes.clone(), is_file: true, former };
        let is_undone = Arc::default();
        self.files.insert(
            0,
            File { source, real_path, classes, declared: Vec::new(), is_undone, stands: true },
        );
        Ok(named)
    }

    /// Ends the import of a file. Returns the edit that takes it off the class path.
    pub fn keep_file(&mut self, alphabet: &Alphabet) -> Option<Edit> {
        let file = self.files.first_mut()?;
        let found = file.classes.iter().filter_map(|class| alphabet.find(&dotted(class)));
        file.declared = found.map(|con| alphabet.name(con).clone()).collect();
        let (path, is_undone, mut versions) = (file.real_path.clone(), file.is_undone.clone(), 0);
        self.files.retain(|file| {
            versions += usize::from(file.real_path == path);
            file.real_path != path || versions <= VERSIONS
        });
        Some(Edit::Toggle(is_undone))
    }

    /// Takes off the file whose import has failed.
    pub fn discard_file(&mut self) {
        if !self.files.is_empty() {
            self.files.remove(0);
        }
    }
}
