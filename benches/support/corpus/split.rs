//! Divides records into a dictionary's samples and the messages that it is measured on.

use super::Random;

const MOST_SAMPLES: usize = 2000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Split {
    /// After a shuffle, the first half are the samples, or the first 2,000. The rest are messages.
    Shuffled,
    /// The samples are spread evenly over the older half, and the messages are the newer half.
    OlderAndNewer,
}

impl Split {
    /// Returns the samples, and then the messages.
    pub fn apply<R: Clone>(self, records: &[R]) -> (Vec<R>, Vec<R>) {
        let half = records.len() / 2;
        let count = half.min(MOST_SAMPLES);
        match self {
            Self::Shuffled => {
                let mut order: Vec<&R> = records.iter().collect();
                let mut random = Random::new();
                for last in (1..order.len()).rev() {
                    order.swap(last, random.below(last + 1));
                }
                // Cloned in their new order, so that reading them does not jump about the heap.
                let mut shuffled = order.into_iter().cloned();
                (shuffled.by_ref().take(count).collect(), shuffled.collect())
            }
            Self::OlderAndNewer => {
                let samples = (0..count).map(|index| records[index * half / count].clone());
                (samples.collect(), records[half..].to_vec())
            }
        }
    }
}
