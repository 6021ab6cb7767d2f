//! The way of every failure: resolve, write, report.

use std::panic::resume_unwind;

use http::{HeaderMap, StatusCode};

use super::report::Reporting;
use super::unreported::run_rules;
use super::writer::{Notes, Writer};
use super::{FailedRequest, Outcome, Reply};
use crate::base::Internal;
use crate::error::{AppError, Overlay};
use crate::guard;
use crate::wire::Failure;

/// What differs from one failure to the next, beside its writer.
#[derive(Clone, Copy, Default)]
pub(crate) struct Options<'a> {
    pub(crate) mappers: Mappers,
    /// The status that the handler asked for, which is laid over the mappers' answer.
    pub(crate) status: Option<StatusCode>,
    /// Which of the catchers' replies can be sent. With `None`, no catcher runs.
    pub(crate) sends_reply: Option<fn(&Reply) -> bool>,
    /// The body is no problem, so an extension may have the name of a problem's member.
    pub(crate) has_own_members: bool,
    pub(crate) had_no_body: bool,
    pub(crate) is_sample: bool,
    /// With `None`, nothing is reported.
    pub(crate) reporting: Option<Reporting<'a>>,
}

impl Options<'_> {
    /// For a failure that is the answer to its request.
    pub(crate) fn of_response() -> Self {
        let reporting = Some(Reporting { outcome: Outcome::Sent, tally: None });
        Self { sends_reply: Some(|_| true), reporting, ..Self::default() }
    }
}

/// Whose mappers are still to run.
#[derive(Clone, Copy, Default)]
pub(crate) enum Mappers {
    #[default]
    All,
    /// So many pipelines, from the innermost on, have tried theirs.
    After(usize),
    None,
    /// The error is not sent as we would write it, so of their answer only the log level counts.
    ForLevel,
}

/// The application's last word on what was written.
pub(crate) type Amend<T> = fn(&mut T, &FailedRequest);

impl FailedRequest {
    /// `headers` are those that the answer has so far, and gain the error's own. If the writer gives
    /// up, this says why, and nothing is reported.
    pub(crate) fn try_answer<W: Writer>(
        &mut self,
        options: Options<'_>,
        headers: &mut HeaderMap,
        writer: &mut W,
        amend: Amend<W::Output>,
    ) -> Result<W::Output, String> {
        let (failure, mut notes) = self.resolve(options, headers, W::TRANSLATES_BESIDE);
        let mut output = guard::contain(|| writer.write(&failure, &mut notes))?;
        notes.defect.take().map_or(Ok(()), Err)?;
        notes.report(failure, options.reporting, &mut |request| amend(&mut output, request));
        Ok(output)
    }

    /// As [`try_answer`](Self::try_answer), with a generic 500 for what cannot be written.
    pub(crate) fn answer<W: Writer>(
        &mut self,
        options: Options<'_>,
        headers: &mut HeaderMap,
        writer: &mut W,
        amend: Amend<W::Output>,
    ) -> W::Output {
        let bare = Options { mappers: Mappers::None, status: None, sends_reply: None, ..options };
        // A hand-written `Problem` can panic in any accessor.
        let identity = Overlay::identity(&self.error);
        let answered = run_rules(identity, || self.try_answer(options, headers, writer, amend));
        let answered = answered.unwrap_or_else(|why| {
            self.error = AppError::internal(format!("the error could not be rendered: it {why}"));
            self.try_answer(bare, headers, writer, amend)
        });
        let answered = answered.or_else(|why| {
            self.give_up(&why, headers);
            self.try_answer(bare, headers, writer, amend)
        });
        answered.unwrap_or_else(|why| {
            _ = self.try_answer(bare, headers, &mut Unsent(None), |(), _| {});
            resume_unwind(Box::new(why))
        })
    }

    fn give_up(&mut self, why: &str, headers: &mut HeaderMap) {
        let generic =
            Overlay::in_place_of(self.error.clone(), AppError::unlocated(Internal::default()));
        let context = format!("the application's body could not be written: {why}");
        self.replace_error(generic.with_log_context(context), headers);
    }

    /// Reports a failure that the pipeline writes nothing for. `note` adds the protocol's fields.
    pub(crate) fn report_unsent(mut self, outcome: Outcome, mappers: Mappers, note: Option<Note>) {
        let reporting = Some(Reporting { outcome, tally: None });
        let options = Options { mappers, reporting, ..Options::default() };
        self.answer(options, &mut HeaderMap::new(), &mut Unsent(note), |(), _| {});
    }
}

pub(crate) type Note = fn(&Failure<'_>, &mut Notes<'_>);

pub(super) struct Unsent(pub(super) Option<Note>);

impl Writer for Unsent {
    type Output = ();

    fn write(&mut self, failure: &Failure<'_>, notes: &mut Notes<'_>) {
        self.0.iter().for_each(|note| note(failure, notes));
    }
}
