//! Opening and writing design files, exports, and copying.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Refusable;
use crate::console::app::App;
use crate::console::event_loop::Request;
use crate::console::keys::Command;
use crate::console::state::{Choice, Content, Item, Picker, Prompt, Work, paths, sure_choice};
use crate::console::view::prose;
use crate::formats::input::{path_text, read_text};
use crate::formats::output::{Existing, WriteError, file_stem, write_file};
use crate::formats::{csv, design_file, export, svg};
use crate::methods;

/// Terminals cut longer clipboard messages.
const MOST_COPIED_BYTES: usize = 70_000;
const COPIED_COLUMNS: u16 = 100;
pub(super) const PATH_HELP: &str = "Tab completes the path; Ctrl-U clears it.";

/// Makes the bytes of a file, given where it goes.
pub(super) type Contents = Arc<dyn Fn(&Path) -> Result<Vec<u8>, String> + Send + Sync>;

/// A file on its way to the disk.
#[derive(Clone)]
struct Writing {
    path: PathBuf,
    contents: Contents,
    /// Whether the draft belongs to this file from then on.
    is_design_file: bool,
}

pub(in crate::console) fn read_work(
    path: &Path,
    warn: impl FnOnce(String),
) -> Result<Work, String> {
    let draft = methods::open_file(path, warn).map_err(|failure| failure.to_string())?;
    let is_design_file = path.is_file() && methods::all().any(|method| method == draft.method);
    Ok(Work {
        file: std::path::absolute(path).ok().filter(|_| is_design_file),
        ..Work::new(draft)
    })
}

/// Pipes and devices are refused: reading or writing one could wait for ever.
fn chosen_path(typed: &str) -> Result<PathBuf, String> {
    let path = std::path::absolute(paths::expand(typed))
        .ok()
        .filter(|path| path.is_file() || !path.exists());
    path.ok_or_else(|| "Give the name of a file; Tab lists what there is.".to_owned())
}

pub(super) fn existing_file(typed: &str) -> Result<PathBuf, String> {
    let path = chosen_path(typed)?;
    if path.is_file() {
        Ok(path)
    } else {
        Err(format!(
            "There is no file {}; Tab lists what there is.",
            path_text(&path)
        ))
    }
}

impl App {
    pub(super) fn ask_file_to_open(&mut self) {
        let open = |app: &mut App, typed: &str| {
            read_work(&existing_file(typed)?, |doubt| app.complain(doubt))
                .map(|work| app.open(work))
        };
        self.show_prompt(
            Prompt::new("Open a design or Touchstone file", PATH_HELP, "", open).for_path(),
        );
    }

    pub(super) fn ask_file_to_write(&mut self) {
        let own = self
            .desk
            .work
            .file
            .as_ref()
            .map(|file| file.to_string_lossy().into_owned());
        let proposed = own.unwrap_or_else(|| format!("{}.toml", file_stem(self.draft().title())));
        let write = |app: &mut App, typed: &str| {
            let (path, Work { draft, file, .. }) = (chosen_path(typed)?, app.desk.work.clone());
            let existing = if file.as_ref() == Some(&path) {
                Existing::Replace
            } else {
                Existing::Keep
            };
            let contents: Contents = Arc::new(move |path| {
                let original = file.as_deref().and_then(|file| read_text(file).ok());
                let folder = path.parent().unwrap_or(path);
                Ok(original
                    .map_or_else(
                        || design_file::write(&draft),
                        |text| design_file::rewrite(&text, folder, &draft),
                    )
                    .into_bytes())
            });
            app.write(
                Writing {
                    path,
                    contents,
                    is_design_file: true,
                },
                existing,
            );
            Ok(())
        };
        self.show_prompt(
            Prompt::new("Write the design file", PATH_HELP, &proposed, write).for_path(),
        );
    }

    pub(super) fn pick_export(&mut self) -> Refusable {
        let (report, draft) = (self.fresh_report()?, Arc::new(self.draft().clone()));
        let offered = export::offers(&report).into_iter().map(|offer| {
            let (report, draft, name) = (
                Arc::clone(&report),
                Arc::clone(&draft),
                offer.file_name(&draft),
            );
            Item::new(
                offer.format,
                offer.description.clone(),
                exporting(name, Arc::new(move |_| offer.bytes(&draft, &report))),
            )
        });
        let mut items: Vec<Item<Choice>> = offered.collect();
        let after_own_formats = report.exports.len().min(items.len());
        items.splice(after_own_formats..after_own_formats, self.exports_of_view());
        self.show_picker(Picker::new("Export", items));
        Ok(())
    }

    /// The chart as it stands on the screen, with its zoom and references, and the studies' tables.
    fn exports_of_view(&self) -> Vec<Item<Choice>> {
        let title = self.draft().title();
        let named = |view: &str, extension: &str| {
            format!("{}-{}.{extension}", file_stem(title), file_stem(view))
        };
        let viewport = self.results.viewport();
        let mut items = Vec::new();
        for (index, tab) in self.results.tabs.iter().enumerate() {
            match tab.content.clone() {
                Content::Chart(chart) if index == self.results.index() => {
                    let title = title.to_owned();
                    let contents: Contents = Arc::new(move |_| {
                        Ok(svg::zoomed_chart(&chart, viewport.x, viewport.y, &title).into_bytes())
                    });
                    items.push(Item::new(
                        "svg",
                        format!("{} chart, as it is on the screen", tab.title),
                        exporting(named(&tab.title, "svg"), contents),
                    ));
                }
                Content::Table(table) if tab.family().is_some() => {
                    let contents: Contents = Arc::new(move |_| Ok(csv::table(&table).into_bytes()));
                    items.push(Item::new(
                        "csv",
                        format!("{} table", tab.title),
                        exporting(named(&tab.title, "csv"), contents),
                    ));
                }
                _ => {}
            }
        }
        items
    }

    pub(super) fn ask_path_to_export(&mut self, proposed: &str, contents: Contents) {
        let write = move |app: &mut App, typed: &str| {
            app.write(
                Writing {
                    path: chosen_path(typed)?,
                    contents: Arc::clone(&contents),
                    is_design_file: false,
                },
                Existing::Keep,
            );
            Ok(())
        };
        self.show_prompt(Prompt::new("Export to", PATH_HELP, proposed, write).for_path());
    }

    fn write(&mut self, writing: Writing, existing: Existing) {
        self.chores.add(move || {
            let is_in_the_way =
                match write_file(&writing.path, &(writing.contents)(&writing.path)?, existing) {
                    Err(WriteError::Exists(_)) => true,
                    written => written.map(|()| false).map_err(|error| error.to_string())?,
                };
            Ok(move |app: &mut App| {
                if is_in_the_way {
                    app.ask_to_replace(writing)
                } else {
                    app.has_written(writing)
                }
            })
        });
    }

    fn has_written(&mut self, writing: Writing) {
        self.tell(format!("Wrote {}", path_text(&writing.path)));
        if writing.is_design_file {
            self.desk.amend(|work| work.file = Some(writing.path));
        }
    }

    fn ask_to_replace(&mut self, writing: Writing) {
        let name = writing
            .path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        let replace = sure_choice(move |app| app.write(writing.clone(), Existing::Replace));
        let keep = sure_choice(|app| app.tell("Nothing was written."));
        let items = [
            Item::new("keep", "Leave the file as it is", keep),
            Item::new("replace", "Write over it", replace),
        ];
        self.show_picker(Picker::new(format!("{name} already exists"), items));
    }

    pub(super) fn copy_view(&mut self) -> Refusable {
        self.fresh_report()?;
        let (what, text) = match self
            .results
            .tab()
            .map(|tab| (tab.title.as_str(), &tab.content))
        {
            Some((title, Content::Table(table))) => (title, csv::table(table)),
            Some((title, content @ (Content::Schematic(_) | Content::Summary(_)))) => (
                title,
                prose::lines_of(content, COPIED_COLUMNS, self)
                    .into_iter()
                    .map(|(line, _)| line + "\n")
                    .collect(),
            ),
            _ => ("Design file", design_file::write(self.draft())),
        };
        let export_key = self.settings.keymap.first_key(Command::Export);
        if text.len() > MOST_COPIED_BYTES {
            return Err(format!(
                "{what}: too long for a terminal's clipboard; {export_key} exports a file."
            ));
        }
        self.tell(format!(
            "{what} sent to the clipboard. If nothing arrives, {export_key} exports a file."
        ));
        self.request = Some(Request::Copy(text));
        Ok(())
    }
}

fn exporting(proposed: String, contents: Contents) -> Choice {
    sure_choice(move |app| app.ask_path_to_export(&proposed, Arc::clone(&contents)))
}
