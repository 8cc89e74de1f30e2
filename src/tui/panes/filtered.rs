//! A list of which only the entries with a given word in their name are shown.

use std::borrow::Cow;

use crate::repl::report::info::matches_filter;

pub struct Filtered<T> {
    all: Vec<T>,
    name: fn(&T) -> &str,
    word: String,
    shown: Vec<usize>,
}

impl<T> Filtered<T> {
    pub fn by(name: fn(&T) -> &str) -> Self {
        Self {
            all: Vec::new(),
            name,
            word: String::new(),
            shown: Vec::new(),
        }
    }

    pub fn fill(&mut self, all: Vec<T>) {
        self.all = all;
        self.filter(&self.word.clone());
    }

    pub fn filter(&mut self, word: &str) {
        self.word = word.to_lowercase();
        self.shown = (0..self.all.len())
            .filter(|&index| matches_filter(word, (self.name)(&self.all[index])))
            .collect();
    }

    pub fn count(&self) -> usize {
        self.shown.len()
    }

    pub fn get(&self, row: usize) -> Option<&T> {
        self.all.get(*self.shown.get(row)?)
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.shown.iter().map(|&index| &self.all[index])
    }

    pub fn title(&self, plain: &'static str) -> Cow<'static, str> {
        if self.word.is_empty() {
            plain.into()
        } else {
            format!("{plain} /{}", self.word).into()
        }
    }

    pub fn placeholder(&self, if_none: &'static str) -> &'static str {
        if self.all.is_empty() {
            if_none
        } else {
            "Nothing passes the filter."
        }
    }
}
