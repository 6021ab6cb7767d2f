//! Reports of the `validator` crate. They hold the rejected values, which never come along.

use std::collections::BTreeMap;

use super::intake::Intake;
use crate::args::{Args, as_written};
use crate::validation::{FieldError, Segment, ValidationErrors};
use crate::versions::for_each_version;

const _: () = for_each_version!(validator, {
    use validator::{ValidationError, ValidationErrors as Report, ValidationErrorsKind};

    /// Fields come in the order of their names, since the report keeps none.
    impl From<&Report> for ValidationErrors {
        fn from(report: &Report) -> Self {
            let mut intake = Intake::default();
            collect(&mut Vec::new(), report, &mut intake);
            intake.errors
        }
    }

    impl From<Report> for ValidationErrors {
        fn from(report: Report) -> Self {
            Self::from(&report)
        }
    }

    fn collect<'r>(path: &mut Vec<Segment<'r>>, report: &'r Report, intake: &mut Intake) {
        let depth = path.len();
        for (field, found) in report.errors().iter().collect::<BTreeMap<_, _>>() {
            // Its names for a rule of the whole struct, and for a list at the top.
            if !matches!(&**field, "__all__" | "_tmp_validator") {
                path.push(field.trim_start_matches("r#").into());
            }
            match found {
                ValidationErrorsKind::Field(broken) => {
                    for rule in broken {
                        intake.add(|| (path.iter().copied().collect(), field_error(rule)));
                    }
                }
                ValidationErrorsKind::Struct(inner) => collect(path, inner, intake),
                ValidationErrorsKind::List(items) => {
                    for (index, inner) in items {
                        path.push((*index).into());
                        collect(path, inner, intake);
                        path.pop();
                    }
                }
            }
            path.truncate(depth);
        }
    }

    fn field_error(rule: &ValidationError) -> FieldError {
        // Only limits are taken: a custom rule may put the value under any other name.
        const LIMITS: [(&str, &str); 6] = [
            ("min", "min"),
            ("exclusive_min", "min"),
            ("max", "max"),
            ("exclusive_max", "max"),
            ("equal", "equal"),
            ("needle", "text"),
        ];
        let limits =
            LIMITS.iter().filter_map(|(theirs, ours)| Some((ours, rule.params.get(*theirs)?)));
        let args =
            limits.fold(Args::new(), |args, (name, value)| args.with(*name, as_written(value)));

        match (built_in_key(rule), &rule.message) {
            (Some(key), None) => FieldError::stock(key, args),
            // The rule's key would select the built-in message in place of the custom one.
            (Some(key), Some(message)) => FieldError::new(&**message).with_args(args).of_rule(key),
            (None, Some(message)) => {
                FieldError::new(&**message).with_key(rule.code.clone()).with_args(args)
            }
            (None, None) => FieldError::stock("FieldInvalid", args).with_key(rule.code.clone()),
        }
    }

    fn built_in_key(rule: &ValidationError) -> Option<&'static str> {
        let has = |name: &str| rule.params.contains_key(name);
        let [min, above, max, below] = ["min", "exclusive_min", "max", "exclusive_max"].map(has);
        Some(match &*rule.code {
            "length" if has("equal") => "FieldLengthEqual",
            "length" if min && max => "FieldLengthBetween",
            "length" if min => "FieldLengthMin",
            "length" if max => "FieldLengthMax",
            "range" if above && below => "FieldAboveAndBelow",
            "range" if above && max => "FieldAboveAndMax",
            "range" if min && below => "FieldMinAndBelow",
            "range" if min && max => "FieldBetween",
            "range" if above => "FieldAbove",
            "range" if below => "FieldBelow",
            "range" if min => "FieldMin",
            "range" if max => "FieldMax",
            "contains" if has("needle") => "FieldContains",
            "does_not_contain" if has("needle") => "FieldExcludes",
            "credit_card" => "FieldCreditCard",
            "email" => "FieldEmail",
            "ip" => "FieldIp",
            "must_match" => "FieldMismatch",
            "non_control_character" => "FieldControlCharacter",
            "regex" => "FieldPattern",
            "required" => "FieldRequired",
            "url" => "FieldUrl",
            _ => return None,
        })
    }
});
