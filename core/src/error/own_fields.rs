//! An event with fields that the application names, or has respelt.
//!
//! `tracing`'s macros need every name at compile time, so the callsite is made here at run time.

use std::array;
use std::collections::HashMap;
use std::sync::{LazyLock, Mutex, OnceLock, PoisonError};

use tracing_core::field::FieldSet;
use tracing_core::{Callsite, Event, Interest, Kind, Level, Metadata, callsite, dispatcher};

use super::log::NAMES;
use super::log_names;
use super::log_value::LogValue;

/// The most fields of the application's in one event.
pub(crate) const LIMIT: usize = 16;
/// A callsite lives for ever, and the fields of errors can combine in very many ways.
const SITE_LIMIT: usize = 1024;

/// What tells one callsite from another.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Shape {
    pub(super) level: Level,
    pub(super) is_nestable: bool,
    /// The application's names. They follow ours, and stand in place of any that is the same.
    pub(super) own: Vec<&'static str>,
}

impl Shape {
    /// Adds a name of the application's, if there is a place for it.
    pub(super) fn admit(&mut self, name: &'static str) {
        let has_room = self.own.len() < LIMIT && !self.own.contains(&name);
        if has_room && (!self.is_nestable || log_names::can_nest(name, &self.own)) {
            self.own.push(name);
        }
    }

    fn names(&self) -> Vec<&'static str> {
        let ours = NAMES.iter().filter(|name| !self.own.contains(name));
        let spelt = |name| if self.is_nestable { log_names::nestable(name) } else { name };
        let mut names: Vec<_> = ours.copied().map(spelt).collect();
        names.extend_from_slice(&self.own);
        names
    }
}

pub(super) struct Site {
    pub(super) shape: Shape,
    metadata: OnceLock<Metadata<'static>>,
}

impl Site {
    /// The callsite of a shape, if a subscriber takes its events. Once there are too many, a new
    /// one has only the first `always` names, which are the pipelines' and so are few.
    pub(super) fn enabled(mut shape: Shape, always: usize) -> Option<&'static Self> {
        static SITES: LazyLock<Mutex<HashMap<Shape, &Site>>> = LazyLock::new(Mutex::default);

        let mut sites = SITES.lock().unwrap_or_else(PoisonError::into_inner);
        if sites.len() >= SITE_LIMIT && !sites.contains_key(&shape) {
            shape.own.truncate(always);
        }
        let site = *sites.entry(shape).or_insert_with_key(|shape| Self::register(shape.clone()));
        drop(sites);
        dispatcher::get_default(|subscriber| subscriber.enabled(site.metadata())).then_some(site)
    }

    fn register(shape: Shape) -> &'static Self {
        let (level, names) = (shape.level, shape.names());
        let site: &Self = Box::leak(Box::new(Self { shape, metadata: OnceLock::new() }));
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
