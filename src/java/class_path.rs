//! The class path: the JDK, and then the files that were imported.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::class::Class;
use super::class_file;
use super::source::{Source, damaged, joined, split};
use crate::answer::ImportProblem;

/// What an `import` names.
pub enum Wanted<'a> {
    Package(&'a str),
    Class(&'a str),
    File(PathBuf),
}

#[derive(Default)]
pub struct ClassPath {
    /// The parts of the JDK that are open, and the jmods that are not yet, the next one last.
    jdk: Vec<Source>,
    unopened: Vec<PathBuf>,
    /// The latest first.
    files: Vec<Source>,
    /// `None` for a class that is not there.
    classes: FxHashMap<Box<str>, Option<Arc<Class>>>,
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
        self.jdk.push(Source::open(&base)?);
        let others = modules.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        self.unopened = others
            .filter(|path| {
                *path != base && path.extension().is_some_and(|extension| extension == "jmod")
            })
            .collect();
        self.unopened.sort_unstable_by(|a, b| b.cmp(a));
        Ok(())
    }

    /// Opens jmods until one has the package. A package is in one module only.
    fn open_module_of(&mut self, package: &str) -> Result<(), ImportProblem> {
        let mut is_open = self
            .jdk
            .iter_mut()
            .chain(&mut self.files)
            .any(|source| source.package(package).is_some());
        while !is_open && let Some(path) = self.unopened.pop() {
            is_open = self.jdk.push_mut(Source::open(&path)?).package(package).is_some();
        }
        Ok(())
    }

    pub fn class(&mut self, name: &str) -> Result<Option<Arc<Class>>, ImportProblem> {
        if let Some(known) = self.classes.get(name) {
            return Ok(known.clone());
        }
        self.open_module_of(split(name).0)?;
        let jdk = self.jdk.iter_mut().map(|source| (source, u16::MAX));
        let mut found = None;
        for (source, newest) in
            jdk.chain(self.files.iter_mut().map(|source| (source, class_file::NEWEST_VERSION)))
        {
            if let Some(bytes) = source.bytes(name) {
                let class = bytes.and_then(|bytes| class_file::read(&bytes, newest));
                found = Some(class.map_err(|damage| damaged(&source.path, Some(name), damage))?);
                break;
            }
        }
        let found = found.filter(|class| *class.name == *name).map(Arc::new);
        Ok(self.classes.entry(name.into()).or_insert(found).clone())
    }

    /// All classes of a package, public or not.
    pub fn package(&mut self, package: &str) -> Result<Vec<String>, ImportProblem> {
        self.open_module_of(package)?;
        let mut names = Vec::new();
        for source in self.jdk.iter_mut().chain(&mut self.files) {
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

    /// The classes that an import names, in order. A file is put on the class path.
    pub fn resolve(&mut self, wanted: &Wanted) -> Result<Vec<String>, ImportProblem> {
        self.open_jdk()?;
        let mut names = match wanted {
            Wanted::Package(package) => self.package(&package.replace('.', "/"))?,
            Wanted::Class(class) => self.find(class)?.into_iter().collect(),
            Wanted::File(path) => self.add_file(path)?,
        };
        // `import java.util.Map.*` names the classes nested in it.
        if let (Wanted::Package(outer), []) = (wanted, &names[..])
            && let Some(outer) = self.find(outer)?
        {
            names = self.package(split(&outer).0)?;
            names
                .retain(|name| name.strip_prefix(&outer).is_some_and(|rest| rest.starts_with('$')));
        }
        names.sort_unstable();
        match wanted {
            Wanted::File(path) if names.is_empty() => {
                Err(ImportProblem::NoClasses(path.display().to_string()))
            }
            Wanted::Package(name) | Wanted::Class(name) if names.is_empty() => {
                Err(ImportProblem::NotFound((*name).to_owned()))
            }
            _ => Ok(names),
        }
    }

    fn add_file(&mut self, path: &Path) -> Result<Vec<String>, ImportProblem> {
        let source = Source::open(path)?;
        let names = source.classes();
        self.classes.retain(|_, class| class.is_some());
        for name in &names {
            self.classes.remove(name.as_str());
        }
        self.files.insert(0, source);
        Ok(names)
    }

    /// The files that are on it.
    pub fn len(&self) -> usize {
        self.files.len()
    }

    /// Takes off the files that were put on since there were `len`.
    pub fn truncate(&mut self, len: usize) {
        if self.files.len() > len {
            self.files.drain(..self.files.len() - len);
            self.classes.clear();
        }
    }
}
