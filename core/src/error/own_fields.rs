//! An event with fields that the application names.
//!
//! `tracing`'s macros need every name at compile time, so the callsite is made here at run time.

use std::array;
use std::collections::HashMap;
use std::sync::{LazyLock, Mutex, OnceLock, PoisonError};

use tracing_core::field::FieldSet;
use tracing_core::{Callsite, Event, Interest, Kind, Level, Metadata, callsite, dispatcher};

use super::log::NAMES;
use super::log_value::LogValue;

/// The most fields of the application's in one event.
pub(crate) const LIMIT: usize = 16;
/// A callsite lives for ever, and the fields of errors can combine in very many ways.
const SITE_LIMIT: usize = 1024;

/// The one callsite for a level and a list of names.
pub(super) struct Site {
    /// The application's names. They follow ours, and stand in place of any that is the same.
    pub(super) own: Vec<&'static str>,
    metadata: OnceLock<Metadata<'static>>,
}

impl Site {
    /// The callsite for the pipelines' names, which are few, and for as many `further` ones as
    /// there is room for. `None` if no subscriber takes its events.
    pub(super) fn enabled(
        level: Level,
        always: &[&'static str],
        further: impl Iterator<Item = &'static str>,
    ) -> Option<&'static Self> {
        type Sites = HashMap<(Level, Vec<&'static str>), &'static Site>;
        static SITES: LazyLock<Mutex<Sites>> = LazyLock::new(Mutex::default);

        let further = further.filter(|name| !always.contains(name));
        let mut key: (_, Vec<_>) =
            (level, always.iter().copied().chain(further).take(LIMIT).collect());
        let mut sites = SITES.lock().unwrap_or_else(PoisonError::into_inner);
        if sites.len() >= SITE_LIMIT && !sites.contains_key(&key) {
            key.1.truncate(always.len());
        }
        let site = *sites.entry(key).or_insert_with_key(|(_, own)| Self::register(level, own));
        drop(sites);
        dispatcher::get_default(|subscriber| subscriber.enabled(site.metadata())).then_some(site)
    }

    fn register(level: Level, own: &[&'static str]) -> &'static Self {
        let site: &Self =
            Box::leak(Box::new(Self { own: own.to_vec(), metadata: OnceLock::new() }));
        let ours = NAMES.iter().filter(|name| !own.contains(name));
        let names: Vec<_> = ours.chain(own).copied().collect();
        let fields = FieldSet::new(names.leak(), tracing_core::identify_callsite!(site));
        let (file, line, module) = (Some(file!()), Some(line!()), Some(module_path!()));
        let (name, target) = ("request failed", "thisproblem");
        site.metadata.get_or_init(|| {
            Metadata::new(name, target, level, file, line, module, fields, Kind::EVENT)
        });
        callsite::register(site);
        site
    }

    /// `values` has one for each name.
    pub(super) fn dispatch(&'static self, values: &[Option<LogValue<'_>>]) {
        let metadata = self.metadata.wait();
        let fields: Vec<_> = metadata.fields().iter().collect();
        let value = |at: usize| values.get(at)?.as_ref().map(LogValue::get);
        // It takes only an array, in which the spare places have no value.
        let pairs: [_; NAMES.len() + LIMIT] =
            array::from_fn(|at| (fields.get(at).unwrap_or(&fields[0]), value(at)));
        Event::dispatch(metadata, &metadata.fields().value_set(&pairs));
    }
}

impl Callsite for Site {
    /// The subscriber is asked for each event.
    fn set_interest(&self, _: Interest) {}

    fn metadata(&self) -> &Metadata<'_> {
        self.metadata.wait()
    }
}
