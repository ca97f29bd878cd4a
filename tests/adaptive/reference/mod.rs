//! A decoder written from docs/adaptive.md, adaptive-1.md and dictionary-format.md alone, sharing
//! no code with the crate. Its names follow those pages.

mod cache;
mod codes;
mod dictionary;
mod input;
mod maps;
mod model;
mod numbers;
mod predictions;
mod strings;
mod templates;
pub mod tree;
mod values;
mod version_1;

pub use dictionary::Dictionary;
pub use input::Rules;
use input::{Input, Outcome, ensure};
use model::{Model, ROOT, Tables};
use tree::Tree;
pub use values::KINDS;

/// Reads the messages of one stream.
#[derive(Clone)]
pub struct Decoder {
    model: Model,
    context: Context,
    /// In quarters of a level.
    depth: u64,
    /// Whether values are read only for what they teach the model.
    is_skipping: bool,
}

/// All that a part of a slot can reach.
#[derive(Clone, Default)]
struct Context {
    input: Input,
    tables: Tables,
    is_version_1: bool,
    /// Whether this is a dictionary's message.
    is_fixed: bool,
    neighbour: u64,
    middle: u64,
    /// The latest comes first.
    scalars: [u64; 6],
}

impl Context {
    fn push_scalar(&mut self, word: u64) {
        self.scalars.copy_within(..5, 1);
        self.scalars[0] = word;
    }
}

/// Decodes a whole message stream, so a spare or missing byte fails too.
pub fn message_stream(bytes: &[u8]) -> Outcome<(Vec<Tree>, Rules)> {
    let (mut decoder, mut rest) = Decoder::after_header(bytes)?;
    let mut messages = Vec::new();
    while !rest.is_empty() {
        let (message, length) = decoder.message(rest)?;
        messages.push(message);
        rest = &rest[length..];
    }
    Ok((messages, decoder.context.input.rules))
}

impl Decoder {
    fn new(is_version_1: bool) -> Self {
        Self {
            model: Model::new(),
            context: Context {
                is_version_1,
                ..Context::default()
            },
            depth: 0,
            is_skipping: false,
        }
    }

    pub fn after_header(bytes: &[u8]) -> Outcome<(Self, &[u8])> {
        match bytes {
            [0xe1, 0x1a, version @ (1 | 2), rest @ ..] => Ok((Self::new(*version == 1), rest)),
            _ => Err("header"),
        }
    }

    /// Returns the message at the start of `bytes`, and its length.
    pub fn message(&mut self, bytes: &[u8]) -> Outcome<(Tree, usize)> {
        if self.model.nodes >= 32_767 {
            self.note("model replaced");
            self.model = Model::new();
            self.context = Context {
                input: std::mem::take(&mut self.context.input),
                is_version_1: self.context.is_version_1,
                ..Context::default()
            };
        }
        self.make_room();
        self.message_without_first_step(bytes)
    }

    fn message_without_first_step(&mut self, bytes: &[u8]) -> Outcome<(Tree, usize)> {
        self.context.input.start(bytes)?;
        let message = self.value(ROOT)?;
        Ok((message, self.context.input.finish()?))
    }

    fn note(&mut self, rule: &'static str) {
        self.context.input.note(rule);
    }

    /// The pages demand this limit only of a dictionary's samples. It is also the crate's default.
    fn check_depth(&self, more: u64) -> Outcome<()> {
        ensure(self.depth.saturating_add(more) <= 4 * 256, "too deep")
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        self.check_depth(4)?;
        self.depth += 4;
        let outcome = read(self);
        self.depth -= 4;
        outcome
    }
}
