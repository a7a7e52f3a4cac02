//! Reading and writing through the caller's pointers. The crate's contract holds for every function here.

use std::ffi::{CStr, c_char};
use std::mem::MaybeUninit;
use std::{ptr, slice};

use crate::status::{Fault, LaneplanStatus, Result, bad_argument, guarded};

/// The most values in one array. More is a count that was never set.
const MOST_VALUES: usize = 1 << 24;
/// The most bytes of one struct, likewise.
const MOST_BYTES: usize = 4096;

/// A struct that begins with its `size`, and that later versions may lengthen.
///
/// # Safety
/// It is `repr(C)` with no padding, begins with a `usize`, and is valid whatever its bits are.
pub(crate) unsafe trait Growing: Copy {
    /// Its size in its first version. A field that is added later means no change if it is zero.
    const FIRST_SIZE: usize;
}

/// Declares each struct as [`Growing`], with the last field of its first version.
macro_rules! growing {
    ($($name:ident until $last:ident: $type:ty;)*) => {$(
        // SAFETY: It holds only numbers and raw pointers, with those of 32 bits in pairs.
        unsafe impl $crate::pointers::Growing for $name {
            const FIRST_SIZE: usize = std::mem::offset_of!($name, $last) + size_of::<$type>();
        }
    )*};
}
pub(crate) use growing;

pub(crate) fn check<T>(name: &str, pointer: *const T) -> Result<()> {
    if pointer.is_null() {
        return Err(bad_argument(format!("`{name}` is null")));
    }
    if !pointer.is_aligned() {
        return Err(bad_argument(format!("`{name}` is not aligned")));
    }
    Ok(())
}

fn check_count(name: &str, count: usize, most: usize) -> Result<()> {
    if count > most {
        return Err(bad_argument(format!("`{name}` has {count} values, and the limit is {most}")));
    }
    Ok(())
}

pub(crate) unsafe fn shared<'a, T>(name: &str, handle: *const T) -> Result<&'a T> {
    check(name, handle)?;
    // SAFETY: It is not null, so it is a live handle.
    Ok(unsafe { &*handle })
}

pub(crate) unsafe fn exclusive<'a, T>(name: &str, handle: *mut T) -> Result<&'a mut T> {
    check(name, handle)?;
    // SAFETY: It is not null, so it is a live handle that no other call uses.
    Ok(unsafe { &mut *handle })
}

/// Where a result goes. It may hold anything so far.
pub(crate) unsafe fn place<'a, T>(name: &str, place: *mut T) -> Result<&'a mut MaybeUninit<T>> {
    check(name, place)?;
    // SAFETY: It is not null, so it has room for a `T`.
    Ok(unsafe { &mut *place.cast() })
}

/// The body of a call that makes a handle. If that fails, the handle is null.
pub(crate) unsafe fn create<T>(
    name: &str,
    handle: *mut *mut T,
    make: impl FnOnce() -> Result<T>,
) -> LaneplanStatus {
    guarded(|| {
        // SAFETY: The caller's pointer, unchanged.
        let handle = unsafe { place(name, handle) }?.write(ptr::null_mut());
        *handle = Box::into_raw(Box::new(make()?));
        Ok(())
    })
}

/// The body of a call that frees a handle.
pub(crate) unsafe fn free<T>(handle: *mut T) -> LaneplanStatus {
    guarded(|| {
        if !handle.is_null() {
            // SAFETY: A live handle has come from `create`, and is not used again.
            drop(unsafe { Box::from_raw(handle) });
        }
        Ok(())
    })
}

pub(crate) unsafe fn array<'a, T>(name: &str, first: *const T, count: usize) -> Result<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    check(name, first)?;
    let most = if size_of::<T>() == 1 { laneplan::lanelet_osm::MAX_FILE_SIZE } else { MOST_VALUES };
    check_count(name, count, most)?;
    // SAFETY: It is not null, so it points to `count` values.
    Ok(unsafe { slice::from_raw_parts(first, count) })
}

/// Reads the YAML text `name` with `read`. Null is an empty text.
pub(crate) unsafe fn yaml<T, E: std::error::Error + 'static>(
    name: &str,
    yaml: *const c_char,
    read: impl FnOnce(&[u8]) -> std::result::Result<T, E>,
) -> Result<T> {
    // SAFETY: The caller's text, unchanged.
    read(unsafe { text(yaml) }).map_err(|cause| Fault::from(cause).within(name))
}

/// Null is an empty text.
pub(crate) unsafe fn text<'a>(text: *const c_char) -> &'a [u8] {
    // SAFETY: It is not null, so it ends in a zero.
    if text.is_null() { &[] } else { unsafe { CStr::from_ptr(text) }.to_bytes() }
}

/// The size that the caller's version of `T` has.
unsafe fn stated_size<T: Growing>(name: &str, first: *const T) -> Result<usize> {
    check(name, first)?;
    // SAFETY: It is not null, and every version begins with its size.
    let size = unsafe { first.cast::<usize>().read() };
    if !(T::FIRST_SIZE..=MOST_BYTES).contains(&size) || !size.is_multiple_of(align_of::<T>()) {
        return Err(bad_argument(format!(
            "the `size` of `{name}` is {size}: set it to its sizeof"
        )));
    }
    Ok(size)
}

/// `count` structs of the caller's version, each converted. What that version lacks is zero.
pub(crate) unsafe fn read_all<T: Growing, U>(
    name: &str,
    first: *const T,
    count: usize,
    convert: impl Fn(&T) -> Result<U>,
) -> Result<Vec<U>> {
    if count == 0 {
        return Ok(Vec::new());
    }
    check_count(name, count, MOST_VALUES)?;
    // SAFETY: The caller's pointer, to at least one struct.
    let size = unsafe { stated_size(name, first) }?;
    let mut values = Vec::new();
    for index in 0..count {
        // SAFETY: It points to `count` structs of `size` bytes.
        let value = unsafe { first.byte_add(index * size).cast::<u8>() };
        // SAFETY: Likewise.
        let value = unsafe { read_sized(name, value, size) }?;
        values.push(convert(&value).map_err(|fault| fault.within(&format!("{name}[{index}]")))?);
    }
    Ok(values)
}

pub(crate) unsafe fn read<T: Growing>(name: &str, value: *const T) -> Result<T> {
    // SAFETY: The caller's pointer, to one struct of the size that it states.
    unsafe { read_sized(name, value.cast(), stated_size(name, value)?) }
}

unsafe fn read_sized<T: Growing>(name: &str, bytes: *const u8, size: usize) -> Result<T> {
    // SAFETY: There are `size` bytes, and no version has padding.
    let bytes = unsafe { slice::from_raw_parts(bytes, size) };
    let (known, unknown) = bytes.split_at(size.min(size_of::<T>()));
    if unknown.iter().any(|&byte| byte != 0) {
        return Err(bad_argument(format!("`{name}` sets a field that needs a newer laneplan")));
    }
    let mut value = MaybeUninit::<T>::zeroed();
    // SAFETY: `known` is no longer than a `T`, which is valid whatever its bits are.
    unsafe {
        ptr::copy_nonoverlapping(known.as_ptr(), value.as_mut_ptr().cast(), known.len());
        Ok(value.assume_init())
    }
}

/// Writes as much of `value` as the caller's version has. Its `size` stays, and so does what only it has.
pub(crate) unsafe fn write<T: Growing>(name: &str, place: *mut T, value: T) -> Result<()> {
    // SAFETY: The caller's pointer, to one struct of the size that it states.
    unsafe { write_sized(place, stated_size(name, place)?, value) };
    Ok(())
}

/// Sets `count` to the number of `values`. Unless `capacity` is 0, it writes them too.
pub(crate) unsafe fn write_all<T: Growing>(
    name: &str,
    first: *mut T,
    capacity: usize,
    count: *mut usize,
    values: impl ExactSizeIterator<Item = T>,
) -> Result<()> {
    // SAFETY: The caller's pointer, unchanged.
    let count = *unsafe { place("count", count) }?.write(values.len());
    if capacity == 0 {
        return Ok(());
    }
    // SAFETY: The caller's pointer, to at least one struct.
    let size = unsafe { stated_size(name, first) }?;
    if count > capacity {
        return Err(bad_argument(format!("`{name}` has room for {capacity}, and needs {count}")));
    }
    for (index, value) in values.take(count).enumerate() {
        // SAFETY: It has room for `capacity` structs of `size` bytes.
        unsafe { write_sized(first.byte_add(index * size), size, value) };
    }
    Ok(())
}

unsafe fn write_sized<T: Growing>(place: *mut T, size: usize, value: T) {
    let known = size.min(size_of::<T>());
    // SAFETY: Both have `known` bytes, and `place` is aligned and begins with its size.
    unsafe {
        ptr::copy_nonoverlapping((&raw const value).cast::<u8>(), place.cast(), known);
        place.cast::<usize>().write(size);
    }
}

/// A `reserved` field has to be zero, so that a later version can give it a meaning.
pub(crate) fn reserved(value: u32) -> Result<()> {
    if value != 0 {
        return Err(bad_argument("`reserved` is not 0, which needs a newer laneplan".into()));
    }
    Ok(())
}

pub(crate) fn flag(name: &str, value: u32) -> Result<bool> {
    choice(name, value, &[(0, false), (1, true)])
}

/// What the number `value` of an enum stands for.
pub(crate) fn choice<T: Copy>(name: &str, value: u32, meanings: &[(u32, T)]) -> Result<T> {
    let found = meanings.iter().find(|(number, _)| *number == value);
    let unknown = || bad_argument(format!("`{name}` is {value}, which is out of range"));
    found.map(|&(_, meaning)| meaning).ok_or_else(unknown)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A struct that has grown by `added`.
    #[repr(C)]
    #[derive(Debug, Clone, Copy, PartialEq)]
    struct Grown {
        size: usize,
        first: usize,
        added: usize,
    }
    growing! { Grown until first: usize; }

    const WORD: usize = size_of::<usize>();

    fn read_two(words: &[usize]) -> Result<Vec<[usize; 2]>> {
        let fields = |value: &Grown| Ok([value.first, value.added]);
        // SAFETY: Each test gives two structs of the size that it states.
        unsafe { read_all("structs", words.as_ptr().cast(), 2, fields) }
    }

    #[test]
    fn an_older_caller_gets_zeros_for_what_was_added() {
        assert_eq!(read_two(&[2 * WORD, 7, 2 * WORD, 8]).unwrap(), [[7, 0], [8, 0]]);
    }

    #[test]
    fn a_newer_caller_is_refused_only_if_it_sets_what_is_unknown() {
        assert_eq!(read_two(&[4 * WORD, 1, 2, 0, 4 * WORD, 3, 4, 0]).unwrap(), [[1, 2], [3, 4]]);
        assert!(read_two(&[4 * WORD, 1, 2, 0, 4 * WORD, 3, 4, 5]).is_err());
    }

    #[test]
    fn no_more_is_written_than_an_older_caller_has() {
        let mut words = [2 * WORD, 0, 0, 0, 99];
        let values = [1, 2].map(|first| Grown { size: 0, first, added: 5 }).into_iter();
        // SAFETY: There is room for two structs of two words.
        unsafe { write_all("structs", words.as_mut_ptr().cast(), 2, &mut 0, values) }.unwrap();
        assert_eq!(words, [2 * WORD, 1, 2 * WORD, 2, 99]);
    }
}
