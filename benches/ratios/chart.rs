//! Draws size and speed as an SVG of three bar charts.

use std::fmt::{self, Write};

use crate::support::formats::Format;

const PANELS: [(&str, &str); 3] = [
    ("Size", "shorter is better"),
    ("Encoding speed", "longer is better"),
    ("Decoding speed", "longer is better"),
];

const LABELS_WIDTH: f64 = 160.0;
const PANEL_WIDTH: f64 = 240.0;
const LONGEST_BAR: f64 = 175.0;
const TOP: f64 = 92.0;
const ROW_HEIGHT: f64 = 26.0;

/// Each row has a format's value for each panel, as a multiple of bincode 2's.
pub fn draw(rows: &[(Format, [f64; 3])]) -> Result<String, fmt::Error> {
    let width = LABELS_WIDTH + 3.0 * PANEL_WIDTH;
    let height = TOP + rows.len() as f64 * ROW_HEIGHT + 10.0;
    let mut svg = String::new();
    writeln!(
        svg,
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="13" fill="#1f2328">
<rect width="100%" height="100%" fill="#fff"/>
<text x="12" y="24" font-size="15" font-weight="bold">Size and speed on real data, relative to bincode 2</text>"##
    )?;
    let row_top = |row: usize| TOP + row as f64 * ROW_HEIGHT;
    for (row, (format, _)) in rows.iter().enumerate() {
        let weight = if format.is_ours() { "bold" } else { "normal" };
        let (x, y, name) = (LABELS_WIDTH - 10.0, row_top(row) + 14.0, format.name());
        writeln!(
            svg,
            r#"<text x="{x}" y="{y}" text-anchor="end" font-weight="{weight}">{name}</text>"#
        )?;
    }
    for (panel, (title, hint)) in PANELS.iter().enumerate() {
        let x = LABELS_WIDTH + panel as f64 * PANEL_WIDTH;
        let scale = LONGEST_BAR / rows.iter().map(|row| row.1[panel]).fold(1.0, f64::max);
        writeln!(
            svg,
            r##"<text x="{x}" y="60" font-weight="bold">{title}</text>
<text x="{x}" y="77" font-size="11" fill="#59636e">{hint}</text>"##
        )?;
        for (row, (format, values)) in rows.iter().enumerate() {
            let (y, value) = (row_top(row), values[panel]);
            let colour = if format.is_ours() {
                "#0b62c4"
            } else {
                "#b3bcc6"
            };
            writeln!(
                svg,
                r#"<rect x="{x}" y="{y}" width="{:.1}" height="18" fill="{colour}"/>
<text x="{:.1}" y="{}">{value:.2}×</text>"#,
                value * scale,
                x + value * scale + 5.0,
                y + 14.0,
            )?;
        }
    }
    Ok(svg + "</svg>\n")
}
