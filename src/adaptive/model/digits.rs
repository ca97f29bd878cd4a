//! Strings that differ only in their digits, such as dates and numbered ids. All the digits of
//! such a string are read as one decimal number.

const LARGEST: u64 = 1_000_000_000_000_000_000;

/// What to add to the digits of `old` to get `new`, given that they share `prefix` bytes.
pub(super) fn difference(old: &[u8], new: &[u8], prefix: usize) -> Option<i64> {
    if old.len() != new.len() {
        return None;
    }
    let mut difference = 0i64;
    for (&old, &new) in old[prefix..].iter().zip(&new[prefix..]) {
        if old.is_ascii_digit() && new.is_ascii_digit() {
            difference =
                (difference.checked_mul(10)?).checked_add(i64::from(new) - i64::from(old))?;
        } else if old != new {
            return None;
        }
    }
    Some(difference).filter(|difference| difference.unsigned_abs() <= LARGEST)
}

/// Adds to the digits of `text`. Returns `false` if the sum is negative or needs more of them, or
/// `difference` is too large.
pub(super) fn add(text: &mut [u8], difference: i64) -> bool {
    if difference.unsigned_abs() > LARGEST {
        return false;
    }
    let mut carry = difference;
    for digit in text.iter_mut().rev().filter(|byte| byte.is_ascii_digit()) {
        let sum = i64::from(*digit - b'0') + carry;
        carry = sum.div_euclid(10);
        *digit = b'0' + (sum - 10 * carry) as u8;
        if carry == 0 {
            break;
        }
    }
    carry == 0
}
