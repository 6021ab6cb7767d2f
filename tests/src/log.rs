//! Records the library's log events for each thread. One global subscriber, since `tracing` caches
//! its interest for the whole process.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt::Debug;
use std::ops::Index;
use std::sync::Once;

use tracing::field::{Field, Visit};
use tracing::{Level, Subscriber};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

#[derive(Debug)]
pub struct Event {
    pub level: Level,
    pub fields: BTreeMap<&'static str, String>,
}

thread_local!(static EVENTS: RefCell<Vec<Event>> = const { RefCell::new(Vec::new()) });

/// The events since the last call. Call it first to start recording.
pub fn take() -> Vec<Event> {
    static INSTALL: Once = Once::new();
    INSTALL.call_once(|| {
        tracing::subscriber::set_global_default(tracing_subscriber::registry().with(Recorder))
            .unwrap();
    });
    EVENTS.take()
}

#[track_caller]
pub fn only() -> Event {
    let mut events = take();
    assert_eq!(events.len(), 1, "{events:#?}");
    events.remove(0)
}

pub fn text() -> String {
    format!("{:?}", take())
}

impl Index<&str> for Event {
    type Output = str;

    fn index(&self, name: &str) -> &str {
        self.fields.get(name).map_or("", String::as_str)
    }
}

impl Visit for Event {
    fn record_str(&mut self, field: &Field, value: &str) {
        self.fields.insert(field.name(), value.to_owned());
    }

    fn record_debug(&mut self, field: &Field, value: &dyn Debug) {
        self.record_str(field, &format!("{value:?}"));
    }
}

struct Recorder;

impl<S: Subscriber> Layer<S> for Recorder {
    fn on_event(&self, event: &tracing::Event<'_>, _: Context<'_, S>) {
        if event.metadata().target() == "thisproblem" {
            let mut recorded = Event { level: *event.metadata().level(), fields: BTreeMap::new() };
            event.record(&mut recorded);
            EVENTS.with_borrow_mut(|events| events.push(recorded));
        }
    }
}
