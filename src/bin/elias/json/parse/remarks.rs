//! What `pack` says about numbers that a reader may trip over. It makes each remark only once.

use super::flags::Reading;
use crate::json::Record;
use crate::progress;

const NON_FINITE: &str = "NaN and the infinities are stored as floats; \
                          `elias unpack` prints them as \"NaN\", \"Infinity\" and \"-Infinity\"";

/// The remarks that have not been made yet.
pub struct Remarks {
    non_finite: Option<String>,
    number_text: Option<String>,
}

impl Remarks {
    pub fn new(reading: Reading) -> Self {
        let (reason, remedy) = match reading {
            Reading { round: true, .. } => ("that are too large for a float", "cannot read them"),
            Reading { exact: true, .. } => (
                "that a float would respell",
                "needs --round instead of --exact",
            ),
            _ => ("that do not fit a float", "needs --round"),
        };
        Self {
            non_finite: Some(NON_FINITE.into()),
            number_text: Some(format!(
                "numbers {reason} are kept as text; a program that expects floats inside serde's \
                 `tag`, `flatten` or `untagged` {remedy}"
            )),
        }
    }

    /// Makes the remarks that `record`, from the input `name`, is the first to call for.
    pub fn note(&mut self, name: &str, record: &Record) {
        let say = |remark| progress::say(format_args!("{name}: line {}: {remark}", record.line));
        if let Some(remark) = self.non_finite.take_if(|_| record.has_non_finite) {
            say(remark);
        }
        if let Some(remark) = self.number_text.take_if(|_| record.has_number_text) {
            say(remark);
        }
    }
}
