//! Times encoding and decoding with criterion: generated data, and the corpus if it is there.

mod support;

use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};
use support::workload::{Workload, map_files};
use support::{corpus::Kind, formats::Format, generated};

fn time(criterion: &mut Criterion, kind: Kind, workload: &Workload) {
    let mut group = criterion.benchmark_group(workload.name);
    for format in Format::MAIN
        .into_iter()
        .filter(|format| format.carries(kind))
    {
        let messages = workload.messages(format);
        let encoded = messages.round_trip(format);
        group.bench_function(format!("encode/{}", format.name()), |bencher| {
            bencher.iter(|| messages.encode(format));
        });
        group.bench_function(format!("decode/{}", format.name()), |bencher| {
            bencher.iter(|| messages.decode(format, &encoded));
        });
    }
    group.finish();
}

fn formats(criterion: &mut Criterion) {
    for workload in generated::realistic().iter().chain(&generated::random()) {
        time(criterion, Kind::Generated, workload);
    }
    if !support::corpus_folder().exists() {
        return eprintln!("no corpus: benches/fetch-corpus.sh adds the real data");
    }
    for kind in Kind::ALL {
        map_files(kind, |workload| time(criterion, kind, workload));
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(20)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1));
    targets = formats
}
criterion_main!(benches);
