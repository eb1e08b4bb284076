//! A canvas as SVG. All text is escaped here.

use std::fmt::{Arguments, Write};

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::PlotError;
use crate::canvas::{Anchor, Canvas, DASHES, INK, Image, Mark, Pen, Point};
use crate::text::BASELINE;

pub(crate) fn write(canvas: &Canvas, [width, height]: [f64; 2]) -> Result<Vec<u8>, PlotError> {
    let mut svg = Svg::default();
    svg.put(format_args!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" \
         width=\"{width:.0}\" height=\"{height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\" \
         font-family=\"DejaVu Sans, Verdana, sans-serif\" fill=\"none\" stroke-linejoin=\"round\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n"
    ));
    canvas.marks.iter().try_for_each(|mark| svg.mark(mark))?;
    Ok((svg.text + "</svg>\n").into_bytes())
}

#[derive(Default)]
struct Svg {
    text: String,
    clips: usize,
}

impl Svg {
    fn put(&mut self, markup: Arguments<'_>) {
        // Writing to a `String` cannot fail.
        let _ = self.text.write_fmt(markup);
    }

    fn mark(&mut self, mark: &Mark) -> Result<(), PlotError> {
        match mark {
            Mark::Path(points, pen, colour) => self.path(points, *pen, colour),
            Mark::Disc([x, y], radius, colour) => self.put(format_args!(
                "<circle cx=\"{x:.2}\" cy=\"{y:.2}\" r=\"{radius:.2}\" fill=\"{colour}\"/>\n"
            )),
            Mark::Text([x, y], anchor, size, text) => {
                let (anchor, turn) = match anchor {
                    Anchor::Start => ("start", ""),
                    Anchor::Middle => ("middle", ""),
                    Anchor::End => ("end", ""),
                    Anchor::Upright => ("middle", " rotate(-90)"),
                };
                self.put(format_args!(
                    "<text transform=\"translate({x:.1} {y:.1}){turn}\" y=\"{:.1}\" font-size=\"{size:.1}\" \
                     text-anchor=\"{anchor}\" fill=\"{INK}\">{}</text>\n",
                    BASELINE * size,
                    escape(text)
                ));
            }
            Mark::Image(area, image) => self.put(format_args!(
                "<image x=\"{:.2}\" y=\"{:.2}\" width=\"{:.2}\" height=\"{:.2}\" \
                 preserveAspectRatio=\"none\" image-rendering=\"optimizeSpeed\" \
                 xlink:href=\"data:image/png;base64,{}\"/>\n",
                area.left,
                area.top,
                area.width(),
                area.height(),
                BASE64_STANDARD.encode(indexed_png(image)?)
            )),
            Mark::Clipped(boundary, marks) => {
                self.clips += 1;
                let id = self.clips;
                self.put(format_args!("<clipPath id=\"c{id}\">"));
                self.path(boundary, Pen::Fill, INK);
                self.put(format_args!("</clipPath><g clip-path=\"url(#c{id})\">\n"));
                marks.iter().try_for_each(|mark| self.mark(mark))?;
                self.text.push_str("</g>\n");
            }
        }
        Ok(())
    }

    fn path(&mut self, points: &[Point], pen: Pen, colour: &str) {
        self.text.push_str("<path d=\"M");
        for [x, y] in points {
            self.put(format_args!(" {x:.2} {y:.2}"));
        }
        let [dash, space] = DASHES;
        match pen {
            Pen::Solid(width) => self.put(format_args!(
                r#"" stroke="{colour}" stroke-width="{width}""#
            )),
            Pen::Dashed(width) => self.put(format_args!(
                r#"" stroke="{colour}" stroke-width="{width}" stroke-dasharray="{dash} {space}""#
            )),
            Pen::Outline => self.put(format_args!(r#"Z" stroke="{colour}""#)),
            Pen::Fill => self.put(format_args!(r#"Z" fill="{colour}""#)),
        }
        self.text.push_str("/>\n");
    }
}

fn indexed_png(image: &Image) -> Result<Vec<u8>, PlotError> {
    let size = [image.columns, image.pixels.len() / image.columns].map(|length| length as u32);
    crate::encode_png(size, &image.pixels, |encoder| {
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette([&[255; 3], image.palette.as_flattened()].concat());
        encoder.set_trns(vec![0]);
    })
}

fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            // XML has no way to write these.
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => escaped.push(' '),
            _ => escaped.push(c),
        }
    }
    escaped
}
