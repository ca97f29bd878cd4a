//! Times encoding and decoding with criterion: generated data, and the corpus if it is there.

mod support;

use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};
use support::{corpus::Corpus, formats::Format, generated};

fn formats(criterion: &mut Criterion) {
    let mut workloads = generated::realistic();
    workloads.extend(generated::random());
    if Corpus::is_downloaded() {
        workloads.extend(Corpus::load().whole);
    } else {
        eprintln!("no corpus: benches/fetch-corpus.sh adds the real data");
    }
    for workload in workloads {
        let mut group = criterion.benchmark_group(workload.name);
        for format in Format::MAIN {
            let encoded = workload.messages.round_trip(format);
            group.bench_function(format!("encode/{}", format.name()), |bencher| {
                bencher.iter(|| workload.messages.encode(format));
            });
            group.bench_function(format!("decode/{}", format.name()), |bencher| {
                bencher.iter(|| workload.messages.decode(format, &encoded));
            });
        }
        group.finish();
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
