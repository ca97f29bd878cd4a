//! Templates: strings with a hole for each run of digits, which any number can fill.

use super::Context;
use super::input::{Outcome, ensure};
use super::numbers::Series;

#[derive(Clone)]
pub struct Template(Vec<Part>);

#[derive(Clone)]
enum Part {
    Fixed(Vec<u8>),
    Hole { series: Series, pad: usize },
}

impl Template {
    pub fn of(example: &[u8]) -> Outcome<Self> {
        ensure(example.len() <= 1024, "long example")?;
        let mut template = Self(Vec::new());
        for stretch in example.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
            if !stretch[0].is_ascii_digit() {
                template.0.push(Part::Fixed(stretch.into()));
                continue;
            }
            ensure(stretch.len() <= 19, "long hole")?;
            let mut series = Series::default();
            series.predictor = 1;
            series.previous = std::str::from_utf8(stretch).unwrap().parse().unwrap();
            let pad = match stretch {
                [b'0', _, ..] => stretch.len(),
                _ => 0,
            };
            template.0.push(Part::Hole { series, pad });
        }
        ensure((1..=32).contains(&template.holes()), "count of holes")?;
        Ok(template)
    }

    pub fn holes(&self) -> usize {
        let is_hole = |part: &&Part| matches!(part, Part::Hole { .. });
        self.0.iter().filter(is_hole).count()
    }

    /// Appends a string of this template to the store.
    pub fn fill(&mut self, cx: &mut Context, keeps_pads: bool) -> Outcome<()> {
        for part in &mut self.0 {
            let (series, pad) = match part {
                Part::Hole { series, pad } => (series, pad),
                Part::Fixed(bytes) => {
                    cx.tables.store.extend_from_slice(bytes);
                    continue;
                }
            };
            let is_steady = keeps_pads && series.predictor == 1 && series.magnitude.rate.0 == 0;
            if is_steady && cx.input.try_hit() {
                cx.input.note("steady hole");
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
            cx.input.note_if(is_padded, "padded hole");
            cx.tables.store.extend_from_slice(digits.as_bytes());
        }
        Ok(())
    }

    pub fn freeze(&mut self) {
        for part in &mut self.0 {
            if let Part::Hole { series, .. } = part {
                series.freeze();
            }
        }
    }
}
