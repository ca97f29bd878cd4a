//! Front coding: codes a string as a prefix and a suffix that it shares with the previous string at
//! the same path, and a new *middle* between them. The middle is LZ77: literals, and matches with
//! any earlier string. See "Front-coded" in docs/adaptive.md.

use core::ops::Range;

use super::kind::Kind;
use super::literals::{Form, Literals, PIECE};
use super::size::DecodedSize;
use super::store::{Store, range_of};
use super::tables::Shared;
use crate::adaptive::coding::{Flag, Lane, Magnitude, Series};
use crate::{Error, Result};

/// Each LZ77 match is preceded by a count of literals. This special count means that no match
/// follows: only literals remain. To leave room for it, real counts above 0 are written plus one.
const ONLY_LITERALS: u64 = 1;
/// The special LZ77 distance that means "the same distance as the last match". For a string's first
/// match, it means the distance from the previous string's start to this string's start.
const SAME_DISTANCE: u64 = 0;
/// The special match length that means "up to the suffix that is shared with the previous string".
const LAST_MATCH: u64 = 0;

/// How the encoder has chosen to front-code a string: the lengths of the prefix and the suffix that
/// it shares with the previous string, and how its literals are written.
#[derive(Clone, Copy, Default)]
pub struct FrontPlan {
    pub prefix: usize,
    pub suffix: usize,
    pub form: Form,
}

#[derive(Clone, Copy, Default)]
pub struct Match {
    /// Where the match starts in the new string (not its source), as an offset in [`Store::own`].
    pub at: usize,
    pub distance: usize,
    pub len: usize,
}

/// How an encoder finds LZ77 matches. A decoder reads them from the stream, and passes `()`.
pub trait Matches {
    /// Finds the first match within `range` of [`Store::own`].
    fn find(&mut self, _store: &Store, _range: Range<usize>) -> Option<Match> {
        None
    }
}

impl Matches for () {}

/// A new string that is being coded. An encoder has already appended it to the store, and a decoder
/// appends it as it reads.
pub struct Draft<'d, 'a, L> {
    pub shared: &'d mut Shared<'a, L>,
    pub store: &'d mut Store<'a>,
    pub size: &'d mut DecodedSize,
    pub kind: Kind,
    /// Where the string starts, as an offset in [`Store::own`].
    pub start: usize,
}

#[derive(Clone, Copy, Default)]
pub struct FrontCoding {
    prefix: Series,
    suffix: Series,
    middle: Series,
    /// Codes whether a string's literals are written raw, rather than in a prefix code.
    pub is_raw: Flag,
    /// Codes whether raw literals take 8 bits each, rather than 7.
    is_wide: Flag,
    has_matches: Flag,
    literal_count: Magnitude,
    distance: Magnitude,
    match_len: Magnitude,
    pub literals: Literals,
}

impl FrontCoding {
    pub fn end_training(&mut self) {
        self.prefix.end_training();
        self.suffix.end_training();
        self.middle.end_training();
        self.literal_count.end_training();
        self.distance.end_training();
        self.match_len.end_training();
    }

    /// Front-codes the new string `draft` against the previous string at the same path. `previous`
    /// is that string's `word`: its id in the [`Store`].
    #[inline(never)]
    pub fn code<L: Lane>(
        &mut self,
        draft: &mut Draft<L>,
        previous: u64,
        plan: FrontPlan,
        matches: &mut impl Matches,
    ) -> Result<()> {
        let (old, start) = (range_of(previous), draft.start);
        let (neighbour, (lane, codes)) = (draft.shared.recent.middle, draft.shared.coding());
        let prefix = self.prefix.code_count(lane, codes, plan.prefix as u64);
        let suffix = self.suffix.code_count(lane, codes, plan.suffix as u64);
        check_ends(prefix, suffix, old.len())?;
        let middle = draft.store.own.len() - start - plan.prefix - plan.suffix;
        let middle = (self.middle).code(lane, codes, middle as u64, false, neighbour);
        let len = middle.saturating_add(prefix + suffix);
        draft.shared.recent.middle = middle;
        if L::READS {
            draft.shared.lane.check()?;
            draft.size.add(len)?;
            draft.store.append_blank(len)?;
        }
        let end = start + len as usize;
        let middle = start + prefix as usize..end - suffix as usize;
        if L::READS {
            draft.store.copy(old.start, start..middle.start);
        }
        if !middle.is_empty() {
            let here = draft.store.trained.len() + start;
            let distance = if old.is_empty() { 0 } else { here - old.start };
            let form = self.code_form(&mut draft.shared.lane, plan.form);
            self.code_middle(draft, form, middle.clone(), distance, matches)?;
        }
        if L::READS {
            draft.store.copy(old.end - suffix as usize, middle.end..end);
            draft.store.own.truncate(end);
        }
        Ok(())
    }

    #[inline]
    fn code_form(&mut self, lane: &mut impl Lane, form: Form) -> Form {
        if !self.is_raw.code(lane, form != Form::Coded) {
            return Form::Coded;
        }
        match self.is_wide.code(lane, form == Form::EightBits) {
            true => Form::EightBits,
            false => Form::SevenBits,
        }
    }

    /// Codes the part of a string between its shared prefix and suffix, as LZ77 literals and
    /// matches. `left` is the range of [`Store::own`] that remains to be coded.
    #[inline]
    fn code_middle<L: Lane>(
        &mut self,
        draft: &mut Draft<L>,
        form: Form,
        mut left: Range<usize>,
        mut distance: usize,
        matches: &mut impl Matches,
    ) -> Result<()> {
        let past_end = || Error::malformed("literals or a match pass the end of their string");
        let mut next = matches.find(draft.store, left.clone());
        if !(self.has_matches).code(&mut draft.shared.lane, next.is_some()) {
            return self.code_literals(draft, form, left);
        }
        loop {
            let (lane, codes) = draft.shared.coding();
            let count = next.map_or(ONLY_LITERALS, |next| match next.at - left.start {
                0 => 0,
                count => count as u64 + 1,
            });
            match self.literal_count.code(lane, codes, count) {
                0 => {}
                ONLY_LITERALS => return self.code_literals(draft, form, left),
                count if count > left.len() as u64 => return Err(past_end()),
                count => {
                    let literals = left.start..left.start + count as usize - 1;
                    left.start = literals.end;
                    self.code_literals(draft, form, literals)?;
                }
            }
            let ((lane, codes), wanted) = (draft.shared.coding(), next.unwrap_or_default());
            let far = Some(wanted.distance as u64).filter(|_| wanted.distance != distance);
            distance = match self
                .distance
                .code(lane, codes, far.unwrap_or(SAME_DISTANCE))
            {
                SAME_DISTANCE => distance,
                far => usize::try_from(far).unwrap_or(usize::MAX),
            };
            let len = Some(wanted.len as u64).filter(|_| wanted.len != left.len());
            let end = match self.match_len.code(lane, codes, len.unwrap_or(LAST_MATCH)) {
                LAST_MATCH => left.end,
                len if len > left.len() as u64 => return Err(past_end()),
                len => left.start + len as usize,
            };
            if L::READS {
                lane.check()?;
                copy_match(draft.store, distance, left.start..end)?;
            }
            left.start = end;
            if left.is_empty() {
                return Ok(());
            }
            next = matches.find(draft.store, left.clone());
        }
    }

    #[inline(never)]
    fn code_literals<L: Lane>(
        &mut self,
        draft: &mut Draft<L>,
        form: Form,
        range: Range<usize>,
    ) -> Result<()> {
        for piece in draft.store.own[range].chunks_mut(PIECE) {
            let (shared, style) = (&mut *draft.shared, (form, draft.kind));
            let common = &mut shared.recent.literals;
            (self.literals).code(common, &mut shared.lane, &mut shared.codes, style, piece);
            shared.lane.check()?;
        }
        Ok(())
    }
}

#[inline]
pub fn check_ends(prefix: u64, suffix: u64, previous_len: usize) -> Result<()> {
    match prefix.saturating_add(suffix) <= previous_len as u64 {
        true => Ok(()),
        false => Err(Error::malformed(
            "a string keeps more of the previous one than there is",
        )),
    }
}

#[inline(always)]
fn copy_match(store: &mut Store, distance: usize, to: Range<usize>) -> Result<()> {
    let trained_len = store.trained.len();
    let from = (trained_len + to.start).checked_sub(distance);
    let from = from
        .filter(|&from| distance > 0 && (from >= trained_len || to.len() <= trained_len - from));
    let from = from.ok_or_else(|| Error::malformed("a match reaches outside the store"))?;
    store.copy(from, to);
    Ok(())
}
