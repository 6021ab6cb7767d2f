//! What a pipeline would send for a sample error, as far as that is known without a request.

use super::Pipeline;
use super::resolve::Rendering;
use super::resolve::mapping::Mapped;
use super::scope::Mapper;
use crate::error::AppError;
use crate::rules::{self, Rule, Target};
use crate::wire::{Format, View};

pub(crate) struct Preview<'a> {
    /// After the mappers.
    pub(crate) error: &'a AppError,
    pub(crate) view: View<'a>,
    pub(crate) is_status_mapped: bool,
}

impl Pipeline {
    /// None of the application's rules run.
    pub(crate) fn preview<T>(&self, error: AppError, look: impl FnOnce(Preview<'_>) -> T) -> T {
        let fixed =
            rules::in_order_added(&self.0.mappers, &error).find_map(|mapper| match mapper {
                Mapper::Fixed(mapping) => Some(mapping.clone()),
                Mapper::Computed(_) => None,
            });
        let is_status_mapped = fixed.as_ref().is_some_and(|mapping| mapping.status.is_some());
        let error = match fixed {
            Some(mapping) => Mapped::over(error, mapping),
            None => error,
        };
        let mut settings = self.0.settings.clone();
        settings.debug = None;
        let rendering = Rendering::of(&error, &settings, None);
        look(Preview { error: &error, view: rendering.view(), is_status_mapped })
    }

    /// The rules whose effect a preview does not show.
    pub(crate) fn doubts(&self) -> Vec<String> {
        let is_unknown = |rule: &&Rule<Mapper>| {
            matches!(rule.run, Mapper::Computed(_)) || matches!(rule.target, Target::Type { .. })
        };
        let mappers = self.0.mappers.iter().filter(is_unknown);
        let mappers = mappers.map(|it| format!("A mapper may change the answer to {}.", it.target));
        let catchers = self.0.catchers.iter();
        let catchers =
            catchers.map(|it| format!("A catcher may replace the answer to {}.", it.target));
        let edits = self.0.edits.first().map(|_| "An edit may change any body.".to_owned());
        mappers.chain(catchers).chain(edits).collect()
    }

    pub(crate) fn chosen_format(&self) -> Format {
        self.0.settings.format.unwrap_or_default()
    }

    pub(crate) fn chosen_default_language(&self) -> &str {
        self.0.settings.default_language()
    }

    pub(crate) fn sends_code_header(&self) -> bool {
        self.0.settings.error_code_header == Some(true)
    }
}
