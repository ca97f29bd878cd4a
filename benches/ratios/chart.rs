//! Draws size and speed as an SVG: three bar charts for each kind of data.

use std::fmt::{self, Write};

use crate::measure;
use crate::support::{corpus::Kind, formats::Format};

const PANELS: [(&str, &str); 3] = [
    ("Size", "shorter is better"),
    ("Encoding speed", "longer is better"),
    ("Decoding speed", "longer is better"),
];

const LABELS_WIDTH: f64 = 160.0;
const PANEL_WIDTH: f64 = 220.0;
const WIDTH: f64 = LABELS_WIDTH + 3.0 * PANEL_WIDTH;
const LONGEST_BAR: f64 = 160.0;
const TOP: f64 = 48.0;
const HEADING_HEIGHT: f64 = 32.0;
const ROW_HEIGHT: f64 = 18.0;
const GAP: f64 = 8.0;

/// One kind of data.
struct Group {
    kind: Kind,
    baseline: Format,
    /// Each format's value for each panel, as a multiple of the baseline's.
    rows: Vec<(Format, [f64; 3])>,
}

impl Group {
    fn measure(kind: Kind) -> Option<Self> {
        let results = measure::corpus(kind);
        let baseline = match kind {
            Kind::Documents => Format::MessagePack,
            _ => Format::Bincode2,
        };
        let rows = (measure::contenders(kind).iter())
            .map(|&format| (format, measure::mean_ratios(results, format, baseline)))
            .collect();
        (!results.is_empty()).then_some(Self {
            kind,
            baseline,
            rows,
        })
    }

    fn height(&self) -> f64 {
        HEADING_HEIGHT + self.rows.len() as f64 * ROW_HEIGHT + GAP
    }

    fn draw(&self, svg: &mut String, top: f64) -> fmt::Result {
        writeln!(
            svg,
            r##"<path d="M12 {top}H{}" stroke="#d1d9e0"/>
<text x="12" y="{}"><tspan font-size="15" font-weight="bold">{}</tspan><tspan fill="#59636e">, relative to {}</tspan></text>"##,
            WIDTH - 12.0,
            top + 21.0,
            self.kind.name(),
            self.baseline.name(),
        )?;
        for (row, (format, values)) in self.rows.iter().enumerate() {
            let y = top + HEADING_HEIGHT + row as f64 * ROW_HEIGHT;
            let (weight, colour) = if format.is_ours() {
                ("bold", "#0b62c4")
            } else {
                ("normal", "#b3bcc6")
            };
            let (x, text_y, name) = (LABELS_WIDTH - 10.0, y + 11.5, format.name());
            writeln!(
                svg,
                r#"<text x="{x}" y="{text_y}" text-anchor="end" font-weight="{weight}">{name}</text>"#
            )?;
            for (panel, value) in values.iter().enumerate() {
                let longest = self.rows.iter().map(|row| row.1[panel]).fold(1.0, f64::max);
                let (x, length) = (panel_left(panel), value / longest * LONGEST_BAR);
                // Small values keep two significant digits.
                let digits = if *value < 0.1 { 3 } else { 2 };
                writeln!(
                    svg,
                    r#"<rect x="{x}" y="{y}" width="{length:.1}" height="14" fill="{colour}"/>
<text x="{:.1}" y="{text_y}">{value:.digits$}×</text>"#,
                    x + length + 5.0,
                )?;
            }
        }
        Ok(())
    }
}

fn panel_left(panel: usize) -> f64 {
    LABELS_WIDTH + panel as f64 * PANEL_WIDTH
}

fn draw(groups: &[Group]) -> Result<String, fmt::Error> {
    let height = TOP + groups.iter().map(Group::height).sum::<f64>();
    let mut svg = String::new();
    writeln!(
        svg,
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="13" fill="#1f2328">
<rect width="100%" height="100%" fill="#fff"/>"##
    )?;
    for (panel, (title, hint)) in PANELS.iter().enumerate() {
        let x = panel_left(panel);
        writeln!(
            svg,
            r##"<text x="{x}" y="22" font-size="15" font-weight="bold">{title}</text>
<text x="{x}" y="39" font-size="12" fill="#59636e">{hint}</text>"##
        )?;
    }
    let mut top = TOP;
    for group in groups {
        group.draw(&mut svg, top)?;
        top += group.height();
    }
    Ok(svg + "</svg>\n")
}

pub fn write() {
    let groups = Vec::from_iter(Kind::REAL.into_iter().filter_map(Group::measure));
    let svg = draw(&groups).expect("a string takes any text");
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/chart.svg");
    std::fs::write(path, svg).unwrap_or_else(|error| panic!("cannot write {path}: {error}"));
    println!("wrote docs/chart.svg");
}
