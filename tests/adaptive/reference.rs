//! A decoder written from docs/adaptive.md alone, sharing no code with the crate.
//!
//! Names follow that page. Where the page says "fail", this decoder panics.

use std::collections::{BTreeSet, HashMap};

/// Integers are held by value, since the encoder picks their kind. Floats are held as bit patterns.
#[derive(Clone, Debug, PartialEq)]
pub enum Tree {
    Null,
    SomeNull(u64),
    Bool(bool),
    Natural(u128),
    Negative(i128),
    Single(u32),
    Double(u64),
    Text(String),
    Bytes(Vec<u8>),
    Sequence(Vec<Tree>),
    OpenSequence(Vec<Tree>),
    Tuple(Vec<Tree>),
    Map(Vec<(Tree, Tree)>),
}

impl Tree {
    pub fn integer(value: i128) -> Tree {
        u128::try_from(value).map_or(Tree::Negative(value), Tree::Natural)
    }
}

/// Decodes a whole message stream.
#[derive(Default)]
pub struct Decoder {
    pub messages: Vec<Tree>,
    input: Input,
    model: Model,
    weight: usize,
}

impl Decoder {
    pub fn message_stream(bytes: &[u8]) -> Decoder {
        let mut decoder = Decoder::default();
        decoder.read_messages(bytes.strip_prefix(b"\xe1\x1a\x01").expect("header"));
        decoder
    }

    /// Whether the input used the named rule, so that a test can prove that it reached it.
    pub fn reached(&self, rule: &str) -> bool {
        self.input.rules.contains(rule)
    }

    fn read_messages(&mut self, bytes: &[u8]) {
        (self.input.bytes, self.input.position) = (bytes.to_vec(), 0);
        while self.input.position < bytes.len() * 8 {
            if self.model.nodes >= 32_767 {
                self.input.note("model reset");
                self.model = Model::default();
            }
            let start = self.input.position;
            self.weight = 0;
            self.input.hit_count = self.input.number();
            let message = self.value(ROOT);
            self.messages.push(message);
            assert_eq!(self.input.hit_count, 0, "a miss is still to come");
            while self.input.position % 8 != 0 {
                assert!(!self.input.bit(), "padding");
            }
            while (self.input.position - start) / 8 < self.weight.div_ceil(1024) {
                self.input.note("filler");
                assert_eq!(self.input.bits(8), 0, "filler");
            }
        }
    }

    fn child(&mut self, parent: usize, role: Child) -> usize {
        if let Some(&child) = self.model.slots[parent].children.get(&role) {
            return child;
        }
        if self.model.nodes == 32_768 {
            self.input.note("overflow slot");
            return OVERFLOW;
        }
        self.model.nodes += 1;
        let child = self.model.new_slot();
        self.model.slots[parent].children.insert(role, child);
        child
    }

    fn value_in_child(&mut self, parent: usize, role: Child) -> Tree {
        let child = self.child(parent, role);
        self.value(child)
    }

    fn value(&mut self, at: usize) -> Tree {
        self.weight += 8;
        let (input, slot) = (&mut self.input, &mut self.model.slots[at]);
        let (neighbour, before) = (&mut self.model.neighbour, slot.integers.previous);
        let kind = KINDS[slot.kind.read(input)];
        input.note(kind);
        match kind {
            "Null" => Tree::Null,
            "SomeNull" => Tree::SomeNull(input.number() + 1),
            "Bool" => Tree::Bool(slot.truth.read(input) == 1),
            "Unsigned" => {
                *neighbour = slot.integers.read(input, false, *neighbour);
                Tree::Natural((*neighbour).into())
            }
            "Signed" => {
                *neighbour = slot.integers.read(input, true, *neighbour);
                Tree::integer((*neighbour as i64).into())
            }
            "WideUnsigned" => Tree::Natural(self.wide(at)),
            "WideSigned" => Tree::integer(self.wide(at) as i128),
            "Single" => Tree::Single(match slot.float(input, neighbour) {
                Some(quotient) => (quotient as f32).to_bits(),
                None => (*neighbour as u32).rotate_right(1),
            }),
            "Double" => Tree::Double(match slot.float(input, neighbour) {
                Some(quotient) => quotient.to_bits(),
                None => neighbour.rotate_right(1),
            }),
            "Text" => Tree::Text(self.text(at)),
            "Bytes" => Tree::Bytes(self.string(at, false)),
            "Tuple" => {
                let unchanged = input.flag(&mut slot.arity);
                let length = if unchanged {
                    before
                } else {
                    slot.integers.count(input)
                };
                Tree::Tuple(self.elements(at, length, length <= 16))
            }
            "Sequence" => {
                let length = slot.integers.count(input);
                Tree::Sequence(self.elements(at, length, length == before && length <= 4))
            }
            "OpenSequence" => {
                let mut elements = Vec::new();
                while self.model.slots[at].truth.read(&mut self.input) == 1 {
                    elements.push(self.value_in_child(at, Child::Elements));
                }
                Tree::OpenSequence(elements)
            }
            _ => Tree::Map(self.map(at)),
        }
    }

    fn wide(&mut self, at: usize) -> u128 {
        let [high, low] = [0, 1].map(|position| {
            let child = self.child(at, Child::Position(position));
            u128::from(self.model.slots[child].integers.count(&mut self.input))
        });
        (high << 64) | low
    }

    fn elements(&mut self, at: usize, length: u64, positional: bool) -> Vec<Tree> {
        let role = |i| {
            if positional {
                Child::Position(i)
            } else {
                Child::Elements
            }
        };
        (0..length)
            .map(|i| self.value_in_child(at, role(i)))
            .collect()
    }

    fn text(&mut self, at: usize) -> String {
        String::from_utf8(self.string(at, true)).expect("UTF-8")
    }

    fn string(&mut self, at: usize, is_text: bool) -> Vec<u8> {
        let (input, model) = (&mut self.input, &mut self.model);
        let many = model.store.len() >= 65_536;
        if many || model.stored_bytes >= 1 << 22 {
            input.note(if many {
                "store full of entries"
            } else {
                "store full of bytes"
            });
            (model.store, model.stored_bytes) = (Vec::new(), 0);
            for slot in &mut model.slots {
                slot.text = TextState::default();
            }
        }
        let (text, store) = (&mut model.slots[at].text, &mut model.store);
        let previous = text.previous;
        let follower = previous.and_then(|entry| store[entry].follower);
        let (guess, rate, rule) = match text.follows < text.same {
            true => (follower, text.follows, "follower"),
            false => (previous, text.same, "same string"),
        };
        let (entry, bytes) = match guess {
            Some(entry) if rate < 3072 && input.ask(rate) => {
                input.note(rule);
                (guess, store[entry].bytes.clone())
            }
            _ => {
                let way = ["Edited", "Known", "Counted"][text.way.read(input)];
                input.note(way);
                if way == "Known" {
                    let rank = text.rank.read(input) as usize;
                    let entry = text.ranked[rank];
                    text.ranked.swap(rank, rank / 2);
                    (Some(entry), store[entry].bytes.clone())
                } else {
                    let old = previous.map_or(&[][..], |entry| &store[entry].bytes);
                    let bytes = match way {
                        "Counted" => text.counted(input, old),
                        _ => text.edited(input, old, is_text),
                    };
                    let entry = (bytes.len() <= 4096).then_some(store.len());
                    if let Some(entry) = entry {
                        text.ranked.push(entry);
                        model.stored_bytes += bytes.len();
                        store.push(Entry {
                            bytes: bytes.clone(),
                            follower: None,
                        });
                    } else {
                        input.note("unstored string");
                    }
                    (entry, bytes)
                }
            }
        };
        learn(&mut text.same, entry == previous);
        learn(&mut text.follows, entry == follower);
        if let Some(previous) = previous {
            store[previous].follower = entry;
        }
        text.previous = entry;
        self.weight += bytes.len();
        bytes
    }

    fn map(&mut self, at: usize) -> Vec<(Tree, Tree)> {
        let symbols = &mut self.model.slots[at].symbols;
        symbols.resize(symbols.len().max(3), Symbol::UNUSED);
        let (mut entries, mut latest) = (Vec::new(), END);
        loop {
            let symbols = &mut self.model.slots[at].symbols;
            let mut next = symbols[latest].guess;
            if !self.input.flag(&mut symbols[latest].rate) {
                next = self.input.bits(significant_bits(symbols.len() as u64 - 1)) as usize;
                assert!(next < symbols.len(), "no such symbol");
            }
            if next == NEW {
                next = self.new_field(at);
            }
            self.model.slots[at].symbols[latest].guess = next;
            latest = next;
            entries.push(match next {
                END => return entries,
                OTHER => {
                    self.input.note("Other");
                    let key = self.value_in_child(at, Child::Keys);
                    (key, self.value_in_child(at, Child::Values))
                }
                _ => {
                    let field = self.model.slots[at].symbols[next].field;
                    let (name, slot) = self.model.fields[field].clone();
                    self.weight += name.len();
                    (Tree::Text(name), self.value(slot))
                }
            });
        }
    }

    /// Returns the number of the field's symbol.
    fn new_field(&mut self, at: usize) -> usize {
        let gained = self.model.slots[at].symbols.len() - 3;
        assert!(self.model.nodes < 32_767 && gained < 1024, "no room");
        let (rule, (name, slot)) = match self.input.number() as usize {
            0 => {
                let keys = self.child(at, Child::Keys);
                ("new name", (self.text(keys), self.model.new_slot()))
            }
            nth if self.input.bit() => ("shared slot", self.model.fields[nth - 1].clone()),
            nth => {
                let name = self.model.fields[nth - 1].0.clone();
                ("namesake", (name, self.model.new_slot()))
            }
        };
        assert!(name.len() <= 256, "long name");
        self.input.note(rule);
        if gained == 1023 {
            self.input.note("last field");
        }
        let field = self.model.fields.len();
        self.model.nodes += 1;
        self.model.fields.push((name, slot));
        self.model.slots[at].symbols.push(Symbol {
            field,
            ..Symbol::UNUSED
        });
        gained + 3
    }
}

#[rustfmt::skip]
pub const KINDS: [&str; 15] = [
    "Map", "Unsigned", "Text", "Null", "Signed", "Sequence", "Double", "Bool", "Single", "Tuple",
    "Bytes", "OpenSequence", "SomeNull", "WideUnsigned", "WideSigned",
];
pub const PREDICTORS: [&str; 4] = ["from zero", "from previous", "from step", "from neighbour"];
const ROOT: usize = 0;
const OVERFLOW: usize = 1;
const END: usize = 0;
const OTHER: usize = 1;
const NEW: usize = 2;

struct Model {
    slots: Vec<Slot>,
    nodes: usize,
    neighbour: u64,
    /// The name and the slot of each field.
    fields: Vec<(String, usize)>,
    store: Vec<Entry>,
    stored_bytes: usize,
}

impl Default for Model {
    fn default() -> Model {
        Model {
            slots: vec![Slot::default(), Slot::default()],
            nodes: 2,
            neighbour: 0,
            fields: Vec::new(),
            store: Vec::new(),
            stored_bytes: 0,
        }
    }
}

impl Model {
    fn new_slot(&mut self) -> usize {
        self.slots.push(Slot::default());
        self.slots.len() - 1
    }
}

struct Entry {
    bytes: Vec<u8>,
    follower: Option<usize>,
}

#[derive(Clone)]
struct Symbol {
    rate: u32,
    guess: usize,
    field: usize,
}

impl Symbol {
    const UNUSED: Symbol = Symbol {
        rate: 0,
        guess: NEW,
        field: usize::MAX,
    };
}

#[derive(PartialEq, Eq, Hash)]
enum Child {
    Keys,
    Values,
    Elements,
    Position(u64),
}

#[derive(Default)]
struct Slot {
    kind: Choice<15>,
    truth: Choice<2>,
    integers: Series,
    floats: Series,
    arity: u32,
    rescale: u32,
    scale: u64,
    text: TextState,
    symbols: Vec<Symbol>,
    children: HashMap<Child, usize>,
}

impl Slot {
    /// Returns the quotient, or `None` if `neighbour` now holds a rotated bit pattern.
    fn float(&mut self, input: &mut Input, neighbour: &mut u64) -> Option<f64> {
        if input.flag(&mut self.rescale) {
            *neighbour = self.floats.read(input, self.scale != 23, *neighbour);
        } else {
            self.scale = input.bits(5);
            assert!(self.scale <= 23, "scale");
            *neighbour = unzig(input.number());
            (self.floats.previous, self.floats.step) = (*neighbour, 0);
        }
        input.note(match self.scale {
            23 => "bit pattern",
            22 => "finest scale",
            _ => "scaled",
        });
        let divisor = 10u128.pow(self.scale as u32) as f64;
        (self.scale != 23).then_some(*neighbour as i64 as f64 / divisor)
    }
}

#[derive(Default)]
struct TextState {
    previous: Option<usize>,
    ranked: Vec<usize>,
    same: u32,
    follows: u32,
    wide: u32,
    way: Choice<3>,
    rank: Magnitude,
    difference: Series,
    prefix: Series,
    suffix: Series,
    middle: Series,
}

impl TextState {
    fn counted(&mut self, input: &mut Input, old: &[u8]) -> Vec<u8> {
        let mut carry = self.difference.read(input, true, 0) as i64;
        assert!(carry.unsigned_abs() <= 10u64.pow(18), "difference");
        let mut bytes = old.to_vec();
        for digit in bytes.iter_mut().rev().filter(|byte| byte.is_ascii_digit()) {
            let sum = i64::from(*digit - b'0') + carry;
            *digit = b'0' + sum.rem_euclid(10) as u8;
            carry = sum.div_euclid(10);
        }
        assert_eq!(carry, 0, "the sum does not fit the digits");
        bytes
    }

    fn edited(&mut self, input: &mut Input, old: &[u8], is_text: bool) -> Vec<u8> {
        let prefix = self.prefix.count(input) as usize;
        let suffix = self.suffix.count(input) as usize;
        assert!(prefix.saturating_add(suffix) <= old.len(), "overlap");
        let middle = self.middle.count(input);
        let narrow = is_text && input.flag(&mut self.wide);
        if is_text && !narrow {
            input.note("wide text");
        }
        let mut bytes = old[..prefix].to_vec();
        bytes.extend((0..middle).map(|_| input.bits(if narrow { 7 } else { 8 }) as u8));
        bytes.extend(&old[old.len() - suffix..]);
        bytes
    }
}

#[derive(Default)]
struct Series {
    previous: u64,
    step: u64,
    predictor: usize,
    cost: [i64; 4],
    magnitude: Magnitude,
    schedule: Schedule<23>,
}

impl Series {
    fn read(&mut self, input: &mut Input, signed: bool, neighbour: u64) -> u64 {
        let stepped = self.previous.wrapping_add(self.step);
        let guess = [0, self.previous, stepped, neighbour];
        let plain = |predictor| predictor == 0 && !signed;
        input.note(PREDICTORS[self.predictor]);
        let mut value = self.magnitude.read(input);
        if !plain(self.predictor) {
            value = guess[self.predictor].wrapping_add(unzig(value));
        }
        if let Some(shift) = self.schedule.due() {
            for (predictor, cost) in self.cost.iter_mut().enumerate() {
                let error = zig(value.wrapping_sub(guess[predictor]));
                let residue = if plain(predictor) { value } else { error };
                *cost += (size(residue) - *cost) >> shift;
            }
            self.predictor = (0..4).min_by_key(|&p| self.cost[p]).unwrap();
        }
        (self.step, self.previous) = (value.wrapping_sub(self.previous), value);
        value
    }

    fn count(&mut self, input: &mut Input) -> u64 {
        self.read(input, false, 0)
    }
}

#[derive(Default)]
struct Magnitude {
    rate: u32,
    mean: i64,
    spread: i64,
    schedule: Schedule<7>,
}

impl Magnitude {
    fn read(&mut self, input: &mut Input) -> u64 {
        if self.rate >= 3072 {
            input.note("zero not asked");
            self.sized(input, false)
        } else if input.flag(&mut self.rate) {
            0
        } else {
            self.sized(input, true).wrapping_add(1)
        }
    }

    fn sized(&mut self, input: &mut Input, was_asked: bool) -> u64 {
        let value = if self.spread >= 1024 {
            input.note("wide spread");
            input.number()
        } else {
            let (low_bits, mut high) = (self.mean >> 8, 0);
            while high < 4 && !input.bit() {
                high += 1;
            }
            if high == 4 {
                input.note("escape");
                high += u128::from(input.number());
            }
            let low = u128::from(input.bits(low_bits as u32));
            u64::try_from((high << low_bits) + low).expect("64 bits")
        };
        if let Some(shift) = self.schedule.due() {
            let surprise = size(value).min(63 * 256) - self.mean;
            self.mean += surprise >> shift;
            self.spread += (surprise.abs() - self.spread) >> 4;
            if !was_asked {
                learn(&mut self.rate, value == 0);
            }
        }
        value
    }
}

#[derive(Default)]
struct Schedule<const PERIOD: u32> {
    lessons: u32,
    skip: u32,
}

impl<const PERIOD: u32> Schedule<PERIOD> {
    /// Returns the shift if a lesson is due.
    fn due(&mut self) -> Option<u32> {
        if self.skip > 0 {
            self.skip -= 1;
            return None;
        }
        let shift = (self.lessons / 2).min(3);
        self.lessons = (self.lessons + 1).min(16);
        self.skip = if self.lessons == 16 { PERIOD - 1 } else { 0 };
        Some(shift)
    }
}

struct Choice<const N: usize> {
    rate: u32,
    order: [usize; N],
    weight: [u32; N],
}

impl<const N: usize> Default for Choice<N> {
    fn default() -> Self {
        Choice {
            rate: 0,
            order: std::array::from_fn(|symbol| symbol),
            weight: [0; N],
        }
    }
}

impl<const N: usize> Choice<N> {
    fn read(&mut self, input: &mut Input) -> usize {
        let was_zero = self.rate == 0;
        if input.flag(&mut self.rate) {
            if !was_zero && self.weight[0] < 16 {
                self.weight[0] += 1;
            }
            return self.order[0];
        }
        let mut i = 1;
        while i < N - 1 && !input.bit() {
            i += 1;
        }
        let symbol = self.order[i];
        if self.weight[0] == 16 {
            input.note("weights halved");
            self.weight = self.weight.map(|weight| weight / 2);
        }
        self.weight[i] += 1;
        while i > 0 && self.weight[i] > self.weight[i - 1] {
            self.order.swap(i, i - 1);
            self.weight.swap(i, i - 1);
            i -= 1;
        }
        symbol
    }
}

#[derive(Default)]
struct Input {
    bytes: Vec<u8>,
    /// In bits.
    position: usize,
    hit_count: u64,
    rules: BTreeSet<&'static str>,
}

impl Input {
    fn note(&mut self, rule: &'static str) {
        self.rules.insert(rule);
    }

    fn bit(&mut self) -> bool {
        let bit = self.bytes[self.position / 8] & (0x80 >> (self.position % 8));
        self.position += 1;
        bit != 0
    }

    fn bits(&mut self, count: u32) -> u64 {
        (0..count).fold(0, |value, _| (value << 1) | u64::from(self.bit()))
    }

    fn number(&mut self) -> u64 {
        let mut zeros = 0;
        while !self.bit() {
            zeros += 1;
        }
        assert!(zeros <= 6, "64 bits");
        let tail = ((1 << zeros) | self.bits(zeros) as u32) - 1;
        assert!(tail <= 64, "64 bits");
        u64::try_from((1 << tail) + u128::from(self.bits(tail)) - 1).expect("64 bits")
    }

    fn ask(&mut self, rate: u32) -> bool {
        if rate >= 384 {
            return self.bit();
        }
        let hit = self.hit_count != 1;
        self.hit_count = if hit {
            self.hit_count.saturating_sub(1)
        } else {
            self.number()
        };
        hit
    }

    fn flag(&mut self, rate: &mut u32) -> bool {
        let hit = self.ask(*rate);
        learn(rate, hit);
        hit
    }
}

fn learn(rate: &mut u32, hit: bool) {
    *rate = *rate - rate.div_ceil(16) + if hit { 0 } else { 256 };
}

fn significant_bits(value: u64) -> u32 {
    64 - value.leading_zeros()
}

fn size(value: u64) -> i64 {
    256 * i64::from(significant_bits(value))
}

fn zig(value: u64) -> u64 {
    (value << 1) ^ ((value as i64 >> 63) as u64)
}

fn unzig(value: u64) -> u64 {
    (value >> 1) ^ (value & 1).wrapping_neg()
}
