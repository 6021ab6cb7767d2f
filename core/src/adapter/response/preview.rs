//! What a pipeline would send for a sample error, as far as that is known without a request.

use bytes::Bytes;
use http::{HeaderMap, Response};

use super::write::{BodyWriter, Written};
use crate::error::{AppError, Overlay};
use crate::pipeline::engine::{Mappers, Options};
use crate::pipeline::nest::Nest;
use crate::pipeline::resolve::trace_id::Ids;
use crate::pipeline::scope::{Mapper, Scope};
use crate::pipeline::snapshot::Snapshot;
use crate::pipeline::writer::{Notes, Writer};
use crate::pipeline::{FailedRequest, Pipeline};
use crate::rules::{self, Rule, Target};
use crate::wire::{Failure, Format};

impl Pipeline {
    /// The error as the fixed mappers leave it, and whether one of them set its status.
    pub(crate) fn map_sample(&self, error: AppError) -> (AppError, bool) {
        let fixed =
            rules::in_order_added(&self.0.mappers, &error).find_map(|mapper| match mapper {
                Mapper::Fixed(mapping) => Some(mapping.clone()),
                Mapper::Computed(_) => None,
            });
        match fixed {
            Some(mapping) => (Overlay::over(error, mapping.clone()), mapping.status.is_some()),
            None => (error, false),
        }
    }

    /// Writes a mapped sample by the steps of a real failure. Of the application's code, only its
    /// own body runs, and the reason is given if that fails.
    pub(crate) fn write_sample(
        &self,
        error: AppError,
        had_no_body: bool,
        look: impl FnOnce(&Failure<'_>),
    ) -> Result<Response<Bytes>, String> {
        let Scope { settings, kept_headers, kept_extensions, .. } = Scope::clone(&self.0);
        let quiet = Self::new().change(|scope| {
            *scope = Scope { settings, kept_headers, kept_extensions, ..Scope::default() };
            let settings = &mut scope.settings;
            (settings.debug, settings.trace_id, settings.language) = (None, None, None);
            // A sample has no route, and most real failures do.
            (settings.route_as_instance, settings.pages) = (None, None);
            // Of these, a catalog lists only what the error or its body sets.
            (settings.default_language, settings.cache_control) = (None, Some(None));
        });
        let (mut request, ()) = http::Request::new(()).into_parts();
        request.uri = http::Uri::from_static("/path");
        let nest = Nest::new(Vec::new(), Snapshot::of(&(&request).into(), &quiet));
        nest.ids.get_or_init(|| Ids {
            trace: "4bf92f3577b34da6a3ce929d0e0e4736".into(),
            request: None,
        });
        let mut request = FailedRequest::new(nest, error);

        let options =
            Options { mappers: Mappers::None, had_no_body, is_sample: true, ..Options::default() };
        let (mut writer, mut headers) =
            (Looking(BodyWriter::default(), Some(look)), HeaderMap::new());
        let options = writer.0.options(&request, options);
        let written = request.try_answer(options, &mut headers, &mut writer, |_, _| {})?;
        let status = written.status;
        let mut response = Response::new(written.put_on(&mut headers, &request).into());
        (*response.status_mut(), *response.headers_mut()) = (status, headers);
        Ok(response)
    }

    /// The rules whose effect a preview does not show.
    pub(crate) fn doubts(&self) -> Vec<String> {
        let is_unknown = |rule: &&Rule<Mapper>| {
            matches!(rule.run, Mapper::Computed(_))
                || matches!(rule.target, Target::Type { .. } | Target::Framework)
        };
        let mappers = self.0.mappers.iter().filter(is_unknown);
        let mappers = mappers.map(|it| format!("A mapper may change the answer to {}.", it.target));
        let catchers = self.0.catchers.iter();
        let catchers =
            catchers.map(|it| format!("A catcher may replace the answer to {}.", it.target));
        let edits = self.0.edits.first().map(|_| "An edit may change any body.".to_owned());
        mappers.chain(catchers).chain(edits).collect()
    }

    /// The codes that rules are for.
    pub(crate) fn codes_of_rules(&self) -> impl Iterator<Item = &str> {
        self.0.targets().filter_map(|it| match it {
            Target::Code(code) => Some(&**code),
            _ => None,
        })
    }

    /// Those of [`built_in_header`](Self::built_in_header) that some failures get, with their values.
    pub(crate) fn built_in_headers(&self) -> impl Iterator<Item = (&str, &str)> {
        let (settings, translates) = (&self.0.settings, self.0.translates());
        let all = [
            ("cache-control", &settings.cache_control, "no-store", true),
            ("content-language", &settings.content_language, "{language}", translates),
            ("vary", &settings.vary, "Accept-Language", translates),
            ("www-authenticate", &settings.challenge, "Bearer", true),
        ];
        all.into_iter().filter(|it| it.3).filter_map(|(name, setting, stock, _)| match setting {
            Some(chosen) => Some((name, str::from_utf8(chosen.as_ref()?.as_bytes()).ok()?)),
            None => Some((name, stock)),
        })
    }

    /// Those of gRPC are the only ones that the library has.
    pub(crate) fn has_grpc_settings(&self) -> bool {
        !self.0.adapter_settings.is_empty()
    }

    pub(crate) fn chosen_format(&self) -> Format {
        self.0.settings.format()
    }

    pub(crate) fn chosen_default_language(&self) -> &str {
        self.0.settings.default_language()
    }

    pub(crate) fn leaves_plain_errors(&self) -> bool {
        self.0.settings.rewrite_plain_errors == Some(false)
    }

    pub(crate) fn has_own_body(&self) -> bool {
        matches!(self.0.settings.body, Some((_, Some(_))))
    }

    /// The header that every failure has its id in.
    pub(crate) fn chosen_request_id_header(&self) -> Option<&str> {
        let settings = &self.0.settings;
        (settings.request_id_header != Some(None)).then(|| settings.request_id_to_read().as_str())
    }
}

/// Shows the failure, with the status that its body gave it.
struct Looking<F>(BodyWriter, Option<F>);

impl<F: FnOnce(&Failure<'_>)> Writer for Looking<F> {
    type Output = Written;

    fn write(&mut self, failure: &Failure<'_>, notes: &mut Notes<'_>) -> Written {
        let written = self.0.write(failure, notes);
        if let Some(look) = self.1.take().filter(|_| notes.defect.is_none()) {
            let mut sent = failure.copy();
            sent.status = written.status;
            look(&sent);
        }
        written
    }
}
