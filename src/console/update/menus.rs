//! The lists to choose from: commands, methods, examples, views and looks.

use super::Refusable;
use crate::console::app::{App, Focus, first_example};
use crate::console::keys::{COMMANDS, Command};
use crate::console::look::Glyphs;
use crate::console::session::SessionRecord;
use crate::console::settings::{AUTOMATIC, Settings};
use crate::console::state::{Choice, Content, Item, Picker, Work, choice, sure_choice};
use crate::methods;
use crate::model::{Draft, Method};

impl App {
    /// The palette: what the result offers, then every command that works here, then the fields.
    pub(super) fn pick_command(&mut self) {
        let is_on_design = self.browser.is_none();
        let report = self
            .outcome
            .report
            .iter()
            .filter(|_| is_on_design && !self.is_stale());
        let actions = report
            .flat_map(|report| report.actions.clone())
            .map(|action| {
                Item::new(
                    action.label.clone(),
                    "",
                    choice(move |app| app.apply(&action)),
                )
                .in_group("Suggested")
            });
        let entries = self
            .scopes()
            .into_iter()
            .flat_map(|scope| COMMANDS.iter().filter(move |entry| entry.scope == scope));
        let is_movement = |command: Command| {
            super::steps_down(command).is_some()
                || matches!(command, Command::Left | Command::Right)
        };
        let commands = entries
            .filter(|entry| !is_movement(entry.command) && entry.command != Command::Palette)
            .map(|entry| {
                let keys = self.settings.keymap.all_keys(entry.command);
                let detail = if keys.is_empty() {
                    entry.description.to_owned()
                } else {
                    format!("{} ({keys})", entry.description)
                };
                Item::new(entry.name, detail, choice(|app| app.perform(entry.command)))
                    .in_group(entry.scope.title())
            });
        let fields = self
            .form
            .fields
            .iter()
            .filter(|_| is_on_design)
            .map(|&field| {
                let select = sure_choice(move |app| {
                    app.focus_on(Focus::Form);
                    app.form.select(field.address());
                });
                Item::new(
                    field.label,
                    format!("Go to the field {}", field.key),
                    select,
                )
                .in_group("Fields")
            });
        let items: Vec<Item<Choice>> = actions.chain(commands).chain(fields).collect();
        self.show_picker(Picker::new("Commands", items));
    }

    pub(super) fn pick_method(&mut self) {
        let mut listed: Vec<&'static Method> = methods::all().collect();
        listed.sort_by_key(|method| method.group);
        let items = listed.into_iter().map(|method| {
            let switch = sure_choice(move |app| {
                if app.draft().method != method {
                    app.open(
                        app.desk
                            .shelved(method)
                            .cloned()
                            .unwrap_or_else(|| first_example(method)),
                    );
                }
                app.focus_on(Focus::Form);
            });
            Item::new(method.key, method.summary, switch).in_group(method.group.title())
        });
        self.show_picker(Picker::new("Method", items).starting_at(self.draft().method.key));
    }

    /// Every method's examples, the present method's first.
    pub(super) fn pick_example(&mut self) {
        let mut listed: Vec<&'static Method> = methods::all().collect();
        listed.sort_by_key(|&method| method != self.draft().method);
        let drafts = listed
            .into_iter()
            .flat_map(|method| method.examples)
            .filter_map(|example| methods::example_draft(example).ok());
        let item = |label: &str, draft: Draft| {
            let (method, work) = (draft.method, Work::new(draft));
            let start = sure_choice(move |app| {
                app.pin = None;
                app.open(work.clone());
                app.form.select_start();
                app.focus_on(Focus::Form);
            });
            Item::new(label, method.key, start).in_group(method.title)
        };
        let mut items: Vec<Item<Choice>> = drafts
            .map(|draft| item(draft.title(), draft.clone()))
            .collect();
        let method = self.draft().method;
        if methods::all().any(|listed| listed == method) {
            items.insert(
                method.examples.len(),
                item("Empty form", Draft::new(method)),
            );
        }
        self.show_picker(Picker::new("Worked examples", items));
    }

    pub(super) fn pick_view(&mut self) {
        let items = self.results.tabs.iter().map(|tab| {
            let detail = match &tab.content {
                Content::Chart(chart) => format!("{} against {}", chart.y.label, chart.x.label),
                Content::Table(_) => "table".to_owned(),
                Content::Schematic(_) | Content::Layout(..) => "drawing".to_owned(),
                Content::Summary(_) => "limits, figures and warnings".to_owned(),
                Content::HeatMap => "a figure over both swept values".to_owned(),
            };
            let key = tab.key.clone();
            Item::new(
                &tab.title,
                detail,
                sure_choice(move |app| app.results.wanted.clone_from(&key)),
            )
        });
        let picker = Picker {
            selected: self.results.index(),
            ..Picker::new("View", items)
        };
        self.show_picker(picker);
    }

    pub(super) fn pick_theme(&mut self) {
        let present = self.settings.theme_name.clone();
        self.pick_setting(
            ("Theme", "theme"),
            self.settings.theme_names(),
            &present,
            Settings::use_theme,
        );
    }

    pub(super) fn pick_glyphs(&mut self) {
        let names = Glyphs::ALL
            .map(Glyphs::name)
            .into_iter()
            .chain([AUTOMATIC])
            .map(str::to_owned)
            .collect();
        self.pick_setting(
            ("Drawing", "glyphs"),
            names,
            self.settings.glyphs.name(),
            Settings::use_glyphs,
        );
    }

    /// A setting that shows as soon as it is selected, and is remembered when it is chosen.
    fn pick_setting(
        &mut self,
        (title, key): (&str, &'static str),
        names: Vec<String>,
        present: &str,
        adopt: fn(&mut Settings, &str) -> Refusable,
    ) {
        let trying = |name: String| choice(move |app| adopt(&mut app.settings, &name));
        let items = names.into_iter().map(|name| {
            let chosen = name.clone();
            let keep = choice(move |app| {
                adopt(&mut app.settings, &chosen).and_then(|()| app.settings.remember(key, &chosen))
            });
            Item {
                preview: Some(trying(name.clone())),
                ..Item::new(name, "", keep)
            }
        });
        let picker = Picker::new(title, items).starting_at(present);
        self.show_picker(Picker {
            on_cancel: Some(trying(present.to_owned())),
            ..picker
        });
    }

    pub(super) fn pick_draft_of_other_session(&mut self) -> Refusable {
        let mut seen = vec![self.draft().clone()];
        let mut items = Vec::new();
        for kept in self.keeper.iter().flat_map(|keeper| keeper.others()) {
            let Some(desk) = kept
                .load::<SessionRecord>()
                .ok()
                .and_then(|record| record.desk().ok())
            else {
                continue;
            };
            let time = kept
                .time
                .to_zoned(jiff::tz::TimeZone::system())
                .strftime("%d %b %H:%M")
                .to_string();
            for work in [desk.work].into_iter().chain(desk.shelf) {
                if !seen.contains(&work.draft) {
                    seen.push(work.draft.clone());
                    let detail = format!(
                        "{}, {time}{}",
                        work.draft.method.key,
                        if kept.is_running { ", still open" } else { "" }
                    );
                    items.push(Item::new(
                        work.draft.title().to_owned(),
                        detail,
                        opening(work),
                    ));
                }
            }
        }
        if items.is_empty() {
            return Err("No other session has a draft that differs from this one.".to_owned());
        }
        self.show_picker(Picker::new("Drafts of other sessions", items));
        Ok(())
    }
}

fn opening(work: Work) -> Choice {
    sure_choice(move |app| app.open(work.clone()))
}
