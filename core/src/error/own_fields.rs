//! An event with fields that the application names.
//!
//! `tracing`'s macros need every name at compile time, so the callsite is made here at run time.

use std::array;
use std::collections::BTreeMap;
use std::sync::{Mutex, OnceLock, PoisonError};

use tracing_core::field::FieldSet;
use tracing_core::{Callsite, Event, Interest, Kind, Level, Metadata, callsite, dispatcher};

use super::log_value::LogValue;

/// The most fields of the application's in one event.
pub(crate) const LIMIT: usize = 16;
/// Ours and the application's.
const WIDTH: usize = 48;

struct Site(OnceLock<Metadata<'static>>);

impl Callsite for Site {
    /// The subscriber is asked for each event.
    fn set_interest(&self, _: Interest) {}

    fn metadata(&self) -> &Metadata<'_> {
        self.0.wait()
    }
}

/// The callsite of an event with these names, if a subscriber takes that.
pub(super) fn enabled_site(
    level: Level,
    names: Vec<&'static str>,
) -> Option<&'static Metadata<'static>> {
    let metadata = metadata(level, names);
    dispatcher::get_default(|subscriber| subscriber.enabled(metadata)).then_some(metadata)
}

/// `values` has one for each name.
pub(super) fn dispatch(metadata: &'static Metadata<'static>, values: &[Option<LogValue<'_>>]) {
    let fields: Vec<_> = metadata.fields().iter().collect();
    let value = |at: usize| values.get(at)?.as_ref().map(LogValue::get);
    // It takes only an array, in which the spare places have no value.
    let pairs: [_; WIDTH] = array::from_fn(|at| (fields.get(at).unwrap_or(&fields[0]), value(at)));
    Event::dispatch(metadata, &metadata.fields().value_set(&pairs));
}

/// A callsite lives for ever, so each level and list of names gets only one.
fn metadata(level: Level, names: Vec<&'static str>) -> &'static Metadata<'static> {
    type Key = (Level, Vec<&'static str>);
    static SITES: Mutex<BTreeMap<Key, &Site>> = Mutex::new(BTreeMap::new());

    let mut sites = SITES.lock().unwrap_or_else(PoisonError::into_inner);
    let site = sites.entry((level, names)).or_insert_with_key(|(_, names)| {
        let site: &Site = Box::leak(Box::new(Site(OnceLock::new())));
        let fields = FieldSet::new(names.clone().leak(), tracing_core::identify_callsite!(site));
        let (file, line, module) = (Some(file!()), Some(line!()), Some(module_path!()));
        let (name, target) = ("request failed", "thisproblem");
        site.0.get_or_init(|| {
            Metadata::new(name, target, level, file, line, module, fields, Kind::EVENT)
        });
        callsite::register(site);
        site
    });
    site.0.wait()
}
