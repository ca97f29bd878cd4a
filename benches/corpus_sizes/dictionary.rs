//! The size of messages that stand alone.

use crate::support::corpus::{Kind, split::Split};
use crate::support::{geometric_mean, standalone, table};

pub fn print_shuffled() {
    for kind in Kind::ALL {
        print(kind, Split::Shuffled, "with shuffled samples");
    }
}

pub fn print_drifting() {
    for kind in Kind::ALL {
        print(kind, Split::OlderAndNewer, "with older samples");
    }
}

fn print(kind: Kind, split: Split, how: &str) {
    let cell = |figure: f64| format!("{figure:.2}");
    let (mut rows, mut all_ratios) = (Vec::new(), Vec::new());
    standalone::for_each_file(kind, split, &mut |name, contenders| {
        let (ours, peers) = (&contenders[0], &contenders[1..]);
        if rows.is_empty() {
            let mut heading = table::row("bytes a message", contenders.iter().map(|one| one.name));
            heading.extend(peers.iter().map(|peer| format!("{} ÷ ours", peer.name)));
            heading.push("KiB of dictionary, ours / zstd's".into());
            rows.push(heading);
        }
        let sizes = contenders.iter().map(|one| one.bytes_a_message);
        let ratios = Vec::from_iter(
            sizes
                .clone()
                .skip(1)
                .map(|size| size / ours.bytes_a_message),
        );
        let stored = contenders.iter().filter_map(|one| one.dictionary_bytes);
        let stored = Vec::from_iter(stored.map(|bytes| bytes.div_ceil(1024).to_string()));
        let cells = sizes.chain(ratios.iter().copied()).map(cell);
        rows.push(table::row(name, cells.chain([stored.join(" / ")])));
        all_ratios.push(ratios);
    });
    let Some(peers) = all_ratios.first().map(Vec::len) else {
        return;
    };
    let means = (0..peers).map(|peer| geometric_mean(all_ratios.iter().map(|row| row[peer])));
    let blanks = vec![String::new(); 1 + peers];
    rows.push(table::row(
        "mean",
        blanks.into_iter().chain(means.map(cell)),
    ));
    table::print(
        &format!("{}, each message alone, {how}", kind.name()),
        &rows,
    );
}
