//! Which input is selected, and the edit in progress.

use super::{Grain, Line};
use crate::model::{Address, Draft, Entry, Field, Kind, Presence};

/// A table or list opened for editing. The row just past the last is where a new one is typed.
#[derive(Debug, Clone, Copy, Default)]
pub(in crate::console) struct Grid {
    pub row: usize,
    pub column: usize,
    pub top: usize,
}

#[derive(Debug, Clone, Default)]
pub(in crate::console) struct Form {
    /// The fields that apply to the draft as it stands.
    pub fields: Vec<&'static Field>,
    /// `None` is the design's name, which comes before the fields.
    pub selected: Option<&'static Field>,
    pub grid: Option<Grid>,
    pub edit: Option<Line>,
    pub grain: Option<(Address, Grain)>,
    pub top: usize,
}

/// A line of the form as it is drawn.
#[derive(Debug, Clone, Copy)]
pub(in crate::console) enum FormLine {
    Name,
    Heading(&'static str),
    Field(&'static Field),
    /// One of a table's first rows, shown under its field.
    Preview(&'static Field, usize),
}

pub(in crate::console) const PREVIEW_ROWS: usize = 4;

/// The rows of a table or the items of a list.
pub(in crate::console) fn row_count(draft: &Draft, field: &Field) -> usize {
    match draft.entry(field.key) {
        Some(Entry::Rows(rows)) => rows.len(),
        Some(Entry::List(items)) => items.len(),
        _ => 0,
    }
}

/// The address of a grid's cell; a list has one column.
pub(in crate::console) fn cell_address(field: &Field, row: usize, column: usize) -> Address {
    field
        .columns()
        .get(column)
        .map_or(field.item(row), |column| field.cell(row, column))
}

/// What stands in for a value that is left out.
pub(in crate::console) fn placeholder(field: &Field) -> &'static str {
    match field.presence {
        Presence::Default(text) | Presence::Optional(text) => text,
        Presence::Required => "needed",
    }
}

impl Form {
    /// Follows a change of the draft, keeping the selection where it can stay.
    pub fn refresh(&mut self, draft: &Draft) {
        self.fields = draft.read().applying;
        if let Some(old) = self.selected {
            let same = self
                .fields
                .iter()
                .copied()
                .find(|field| std::ptr::eq(*field, old) || field.key == old.key);
            self.selected = same.or(self.fields.first().copied());
        }
        let opened = self
            .selected
            .filter(|field| matches!(field.kind, Kind::Table(_) | Kind::List(..)));
        self.grid = self.grid.zip(opened).map(|(grid, field)| Grid {
            row: grid.row.min(row_count(draft, field)),
            column: grid.column.min(field.columns().len().saturating_sub(1)),
            ..grid
        });
    }

    /// Selects the first number, which is what a newcomer will want to change.
    pub fn select_start(&mut self) {
        let number = self
            .fields
            .iter()
            .find(|field| matches!(field.kind, Kind::Quantity(..) | Kind::Count(_)));
        (self.selected, self.grid, self.top) = (number.or(self.fields.first()).copied(), None, 0);
    }

    pub fn select(&mut self, address: Address) {
        use crate::model::Place;
        let Some(&field) = self.fields.iter().find(|field| field.key == address.key) else {
            return;
        };
        self.selected = Some(field);
        self.grid = match address.place {
            Place::Whole => None,
            Place::Item(row) => Some(Grid {
                row,
                ..Grid::default()
            }),
            Place::Cell(row, key) => {
                let column = field
                    .columns()
                    .iter()
                    .position(|column| column.key == key)
                    .unwrap_or(0);
                Some(Grid {
                    row,
                    column,
                    top: 0,
                })
            }
        };
    }

    pub fn address(&self) -> Option<Address> {
        let field = self.selected?;
        Some(self.grid.map_or(field.address(), |grid| {
            cell_address(field, grid.row, grid.column)
        }))
    }

    pub fn move_down(&mut self, draft: &Draft, steps: isize) {
        if let (Some(grid), Some(field)) = (&mut self.grid, self.selected) {
            grid.row = grid
                .row
                .saturating_add_signed(steps)
                .min(row_count(draft, field));
            return;
        }
        let place = self.selected.and_then(|selected| {
            self.fields
                .iter()
                .position(|field| field.key == selected.key)
        });
        let place = place
            .map_or(0, |index| index + 1)
            .saturating_add_signed(steps)
            .min(self.fields.len());
        self.selected = place.checked_sub(1).map(|index| self.fields[index]);
    }

    /// Moves along a grid's cells in reading order.
    pub fn move_across(&mut self, draft: &Draft, steps: isize) {
        if let (Some(grid), Some(field)) = (&mut self.grid, self.selected) {
            let width = field.columns().len().max(1);
            let last = (row_count(draft, field) + 1) * width - 1;
            let place = (grid.row * width + grid.column)
                .saturating_add_signed(steps)
                .min(last);
            (grid.row, grid.column) = (place / width, place % width);
        }
    }

    pub fn lines(&self, draft: &Draft) -> Vec<FormLine> {
        let mut lines = vec![FormLine::Name];
        let mut heading = None;
        let mut in_order = self.fields.iter().copied();
        for declared in draft.method.fields {
            heading = declared.section.or(heading);
            // A field may be shown in another's place.
            if self.fields.iter().any(|shown| shown.key == declared.key)
                && let Some(field) = in_order.next()
            {
                lines.extend(heading.take().map(FormLine::Heading));
                lines.push(FormLine::Field(field));
                lines.extend(
                    (0..draft.rows(field.key).len().min(PREVIEW_ROWS))
                        .map(|row| FormLine::Preview(field, row)),
                );
            }
        }
        lines
    }

    pub fn is_selected(&self, line: &FormLine) -> bool {
        match line {
            FormLine::Name => self.selected.is_none(),
            FormLine::Field(field) => self
                .selected
                .is_some_and(|selected| selected.key == field.key),
            FormLine::Heading(_) | FormLine::Preview(..) => false,
        }
    }
}
