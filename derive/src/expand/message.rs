//! Turns `message = "..."` into a `write!`.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::{Ident, LitStr};

use super::methods::Arm;
use super::{binding, pointing_at};
use crate::model::{Case, Field};
use crate::template::{Count, Hole, Piece};
use crate::types::mentions;

pub(super) fn arm<'a>(case: &'a Case<'_>) -> Option<Arm<'a>> {
    let written = case.attrs.message.as_ref()?;
    let mut call = Call { case, written, template: String::new(), reads: vec![], values: vec![] };
    for piece in &case.message {
        match piece {
            Piece::Text(text) => call.template.push_str(text),
            Piece::Hole(hole) => call.add_hole(hole),
        }
    }
    let template = LitStr::new(&call.template, pointing_at(written));
    let names = (0..call.values.len()).map(|index| format_ident!("value{index}"));
    let values = call.values;
    Some(Arm {
        reads: call.reads,
        body: quote!(__p::write!(__f, #template #(, #names = #values)*)),
    })
}

/// Every value is passed under a name of ours, since a field's may be a keyword or a number.
struct Call<'a> {
    case: &'a Case<'a>,
    written: &'a LitStr,
    template: String,
    reads: Vec<&'a Field<'a>>,
    values: Vec<TokenStream>,
}

impl Call<'_> {
    fn add_hole(&mut self, hole: &Hole) {
        let value = self.pass(&hole.name, |field, value| match hole.formatter {
            "Pointer" => quote!(*#value),
            "Display" if mentions(field.ty, |it| it == "Path" || it == "PathBuf") => {
                quote!({
                    use __p::ShowAsIs as _;
                    __p::Shown(#value).show()
                })
            }
            _ => quote!(#value),
        });
        let width = self.count("", hole.width.as_ref());
        let precision = self.count(".", hole.precision.as_ref());
        let Hole { flags, style, .. } = hole;
        self.template += &format!("{{{value}:{flags}{width}{precision}{style}}}");
    }

    fn count(&mut self, mark: &str, count: Option<&Count>) -> String {
        match count {
            None => String::new(),
            Some(Count::Fixed(count)) => format!("{mark}{count}"),
            Some(Count::Named(name)) => format!("{mark}{}$", self.pass(name, |_, it| quote!(*#it))),
        }
    }

    fn pass(&mut self, name: &str, of_field: impl Fn(&Field<'_>, Ident) -> TokenStream) -> String {
        self.values.push(match self.case.field_named(name) {
            // Its `Display` may be only for the log.
            Some(field) if self.case.forwards_to(field) => quote!(__p::InnerMessage(self)),
            Some(field) => {
                self.reads.push(field);
                of_field(field, binding(field))
            }
            None => Ident::new(name, self.written.span()).into_token_stream(),
        });
        format!("value{}", self.values.len() - 1)
    }
}
