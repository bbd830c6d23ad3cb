//! The text of `ConfigurationSettingsFor…` (section 3.2.8): each parameter, and then what follows from them.

use netladder_model::{AccessClass, BufferRule, LongLivedFlow, Mesonet, Router};

use super::plan::Plan;

const CONTROL_SHARES: [&str; 7] = ["prTCP", "prHSTCP", "prCTCP", "prSCALABLE", "prFAST", "prHTCP", "prBICTCP"];

pub(super) fn describe(plan: &Plan, seed: u64) -> String {
    let mesonet = plan.mesonet;
    let whole = [("seed", seed), ("exID", mesonet.run_number), ("RandOffset", mesonet.random_offset)];
    let mut lines: Vec<_> = whole.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    lines.extend(numbers(mesonet).iter().map(|(name, value)| format!("{name} = {value}")));
    let list = |name: &str, value: fn(&LongLivedFlow) -> f64| {
        let values: Vec<_> = mesonet.long_lived.iter().map(|flow| value(flow).to_string()).collect();
        format!("{name} = [{}]", values.join(", "))
    };
    lines.extend([
        list("LL_FLOW_SOURCES", |flow| from_one(Some(flow.source))),
        list("LL_FLOW_RECEIVERS", |flow| from_one(Some(flow.receiver))),
        list("LLon", |flow| flow.start),
        list("SOURCE_TYPE", |flow| from_one(flow.control)),
        format!("FLOW_MATRIX = {}", mesonet.watch.flow_matrix),
        format!("TRACE_TCP = {}", mesonet.watch.trace_states || mesonet.watch.trace_packets),
        format!("WINDOW_CHECK = {}", mesonet.watch.trace_window_checks),
    ]);
    for rules in &plan.rules {
        let settings = rules.control.parameters.iter().zip(&rules.parameters);
        lines.extend(settings.map(|(parameter, value)| format!("{}.{} = {value}", rules.control.name, parameter.name)));
    }
    lines.extend([
        String::new(),
        format!("sources = {}", mesonet.sources()),
        format!("receivers = {}", mesonet.receivers()),
        format!("mean round trip = {} steps", mesonet.mean_round_trip()),
        format!("ticks a step = {}", plan.clock.ticks_a_step),
    ]);
    lines.extend(mesonet.routers().map(|router| describe_router(plan, router)));
    lines.join("\n") + "\n"
}

fn describe_router(plan: &Plan, router: Router) -> String {
    let mesonet = plan.mesonet;
    let (name, speed, buffer) = (plan.name(router), mesonet.speed(router), plan.buffers[plan.place(router)]);
    let line = format!("router {name}: speed = {speed}, buffer = {buffer}");
    let Router::Access(number) = router else { return line };
    let class = mesonet.tiers.access[number].class;
    let (sources, receivers) = (mesonet.sources_under(class), mesonet.receivers_under(class));
    format!("{line}, number = {}, sources = {sources}, receivers = {receivers}", number + 1)
}

/// The report counts from 1, and has 0 for none.
fn from_one(index: Option<usize>) -> f64 {
    index.map_or(0.0, |index| index as f64 + 1.0)
}

fn numbers(mesonet: &Mesonet) -> Vec<(&'static str, f64)> {
    let Mesonet { users, speeds, hosts, slow_start, watch, .. } = mesonet;
    let [direct, fast, normal] =
        [AccessClass::Direct, AccessClass::Fast, AccessClass::Normal].map(|class| class as usize);
    let buffer_rule = match mesonet.buffer_rule {
        BufferRule::RoundTrip => 1,
        BufferRule::SquareRoot => 2,
        BufferRule::Between => 3,
        BufferRule::Packets(packets) => packets,
    };
    let mut numbers = vec![
        ("M", mesonet.interval_steps as f64),
        ("MI", mesonet.intervals as f64),
        ("MB", mesonet.buffered_intervals as f64),
        ("basicTimeUnit", mesonet.step.seconds()),
        ("lambdaOFF", users.think_steps),
        ("lambdaON", users.file_packets),
        ("alpha", users.shape),
        ("Fp", users.linked_probability),
        ("Fx", users.linked_factor),
        ("Jon", users.jumbo_from),
        ("Joff", users.jumbo_until),
        ("Jx", users.jumbo_factor),
        ("deltaX", mesonet.delay_factor),
        ("EB_DELAY", mesonet.estimated_buffer_delay),
        ("R1", speeds.base),
        ("R2", speeds.pop_divisor),
        ("R3", speeds.access_divisor),
        ("BBspeedup", speeds.backbone_factor),
        ("Bfast", speeds.fast_factor),
        ("Bdirect", speeds.direct_factor),
        ("QszAlg", buffer_rule as f64),
        ("Qfactor", mesonet.buffer_factor),
        ("baseSources", hosts.base_sources),
        ("deltaU", hosts.scale),
        ("probNs", hosts.source_shares[normal]),
        ("probNsf", hosts.source_shares[fast]),
        ("probNsd", hosts.source_shares[direct]),
        ("probNr", hosts.receiver_shares[normal]),
        ("probNrf", hosts.receiver_shares[fast]),
        ("probNrd", hosts.receiver_shares[direct]),
        ("Hbase", hosts.base_speed),
        ("Hfast", hosts.fast_speed),
        ("FastHostProb", hosts.fast_probability),
    ];
    numbers.extend(CONTROL_SHARES.into_iter().zip(mesonet.control_shares));
    numbers.extend(["prON", "prONsecond", "prONthird"].into_iter().zip(users.waves));
    numbers.extend([
        ("INITIAL_TCP_CWND", slow_start.initial_window.into()),
        ("INITIAL_TCP_SS_THRESHOLD", slow_start.initial_threshold.into()),
        ("MAX_SS_THRESHOLD", slow_start.limited_above.into()),
        ("BB_LINK_TO_MONITOR", from_one(watch.backbone_link)),
        ("POP_LINK_TO_MONITOR", from_one(watch.pop_link)),
        ("ACCESS_LINK_TO_MONITOR", from_one(watch.access_link)),
        ("LL_FLOWS", mesonet.long_lived.len() as f64),
    ]);
    numbers
}
