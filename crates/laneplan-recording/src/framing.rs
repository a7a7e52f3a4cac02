//! The file's bytes: a signature and a version, and then records, each behind its length and two checksums.

use std::io::{self, Read};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Error, FORMAT_VERSION, MAX_RECORD_SIZE};

/// As in PNG, a transfer as text spoils it.
const SIGNATURE: &[u8; 12] = b"\x89laneplan\r\n\x1a";
/// The record's length, that length's own checksum, and the record's. So a damaged length is not taken for a file's end.
const PREFIX: usize = 12;
/// Zeros are read this many at a time.
const BLOCK: usize = 1 << 20;

/// How a record's structs are written.
#[derive(Clone, Copy)]
pub(crate) enum Fields {
    /// By name, for what is rare and has many fields.
    Named,
    /// By position, for what comes every cycle. A new field goes at the end, and has a default.
    Positional,
}

pub(crate) fn begin(bytes: &mut Vec<u8>) {
    bytes.extend(SIGNATURE);
    bytes.extend(FORMAT_VERSION.to_le_bytes());
}

pub(crate) fn append(
    bytes: &mut Vec<u8>,
    record: &impl Serialize,
    fields: Fields,
) -> io::Result<()> {
    let start = bytes.len();
    bytes.extend([0; PREFIX]);
    let written = match fields {
        Fields::Named => rmp_serde::encode::write_named(bytes, record),
        Fields::Positional => rmp_serde::encode::write(bytes, record),
    };
    written.map_err(io::Error::other)?;
    let (prefix, body) = bytes[start..].split_at_mut(PREFIX);
    if body.len() > MAX_RECORD_SIZE {
        return Err(io::Error::other("a record is larger than the limit of 1 GiB"));
    }
    let length = (body.len() as u32).to_le_bytes();
    let length_checksum = crc32fast::hash(&length).to_le_bytes();
    let checksum = crc32fast::hash(body).to_le_bytes();
    prefix.copy_from_slice([length, length_checksum, checksum].as_flattened());
    Ok(())
}

/// Reads one record at a time.
#[derive(Debug)]
pub(crate) struct Records<R> {
    reader: R,
    bytes: Vec<u8>,
    /// Where the last record begins, and the next.
    offset: u64,
    next: u64,
    pub is_cut_short: bool,
}

impl<R: Read> Records<R> {
    pub(crate) fn new(reader: R) -> Result<Self, Error> {
        let mut records =
            Self { reader, bytes: Vec::new(), offset: 0, next: 0, is_cut_short: false };
        records.fill(SIGNATURE.len())?;
        if records.bytes.is_empty() || !SIGNATURE.starts_with(&records.bytes) {
            return Err(Error::Foreign);
        }
        records.fill(size_of::<u32>())?;
        match records.bytes[..].try_into().map(u32::from_le_bytes) {
            Ok(1..=FORMAT_VERSION) => Ok(records),
            Ok(0) => Err(Error::Foreign),
            Ok(version) => Err(Error::Newer(version)),
            Err(_) => Err(Error::CutShort),
        }
    }

    /// `None` after the last whole one.
    pub(crate) fn next<T: DeserializeOwned>(&mut self) -> Result<Option<T>, Error> {
        self.offset = self.next;
        let is_whole = self.fill(PREFIX)?;
        // After a power cut, a file may end in zeros.
        if !is_whole || self.bytes == [0; PREFIX] {
            self.is_cut_short |= !self.bytes.is_empty();
            return self.end();
        }
        let (words, _) = self.bytes.as_chunks();
        let [length, length_checksum, checksum] =
            [0, 1, 2].map(|index| u32::from_le_bytes(words[index]));
        let is_sound = crc32fast::hash(&length.to_le_bytes()) == length_checksum;
        if is_sound && length as usize > MAX_RECORD_SIZE {
            return Err(self.damaged("it is larger than the limit of 1 GiB"));
        }
        if is_sound && self.fill(length as usize)? && crc32fast::hash(&self.bytes) == checksum {
            return rmp_serde::from_slice(&self.bytes)
                .map(Some)
                .map_err(|cause| self.damaged(cause));
        }
        let is_unfinished =
            (is_sound && self.bytes.len() < length as usize) || self.bytes.last() == Some(&0);
        if !is_unfinished {
            return Err(self.damaged("its checksum is wrong"));
        }
        self.is_cut_short = true;
        self.end()
    }

    /// An error for the last record.
    pub(crate) fn damaged(&self, cause: impl ToString) -> Error {
        Error::Damaged { offset: self.offset, cause: cause.to_string() }
    }

    /// The end, if no more than zeros follow. A record's worth of them will do to say so.
    fn end<T>(&mut self) -> Result<Option<T>, Error> {
        for _ in 0..MAX_RECORD_SIZE / BLOCK {
            let is_whole = self.fill(BLOCK)?;
            if self.bytes.iter().any(|&byte| byte != 0) {
                return Err(self.damaged("its checksum is wrong"));
            }
            if !is_whole {
                break;
            }
        }
        Ok(None)
    }

    /// Whether there were that many bytes left. Memory is taken only for those that there are.
    fn fill(&mut self, count: usize) -> io::Result<bool> {
        self.bytes.clear();
        let read = self.reader.by_ref().take(count as u64).read_to_end(&mut self.bytes)?;
        self.next += read as u64;
        Ok(read == count)
    }
}
