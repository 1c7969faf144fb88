//! Draws the pictures of the examples, as panels side by side in an SVG file.

use plotters::prelude::*;
use std::error::Error;
use std::ops::Range;
use std::path::Path;

const COLOURS: [RGBColor; 3] = [RGBColor(0, 114, 178), RGBColor(213, 94, 0), RGBColor(90, 90, 90)];

pub struct Panel {
    pub title: &'static str,
    pub x: Range<f64>,
    pub y: Range<f64>,
    pub layers: Vec<Layer>,
}

/// Lines of one colour. A line that ends where it starts is filled, and one of a single point is a dot.
pub struct Layer {
    pub label: &'static str,
    pub lines: Vec<Vec<(f64, f64)>>,
}

/// Writes the file into the current directory or, under test, into Cargo's scratch directory.
pub fn save(name: &str, panels: &[Panel]) -> Result<(), Box<dyn Error>> {
    let path = Path::new(option_env!("CARGO_TARGET_TMPDIR").unwrap_or(".")).join(name);
    let page = SVGBackend::new(&path, (960 * panels.len() as u32, 720)).into_drawing_area();
    page.fill(&WHITE)?;
    for (area, panel) in page.split_evenly((1, panels.len())).iter().zip(panels) {
        let mut chart = ChartBuilder::on(area)
            .caption(panel.title, ("sans-serif", 38))
            .margin(28)
            .x_label_area_size(44)
            .y_label_area_size(80)
            .build_cartesian_2d(panel.x.clone(), panel.y.clone())?;
        chart
            .configure_mesh()
            .x_labels(7)
            .y_labels(7)
            .y_label_formatter(&|y| format!("{:.1}", (y * 10.0).round() / 10.0 + 0.0))
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.08))
            .label_style(("sans-serif", 28))
            .draw()?;
        for (layer, colour) in panel.layers.iter().zip(COLOURS) {
            let (dots, lines): (Vec<_>, Vec<_>) =
                layer.lines.iter().cloned().partition(|line| line.len() == 1);
            let (bands, lines): (Vec<_>, _) =
                lines.into_iter().partition(|line| line.first() == line.last());
            let fill = colour.mix(0.55);
            chart.draw_series(dots.iter().map(|dot| Circle::new(dot[0], 2, fill.filled())))?;
            let pen = if lines.is_empty() { fill.stroke_width(14) } else { colour.stroke_width(4) };
            // The outline keeps a narrow band visible.
            let outline = |band: &Vec<_>| PathElement::new(band.clone(), colour.stroke_width(3));
            chart.draw_series(bands.iter().map(outline))?;
            chart.draw_series(bands.into_iter().map(|band| Polygon::new(band, fill)))?;
            chart
                .draw_series(lines.into_iter().map(|line| PathElement::new(line, pen)))?
                .label(layer.label)
                .legend(move |(x, y)| PathElement::new([(x, y), (x + 36, y)], pen));
        }
        chart
            .configure_series_labels()
            .position(SeriesLabelPosition::UpperLeft)
            .legend_area_size(50)
            .margin(14)
            .label_font(("sans-serif", 28))
            .draw()?;
    }
    page.present()?;
    println!("Drawn in {}", path.display());
    Ok(())
}
