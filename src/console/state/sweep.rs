//! A sweep in the console: its points as they arrive, and the one that is selected.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::Instant;

use crate::console::event_loop::Event;
use crate::console::lane::Lane;
use crate::model::{Address, Cell, Draft, Figure, Report};
use crate::study::{Point, Sweep};

/// The console keeps every point; the command line streams any number.
const MOST_POINTS: usize = 20_000;

pub(in crate::console) struct Swept {
    pub sweep: Arc<Sweep>,
    /// Each variable's name in the form.
    pub labels: Vec<String>,
    pub points: BTreeMap<usize, Point>,
    pub selected: usize,
    /// The key of the figure that the user chose to plot.
    pub figure: Option<String>,
    /// The key of the chart whose family of curves is drawn.
    pub chart_key: String,
    /// How many curves are drawn beside the selected one; at least two.
    pub family_size: usize,
    /// Whole results, for the few points whose curves are drawn.
    pub reports: BTreeMap<usize, Report>,
    pub runner: Lane<Vec<Point>>,
    pub designer: Lane<(usize, Report)>,
    pub started: Instant,
    pub has_changed: bool,
}

fn plan(draft: &Draft) -> Result<Arc<Sweep>, String> {
    let sweep = Sweep::new(draft, &[]).map_err(|failure| failure.to_string())?;
    if sweep.count() > MOST_POINTS || sweep.variables().len() > 2 {
        return Err(format!(
            "The console sweeps two values over {MOST_POINTS} points at most; the command \"passband sweep\" takes more."
        ));
    }
    Ok(Arc::new(sweep))
}

impl Swept {
    /// Runs the draft's own sweep.
    pub fn start(
        draft: &Draft,
        family_size: usize,
        events: &Sender<Event>,
        label: impl Fn(Address) -> String,
    ) -> Result<Self, String> {
        let sweep = plan(draft)?;
        let middle = sweep.variables().iter().fold(0, |index, variable| {
            index * variable.count() + variable.count() / 2
        });
        let mut swept = Self {
            labels: sweep
                .variables()
                .iter()
                .map(|variable| label(variable.address))
                .collect(),
            sweep,
            points: BTreeMap::new(),
            selected: middle,
            figure: None,
            chart_key: String::new(),
            family_size,
            reports: BTreeMap::new(),
            runner: Lane::new(events),
            designer: Lane::new(events),
            started: Instant::now(),
            has_changed: true,
        };
        swept.run();
        Ok(swept)
    }

    /// Runs the same sweep on a changed draft.
    pub fn rerun(&mut self, draft: &Draft) -> Result<(), String> {
        let addresses = |sweep: &Sweep| {
            sweep
                .variables()
                .iter()
                .map(|variable| variable.address)
                .collect::<Vec<_>>()
        };
        let sweep = plan(draft)?;
        if addresses(&sweep) != addresses(&self.sweep) {
            return Err("the draft has another sweep".to_owned());
        }
        self.sweep = sweep;
        self.run();
        Ok(())
    }

    fn run(&mut self) {
        (self.points, self.reports, self.started) =
            (BTreeMap::new(), BTreeMap::new(), Instant::now());
        let sweep = Arc::clone(&self.sweep);
        self.runner.start(move |control, reporter| {
            // A cancelled sweep has sent all that it finished, which is all that matters here.
            let _ = sweep.run(control, |points| {
                reporter.send(points);
                ControlFlow::Continue(())
            });
        });
        self.select(self.selected);
    }

    /// Takes in what has arrived; true if a method crashed.
    pub fn receive(&mut self) -> bool {
        let (points, reports) = (self.runner.news(), self.designer.news());
        self.has_changed |= !points.items.is_empty() || !reports.items.is_empty();
        self.points.extend(
            points
                .items
                .into_iter()
                .flatten()
                .map(|point| (point.index, point)),
        );
        self.reports.extend(reports.items);
        points.crashed || reports.crashed
    }

    pub fn select(&mut self, index: usize) {
        (self.selected, self.has_changed) = (index.min(self.sweep.count() - 1), true);
        let family = self.family();
        self.reports.retain(|index, _| family.contains(index));
        let missing: Vec<usize> = family
            .into_iter()
            .filter(|index| !self.reports.contains_key(index))
            .collect();
        let sweep = Arc::clone(&self.sweep);
        self.designer.start(move |control, reporter| {
            for index in missing.into_iter().take_while(|_| control.check().is_ok()) {
                if let Ok(Ok(report)) = sweep.draft_at(index).map(|draft| draft.design(control)) {
                    reporter.send((index, report));
                }
            }
        });
    }

    /// The selected point's index with one variable at another step.
    fn moved(&self, variable: usize, step: usize) -> usize {
        let mut steps = self.sweep.steps(self.selected);
        steps[variable] = step.min(self.sweep.variables()[variable].count() - 1);
        self.index_of(&steps)
    }

    pub fn index_of(&self, steps: &[usize]) -> usize {
        self.sweep
            .variables()
            .iter()
            .zip(steps)
            .fold(0, |index, (variable, step)| index * variable.count() + step)
    }

    pub fn step(&mut self, variable: usize, steps: isize) {
        self.select(self.moved(
            variable,
            self.sweep.steps(self.selected)[variable].saturating_add_signed(steps),
        ));
    }

    /// The selected point, then a few spread along the first variable.
    pub fn family(&self) -> Vec<usize> {
        let last = self.sweep.variables()[0].count() - 1;
        let mut others: Vec<usize> = (0..self.family_size)
            .map(|member| self.moved(0, member * last / (self.family_size - 1)))
            .collect();
        others.dedup();
        [self.selected]
            .into_iter()
            .chain(others.into_iter().filter(|&index| index != self.selected))
            .collect()
    }

    pub fn point(&self) -> Option<&Point> {
        self.points.get(&self.selected)
    }

    /// A step's place on an axis: its value along a span, or its number in a list.
    pub fn position(&self, variable: usize, step: usize) -> f64 {
        let variable = &self.sweep.variables()[variable];
        variable
            .scale()
            .and_then(|_| variable.cell(step).number())
            .unwrap_or(step as f64)
    }

    pub fn nearest_step(&self, variable: usize, position: f64) -> usize {
        let distance = |step: &usize| (self.position(variable, *step) - position).abs();
        (0..self.sweep.variables()[variable].count())
            .min_by(|one, other| distance(one).total_cmp(&distance(other)))
            .unwrap_or(0)
    }

    pub fn value_text(&self, variable: usize, step: usize) -> String {
        let variable = &self.sweep.variables()[variable];
        variable.cell(step).print(&variable.unit(), 6)
    }

    /// The selected point's values, such as "Pass to = 2.3 kHz".
    pub fn place_text(&self) -> String {
        let steps = self.sweep.steps(self.selected).into_iter().enumerate();
        steps
            .map(|(variable, step)| {
                format!(
                    "{} = {}",
                    self.labels[variable],
                    self.value_text(variable, step)
                )
            })
            .collect::<Vec<_>>()
            .join("; ")
    }

    /// One of each numeric figure that any point has.
    pub fn figures(&self) -> Vec<&Figure> {
        let stride = (self.points.len() / 200).max(1);
        let mut figures: Vec<&Figure> = Vec::new();
        for figure in self
            .points
            .values()
            .step_by(stride)
            .flat_map(|point| &point.figures)
        {
            if figure.value.number().is_some()
                && figures.iter().all(|known| known.key != figure.key)
            {
                figures.push(figure);
            }
        }
        figures
    }

    /// The chosen figure, or else the first that the sweep changes, a measure sooner than a count.
    pub fn plotted(&self) -> Option<&Figure> {
        let changes = |figure: &Figure| {
            let first = figure.value.number().unwrap_or(0.0);
            let mut values = self
                .points
                .values()
                .filter_map(|point| point.figure(&figure.key)?.number());
            values.any(|value| (value - first).abs() > 1e-5 * first.abs())
        };
        let is_swept = |figure: &Figure| {
            self.sweep
                .variables()
                .iter()
                .any(|variable| variable.address.key == figure.key)
        };
        let rank = |figure: &&Figure| {
            (
                self.figure.as_ref() != Some(&figure.key),
                !changes(figure),
                is_swept(figure),
                matches!(figure.value, Cell::Count(_)),
            )
        };
        self.figures().into_iter().min_by_key(rank)
    }
}
