pub fn benchmarks(_: &mut criterion::Criterion) {}
