//! The tables and charts of `cascade`.

use crate::model::{Axis, Cell, Chart, Column, Table, Trace, printable};
use crate::synthesis::links::cascade::{Design, Spec, Totals};
use crate::units::{DBM, DECIBEL, FRACTION, NUMBER, power_ratio};

pub(super) struct View<'a> {
    pub spec: &'a Spec,
    pub chain: &'a Design,
    pub names: &'a [String],
    pub input_dbm: Option<f64>,
}

impl View<'_> {
    /// The totals at the input and after each stage.
    fn nodes(&self) -> impl Iterator<Item = &Totals> {
        [&Totals::INPUT].into_iter().chain(&self.chain.stages)
    }

    /// The signal, the noise and a third-order product at a node, in dBm.
    fn levels(&self, node: &Totals) -> [Option<f64>; 3] {
        let product = self
            .input_dbm
            .and_then(|input_dbm| Some(input_dbm - node.third_order_ratio_db(input_dbm)?));
        [self.input_dbm, node.noise_floor_dbm(self.spec), product]
            .map(|at_input| Some(at_input? + node.gain_db))
    }

    /// Each stage's share of the chain's own noise, and of the voltage of its third-order products.
    fn shares(&self) -> Vec<[Option<f64>; 2]> {
        let sums = |node: &Totals| {
            [
                node.noise_kelvin,
                node.iip3_dbm.map_or(0.0, |dbm| power_ratio(-dbm)),
            ]
        };
        let whole = sums(&self.chain.whole);
        let share = |(before, after): (&Totals, &Totals)| {
            [0, 1].map(|kind| {
                (whole[kind] > 0.0)
                    .then(|| (sums(after)[kind] - sums(before)[kind]).max(0.0) / whole[kind])
            })
        };
        self.nodes().zip(&self.chain.stages).map(share).collect()
    }

    pub fn tables(&self) -> Vec<Table> {
        let column = |key, label, unit| Column::new(key, label, unit).digits(4);
        let name = Column::plain("name", "After");
        let totals = [
            name.clone(),
            column("gain", "Gain", DECIBEL),
            column("noise_figure", "Noise figure", DECIBEL),
            column("iip3", "IIP3", DBM),
            column("oip3", "OIP3", DBM),
        ];
        let levels = [
            name,
            column("signal", "Signal", DBM),
            column("noise", "Noise", DBM),
            column("im3", "IM3", DBM),
        ];
        let shares = [
            Column::plain("name", "Stage"),
            column("noise", "Of the noise", FRACTION).digits(3),
            column("im3", "Of the IM3", FRACTION).digits(3),
        ];
        let mut tables = vec![
            Table::new("stages", "Stages", totals),
            Table::new("shares", "Shares", shares),
            Table::new("levels", "Signal", levels),
        ];
        for ((name, node), shares) in self.names.iter().zip(&self.chain.stages).zip(self.shares()) {
            let totals = [
                Some(node.gain_db),
                Some(node.noise_figure_db),
                node.iip3_dbm,
                node.oip3_dbm(),
            ];
            for (table, numbers) in
                tables
                    .iter_mut()
                    .zip([&totals[..], &shares, &self.levels(node)])
            {
                table.push(
                    [name.as_str().into()]
                        .into_iter()
                        .chain(numbers.iter().map(|&number| Cell::from(number))),
                );
            }
        }
        tables.truncate(if self.input_dbm.is_some() { 3 } else { 2 });
        tables
    }

    pub fn charts(&self) -> Vec<Chart> {
        let names = ["input".to_owned()]
            .into_iter()
            .chain(self.names.iter().map(|name| printable(name)))
            .collect();
        let x = Axis::linear("stage", NUMBER)
            .range(0.0, self.names.len() as f64)
            .categories(names);
        let trace = |label: &str, value: &dyn Fn(&Totals) -> Option<f64>| {
            let points: Vec<(f64, f64)> = self
                .nodes()
                .enumerate()
                .filter_map(|(index, node)| Some((index as f64, value(node)?)))
                .collect();
            (!points.is_empty()).then(|| Trace::line(label, points))
        };
        let chart = |key, title, y: Axis, traces: Vec<Option<Trace>>| {
            let mut traces = traces.into_iter();
            let first = Chart::new(key, title, x.clone(), y, traces.next().flatten()?);
            Some(traces.flatten().fold(first, Chart::with))
        };
        let levels = vec![
            trace("signal", &|node| self.levels(node)[0]),
            trace("noise", &|node| self.levels(node)[1]),
            trace("IM3", &|node| self.levels(node)[2]),
            trace("OIP3", &Totals::oip3_dbm),
        ];
        let gains = vec![
            trace("gain", &|node| Some(node.gain_db)),
            trace("noise figure", &|node| Some(node.noise_figure_db)),
        ];
        let charts = [
            chart("levels", "Levels", Axis::linear("level", DBM), levels),
            chart(
                "gain",
                "Gain",
                Axis::linear("total up to the stage", DECIBEL),
                gains,
            ),
        ];
        charts.into_iter().flatten().collect()
    }
}
