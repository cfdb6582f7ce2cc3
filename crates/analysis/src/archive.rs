//! Checkpoint bytes. One function for each type both writes and reads it, so the two cannot disagree.

use bytemuck::{Pod, bytes_of_mut, cast_slice_mut};

pub(crate) enum Archive<'a> {
    Writing(&'a mut Vec<u8>),
    /// What is left to read; `None` once it has run short.
    Reading(Option<&'a [u8]>),
}

impl Archive<'_> {
    pub fn bytes(&mut self, bytes: &mut [u8]) {
        match self {
            Self::Writing(written) => written.extend_from_slice(bytes),
            Self::Reading(rest) => {
                *rest = rest.and_then(|rest| rest.split_at_checked(bytes.len())).map(|(head, tail)| {
                    bytes.copy_from_slice(head);
                    tail
                });
            }
        }
    }

    pub fn value<T: Pod>(&mut self, value: &mut T) {
        self.bytes(bytes_of_mut(value));
    }

    /// Values whose number the model fixes.
    pub fn slice<T: Pod>(&mut self, values: &mut [T]) {
        self.bytes(cast_slice_mut(values));
    }

    pub fn flag(&mut self, flag: &mut bool) {
        let mut byte = u8::from(*flag);
        self.value(&mut byte);
        *flag = byte != 0;
    }

    /// A list of any length, whose items `each` archives.
    pub fn list<T: Default>(&mut self, items: &mut Vec<T>, mut each: impl FnMut(&mut Self, &mut T)) {
        let mut count = items.len();
        self.value(&mut count);
        if let Self::Reading(rest) = self {
            *rest = rest.filter(|rest| count <= rest.len());
            items.resize_with(rest.map_or(0, |_| count), T::default);
        }
        items.iter_mut().for_each(|item| each(self, item));
    }

    pub fn values<T: Pod + Default>(&mut self, values: &mut Vec<T>) {
        self.list(values, Self::value);
    }

    pub fn texts(&mut self, texts: &mut Vec<String>) {
        self.list(texts, |archive, text| {
            let mut bytes = std::mem::take(text).into_bytes();
            archive.values(&mut bytes);
            *text = String::from_utf8_lossy(&bytes).into_owned();
        });
    }

    /// The bytes not yet read, unless they ran short.
    pub fn rest(&self) -> Option<&[u8]> {
        match self {
            Self::Writing(_) => None,
            Self::Reading(rest) => *rest,
        }
    }
}
