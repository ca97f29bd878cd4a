//! Market candles, which JSON APIs send as arrays: time, open, high, low, close and volume.

use super::Random;

pub fn generate() -> Vec<[i64; 6]> {
    let (mut random, mut close) = (Random::new(), 50_000);
    let candle = |minute: i64| {
        let mut below = |limit| random.below(limit) as i64;
        let open: i64 = close;
        close += below(41) - 20;
        let (high, low) = (open.max(close) + below(8), open.min(close) - below(8));
        [
            1_700_000_000 + 60 * minute,
            open,
            high,
            low,
            close,
            below(2000),
        ]
    };
    (0..20_000).map(candle).collect()
}
