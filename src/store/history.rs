//! Listing, searching and finding revisions.

use std::sync::Arc;

use serde::de::IgnoredAny;

use super::folder::{Folder, quoted, subfolders};
use super::id::Id;
use super::revisions::read_record;
use super::{Error, Result, Store, Summary, recent};
use crate::model::folded;
use crate::numeric::Control;

/// The directory entries that can be read in a few milliseconds; opening a folder counts as ten.
const QUICK_ENTRIES: usize = 3000;
/// How many unreadable revisions a page makes up for with older ones.
const MOST_PASSED_OVER: usize = 50;
const LEAST_ID_ENDING: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scope<'a> {
    Everything,
    Project(&'a str),
    Design { project: &'a str, name: &'a str },
}

#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct Page {
    /// Newest first.
    pub revisions: Vec<Summary>,
    /// What was passed over: damaged files, and those of a newer format.
    pub unreadable: Vec<Error>,
    /// Whether older revisions lie beyond the page.
    pub has_more: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub id: Id,
    pub design: Arc<Folder>,
}

fn newest_first(mut places: Vec<Place>) -> Vec<Place> {
    places.sort_unstable_by(|one, other| other.cmp(one));
    places
}

fn places_in(design: Folder) -> Result<impl Iterator<Item = Place>> {
    let (ids, design) = (design.revisions()?, Arc::new(design));
    Ok(ids.map(move |id| Place {
        id,
        design: design.clone(),
    }))
}

/// Every revision of a project, or `None` if there is more to read than `budget` allows.
fn list_within(
    project: &Folder,
    budget: usize,
    control: &Control,
    faults: &mut Vec<Error>,
) -> Result<Option<Vec<Place>>> {
    let mut places = Vec::new();
    for (opened, design) in subfolders(&project.0)?.enumerate() {
        control.check()?;
        match places_in(design) {
            Ok(found) => places.extend(found.take(budget)),
            Err(fault) => faults.push(fault),
        }
        if places.len() + 10 * opened >= budget {
            return Ok(None);
        }
    }
    Ok(Some(newest_first(places)))
}

/// At least the `count` newest revisions of a project, newest first.
pub(super) fn newest_places(
    project: &Folder,
    count: usize,
    control: &Control,
    faults: &mut Vec<Error>,
) -> Result<Vec<Place>> {
    let mut quick_faults = Vec::new();
    let quick = list_within(project, QUICK_ENTRIES, control, &mut quick_faults)?;
    if let Some(places) = quick.or_else(|| recent::newest(project, count.min(QUICK_ENTRIES))) {
        faults.append(&mut quick_faults);
        return Ok(places);
    }
    let places = list_within(project, usize::MAX, control, faults)?.unwrap_or_default();
    recent::repair(project, &places);
    Ok(places)
}

impl Store {
    /// The `count` newest revisions. For a project this is quick however many it has, up to a
    /// count of several hundred.
    pub fn history(&self, scope: Scope<'_>, count: usize) -> Result<Page> {
        self.search(scope, "", count, &Control::default())
    }

    /// The `count` newest revisions with every word of `query` in their name, note, method or inputs.
    pub fn search(
        &self,
        scope: Scope<'_>,
        query: &str,
        count: usize,
        control: &Control,
    ) -> Result<Page> {
        let query = folded(query);
        let words: Vec<&str> = query.split_whitespace().collect();
        let has_number = query.contains(|letter: char| letter.is_ascii_digit());
        let mut page = Page::default();
        let needed = if words.is_empty() {
            count.saturating_add(1 + MOST_PASSED_OVER)
        } else {
            usize::MAX
        };
        let places = self.places(scope, needed, control, &mut page.unreadable)?;
        let mut project: Option<(Folder, String)> = None;
        for (index, Place { id, design }) in places.iter().enumerate() {
            control.advance(index as f64 / places.len() as f64)?;
            if page.revisions.len() == count || index == needed - 1 {
                page.has_more = true;
                break;
            }
            let record = match read_record::<IgnoredAny>(design, id) {
                Ok(record) => record,
                Err(fault) => {
                    page.unreadable.push(fault);
                    continue;
                }
            };
            project.take_if(|(folder, _)| *folder != design.parent());
            let (_, project_name) =
                project.get_or_insert_with(|| (design.parent(), design.parent().name()));
            let summary = Summary::of(&record, design, project_name.clone());
            let is_match = words.is_empty() || {
                let Summary {
                    name, note, method, ..
                } = &summary;
                let respelt = if has_number {
                    record.design.respelt()
                } else {
                    String::new()
                };
                let text = folded(&format!(
                    "{name}\n{note}\n{method}\n{}{respelt}",
                    record.design.searchable()
                ));
                words.iter().all(|word| {
                    text.contains(word) || (word.len() > 8 && folded(id.as_str()).contains(word))
                })
            };
            page.revisions.extend(is_match.then_some(summary));
        }
        Ok(page)
    }

    /// The revision with this id, or the only one whose id ends like this.
    pub fn find(&self, id: &str) -> Result<Summary> {
        let ending = id.trim().to_lowercase();
        let (control, mut faults) = (Control::default(), Vec::new());
        let mut matching = |count: usize| -> Result<Vec<Place>> {
            let mut places = self.places(Scope::Everything, count, &control, &mut faults)?;
            places.retain(|place| {
                ending.len() >= LEAST_ID_ENDING && place.id.as_str().ends_with(&ending)
            });
            places.dedup_by(|one, other| one.id == other.id);
            Ok(places)
        };
        let recent = if Id::parse(&ending).is_some() {
            matching(100)?
        } else {
            Vec::new()
        };
        match &(if recent.is_empty() {
            matching(usize::MAX)?
        } else {
            recent
        })[..]
        {
            [Place { id, design }] => Ok(Summary::of(
                &read_record::<IgnoredAny>(design, id)?,
                design,
                design.parent().name(),
            )),
            [] => Err(faults.pop().unwrap_or_else(|| {
                Error::Refused(format!(
                    "there is no revision {}; `passband history` lists them",
                    quoted(id)
                ))
            })),
            _ => Err(Error::Refused(format!(
                "several ids end in {}; give more of the id",
                quoted(id)
            ))),
        }
    }

    pub(super) fn places(
        &self,
        scope: Scope<'_>,
        count: usize,
        control: &Control,
        faults: &mut Vec<Error>,
    ) -> Result<Vec<Place>> {
        let mut places = Vec::new();
        let projects: Vec<Folder> = match scope {
            Scope::Everything => subfolders(&self.projects_folder())?.collect(),
            Scope::Project(name) | Scope::Design { project: name, .. } => {
                Folder::find(&self.projects_folder(), name)?
                    .into_iter()
                    .collect()
            }
        };
        for project in projects {
            let found = match scope {
                Scope::Design { name, .. } => match Folder::find(&project.0, name)? {
                    Some(design) => places_in(design).map(Iterator::collect),
                    None => Ok(Vec::new()),
                },
                _ => newest_places(&project, count, control, faults),
            };
            control.check()?;
            places.extend(
                found
                    .map_err(|fault| faults.push(fault))
                    .unwrap_or_default(),
            );
        }
        Ok(newest_first(places))
    }
}
