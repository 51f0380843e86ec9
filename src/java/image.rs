//! A JDK's `lib/modules`: one file with an index, and then every class.
//!
//! After a header of seven numbers, the index has two tables of equal length, the *locations* and
//! the strings. The second table points to the locations. Each of those is a list of attributes: a
//! byte with a kind and a length, and then a number of that length.

use std::fs::File;
use std::io::Read;

use rustc_hash::FxHashMap;

use super::problems::Damage;
use crate::limits;

const HEADER: usize = 28;
const MAGIC: u32 = 0xCAFE_DADA;
/// The kinds of attribute. The first three point to strings.
const PACKAGE: usize = 2;
const NAME: usize = 3;
const EXTENSION: usize = 4;
const OFFSET: usize = 5;
const PACKED_SIZE: usize = 6;
const SIZE: usize = 7;

pub struct Image {
    index: Vec<u8>,
    /// Where the locations and the strings start in it.
    locations: usize,
    strings: usize,
    /// The locations in each package.
    packages: FxHashMap<Box<[u8]>, Vec<u32>>,
}

/// Where a class is in the file.
pub struct Resource {
    pub name: String,
    pub offset: u64,
    pub length: u64,
    pub is_packed: bool,
}

impl Image {
    pub fn read(mut file: &File) -> Result<Self, Damage> {
        let mut header = [0; HEADER];
        file.read_exact(&mut header).map_err(|_| Damage::Truncated)?;
        let numbers: Vec<usize> =
            header.as_chunks().0.iter().map(|&bytes| u32::from_ne_bytes(bytes) as usize).collect();
        let (count, locations) = (numbers[4], 8 * numbers[4]);
        let (strings, length) = (locations + numbers[5], locations + numbers[5] + numbers[6]);
        if numbers[0] != MAGIC as usize || numbers[1] >> 16 != 1 {
            return Err(Damage::Malformed);
        } else if length > 4 * limits::CLASS_BYTES {
            return Err(Damage::TooLarge);
        }
        let mut index = vec![0; length];
        file.read_exact(&mut index).map_err(|_| Damage::Truncated)?;

        let mut image = Self { index, locations, strings, packages: FxHashMap::default() };
        let mut by_package: FxHashMap<u64, Vec<u32>> = FxHashMap::default();
        for &bytes in image.index[4 * count..locations].as_chunks().0 {
            let location = u32::from_ne_bytes(bytes);
            by_package.entry(image.attributes(location)[PACKAGE]).or_default().push(location);
        }
        image.packages = by_package
            .into_iter()
            .map(|(package, all)| (image.string(package).into(), all))
            .collect();
        Ok(image)
    }

    fn attributes(&self, location: u32) -> [u64; 8] {
        let mut attributes = [0; 8];
        let mut bytes =
            self.index[self.locations..self.strings].get(location as usize..).unwrap_or_default();
        while let Some((&head, rest)) = bytes.split_first()
            && (1..8).contains(&(head >> 3))
            && let Some((number, rest)) = rest.split_at_checked(usize::from(head & 7) + 1)
        {
            attributes[usize::from(head >> 3)] =
                number.iter().fold(0, |sum, &byte| sum << 8 | u64::from(byte));
            bytes = rest;
        }
        attributes
    }

    fn string(&self, offset: u64) -> &[u8] {
        let bytes = self.index[self.strings..].get(offset as usize..).unwrap_or_default();
        bytes.split(|&byte| byte == 0).next().unwrap_or_default()
    }

    /// The classes of a package, which is written with slashes.
    pub fn classes_in(&self, package: &str) -> Vec<Resource> {
        let locations = self.packages.get(package.as_bytes()).into_iter().flatten();
        let classes = locations
            .map(|&location| self.attributes(location))
            .filter(|own| self.string(own[EXTENSION]) == b"class");
        let resource = |own: [u64; 8]| Resource {
            name: String::from_utf8_lossy(self.string(own[NAME])).into_owned(),
            offset: own[OFFSET].saturating_add((HEADER + self.index.len()) as u64),
            length: if own[PACKED_SIZE] > 0 { own[PACKED_SIZE] } else { own[SIZE] },
            is_packed: own[PACKED_SIZE] > 0,
        };
        classes.map(resource).collect()
    }
}

/// A class that `jlink` has compressed. After a header, `zip` compression leaves a zlib stream.
pub fn unpack(bytes: &[u8]) -> Result<Vec<u8>, Damage> {
    const PACKED_HEADER: usize = 29;
    let stream = bytes.get(PACKED_HEADER..).ok_or(Damage::Truncated)?;
    miniz_oxide::inflate::decompress_to_vec_zlib_with_limit(stream, limits::CLASS_BYTES)
        .map_err(|_| Damage::Compression)
}
