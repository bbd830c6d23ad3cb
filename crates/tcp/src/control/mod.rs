//! Congestion controls.

/// What a scenario may say of a congestion control.
#[derive(Clone, Copy, Debug)]
pub struct ControlInfo {
    /// As the scenario's `cc` spells it.
    pub name: &'static str,
    /// Whether it uses SACK unless told otherwise.
    pub sack: bool,
    /// What the scenario may set.
    pub parameters: &'static [Parameter],
}

/// A setting of a congestion control.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    /// As the scenario spells it.
    pub name: &'static str,
    /// Its value unless set; a switch is 0 or 1.
    pub default: f64,
    /// What it may be.
    pub values: Values,
}

/// What a parameter may be.
#[derive(Clone, Copy, Debug)]
pub enum Values {
    /// True or false.
    Switch,
    /// A number between these two, inclusive.
    Range(f64, f64),
}

/// Every congestion control.
pub const CONTROLS: &[ControlInfo] = &[
    ControlInfo { name: "tahoe", sack: false, parameters: &[] },
    ControlInfo { name: "reno", sack: false, parameters: &[] },
    ControlInfo { name: "newreno", sack: false, parameters: &[] },
    ControlInfo {
        name: "cubic",
        sack: true,
        parameters: &[
            Parameter { name: "c", default: 0.4, values: Values::Range(0.001, 100.0) },
            Parameter { name: "beta", default: 0.7, values: Values::Range(0.05, 0.99) },
            Parameter { name: "fast_convergence", default: 1.0, values: Values::Switch },
            Parameter { name: "hystart", default: 1.0, values: Values::Switch },
        ],
    },
];
