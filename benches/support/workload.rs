//! A named list of messages, with and without adapters.

use std::cell::OnceCell;

use super::adapted;
use super::corpus::{self, Data, Kind, Visitor};
use super::formats::Format;
use super::messages::{List, Message, Messages};

/// A workload's name, and its bytes in each of some formats.
pub type Sizes = (&'static str, Vec<usize>);

pub struct Workload {
    pub name: &'static str,
    plain: Box<dyn Messages>,
    /// Made when first needed. `None` if `explain` suggests no adapter.
    adapted: OnceCell<Option<Box<dyn Messages>>>,
}

impl Workload {
    /// One message that holds the whole value.
    pub fn whole(name: &'static str, value: impl Message) -> Self {
        Self::separate(name, vec![value])
    }

    /// Many messages, each encoded on its own.
    pub fn separate(name: &'static str, messages: Vec<impl Message>) -> Self {
        Self {
            name,
            plain: Box::new(List(messages)),
            adapted: OnceCell::new(),
        }
    }

    /// The messages to give to `format`, which have adapters only for `PackedAdapted`.
    pub fn messages(&self, format: Format) -> &dyn Messages {
        let follow_hints = || adapted::follow_hints(self.name, &*self.plain);
        let adapted =
            (format == Format::PackedAdapted).then(|| self.adapted.get_or_init(follow_hints));
        adapted.and_then(Option::as_deref).unwrap_or(&*self.plain)
    }

    pub fn sizes(&self, formats: &[Format]) -> Sizes {
        let size = |&format| {
            self.messages(format)
                .round_trip(format)
                .iter()
                .map(Vec::len)
                .sum()
        };
        (self.name, formats.iter().map(size).collect())
    }
}

/// Measures each file of one kind, as one message.
pub fn map_files<T>(kind: Kind, mut measure: impl FnMut(&Workload) -> T) -> Vec<T> {
    struct Whole<'a>(&'a mut dyn FnMut(Workload));

    impl Visitor for Whole<'_> {
        fn file<W: Data, R: Data>(&mut self, _: Kind, name: &'static str, whole: W, _: Vec<R>) {
            self.0(Workload::whole(name, whole));
        }
    }

    let mut results = Vec::new();
    let mut visitor = Whole(&mut |workload| results.push(measure(&workload)));
    corpus::visit(super::corpus_folder(), kind, &mut visitor);
    results
}
