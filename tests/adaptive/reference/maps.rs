//! Maps and their fields.

use super::Decoder;
use super::input::{Outcome, ensure, len};
use super::model::{Child, Slot};
use super::predictions::Rate;
use super::tree::Tree;

const END: usize = 0;
const OTHER: usize = 1;
const NEW: usize = 2;

#[derive(Clone, Copy)]
pub struct Symbol {
    rate: Rate,
    guess: usize,
    /// A place among the model's fields.
    field: usize,
}

const UNUSED: Symbol = Symbol {
    rate: Rate(0),
    guess: NEW,
    field: usize::MAX,
};

impl Decoder {
    pub(super) fn map(&mut self, mut at: usize) -> Outcome<Vec<(Tree, Tree)>> {
        if self.model.slots[at].symbols.is_empty() {
            at = self.learning(at, "copy for a first map");
            let symbols = &mut self.model.slots[at].symbols;
            symbols.resize(symbols.len().max(3), UNUSED);
        }
        let (mut entries, mut latest) = (Vec::new(), END);
        loop {
            let mut next = self.symbol_after(at, latest)?;
            let was_fixed = self.is_fixed(at);
            if next == NEW {
                at = self.learning(at, "copy for a new field");
                next = self.new_field(at)?;
            }
            if !was_fixed {
                self.model.slots[at].symbols[latest].guess = next;
            }
            latest = next;
            entries.push(match next {
                END => return Ok(entries),
                OTHER => {
                    self.note("Other");
                    let key = self.value_in_child(at, Child::Keys)?;
                    (key, self.value_in_child(at, Child::Values)?)
                }
                _ => {
                    let field = self.model.slots[at].symbols[next].field;
                    let (name, mut slot) = self.model.fields[field].clone();
                    if !self.is_fixed(at) {
                        slot = self.learning(slot, "copy of a copy's field");
                    }
                    self.context.input.add_size(name.len() as u64)?;
                    (Tree::Text(name), self.value(slot)?)
                }
            });
        }
    }

    fn symbol_after(&mut self, at: usize, latest: usize) -> Outcome<usize> {
        self.in_slot(at, |Slot { symbols, .. }, cx| {
            if symbols[latest].rate.predict(&mut cx.input)? {
                return Ok(symbols[latest].guess);
            }
            let next = cx.input.bits(len(symbols.len() as u64 - 1))? as usize;
            ensure(next < symbols.len(), "no such symbol")?;
            Ok(next)
        })
    }

    /// Returns the number of the field's symbol.
    fn new_field(&mut self, at: usize) -> Outcome<usize> {
        let gained = self.model.slots[at].symbols.len() - 3;
        ensure(self.model.nodes < 32_767 && gained < 1024, "no room")?;
        self.context.input.note_if(gained == 1023, "last field");
        let field = match self.context.input.number()? {
            0 => {
                self.note("new name");
                let keys = self.child(at, Child::Keys);
                let name = String::from_utf8(self.string(keys, false)?.0).or(Err("not UTF-8"))?;
                ensure(name.len() <= 256, "long name")?;
                (name, self.model.add_slot(Slot::new()))
            }
            nth => {
                ensure(nth <= self.model.fields.len() as u64, "no such field")?;
                let (name, slot) = self.model.fields[nth as usize - 1].clone();
                if self.is_fixed(slot) {
                    self.note("namesake in the dictionary");
                }
                if self.context.input.bit()? {
                    self.note("shared slot");
                    (name, self.learning(slot, "copy of a shared slot"))
                } else {
                    self.note("namesake");
                    (name, self.model.add_slot(Slot::new()))
                }
            }
        };
        self.model.nodes += 1;
        self.model.slots[at].symbols.push(Symbol {
            field: self.model.fields.len(),
            ..UNUSED
        });
        self.model.fields.push(field);
        Ok(gained + 3)
    }
}
