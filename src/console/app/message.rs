//! Every message of the console: a command to route, or one pane's own.

use crate::console::keys::Command;
use crate::console::{files, form, library, results, settings, start, studies};
use crate::model::Action;

#[derive(Clone)]
pub(crate) enum Message {
    Command(Command),
    /// Makes a change that the report offers.
    Apply(Action),
    Form(form::Message),
    Results(results::Message),
    Library(library::Message),
    Studies(studies::Message),
    Files(files::Message),
    Start(start::Message),
    Settings(settings::Message),
}
