//! Draws a plot: the map of sums on the left, and beside it, row for row, their number.

use std::fmt::{self, Display, Formatter};

use super::Plot;
use super::axis::round_step;

const WIDTH: f64 = 920.0;
const MAP: (f64, f64) = (70.0, 600.0);
const CURVE: (f64, f64) = (700.0, 185.0);
const TOP: f64 = 72.0;
const INK: &str = "#24292f";
const FAINT: &str = "#d0d7de";
const EMPTY: &str = "#f6f8fa";
const NEW: &str = "#e8750a";
/// The colour of a bin up to each share of attainable values.
const SHADES: [(f64, &str, &str); 5] = [
    (0.05, "#a3c9ee", "a few"),
    (0.35, "#78ade2", "5 to 35%"),
    (0.7, "#4f8ed0", "to 70%"),
    (1.0 - f64::EPSILON, "#2f6db5", "most"),
    (1.0, "#17477e", "all"),
];

impl Display for Plot {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let height = self.bottom() + 92.0;
        writeln!(
            f,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="{INK}">"#
        )?;
        rectangle(f, (0.0, 0.0), (WIDTH, height), "#fff")?;
        self.heading(f)?;
        self.map(f)?;
        self.labels(f)?;
        self.curve(f)?;
        self.legend(f)?;
        writeln!(f, "</svg>")
    }
}

impl Plot {
    fn row_height(&self) -> f64 {
        (420.0 / self.rows.len() as f64).floor().min(36.0)
    }

    fn bottom(&self) -> f64 {
        TOP + self.row_height() * self.rows.len() as f64
    }

    fn middle_of(&self, row: usize) -> f64 {
        TOP + self.row_height() * (row as f64 + 0.5)
    }

    fn x(&self, place: f64) -> f64 {
        MAP.0 + MAP.1 * (place / self.axis.len as f64).min(1.0)
    }

    /// Whether each cell is one value after one more item.
    fn is_exact(&self) -> bool {
        self.axis.bin_len == 1
            && self.rows.iter().enumerate().all(|(index, row)| row.items == index)
    }

    fn heading(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Some(last) = self.rows.last() else { return Ok(()) };
        let group = match self.axis.group.moduli() {
            [] => String::new(),
            _ => format!(" modulo {}", shortened(self.axis.group.to_string(), 44)),
        };
        writeln!(
            f,
            r#"<text x="{}" y="30" font-size="17" font-weight="bold">Attainable sums{group}</text>"#,
            MAP.0
        )?;
        let mut summary =
            format!("Items: {}. Sums: {}.", self.items, compact(&last.sums.to_string(), 20));
        if last.items < self.items {
            summary += &format!(" No item after number {} adds a sum.", last.items);
        }
        if self.is_sampled {
            summary += " Shades are estimated from samples.";
        }
        text(f, (MAP.0, 52.0), "start", summary)
    }

    fn colour(&self, row: usize, bin: usize) -> Option<&'static str> {
        let share = self.rows[row].shares[bin];
        if share > 0.0 && row > 0 && self.is_exact() && self.rows[row - 1].shares[bin] == 0.0 {
            return Some(NEW);
        }
        SHADES.iter().find(|shade| share > 0.0 && share <= shade.0).map(|shade| shade.1)
    }

    fn map(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (bins, height) = (self.axis.bins(), self.row_height());
        let edge = |bin: usize| self.x(bin as f64 * self.axis.bin_len as f64);
        // Cells that are large enough to count stand apart.
        let gap = if bins <= 130 && height >= 10.0 { 1.0 } else { 0.0 };
        writeln!(f, r#"<g shape-rendering="crispEdges">"#)?;
        rectangle(f, (MAP.0, TOP), (MAP.1, self.bottom() - TOP), EMPTY)?;
        for row in 0..self.rows.len() {
            let (colours, mut bin): (Vec<_>, _) =
                ((0..bins).map(|bin| self.colour(row, bin)).collect(), 0);
            for run in colours.chunk_by(|a, b| a == b && gap == 0.0) {
                if let Some(colour) = run[0] {
                    let width = (edge(bin + run.len()) - edge(bin) - gap).max(1.0);
                    rectangle(
                        f,
                        (edge(bin), TOP + height * row as f64),
                        (width, height - gap),
                        colour,
                    )?;
                }
                bin += run.len();
            }
        }
        writeln!(f, "</g>")
    }

    fn labels(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let bottom = self.bottom();
        for place in self.axis.ticks() {
            let (x, value) = (self.x(place as f64 + 0.5), self.axis.value(place, |_| 0));
            let label = if value.as_vector().is_some() {
                shortened(value.to_string(), 17)
            } else {
                compact(&value.to_string(), 10)
            };
            line(f, (x, bottom), (x, bottom + 4.0), INK)?;
            text(f, (x, bottom + 18.0), "middle", label)?;
        }
        text(f, (MAP.0 + MAP.1 / 2.0, bottom + 38.0), "middle", "sum")?;
        let step = round_step(self.rows.len() as u128, (bottom - TOP) as u128 / 24) as usize;
        for (index, row) in self.rows.iter().enumerate().step_by(step) {
            text(
                f,
                (MAP.0 - 7.0, self.middle_of(index) + 4.0),
                "end",
                compact(&row.items.to_string(), 6),
            )?;
        }
        let middle = (TOP + bottom) / 2.0;
        writeln!(
            f,
            r#"<text transform="translate(17 {middle}) rotate(-90)" text-anchor="middle">items added</text>"#
        )
    }

    fn curve(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let logs: Vec<f64> = self.rows.iter().map(|row| log10(&row.sums.to_string())).collect();
        let (greatest, bottom) = (logs.last().copied().unwrap_or(0.0), self.bottom());
        let is_linear = greatest < 3.0;
        let scaled = |log: f64| if is_linear { libm::exp10(log).round() } else { log };
        let step = round_step(scaled(greatest).ceil() as u128, 4) as f64;
        let ticks = (scaled(greatest) / step).ceil();
        let x = |scaled: f64| CURVE.0 + CURVE.1 * scaled / (ticks * step);
        for tick in (0..=ticks as u32).map(|tick| f64::from(tick) * step) {
            line(f, (x(tick), TOP), (x(tick), bottom), FAINT)?;
            let label = if is_linear {
                tick.to_string()
            } else if tick == 0.0 {
                "1".into()
            } else {
                format!("1e{tick}")
            };
            text(f, (x(tick), bottom + 18.0), "middle", label)?;
        }
        let caption = if is_linear { "number of sums" } else { "number of sums, log scale" };
        text(f, (CURVE.0 + CURVE.1 / 2.0, bottom + 38.0), "middle", caption)?;
        let points =
            logs.iter().enumerate().map(|(row, &log)| (x(scaled(log)), self.middle_of(row)));
        let path: String = points.clone().map(|(x, y)| format!("{x:.1},{y:.1} ")).collect();
        let colour = SHADES[4].1;
        writeln!(
            f,
            r#"<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="2"/>"#
        )?;
        points.filter(|_| self.row_height() >= 10.0).try_for_each(|(x, y)| {
            writeln!(f, r#"<circle cx="{x:.1}" cy="{y:.1}" r="3" fill="{colour}"/>"#)
        })
    }

    fn legend(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (mut x, y) = (MAP.0, self.bottom() + 68.0);
        let keys = match (self.is_exact(), self.axis.bin_len) {
            (true, _) => vec![(NEW, "new with this item"), (SHADES[4].1, "attainable before")],
            (false, 1) => vec![(SHADES[4].1, "attainable")],
            (false, _) => {
                text(f, (x, y), "start", "Attainable values in a column:")?;
                x += 195.0;
                SHADES.iter().map(|&(_, colour, label)| (colour, label)).collect()
            }
        };
        for (colour, label) in keys {
            rectangle(f, (x, y - 10.0), (12.0, 12.0), colour)?;
            text(f, (x + 17.0, y), "start", label)?;
            x += 36.0 + 6.5 * label.len() as f64;
        }
        Ok(())
    }
}

fn rectangle(
    f: &mut Formatter<'_>,
    (x, y): (f64, f64),
    (width, height): (f64, f64),
    fill: &str,
) -> fmt::Result {
    writeln!(f, r#"<rect x="{x:.2}" y="{y}" width="{width:.2}" height="{height}" fill="{fill}"/>"#)
}

fn line(f: &mut Formatter<'_>, from: (f64, f64), to: (f64, f64), stroke: &str) -> fmt::Result {
    writeln!(
        f,
        r#"<path d="M{:.1} {:.1}L{:.1} {:.1}" stroke="{stroke}"/>"#,
        from.0, from.1, to.0, to.1
    )
}

/// `words` holds only numbers and our own text, so nothing needs escaping.
fn text(
    f: &mut Formatter<'_>,
    (x, y): (f64, f64),
    anchor: &str,
    words: impl Display,
) -> fmt::Result {
    writeln!(f, r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{words}</text>"#)
}

/// The logarithm of a positive integer of any length.
fn log10(digits: &str) -> f64 {
    let head = &digits[..digits.len().min(15)];
    head.parse::<f64>().map_or(0.0, libm::log10) + (digits.len() - head.len()) as f64
}

/// A number as it is if it has at most `room` characters, and otherwise as `1.2e15`.
fn compact(number: &str, room: usize) -> String {
    match number.parse::<f64>() {
        _ if number.len() <= room => number.to_owned(),
        Ok(0.0) => "0".into(),
        Ok(float) if float.is_finite() => format!("{float:.1e}").replace(".0e", "e"),
        _ => format!("{}.{}e{}", &number[..1], &number[1..2], number.len() - 1),
    }
}

fn shortened(ascii: String, room: usize) -> String {
    if ascii.len() <= room { ascii } else { format!("{}…", &ascii[..room - 1]) }
}
