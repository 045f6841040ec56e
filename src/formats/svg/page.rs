//! An SVG document being written.

use crate::model::printable;

#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

pub(super) struct Page {
    body: String,
}

/// A user's text, safe between tags.
pub(super) fn escape(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

impl Page {
    /// A white page, in pixels, with `title` as its heading.
    pub fn new(width: f64, height: f64, title: &str) -> Self {
        let mut page = Self {
            body: format!(
                "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
                 viewBox=\"0 0 {width:.0} {height:.0}\" font-family=\"Helvetica, Arial, sans-serif\" font-size=\"13\">\n"
            ),
        };
        let title = escape(title);
        page.add(&format!("<title>{title}</title>"));
        page.add("<rect width=\"100%\" height=\"100%\" fill=\"white\"/>");
        page.add(&format!(
            "<text x=\"20\" y=\"28\" font-size=\"16\" font-weight=\"bold\">{title}</text>"
        ));
        page
    }

    pub fn add(&mut self, element: &str) {
        self.body.push_str(element);
        self.body.push('\n');
    }

    pub fn text(&mut self, (x, y): (f64, f64), anchor: Anchor, text: &str) {
        let anchor = ["start", "middle", "end"][anchor as usize];
        self.add(&format!(
            "<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{}</text>",
            escape(text)
        ));
    }

    pub fn path(&mut self, data: &str, attributes: &str) {
        if !data.is_empty() {
            self.add(&format!("<path d=\"{data}\" fill=\"none\" {attributes}/>"));
        }
    }

    pub fn line(&mut self, from: (f64, f64), to: (f64, f64), attributes: &str) {
        self.path(
            &format!("M{:.1} {:.1}L{:.1} {:.1}", from.0, from.1, to.0, to.1),
            attributes,
        );
    }

    pub fn circle(&mut self, (x, y): (f64, f64), radius: f64, attributes: &str) {
        self.add(&format!(
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius}\" {attributes}/>"
        ));
    }

    pub fn rectangle(&mut self, one: (f64, f64), other: (f64, f64), attributes: &str) {
        let (x, y, width, height) = (
            one.0.min(other.0),
            one.1.min(other.1),
            (one.0 - other.0).abs(),
            (one.1 - other.1).abs(),
        );
        self.add(&format!(
            "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" {attributes}/>"
        ));
    }

    pub fn finish(self) -> String {
        self.body + "</svg>\n"
    }
}
