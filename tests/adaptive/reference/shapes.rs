//! Shapes: strings whose runs of digits can be filled with any number.

use super::Context;
use super::input::{Outcome, ensure};
use super::numbers::Series;

#[derive(Clone)]
pub struct Shape(Vec<Part>);

#[derive(Clone)]
enum Part {
    Letters(Vec<u8>),
    Run { series: Series, pad: usize },
}

impl Shape {
    pub fn of(example: &[u8]) -> Outcome<Self> {
        ensure(example.len() <= 1024, "long example")?;
        let mut shape = Self(Vec::new());
        for stretch in example.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
            if !stretch[0].is_ascii_digit() {
                shape.0.push(Part::Letters(stretch.into()));
                continue;
            }
            ensure(stretch.len() <= 19, "long run")?;
            let mut series = Series::default();
            series.predictor = 1;
            series.previous = std::str::from_utf8(stretch).unwrap().parse().unwrap();
            let pad = match stretch {
                [b'0', _, ..] => stretch.len(),
                _ => 0,
            };
            shape.0.push(Part::Run { series, pad });
        }
        ensure((1..=32).contains(&shape.runs()), "count of runs")?;
        Ok(shape)
    }

    pub fn runs(&self) -> usize {
        let is_run = |part: &&Part| matches!(part, Part::Run { .. });
        self.0.iter().filter(is_run).count()
    }

    /// Appends a string of this shape to the store.
    pub fn fill(&mut self, cx: &mut Context, keeps_pads: bool) -> Outcome<()> {
        for part in &mut self.0 {
            let (series, pad) = match part {
                Part::Run { series, pad } => (series, pad),
                Part::Letters(letters) => {
                    cx.tables.store.extend_from_slice(letters);
                    continue;
                }
            };
            let is_steady = keeps_pads && series.predictor == 1 && series.magnitude.rate.0 == 0;
            if is_steady && cx.input.take_silent_hit() {
                cx.input.note("steady run");
            } else {
                if !keeps_pads && cx.input.bit()? {
                    cx.input.note("new pad");
                    *pad = cx.input.bits(5)? as usize;
                    ensure(*pad <= 20, "long pad")?;
                }
                cx.neighbour = series.read(cx, false, cx.neighbour)?;
            }
            let digits = format!("{:0pad$}", series.previous, pad = *pad);
            let is_padded = digits.len() > 1 && digits.starts_with('0');
            cx.input.note_if(is_padded, "padded run");
            cx.tables.store.extend_from_slice(digits.as_bytes());
        }
        Ok(())
    }

    pub fn settle(&mut self) {
        for part in &mut self.0 {
            if let Part::Run { series, .. } = part {
                series.settle();
            }
        }
    }
}
