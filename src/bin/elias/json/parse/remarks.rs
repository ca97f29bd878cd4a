//! The notices that `pack` prints about numbers that may surprise whoever reads the file: NaN,
//! infinities, and numbers that are kept as text. Each notice is printed only once.

use super::flags::Reading;
use crate::json::Record;
use crate::progress;

const NON_FINITE: &str = "NaN and the infinities are stored as floats; \
                          `elias unpack` prints them as \"NaN\", \"Infinity\" and \"-Infinity\"";

/// The notices about unusual numbers that `pack` may still print. Each becomes `None` once printed.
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

    /// Prints each notice that applies to `record` and has not been printed yet. `name` is the name
    /// of the record's input.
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
