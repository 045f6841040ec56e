//! A sweep's tabs: a figure against the swept value, the family of curves, and the points.

use std::sync::Arc;

use super::{Content, Swept, Tab};
use crate::model::{Axis, Cell, Chart, Column, Role, Scale, Table, Trace};
use crate::study::Status;
use crate::units::NUMBER;

pub(in crate::console) const FIGURE_TAB: &str = "sweep/figure";

impl Swept {
    pub fn tabs(&self) -> Vec<Tab> {
        let figure = match self.sweep.variables() {
            [_] => Tab::new(FIGURE_TAB, "Sweep", Content::Chart(self.figure_chart())),
            _ => Tab::new(FIGURE_TAB, "Heat map", Content::HeatMap),
        };
        let family = self
            .family_chart()
            .map(|chart| Tab::new("sweep/family", "Family", Content::Chart(chart)));
        let points = Tab::new(
            "sweep/points",
            "Points",
            Content::Table(Arc::new(self.table())),
        );
        [figure].into_iter().chain(family).chain([points]).collect()
    }

    pub fn axis(&self, variable: usize) -> Axis {
        let (swept, label) = (
            &self.sweep.variables()[variable],
            self.labels[variable].to_lowercase(),
        );
        let (first, last) = (
            self.position(variable, 0),
            self.position(variable, swept.count() - 1),
        );
        match swept.scale() {
            Some(Scale::Log) if first > 0.0 => Axis::log(&label, swept.unit()).range(first, last),
            Some(_) => Axis::linear(&label, swept.unit()).range(first, last),
            None => {
                let names = (0..swept.count())
                    .map(|step| self.value_text(variable, step))
                    .collect();
                Axis::linear(&label, NUMBER)
                    .range(first - 0.5, last + 0.5)
                    .categories(names)
            }
        }
    }

    fn figure_chart(&self) -> Chart {
        let plotted = self.plotted();
        let height = |index: usize| self.points.get(&index)?.figure(&plotted?.key)?.number();
        let place = |index: usize| (self.position(0, index), height(index).unwrap_or(f64::NAN));
        let mut line: Vec<(f64, f64)> = (0..self.sweep.count()).map(place).collect();
        line.sort_by(|one, other| one.0.total_cmp(&other.0));
        let y = plotted.map_or(Axis::linear("nothing yet", NUMBER), |figure| {
            Axis::linear(&figure.label, figure.unit.clone())
        });
        let main = Trace::line(&y.label, line);
        let chart = Chart::new("sweep", "Sweep", self.axis(0), y, main);
        let misses: Vec<(f64, f64)> = self
            .points
            .values()
            .filter(|point| point.status == Status::Misses)
            .map(|point| place(point.index))
            .collect();
        if misses.is_empty() {
            chart
        } else {
            chart.with(Trace::scatter("misses spec", 'x', misses))
        }
    }

    /// The limits drawn are those of the selected point.
    fn family_chart(&self) -> Option<Chart> {
        let members = self.family().into_iter().filter_map(|index| {
            let charts = &self.reports.get(&index)?.charts;
            Some((
                index,
                charts
                    .iter()
                    .find(|chart| chart.key == self.chart_key)
                    .or(charts.first())?,
            ))
        });
        let members: Vec<(usize, &Chart)> = members.collect();
        let trace = |&(index, chart): &(usize, &Chart)| {
            let role = if index == self.selected {
                Role::Main
            } else {
                Role::Other
            };
            Some(Trace {
                label: self.value_text(0, self.sweep.steps(index)[0]),
                role,
                shape: chart.main()?.shape.clone(),
            })
        };
        Some(Chart {
            traces: members.iter().filter_map(trace).collect(),
            markers: Vec::new(),
            ..members.first()?.1.clone()
        })
    }

    /// A row for every point, finished or not, so that a row's number is its point's.
    fn table(&self) -> Table {
        let (variables, mut figures, plotted) =
            (self.sweep.variables(), self.figures(), self.plotted());
        figures.sort_by_key(|&figure| Some(figure) != plotted);
        let swept = variables.iter().zip(&self.labels).map(|(variable, label)| {
            Column::new(&variable.address.to_string(), label, variable.unit()).digits(6)
        });
        let results = figures
            .iter()
            .map(|figure| Column::new(&figure.key, &figure.label, figure.unit.clone()).digits(4));
        let columns = swept
            .chain([Column::plain("status", "status")])
            .chain(results)
            .chain([Column::plain("message", "message")]);
        let mut table = Table::new("points", "Points", columns);
        for index in 0..self.sweep.count() {
            let point = self.points.get(&index);
            let computed = || {
                variables
                    .iter()
                    .zip(self.sweep.steps(index))
                    .map(|(variable, step)| variable.cell(step))
                    .collect()
            };
            let mut cells: Vec<Cell> = point.map_or_else(computed, |point| point.values.clone());
            cells.push(point.map(|point| point.status.word()).into());
            cells.extend(figures.iter().map(|figure| {
                point
                    .and_then(|point| point.figure(&figure.key).cloned())
                    .into()
            }));
            cells.push(point.map(|point| point.message.as_str()).into());
            table.push(cells);
        }
        table
    }
}
