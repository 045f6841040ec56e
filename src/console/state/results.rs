//! The views of a result, and which of them is shown.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Viewport;
use crate::circuit::ladder::Ladder;
use crate::model::plot::{Plot, Span};
use crate::model::{Axis, Chart, Draft, Layout, Picture, Report, Role, Table, Trace};
use crate::units::METRE;

#[derive(Clone)]
pub(in crate::console) enum Content {
    Chart(Chart),
    Schematic(Arc<Ladder>),
    /// With an empty chart of its size, through which it is zoomed and panned.
    Layout(Arc<Layout>, Chart),
    Table(Arc<Table>),
    Summary(Arc<Report>),
    /// Drawn from the sweep's own state.
    HeatMap,
}

#[derive(Clone)]
pub(in crate::console) struct Tab {
    pub key: String,
    pub title: String,
    pub content: Content,
}

/// A result drawn under the live one.
#[derive(Clone)]
pub(in crate::console) struct Pin {
    pub label: String,
    pub draft: Draft,
    /// `None` until it has been computed.
    pub report: Option<Arc<Report>>,
}

#[derive(Default)]
pub(in crate::console) struct Results {
    pub tabs: Vec<Tab>,
    /// The key of the wanted tab. It outlives a result that lacks that tab.
    pub wanted: String,
    pub is_full_screen: bool,
    viewports: BTreeMap<String, Viewport>,
    sampled: Option<Sampled>,
}

/// A plot, with what it was sampled for.
struct Sampled {
    request: (String, Option<Span>, Option<Span>, usize),
    plot: Plot,
}

impl Tab {
    pub fn new(key: &str, title: &str, content: Content) -> Self {
        Self {
            key: key.to_owned(),
            title: title.to_owned(),
            content,
        }
    }

    /// The study that the tab belongs to, such as `sweep`; `None` for the design's own.
    pub fn family(&self) -> Option<&str> {
        self.key.split_once('/').map(|(family, _)| family)
    }

    pub fn chart(&self) -> Option<&Chart> {
        match &self.content {
            Content::Chart(chart) | Content::Layout(_, chart) => Some(chart),
            _ => None,
        }
    }

    /// The first of each kind of view comes early, so that all kinds show on a narrow screen.
    pub fn all_of(report: &Arc<Report>, pin: Option<&Pin>) -> Vec<Self> {
        let mut charts = report.charts.iter().map(|chart| {
            Self::new(
                &format!("chart.{}", chart.key),
                &chart.title,
                Content::Chart(with_reference(chart, pin)),
            )
        });
        let mut tables = report.tables.iter().map(|table| {
            Self::new(
                &format!("table.{}", table.key),
                &table.title,
                Content::Table(Arc::new(table.clone())),
            )
        });
        let drawings = report.drawings.iter().map(|drawing| {
            let content = match &drawing.picture {
                Picture::Schematic(ladder) => Content::Schematic(Arc::clone(ladder)),
                Picture::Layout(layout) => Content::Layout(Arc::clone(layout), outline(layout)),
            };
            Self::new(&format!("drawing.{}", drawing.key), &drawing.title, content)
        });
        let summary = Self::new("summary", "Summary", Content::Summary(Arc::clone(report)));
        let mut tabs: Vec<Self> = charts
            .next()
            .into_iter()
            .chain(drawings)
            .chain(tables.next())
            .collect();
        tabs.extend([summary].into_iter().chain(charts).chain(tables));
        tabs
    }
}

fn with_reference(chart: &Chart, pin: Option<&Pin>) -> Chart {
    let is_alike = |other: &&Chart| {
        other.key == chart.key && other.x.unit == chart.x.unit && other.y.unit == chart.y.unit
    };
    let reference = pin.and_then(|pin| {
        let shape = pin
            .report
            .as_ref()?
            .charts
            .iter()
            .find(is_alike)?
            .main()?
            .shape
            .clone();
        Some(Trace {
            label: pin.label.clone(),
            role: Role::Reference,
            shape,
        })
    });
    reference.into_iter().fold(chart.clone(), Chart::with)
}

fn outline(layout: &Layout) -> Chart {
    let ((left, bottom), (right, top)) = layout.bounds_m().unwrap_or(((0.0, 0.0), (1.0, 1.0)));
    let (x, y) = (
        Axis::linear("length", METRE).range(left, right),
        Axis::linear("width", METRE).range(bottom, top),
    );
    Chart::new("layout", "Layout", x, y, Trace::line("metal", []))
}

impl Results {
    pub fn set_tabs(&mut self, tabs: Vec<Tab>) {
        (self.tabs, self.sampled) = (tabs, None);
        if self.wanted.is_empty() {
            self.turn(0);
        }
    }

    pub fn index(&self) -> usize {
        self.tabs
            .iter()
            .position(|tab| tab.key == self.wanted)
            .unwrap_or(0)
    }

    pub fn tab(&self) -> Option<&Tab> {
        self.tabs.get(self.index())
    }

    pub fn turn(&mut self, steps: isize) {
        if !self.tabs.is_empty() {
            let index = (self.index() as isize + steps).rem_euclid(self.tabs.len() as isize);
            self.wanted = self.tabs[index as usize].key.clone();
        }
    }

    pub fn viewport(&self) -> Viewport {
        self.tab()
            .map(|tab| self.viewport_of(&tab.key))
            .unwrap_or_default()
    }

    pub fn viewport_of(&self, key: &str) -> Viewport {
        self.viewports.get(key).copied().unwrap_or_default()
    }

    pub fn set_viewport(&mut self, viewport: Viewport) {
        let key = self.tab().map_or(&self.wanted, |tab| &tab.key).clone();
        self.viewports.insert(key, viewport);
    }

    /// Forgets the zoom and cursor of every view whose key starts with `prefix`.
    pub fn reset_viewports(&mut self, prefix: &str) {
        self.viewports.retain(|key, _| !key.starts_with(prefix));
    }

    /// Samples the chart on show again if its spans or its width have changed.
    pub fn sample(&mut self, columns: usize) {
        let Viewport { x, y, .. } = self.viewport();
        let Some((key, chart)) = self
            .tab()
            .and_then(|tab| Some((tab.key.clone(), tab.chart()?)))
        else {
            self.sampled = None;
            return;
        };
        let request = (key, x, y, columns);
        if self
            .sampled
            .as_ref()
            .is_none_or(|sampled| sampled.request != request)
        {
            self.sampled = Some(Sampled {
                plot: Plot::new(chart.clone(), x, y, columns),
                request,
            });
        }
    }

    pub fn plot(&self) -> Option<&Plot> {
        self.sampled.as_ref().map(|sampled| &sampled.plot)
    }
}
