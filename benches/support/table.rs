//! Markdown tables.

use super::formats::Format;
use super::geometric_mean;
use super::workload::Workload;

/// Prints a table whose first row is its heading.
pub fn print(title: &str, rows: &[Vec<String>]) {
    let width = |column: usize| {
        let cells = rows.iter().map(|row| row[column].chars().count());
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
        print_row(&|column| row[column].clone());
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

/// Prints each workload's bytes in each format, after checking the round trip.
pub fn print_sizes(title: &str, workloads: &[Workload], formats: &[Format]) {
    let sizes: Vec<Vec<usize>> = (workloads.iter())
        .map(|workload| {
            formats
                .iter()
                .map(|&format| workload.size(format))
                .collect()
        })
        .collect();
    let mut rows = vec![row("bytes", formats.iter().map(|format| format.name()))];
    rows.extend((workloads.iter().zip(&sizes)).map(|(workload, sizes)| row(workload.name, sizes)));
    for (ours, format) in formats.iter().enumerate() {
        if format.is_ours() && formats.len() > 1 {
            let means = (0..formats.len()).map(|peer| {
                let ratios = sizes.iter().map(|row| row[peer] as f64 / row[ours] as f64);
                format!("{:.2}", geometric_mean(ratios))
            });
            rows.push(row(&format!("mean ÷ {}", format.name()), means));
        }
    }
    print(title, &rows);
}
