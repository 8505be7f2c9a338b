//! The symbols of a problem.

use std::collections::HashMap;

use super::Symbol;

/// The symbols of a problem, and the names of its variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    /// Each symbol's name and arity, and whether it is a predicate.
    symbols: Vec<(String, usize, bool)>,
    by_name: HashMap<String, Vec<Symbol>>,
    /// In rising order.
    distinct_objects: Vec<Symbol>,
    variables: Vec<String>,
    variable_numbers: HashMap<String, u32>,
}

impl Default for Signature {
    fn default() -> Self {
        let (symbols, by_name, distinct_objects, variables, variable_numbers) = Default::default();
        let mut signature =
            Self { symbols, by_name, distinct_objects, variables, variable_numbers };
        signature.symbol("=", 2, true);
        signature
    }
}

impl Signature {
    /// The symbol of this name, arity and kind, added if new.
    pub fn symbol(&mut self, name: &str, arity: usize, is_predicate: bool) -> Symbol {
        let is_same = |&symbol: &Symbol| {
            (self.arity(symbol), self.is_predicate(symbol)) == (arity, is_predicate)
                && !self.is_distinct_object(symbol)
        };
        let known = self.named(name).iter().copied().find(is_same);
        known.unwrap_or_else(|| self.add(name, arity, is_predicate))
    }

    /// The constant of this name that differs from all other distinct objects, added if new.
    pub fn distinct_object(&mut self, name: &str) -> Symbol {
        let known =
            self.named(name).iter().copied().find(|&symbol| self.is_distinct_object(symbol));
        known.unwrap_or_else(|| {
            let symbol = self.add(name, 0, false);
            self.distinct_objects.push(symbol);
            symbol
        })
    }

    fn add(&mut self, name: &str, arity: usize, is_predicate: bool) -> Symbol {
        let symbol = self.symbols.len() as Symbol;
        self.symbols.push((name.to_owned(), arity, is_predicate));
        self.by_name.entry(name.to_owned()).or_default().push(symbol);
        symbol
    }

    /// The constants of which no two are equal.
    pub fn distinct_objects(&self) -> &[Symbol] {
        &self.distinct_objects
    }

    /// Whether `symbol` is one of those.
    pub fn is_distinct_object(&self, symbol: Symbol) -> bool {
        self.distinct_objects.binary_search(&symbol).is_ok()
    }

    /// A new symbol, named `stem` and a number.
    pub fn fresh_symbol(&mut self, stem: &str, arity: usize, is_predicate: bool) -> Symbol {
        // Small problems get small numbers; in large ones the search starts where names are free.
        let first = if self.symbols.len() < 100 { 1 } else { self.symbols.len() };
        let name =
            (first..).map(|number| format!("{stem}{number}")).find(|name| !self.is_taken(name));
        self.symbol(&name.expect("the numbers never end"), arity, is_predicate)
    }

    fn is_taken(&self, name: &str) -> bool {
        self.by_name.contains_key(name) || self.variable_numbers.contains_key(name)
    }

    /// The symbols of this name.
    pub fn named(&self, name: &str) -> &[Symbol] {
        self.by_name.get(name).map_or(&[], Vec::as_slice)
    }

    /// All symbols but equality.
    pub fn symbols(&self) -> std::ops::Range<Symbol> {
        1..self.symbols.len() as Symbol
    }

    /// A symbol's name.
    pub fn name(&self, symbol: Symbol) -> &str {
        &self.symbols[symbol as usize].0
    }

    /// A symbol's number of arguments.
    #[inline]
    pub fn arity(&self, symbol: Symbol) -> usize {
        self.symbols[symbol as usize].1
    }

    /// Whether a symbol is a predicate rather than a function.
    #[inline]
    pub fn is_predicate(&self, symbol: Symbol) -> bool {
        self.symbols[symbol as usize].2
    }

    /// The variable of this name, added if new.
    pub fn variable(&mut self, name: &str) -> u32 {
        self.variable_numbers.get(name).copied().unwrap_or_else(|| {
            self.variables.push(name.to_owned());
            self.variable_numbers.insert(name.to_owned(), self.variables.len() as u32 - 1);
            self.variables.len() as u32 - 1
        })
    }

    /// A new variable, named after `like`.
    pub fn fresh_variable(&mut self, like: u32) -> u32 {
        let stem = self.variable_name(like);
        let first = if self.variables.len() < 100 { 1 } else { self.variables.len() };
        let name = (first..)
            .map(|number| format!("{}{number}", stem.trim_end_matches(char::is_numeric)))
            .find(|name| !self.is_taken(name));
        self.variable(&name.expect("the numbers never end"))
    }

    /// The same symbols, with variables called x, y, z and so on by their numbers.
    pub fn with_plain_variables(&self) -> Self {
        Self { variables: Vec::new(), variable_numbers: HashMap::new(), ..self.clone() }
    }

    /// A variable's name.
    pub fn variable_name(&self, variable: u32) -> String {
        self.variables.get(variable as usize).cloned().unwrap_or_else(|| {
            let mut name = "xyzuvw"
                .chars()
                .nth(variable as usize)
                .map_or_else(|| format!("x{variable}"), String::from);
            while self.is_taken(&name) {
                name.push('\'');
            }
            name
        })
    }
}
