//! Keys on the view: cursors, zoom, scrolling, and the actions of a table's rows.

use super::{Refusable, steps_down};
use crate::console::app::App;
use crate::console::keys::Command;
use crate::console::state::{Content, Prompt};
use crate::model::Scale;
use crate::model::plot::{Plot, Span};
use crate::units::Unit;

const ZOOM: f64 = 0.5;
/// The columns beside a chart that its border and labels take.
const CHART_MARGIN: u16 = 7;

impl App {
    pub(super) fn steer_view(&mut self, command: Command) -> Refusable {
        let mut viewport = self.results.viewport();
        let across = if command == Command::Left { -1 } else { 1 };
        match (
            self.results.tab().map(|tab| tab.content.clone()),
            command,
            steps_down(command),
        ) {
            (Some(Content::Table(table)), Command::Left | Command::Right, _) => {
                viewport.column = viewport
                    .column
                    .saturating_add_signed(across)
                    .min(table.columns.len().saturating_sub(1));
            }
            _ if self.is_on_sweep() => return self.steer_sweep(command),
            (Some(Content::Layout(..)), Command::Left, _) => {
                return self.steer_chart(Command::PanLeft);
            }
            (Some(Content::Layout(..)), Command::Right, _) => {
                return self.steer_chart(Command::PanRight);
            }
            (Some(Content::Chart(_) | Content::Layout(..)), ..) => {
                return self.steer_chart(command);
            }
            (Some(Content::Table(_)), Command::Accept, _) => return self.act_on_row(viewport.row),
            (Some(Content::Table(_)), _, Some(steps)) => {
                viewport.row = viewport.row.saturating_add_signed(steps)
            }
            (_, _, Some(steps)) => viewport.top = viewport.top.saturating_add_signed(steps),
            (_, Command::Left | Command::Right, _) => {
                self.results.turn(across);
                return Ok(());
            }
            _ => {}
        }
        self.results.set_viewport(viewport);
        self.scroll_view();
        Ok(())
    }

    fn act_on_row(&mut self, row: usize) -> Refusable {
        self.fresh_report()?;
        let Some(Content::Table(table)) = self.results.tab().map(|tab| &tab.content) else {
            return Ok(());
        };
        table
            .rows
            .get(row)
            .and_then(|row| row.action.clone())
            .map_or(Ok(()), |action| self.apply(&action))
    }

    fn chart_columns(&self) -> usize {
        usize::from(self.panes.view.width.saturating_sub(CHART_MARGIN))
    }

    /// The chart on show, sampled for its present spans.
    pub(super) fn plot(&mut self) -> Option<&Plot> {
        self.results.sample(self.chart_columns() * 2);
        self.results.plot()
    }

    pub(super) fn steer_chart(&mut self, command: Command) -> Refusable {
        let (mut viewport, columns) = (self.results.viewport(), self.chart_columns());
        viewport.cursor = self.sweep_cursor().or(viewport.cursor);
        let Some(plot) = self.plot() else {
            return Err("This view is not a chart.".to_owned());
        };
        let found = |is_found: bool, what: &str| {
            if is_found {
                Ok(())
            } else {
                Err(format!("There is no {what} on this chart."))
            }
        };
        match command {
            Command::Left => viewport.step(plot, -1, columns),
            Command::Right => viewport.step(plot, 1, columns),
            Command::Up => viewport.pan_up(plot, 1.0),
            Command::Down => viewport.pan_up(plot, -1.0),
            Command::PanLeft => viewport.pan(plot, -1.0),
            Command::PanRight => viewport.pan(plot, 1.0),
            Command::ZoomIn => viewport.zoom(plot, ZOOM),
            Command::ZoomOut => viewport.zoom(plot, 1.0 / ZOOM),
            Command::StretchIn => viewport.stretch(plot, ZOOM),
            Command::StretchOut => viewport.stretch(plot, 1.0 / ZOOM),
            Command::Autoscale => viewport.y = Some(plot.fit_y()),
            Command::ResetView => (viewport.x, viewport.y) = (None, None),
            Command::ToggleLog => viewport.x = Some(plot.x.rescaled()),
            Command::Worst => found(viewport.next_worst(plot), "limit")?,
            Command::Peak => found(viewport.next_turn(plot, true), "peak in view")?,
            Command::Notch => found(viewport.next_turn(plot, false), "notch in view")?,
            Command::Delta => {
                viewport.cursor = Some(viewport.cursor_on(plot));
                viewport.delta = viewport.cursor.filter(|_| viewport.delta.is_none());
            }
            Command::GoTo | Command::Accept => {
                let prompt = go_to_prompt(plot);
                self.show_prompt(prompt);
            }
            _ => viewport.step(plot, steps_down(command).unwrap_or(0), columns),
        }
        self.results.set_viewport(viewport);
        self.follow_cursor_in_sweep();
        Ok(())
    }
}

fn go_to_prompt(plot: &Plot) -> Prompt {
    let axis = &plot.chart.x;
    let example = |share: f64| axis.unit.print(plot.x.value(share), 3);
    let help = format!(
        "Where to put the cursor, like {}, or a span to show, like {}..{}",
        example(0.5),
        example(0.3),
        example(0.7)
    );
    let unit = Unit::for_reading(&axis.unit);
    Prompt::new("Go to", &help, "", move |app, typed| {
        let read = |text: &str| {
            unit.parse(text)
                .map_err(|error| format!("\"{text}\" {error}"))
        };
        let mut viewport = app.results.viewport();
        let Some(plot) = app.plot() else {
            return Ok(());
        };
        if let Some((from, to)) = typed.split_once("..") {
            let ends = [read(from)?, read(to)?];
            let scale = if ends.iter().all(|&end| Span::can_show(plot.x.scale, end)) {
                plot.x.scale
            } else {
                Scale::Linear
            };
            viewport.x = Some(Span::around(scale, ends));
        } else {
            viewport.jump(plot, read(typed)?);
        }
        app.results.set_viewport(viewport);
        app.follow_cursor_in_sweep();
        Ok(())
    })
}
