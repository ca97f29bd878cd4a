//! Markdown tables.

use super::formats::Format;
use super::geometric_mean;
use super::workload::{Sizes, Workload};

/// Prints a table whose first row is its heading. A shorter row ends in empty cells.
pub fn print(title: &str, rows: &[Vec<String>]) {
    let width = |column: usize| {
        let cells = rows.iter().filter_map(|row| row.get(column));
        let cells = cells.map(|cell| cell.chars().count());
        cells.fold(3, usize::max)
    };
    let print_row = |cell: &dyn Fn(usize) -> String| {
        print!("| {:1$} |", cell(0), width(0));
        for column in 1..rows[0].len() {
            print!(" {:>1$} |", cell(column), width(column));
        }
        println!();
    };
    println!("{title}\n");
    for (index, row) in rows.iter().enumerate() {
        print_row(&|column| row.get(column).cloned().unwrap_or_default());
        if index == 0 {
            print_row(&|column| {
                "-".repeat(width(column) - 1) + if column == 0 { "-" } else { ":" }
            });
        }
    }
    println!();
}

pub fn row(label: &str, cells: impl IntoIterator<Item = impl ToString>) -> Vec<String> {
    let cells = cells.into_iter().map(|cell| cell.to_string());
    [label.to_owned()].into_iter().chain(cells).collect()
}

/// Prints named rows of ratios, and each column's mean.
pub fn print_ratios(title: &str, heading: &[&str], ratios: &[(&str, Vec<f64>)]) {
    let cell = |ratio: f64| format!("{ratio:.2}");
    let mut rows = vec![row("", heading)];
    for (name, ratios) in ratios {
        rows.push(row(name, ratios.iter().copied().map(cell)));
    }
    let mean = |column: usize| geometric_mean(ratios.iter().map(|row| row.1[column]));
    rows.push(row("mean", (0..heading.len()).map(mean).map(cell)));
    print(title, &rows);
}

/// The heading, a row for each workload, and each format's mean ratio to ours.
pub fn size_rows(sizes: &[Sizes], formats: &[Format]) -> Vec<Vec<String>> {
    let mut rows = vec![row("bytes", formats.iter().map(|format| format.name()))];
    rows.extend(sizes.iter().map(|(name, sizes)| row(name, sizes)));
    for (ours, format) in formats.iter().enumerate() {
        if format.is_ours() && formats.len() > 1 {
            let means = (0..formats.len()).map(|peer| {
                let ratios = (sizes.iter()).map(|(_, row)| row[peer] as f64 / row[ours] as f64);
                format!("{:.2}", geometric_mean(ratios))
            });
            rows.push(row(&format!("mean ÷ {}", format.name()), means));
        }
    }
    rows
}

/// Prints each workload's bytes in each format, after checking the round trip.
pub fn print_sizes(title: &str, workloads: &[Workload], formats: &[Format]) {
    let sizes: Vec<_> = (workloads.iter())
        .map(|workload| workload.sizes(formats))
        .collect();
    print(title, &size_rows(&sizes, formats));
}
