//! One place that has class files: a jar or a jmod, a JDK's image, a folder, or one file.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rawzip::{CompressionMethod, FileReader, ZipArchive, ZipArchiveEntryWayfinder};
use rustc_hash::FxHashMap;

use super::class::Class;
use super::class_file;
use super::image::{self, Image, Resource};
use super::problems::{Damage, ImportProblem};
use crate::limits;

/// Folders inside folders that are searched for classes.
const FOLDER_DEPTH: usize = 64;

/// Where the bytes of one class are.
pub enum Location {
    File(PathBuf),
    Entry { way: ZipArchiveEntryWayfinder, method: CompressionMethod, checksum: u32 },
    Resource(Resource),
}

enum Store {
    Files,
    Archive(Box<ZipArchive<FileReader>>),
    Image(File, Image),
}

pub struct Source {
    pub path: PathBuf,
    store: Store,
    /// The classes of each package, by their own names. An image fills this as it is asked.
    packages: FxHashMap<String, FxHashMap<String, Location>>,
    /// The classes that were read. They stay as they were, even if the file is built anew.
    read: FxHashMap<Box<str>, Arc<Class>>,
}

/// `java/util/List` as its package and its own name.
pub fn split(class: &str) -> (&str, &str) {
    class.rsplit_once('/').unwrap_or(("", class))
}

pub fn damaged(path: &Path, class: Option<&str>, damage: Damage) -> ImportProblem {
    let file = path.display().to_string();
    ImportProblem::Damaged(
        class.map_or_else(|| file.clone(), |class| format!("{class}.class in {file}")),
        damage,
    )
}

fn read_file(path: &Path) -> Result<Vec<u8>, Damage> {
    let mut bytes = Vec::new();
    File::open(path)?.take(limits::CLASS_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > limits::CLASS_BYTES { Err(Damage::TooLarge) } else { Ok(bytes) }
}

impl Source {
    fn new(path: &Path, store: Store) -> Self {
        let (packages, read) = Default::default();
        Self { path: path.to_owned(), store, packages, read }
    }

    /// `note` gets each folder and file inside `path` before that is read.
    pub fn open(path: &Path, note: &mut dyn FnMut(&Path)) -> Result<Self, ImportProblem> {
        let mut source = Self::new(path, Store::Files);
        let metadata = path.metadata().map_err(|error| damaged(path, None, error.into()))?;
        if metadata.is_dir() {
            source.add_folder(path, 0, note)?;
        } else if !metadata.is_file() {
            return Err(damaged(path, None, Damage::NoClassFile));
        } else if path.extension().is_some_and(|extension| extension == "class") {
            source.add_file(path)?;
        } else {
            source.add_archive().map_err(|damage| damaged(path, None, damage))?;
        }
        Ok(source)
    }

    pub fn open_image(path: &Path) -> Result<Self, ImportProblem> {
        let read = || {
            let file = File::open(path)?;
            Image::read(&file).map(|image| Store::Image(file, image))
        };
        let store = read().map_err(|damage| damaged(path, None, damage))?;
        Ok(Self::new(path, store))
    }

    fn add(&mut self, class: &str, location: Location) {
        let (package, name) = split(class);
        self.packages.entry(package.to_owned()).or_default().insert(name.to_owned(), location);
    }

    /// A class is known by the name inside its file, so any folder above it will do.
    fn add_file(&mut self, path: &Path) -> Result<(), ImportProblem> {
        let class =
            read_file(path).and_then(|bytes| class_file::read(&bytes, class_file::NEWEST_VERSION));
        self.add(
            &class.map_err(|damage| damaged(path, None, damage))?.name,
            Location::File(path.to_owned()),
        );
        Ok(())
    }

    fn add_folder(
        &mut self,
        folder: &Path,
        depth: usize,
        note: &mut dyn FnMut(&Path),
    ) -> Result<(), ImportProblem> {
        let entries = folder.read_dir().map_err(|error| damaged(folder, None, error.into()))?;
        for entry in entries.flatten() {
            let path = entry.path();
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) && depth < FOLDER_DEPTH {
                note(&path);
                self.add_folder(&path, depth + 1, note)?;
            } else if path.extension().is_some_and(|extension| extension == "class") {
                note(&path);
                if path.is_file() {
                    self.add_file(&path)?;
                }
            }
        }
        Ok(())
    }

    fn add_archive(&mut self) -> Result<(), Damage> {
        let mut buffer = vec![0; rawzip::RECOMMENDED_BUFFER_SIZE];
        let archive = ZipArchive::from_file(File::open(&self.path)?, &mut buffer)
            .map_err(|_| Damage::NoArchive)?;
        let is_module = self.path.extension().is_some_and(|extension| extension == "jmod");
        let (mut entries, mut count) = (archive.entries(&mut buffer), 0);
        while let Some(entry) = entries.next_entry().map_err(|_| Damage::Malformed)? {
            let path = entry.file_path();
            let path = String::from_utf8_lossy(path.as_ref());
            let inner = if is_module { path.strip_prefix("classes/") } else { Some(&*path) };
            let Some(class) = inner.and_then(|path| path.strip_suffix(".class")) else { continue };
            count += 1 + class.len() / 256;
            if count > limits::CLASSES {
                return Err(Damage::TooMany);
            } else if !class.starts_with("META-INF/") {
                self.add(
                    class,
                    Location::Entry {
                        way: entry.wayfinder(),
                        method: entry.compression_method(),
                        checksum: entry.crc32(),
                    },
                );
            }
        }
        self.store = Store::Archive(Box::new(archive));
        Ok(())
    }

    /// The classes of a package, by their own names.
    pub fn package(&mut self, package: &str) -> Option<&FxHashMap<String, Location>> {
        if let Store::Image(_, image) = &self.store
            && !self.packages.contains_key(package)
        {
            let classes = image.classes_in(package).into_iter();
            self.packages.insert(
                package.to_owned(),
                classes.map(|own| (own.name.clone(), Location::Resource(own))).collect(),
            );
        }
        self.packages.get(package).filter(|classes| !classes.is_empty())
    }

    /// All its classes. Not for an image.
    pub fn classes(&self) -> Vec<String> {
        let all = self
            .packages
            .iter()
            .flat_map(|(package, classes)| classes.keys().map(move |name| joined(package, name)));
        all.collect()
    }

    pub fn has(&mut self, class: &str) -> bool {
        let (package, name) = split(class);
        self.package(package).is_some_and(|classes| classes.contains_key(name))
    }

    /// `None` if it is not here. A class file of a version after `newest` is refused.
    pub fn class(&mut self, name: &str, newest: u16) -> Result<Option<Arc<Class>>, ImportProblem> {
        if let Some(known) = self.read.get(name) {
            return Ok(Some(known.clone()));
        }
        let Some(bytes) = self.bytes(name) else { return Ok(None) };
        let class = bytes.and_then(|bytes| class_file::read(&bytes, newest));
        let class = Arc::new(class.map_err(|damage| damaged(&self.path, Some(name), damage))?);
        if *class.name != *name {
            return Ok(None);
        }
        self.read.insert(name.into(), class.clone());
        Ok(Some(class))
    }

    /// The bytes of a class; `None` if it is not here.
    pub fn bytes(&mut self, class: &str) -> Option<Result<Vec<u8>, Damage>> {
        let (package, name) = split(class);
        self.package(package)?;
        Some(match (self.packages.get(package)?.get(name)?, &self.store) {
            (Location::File(path), _) => read_file(path),
            (&Location::Entry { way, method, checksum }, Store::Archive(archive)) => {
                read_entry(archive, way, method, checksum)
            }
            (Location::Resource(resource), Store::Image(file, _)) => read_resource(file, resource),
            _ => Err(Damage::Malformed),
        })
    }
}

pub fn joined(package: &str, name: &str) -> String {
    if package.is_empty() { name.to_owned() } else { format!("{package}/{name}") }
}

fn read_entry(
    archive: &ZipArchive<FileReader>,
    way: ZipArchiveEntryWayfinder,
    method: CompressionMethod,
    checksum: u32,
) -> Result<Vec<u8>, Damage> {
    if way.compressed_size_hint().max(way.uncompressed_size_hint()) > limits::CLASS_BYTES as u64 {
        return Err(Damage::TooLarge);
    }
    let mut bytes = Vec::with_capacity(way.compressed_size_hint() as usize);
    archive.get_entry(way).map_err(|_| Damage::Malformed)?.reader().read_to_end(&mut bytes)?;
    if method == CompressionMethod::DEFLATE {
        bytes = miniz_oxide::inflate::decompress_to_vec_with_limit(&bytes, limits::CLASS_BYTES)
            .map_err(|_| Damage::Malformed)?;
    } else if method != CompressionMethod::STORE {
        return Err(Damage::Compression);
    }
    if crc32fast::hash(&bytes) == checksum { Ok(bytes) } else { Err(Damage::Malformed) }
}

fn read_resource(mut file: &File, resource: &Resource) -> Result<Vec<u8>, Damage> {
    if resource.length > limits::CLASS_BYTES as u64 {
        return Err(Damage::TooLarge);
    }
    let mut bytes = vec![0; resource.length as usize];
    file.seek(SeekFrom::Start(resource.offset))?;
    file.read_exact(&mut bytes).map_err(|_| Damage::Truncated)?;
    if resource.is_packed { image::unpack(&bytes) } else { Ok(bytes) }
}
