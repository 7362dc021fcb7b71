//! The module `one_pass`, whose functions call the actions while they read the input for the first time.
//!
//! That first reading is a short cut, which may give up after some actions have run. So the
//! actions are cloned first, and on any failure the clone goes to the plain `parse_with`.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::actions::Methods;
use super::api::Start;
use super::docs::doc;
use super::model::{Model, Scope};
use super::plan::Plan;

/// The inside of the module. `feed` is the expression that makes the descent's feed for `input`.
pub(super) fn items(
    plan: &Plan,
    actions: &Model,
    methods: &Methods,
    feed: &TokenStream,
) -> TokenStream {
    let mut scope = Scope::default();
    let mut functions = TokenStream::new();
    for start in Start::all(actions) {
        let function = scope.field(&format!("parse{}_with", start.infix));
        let summary = doc(&format!(
            "Gives what [`super::{function}`] gives, but reads a sentence only once. On an error or a deeply nested input, it puts back a clone of `actions` and starts again."
        ));
        let number = Literal::usize_unsuffixed(start.index);
        let attempt = match plan.top_down() {
            Some(top_down) => {
                let rule = top_down.start(actions, start.index);
                quote!(Descent::run(actions, input, #feed, Descent::#rule))
            }
            None => {
                let name = &actions.rules[start.rule].name;
                quote!({
                    use entry::Language;
                    let builder = &mut act::ValueBuilder { actions: &mut *actions, input };
                    let built = tables::Grammar::drive(#number, &mut tables::Grammar::lexer(input), builder);
                    built.ok().flatten().map(|built| unpack!(#name, built))
                })
            }
        };
        let value = actions.action_type(start.rule);
        functions.extend(quote! {
            #summary
            pub fn #function<'a, A: Actions<'a> + Clone>(actions: &mut A, input: &'a str) -> Result<A::#value, A::Error> {
                entry::check_length::<TokenKind>(input)?;
                let untouched = actions.clone();
                if let Some(value) = #attempt {
                    return Ok(value);
                }
                *actions = untouched;
                super::#function(actions, input)
            }
        });
    }
    let descent = plan
        .top_down()
        .map(|it| it.action_items(actions, methods, &plan.tokens));
    quote! {
        use super::{act::Built, *};
        #functions
        #descent
    }
}
