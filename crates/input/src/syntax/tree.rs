//! The located tree that TOML, JSON and CSV are all parsed into.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use honegumi_text::excerpt;

/// A value and the line it starts on.
#[derive(Debug)]
pub struct Value {
    pub line: u32,
    pub data: Data,
}

#[derive(Debug)]
pub enum Data {
    Null,
    Bool(bool),
    Integer(i64),
    Float(f64),
    Text(Rc<str>),
    /// A CSV cell, which is text, a number or a list as its column requires.
    Cell(Box<Cell>),
    Array(Vec<Value>),
    Table(Box<Table>),
}

#[derive(Debug)]
pub struct Cell {
    pub text: String,
    /// The cell's words as numbers, if they all are.
    pub numbers: Option<Vec<f64>>,
}

/// How a table came to be, which in TOML decides how it may be added to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Source {
    #[default]
    Inline,
    DottedKey,
    Header,
    /// Named only on the way to a deeper header.
    Implied,
}

/// Keys and values in the order written.
#[derive(Debug, Default)]
pub struct Table {
    pub entries: Vec<(Rc<str>, Value)>,
    pub source: Source,
    /// Only large tables have one; boxed, so that a million rows pay a word each for it.
    #[allow(clippy::box_collection)]
    index: Option<Box<HashMap<Rc<str>, usize>>>,
}

impl Table {
    const INDEXED_FROM: usize = 32;

    pub fn new(source: Source) -> Self {
        Self { source, ..Self::default() }
    }

    pub fn position(&self, key: &str) -> Option<usize> {
        match &self.index {
            Some(index) => index.get(key).copied(),
            None => self.entries.iter().position(|(known, _)| **known == *key),
        }
    }

    pub fn get(&self, key: &str) -> Option<&Value> {
        self.position(key).map(|place| &self.entries[place].1)
    }

    /// Adds a key that is not there yet, and gives its position.
    pub fn push(&mut self, key: Rc<str>, value: Value) -> usize {
        let place = self.entries.len();
        if place == Self::INDEXED_FROM {
            self.index = Some(Box::new(self.entries.iter().map(|(key, _)| key.clone()).zip(0..).collect()));
        }
        if let Some(index) = &mut self.index {
            index.insert(key.clone(), place);
        }
        self.entries.push((key, value));
        place
    }

    /// Adds a key, unless it is there already.
    pub fn insert(&mut self, key: Rc<str>, value: Value) -> Result<(), super::Error> {
        if let Some(first) = self.get(&key) {
            return Err(super::Error::repeated(&key, first.line).on(value.line));
        }
        self.push(key, value);
        Ok(())
    }

    pub fn into_value(mut self, line: u32) -> Value {
        self.entries.shrink_to_fit();
        Value { line, data: Data::Table(Box::new(self)) }
    }
}

/// Shares the few words that a large file repeats on every row.
#[derive(Default)]
pub struct Words(HashSet<Rc<str>>);

impl Words {
    pub fn share(&mut self, word: &str) -> Rc<str> {
        self.0.get(word).cloned().unwrap_or_else(|| {
            let shared = Rc::<str>::from(word);
            self.0.insert(shared.clone());
            shared
        })
    }
}

impl Data {
    /// The value as a message names it.
    pub fn describe(&self) -> String {
        match self {
            Self::Null => "null".into(),
            Self::Bool(value) => value.to_string(),
            Self::Integer(value) => format!("the number {value}"),
            Self::Float(value) => format!("the number {value:?}"),
            Self::Text(text) => format!("the text {}", excerpt(text)),
            Self::Cell(cell) => excerpt(&cell.text),
            Self::Array(_) => "a list".into(),
            Self::Table(_) => "a table".into(),
        }
    }
}
