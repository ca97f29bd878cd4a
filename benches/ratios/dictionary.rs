//! The speed of messages that stand alone.

use crate::support::corpus::{Kind, split::Split};
use crate::support::{standalone, table};
use crate::timing::{Task, race};

pub fn print() {
    for kind in Kind::ALL {
        let (mut heading, mut ratios) = (Vec::new(), Vec::new());
        standalone::for_each_file(kind, Split::Shuffled, &mut |name, contenders| {
            heading = (contenders[1..].iter())
                .flat_map(|peer| ["encode", "decode"].map(|task| format!("{}, {task}", peer.name)))
                .collect();
            let tasks = contenders.iter().flat_map(|one| [&one.encode, &one.decode]);
            let seconds = race(tasks.map(|task| Box::new(task) as Task).collect());
            let (ours, peers) = seconds.split_at(2);
            let each = peers.iter().zip(ours.iter().cycle());
            ratios.push((name, each.map(|(peer, ours)| peer / ours).collect()));
        });
        if !ratios.is_empty() {
            table::print_ratios(
                &format!(
                    "{}, each message alone: our dictionary's speed ÷ the peer's",
                    kind.name()
                ),
                &Vec::from_iter(heading.iter().map(String::as_str)),
                &ratios,
            );
        }
    }
}
