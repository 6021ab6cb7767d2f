use std::collections::HashSet;

use super::framework;
use crate::base::{BadGateway, ClientError, GatewayTimeout, Internal, Unavailable};
use crate::problem::{Case, Kind, Outline, Problem};

/// Gathers what types say of themselves, each kind once.
pub(super) struct Collector {
    pub(super) cases: Vec<Case>,
    pub(super) open_ends: Vec<String>,
    kinds: HashSet<&'static Kind>,
    types: HashSet<&'static str>,
    /// The transparent variant whose field is being described.
    variant: Option<&'static str>,
}

impl Collector {
    pub(super) fn after(known: impl Iterator<Item = &'static Kind>) -> Self {
        Self {
            cases: Vec::new(),
            open_ends: Vec::new(),
            kinds: known.collect(),
            types: HashSet::new(),
            variant: None,
        }
    }
}

impl Outline for Collector {
    #[inline]
    fn enter(&mut self, type_name: &'static str) -> bool {
        self.types.insert(type_name)
    }

    #[inline]
    fn cases(&mut self, cases: &[Case]) {
        self.cases.extend(cases.iter().filter(|case| self.kinds.insert(case.kind)));
    }

    fn internal(&mut self) {
        Internal::__outline(self);
    }

    #[inline]
    fn status(&mut self, status: u16) {
        match status {
            400 => ClientError::__outline(self),
            500 => self.internal(),
            502 => BadGateway::__outline(self),
            503 => Unavailable::__outline(self),
            504 => GatewayTimeout::__outline(self),
            _ => match framework::case(status) {
                Some(case) => self.cases(&[case]),
                None => self.unknown("a foreign error"),
            },
        }
    }

    fn unknown(&mut self, type_name: &'static str) {
        self.open_ends.push(self.variant.unwrap_or(type_name).to_owned());
    }

    fn forward(&mut self, variant: &'static str, field: fn(&mut dyn Outline)) {
        let outer = self.variant.replace(variant);
        field(self);
        self.variant = outer;
    }
}
