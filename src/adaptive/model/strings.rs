//! Codes a string that is not in its slot's cache, in one of three ways: by adding to the digits of
//! the previous string, by filling in a template, or by front coding. See "Strings" in
//! docs/adaptive.md.

use super::cache::Cache;
use super::digits::increment;
use super::front_coding::{Draft, FrontCoding, FrontPlan, Matches};
use super::store::range_of;
use super::tables::Tables;
use super::template::{TemplatePlan, Templating};
use crate::Result;
use crate::adaptive::coding::{Codes, Flag, Lane, Series};

/// How the encoder has chosen to write a new string: by `difference` if that is `Some`, else by
/// `template` if that is `Some`, else by front coding (`front`).
#[derive(Clone, Copy, Default)]
pub struct StringPlan {
    /// The number to add to the previous string's digits to get this string: 1 turns "id-41" into
    /// "id-42".
    pub difference: Option<i64>,
    pub template: Option<TemplatePlan>,
    pub front: FrontPlan,
}

/// What a slot has learned about the strings that were not in its cache.
#[derive(Clone, Copy, Default)]
pub struct NewStrings {
    is_incremented: Flag,
    difference: Series,
    is_templated: Flag,
    pub templating: Templating,
    pub front_coding: FrontCoding,
}

impl NewStrings {
    /// Codes the new string `draft` as an increment, by a template or by front coding. `strings` is
    /// the cache of the earlier strings at the same path.
    #[inline]
    pub fn code<L: Lane>(
        &mut self,
        draft: &mut Draft<L>,
        strings: &Cache,
        plan: &StringPlan,
        matches: &mut impl Matches,
    ) -> Result<()> {
        let previous = strings.previous().unwrap_or(0);
        let ((lane, codes), len) = (draft.shared.coding(), range_of(previous).len());
        if len > 0 && self.is_incremented.code(lane, plan.difference.is_some()) {
            let difference = plan.difference.unwrap_or(0) as u64;
            let difference = self.difference.code(lane, codes, difference, true, 0);
            if L::READS {
                draft.size.add(len as u64)?;
                draft.store.append_copy(previous)?;
                increment(&mut draft.store.own[draft.start..], difference as i64)?;
            }
            Ok(())
        } else if self.is_templated.code(lane, plan.template.is_some()) {
            self.templating
                .code(draft, strings, plan.template.unwrap_or_default())
        } else {
            self.front_coding.code(draft, previous, plan.front, matches)
        }
    }

    pub fn end_training(&mut self, tables: &mut Tables, codes: &mut Codes) {
        self.difference.end_training();
        self.templating.cache.end_training(tables, codes);
        self.front_coding.end_training();
    }
}
