//! How the settings spell a code.

use crate::guard::run_rule;
use crate::pipeline::scope::Settings;
use crate::problem::{Kind, base_kinds, status};

/// The code of an error of this kind, if it is sent in another spelling.
pub(crate) fn spelling(code: &str, kind: &Kind, settings: &Settings) -> Option<String> {
    by_template(code, kind, settings).or_else(|| {
        let rename = settings.rename_built_in_codes.as_ref().filter(|_| is_built_in(code))?;
        run_rule("`rename_built_in_codes`", || rename(code))
    })
}

fn by_template(code: &str, kind: &Kind, settings: &Settings) -> Option<String> {
    let template = settings.code_template.as_ref()?;
    let prefix = kind.prefix.filter(|_| code == kind.code())?;
    let name = kind.name.rsplit("::").next().unwrap_or(kind.name);
    Some(template.replace("{name}", name).replace("{prefix}", prefix))
}

fn is_built_in(code: &str) -> bool {
    status::wordings().any(|it| it.code == code)
        || base_kinds::ALL.iter().any(|it| it.code() == code)
}
