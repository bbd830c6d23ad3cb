//! A saved scenario repeats its run.

use proptest::prelude::*;

use crate::*;

#[test]
fn defaults_are_filled_in() {
    let saved = scenario(DUMBBELL, &["link.1.queue=red"]).saved().toml;
    for part in ["seed = 1", "buffer = \"1bdp\"", "kind = \"red\", min = 5, max = 15.0", "count = 1", "cc = \"cubic\""]
    {
        assert!(saved.contains(part), "{part} is not in:\n{saved}");
    }
}

#[test]
fn options_still_act_on_a_saved_scenario() {
    let text = DUMBBELL.replace("\"10Mbps\"", "\"$rate\"") + "[params]\nrate = '10Mbps'";
    let set = ["tcp.cc=tahoe", "params.rate=2Mbps"];
    assert_same(&network(&scenario(&text, &[]).saved().toml, &set), &network(&text, &set));
}

const OPTIONS: &[&str] = &[
    "duration=1234.567891us",
    "flow=[{ pattern = 'random', count = 7 }, { pattern = 'random' }, { pattern = 'permutation', rate = '1Mbps' }]",
    "flow.0.name='$$ \"é\" \\'",
    "flow.0.size={ kind = 'lognormal', mean = '10kB', sigma = 1e-7 }",
    "flow.0.start=1h",
    "link=[{ from = 'n0', to = 'n1', drop = [3, 1] }, { from = 'n0', to = '$$x', rate = '1Mbps', delay = 0 }]",
    "params.queue={ kind = 'red', ecn = true }",
    "params.queue=red",
    "series.flows=3",
    "tcp.cc={ kind = 'cubic', beta = 0.30000000000000004 }",
    "tcp.ecn=true",
    "tcp.max_window=1e3",
    "topology.levels.0.queue=red",
    "window={ mode = 'time', step = '10ms' }",
];

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_saved_text_gives_the_same_network_and_warnings(
        set in prop::sample::subsequence(OPTIONS, 0..OPTIONS.len()),
        seed: Option<u64>,
    ) {
        let text = TREE.replace(" }", ", queue = '$queue' }").replacen(", queue = '$queue'", "", 1)
            + "[params]\nqueue = 'droptail'\n'odd key' = [nan, -inf, 1979-05-27, \"two\\nlines\", {}]";
        let first = load(&input(&text), &Overrides { seed, ..overrides(&set) }).unwrap();
        let second = scenario(&first.saved().toml, &[]);
        assert_same(first.network(), second.network());
        assert_eq!(first.warnings(), second.warnings());
        assert_eq!(first.saved(), second.saved());
    }
}
