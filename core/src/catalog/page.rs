//! What a reference page says, in HTML or in Markdown.

use super::{Catalog, Entry, constants, own_body};
use crate::pipeline::Pipeline;
use crate::problem::Kind;

impl Catalog {
    /// One section of a reference page for each code, in the order of the entries.
    #[inline]
    pub(super) fn sections(&self) -> Vec<(&str, Vec<&Entry>)> {
        let mut groups = self.by_code();
        self.listed.iter().filter_map(|entry| groups.remove_entry(entry.code())).collect()
    }

    /// What a reference page says below its entries.
    #[inline]
    pub(super) fn notes(&self) -> Vec<String> {
        self.conflict_reports().chain(self.unknowns()).collect()
    }
}

impl Entry {
    /// The labelled lines of a reference page.
    #[inline]
    pub(super) fn facts(
        &self,
        pipeline: &Pipeline,
    ) -> impl Iterator<Item = (&'static str, String)> {
        const OPEN: &str = "known only at run time";
        let ancestors: Vec<&str> = self.ancestors().map(Kind::code).collect();
        let field_errors = match &self.field {
            Some(field) if self.case.field.is_some() => field,
            Some(_) => "by field",
            None => "",
        };
        let own = self.own_bodies().first();
        let body = own.and_then(|sent| sent.text.as_deref()).unwrap_or_default();
        // The application's own body may have no place for these.
        let if_sent = |text: &str| (own.is_none() || body.contains(text)).then(|| text.to_owned());
        let extensions = self.typed_extensions.iter().filter(|it| if_sent(it.name).is_some());
        let extensions = extensions.map(|it| match self.constants.extensions.get(it.name) {
            Some(value) => format!("{}: {value}", it.name),
            None => it.label(),
        });
        let headers = self.headers().iter().copied().chain(pipeline.chosen_request_id_header());
        let built_in = (!pipeline.has_own_body()).then(|| pipeline.chosen_format().content_type());
        let media_types = own_body::shapes(&[self]).into_keys().chain(built_in);
        let media_types = media_types.map(|it| if it.is_empty() { "no body" } else { it });
        let facts = [
            ("Status", self.status().map_or(OPEN.to_owned(), |status| status.as_str().to_owned())),
            ("gRPC code", self.grpc_code.unwrap_or_default().to_owned()),
            ("Title", self.status().and_then(|_| if_sent(self.title())).unwrap_or_default()),
            ("Message", self.message().unwrap_or(OPEN).to_owned()),
            (
                "Message key",
                if_sent(self.message_key())
                    .filter(|_| self.message_keys.len() == 1)
                    .unwrap_or_default(),
            ),
            ("Type", if_sent(self.type_uri()).unwrap_or_default()),
            ("Field errors", field_errors.to_owned()),
            ("Extensions", extensions.collect::<Vec<_>>().join(", ")),
            ("Headers", constants::list(headers, &self.constants.headers)),
            ("A kind of", ancestors.join(", ")),
            ("Sent as", media_types.collect::<Vec<_>>().join(", ")),
            ("Example", self.json_body(pipeline).map_or(body, |_| "").to_owned()),
        ];
        facts.into_iter().filter(|(_, text)| !text.is_empty())
    }

    /// The example of a reference page, if it is JSON.
    #[inline]
    pub(super) fn json_body(&self, pipeline: &Pipeline) -> Option<String> {
        let body = match pipeline.has_own_body() {
            true => self.own_bodies().first()?.json.clone()?,
            false => self.example(pipeline, pipeline.chosen_format()),
        };
        serde_json::to_string_pretty(&body).ok()
    }
}
