//! Something that the user is asked to set.

/// How the place where a message is shown sets a parameter.
#[derive(Clone, Copy)]
pub enum Spelling {
    /// The user sets it with a control, which the message need not mention.
    Controls,
    /// The user writes `--set NAME=VALUE`.
    Set,
    /// The user writes `--NAME VALUE`.
    Options,
}

/// One thing to choose, such as a column's role.
#[derive(Clone)]
pub struct Question {
    /// A sentence without its full stop, such as "Choose the direction".
    pub request: String,
    pub param: &'static str,
    /// What the parameter takes, such as "NAME". It is empty if the request itself names the parameter.
    pub form: &'static str,
    /// The value that is used meanwhile.
    pub guess: Option<String>,
}

impl Question {
    pub fn message(&self, spelling: Spelling) -> String {
        let Self { request, param, form, guess } = self;
        let option = match spelling {
            Spelling::Controls => String::new(),
            _ if form.is_empty() => String::new(),
            Spelling::Set => format!(" (--set {param}={form})"),
            Spelling::Options => format!(" (--{} {form})", param.replace('_', "-")),
        };
        let guess = guess.as_ref().map(|guess| format!(" The guess is {guess}.")).unwrap_or_default();
        format!("{request}{option}.{guess}")
    }
}
