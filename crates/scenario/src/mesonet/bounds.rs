//! The limits on what follows from several parameters together.

use netladder_model::{Mesonet, Time};

use super::culprit;
use crate::error::{Result, grouped};
use crate::limits;
use crate::reader::Table;

const ROUTER_SPEED: [&str; 7] = ["R1", "R2", "R3", "BBspeedup", "Bfast", "Bdirect", "basicTimeUnit"];
const POPULATION: [&str; 2] = ["baseSources", "deltaU"];

pub fn check(table: Table, mesonet: &Mesonet) -> Result<()> {
    let fail = |keys: &[&str], cause: String, cure: &str| Err(culprit(table, keys)?.error(cause).cure(cure));
    if mesonet.duration() > limits::DURATION {
        let cause = "M × MI steps of basicTimeUnit seconds are longer than the limit of 100 days".into();
        return fail(&["MI", "M", "basicTimeUnit"], cause, "lower one of them");
    }

    let (least, most) = limits::PACKETS_PER_SECOND;
    let routers = mesonet.routers().map(|router| ("a router", &ROUTER_SPEED[..], mesonet.speed(router)));
    let hosts = [(&["Hbase"], mesonet.hosts.base_speed), (&["Hfast"], mesonet.hosts.fast_speed)];
    for (who, keys, speed) in routers.chain(hosts.map(|(keys, speed)| ("a host", &keys[..], speed))) {
        let per_second = speed / mesonet.step.seconds();
        if !(least..=most).contains(&per_second) {
            let cause = format!("{who} would handle {per_second:e} packets a second, outside {least:e} to {most:e}");
            return fail(keys, cause, "speeds are in packets a step, and a step is basicTimeUnit seconds");
        }
    }

    let mut delays = (0..mesonet.tiers.links.len()).map(|link| mesonet.time(mesonet.link_delay(link)));
    if delays.any(|delay| !(limits::BACKBONE_DELAY.0..=limits::BACKBONE_DELAY.1).contains(&delay)) {
        let cause = "a backbone link's delay would be under a nanosecond or over an hour".into();
        return fail(&["deltaX", "basicTimeUnit", "topology"], cause, "delays are in steps, times deltaX");
    }

    for (noun, count, limit) in
        [("sources", mesonet.sources(), limits::DEMANDS), ("receivers", mesonet.receivers(), limits::RECEIVERS)]
    {
        if count > limit {
            let cause = format!("there would be {} {noun}, above the limit of {}", grouped(count), grouped(limit));
            return fail(&POPULATION, cause, "lower baseSources or deltaU");
        }
    }
    if mesonet.sources() == 0 && mesonet.long_lived.is_empty() {
        let cause = "no access router would have a source".into();
        return fail(&POPULATION, cause, "raise baseSources, or the share of a class of router that the topology has");
    }
    let mut with_receivers = mesonet.tiers.access.iter().filter(|router| mesonet.receivers_under(router.class) > 0);
    let first = with_receivers.next().map(|router| router.backbone);
    if mesonet.sources() > 0 && with_receivers.all(|router| Some(router.backbone) == first) {
        let cause = "every flow crosses the backbone, but fewer than two backbone routers would have receivers".into();
        let cure = "raise baseSources, or the share of a class of router that the topology has";
        return fail(&["probNr", "probNrf", "probNrd", "baseSources", "deltaU"], cause, cure);
    }
    if mesonet.sources() > mesonet.receivers() {
        table.whole.warn("there are more sources than receivers, so some may find none idle");
    }

    for (router, packets) in mesonet.routers().zip(mesonet.buffers()) {
        if packets > limits::ROUTER_BUFFER || mesonet.time(packets as f64 / mesonet.speed(router)) > Time::DAY {
            let (packets, limit) = (grouped(packets), grouped(limits::ROUTER_BUFFER));
            let cause = format!("a buffer of {packets} packets is above the limit of {limit}, or of a day's work");
            return fail(&["Qfactor", "QszAlg", "deltaX", "R1"], cause, "lower Qfactor, or choose another QszAlg");
        }
    }
    Ok(())
}
