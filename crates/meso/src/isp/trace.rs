//! The states and the packets of the one flow that is traced at a time (section 3.4).

use netladder_model::{AccessClass, Cell, Layout};

use super::clock::Tick;
use super::flow::Flow;
use super::plan::Plan;
use super::tables::Tables;
use crate::transport::{Effect, Kind};

/// In the order of `Mesonet::CONTROLS`.
const CONTROLS: [&str; 7] = ["TCP", "HSTCP", "CTCP", "SCALABLE", "FAST", "HTCP", "BIC"];

type Row = Vec<(&'static str, Cell<'static>)>;

/// The rows of a window, each with the name of its table.
#[derive(Debug, Default)]
pub(super) struct Trace(Vec<(&'static str, Row)>);

impl Trace {
    #[inline(always)]
    pub fn packet(&mut self, plan: &Plan, flow: &Flow, now: Tick, kind: Kind, number: u32) {
        if flow.transfer.is_traced && plan.watch.trace_packets {
            self.add_packet(plan, flow, now, kind, number);
        }
    }

    #[inline(always)]
    pub fn answer(&mut self, plan: &Plan, flow: &Flow, now: Tick, effect: Effect) {
        if flow.transfer.is_traced {
            self.add_answer(plan, flow, now, effect);
        }
    }

    #[cold]
    fn add_packet(&mut self, plan: &Plan, flow: &Flow, now: Tick, kind: Kind, number: u32) {
        let kind = ["DT", "SYN", "SYN+ACK", "ACK", "NAK"][kind as usize];
        let [source, receiver] = ends(flow);
        let time = ("Time", plan.clock.steps(now).into());
        self.0.push((
            "TCPmessages",
            vec![time, source, receiver, ("Type", kind.into()), ("SQ#", u64::from(number).into())],
        ));
    }

    #[cold]
    fn add_answer(&mut self, plan: &Plan, flow: &Flow, now: Tick, effect: Effect) {
        if plan.watch.trace_window_checks && matches!(effect, Effect::Increased | Effect::Held) {
            self.state(plan, flow, now, "WINDOW_CHECK");
        }
        match effect {
            Effect::Increased => self.state(plan, flow, now, "CWND_INCREASED"),
            Effect::Cut => self.state(plan, flow, now, "CWND_DECREASED"),
            _ => {}
        }
    }

    pub fn state(&mut self, plan: &Plan, flow: &Flow, now: Tick, event: &'static str) {
        let (clock, transfer, sender) = (&plan.clock, &flow.transfer, &flow.sender);
        if !(transfer.is_traced && plan.watch.trace_states) {
            return;
        }
        let [source, receiver] = ends(flow);
        let file = |packets: u64| if transfer.is_long_lived { 0 } else { packets }.into();
        let row = vec![
            ("Time", clock.steps(now).into()),
            ("Event", event.into()),
            source,
            receiver,
            ("Type", CONTROLS[usize::from(transfer.control)].into()),
            ("Flow", AccessClass::FLOW_CLASSES[usize::from(transfer.class)].into()),
            ("OnAt", clock.steps(transfer.start).into()),
            ("MustDeliver", file(transfer.packets)),
            ("UnDelivered", file(sender.undelivered)),
            ("DTsSent", sender.next.into()),
            ("Phase", if sender.window.in_slow_start() { "SLOW_START" } else { "CONGESTION_AVOIDANCE" }.into()),
            ("cwnd", sender.window.size.into()),
            ("ssthresh", sender.window.threshold.into()),
            ("unSentDTs", sender.allowance().into()),
            ("unACKed", sender.in_flight().into()),
            ("nextSEQ#", sender.next.into()),
            ("HighestACK", sender.highest_answer.into()),
            ("lastNAK", sender.at_cut.into()),
            ("TOseq", sender.at_timeout.into()),
            ("CRTO", clock.steps(flow.deadline).into()),
            ("RTO", clock.steps_in(sender.rto.timeout()).into()),
            ("SRTT", clock.steps_in(sender.rto.smoothed()).into()),
        ];
        self.0.push(("TCPstate", row));
    }

    #[inline]
    pub fn write(&mut self, tables: &mut Tables) {
        self.0.drain(..).for_each(|(name, row)| tables.write_named(name, Layout::Rows, row));
    }
}

/// Hosts are numbered from 1, as routers are.
fn ends(flow: &Flow) -> [(&'static str, Cell<'static>); 2] {
    [("Tx", flow.transfer.source), ("Rx", flow.transfer.receiver)]
        .map(|(end, host)| (end, (u64::from(host) + 1).into()))
}
