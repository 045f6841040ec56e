//! A list to choose from, narrowed by typing.

use super::Line;
use crate::model::folded;

#[derive(Clone)]
pub(in crate::console) struct Item<T> {
    pub label: String,
    pub detail: String,
    /// Shown as a heading above each run of items that share it.
    pub group: &'static str,
    pub choice: T,
    /// Done as soon as the item is selected, to show what choosing it would do.
    pub preview: Option<T>,
}

pub(in crate::console) struct Picker<T> {
    pub title: String,
    pub filter: Line,
    /// An index into [`Self::matches`].
    pub selected: usize,
    pub items: Vec<Item<T>>,
    /// Takes back the previews.
    pub on_cancel: Option<T>,
}

impl<T> Item<T> {
    pub fn new(label: impl Into<String>, detail: impl Into<String>, choice: T) -> Self {
        Self {
            label: label.into(),
            detail: detail.into(),
            group: "",
            choice,
            preview: None,
        }
    }

    pub fn in_group(self, group: &'static str) -> Self {
        Self { group, ..self }
    }

    /// Lower is better; `None` if a typed word is nowhere in the item.
    fn rank(&self, typed: &str) -> Option<u8> {
        let (label, detail) = (folded(&self.label), folded(&self.detail));
        let all_in = |text: &str| typed.split_whitespace().all(|word| text.contains(word));
        let tests = [
            label == typed,
            label.starts_with(typed),
            detail.starts_with(typed),
            all_in(&label),
            all_in(&format!("{label} {detail}")),
        ];
        tests.iter().position(|&holds| holds).map(|rank| rank as u8)
    }
}

impl<T> Picker<T> {
    pub fn new(title: impl Into<String>, items: impl IntoIterator<Item = Item<T>>) -> Self {
        Self {
            title: title.into(),
            filter: Line::default(),
            selected: 0,
            items: items.into_iter().collect(),
            on_cancel: None,
        }
    }

    pub fn starting_at(mut self, label: &str) -> Self {
        self.selected = self
            .items
            .iter()
            .position(|item| item.label == label)
            .unwrap_or(0);
        self
    }

    pub fn matches(&self) -> Vec<&Item<T>> {
        let typed = folded(self.filter.text().trim());
        let mut found: Vec<&Item<T>> = self
            .items
            .iter()
            .filter(|item| item.rank(&typed).is_some())
            .collect();
        if !typed.is_empty() {
            found.sort_by_key(|item| item.rank(&typed));
        }
        found
    }

    pub fn chosen(&self) -> Option<&Item<T>> {
        self.matches().get(self.selected).copied()
    }

    pub fn move_down(&mut self, steps: isize) {
        self.selected = self
            .selected
            .saturating_add_signed(steps)
            .min(self.matches().len().saturating_sub(1));
    }
}
