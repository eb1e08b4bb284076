//! A canvas as PNG, in a font that is built in.

use tiny_skia::{
    FillRule, Mask, Paint, Path, PathBuilder, Pixmap, PixmapPaint, Stroke, StrokeDash, Transform,
};
use ttf_parser::OutlineBuilder;

use crate::PlotError;
use crate::canvas::{Anchor, Canvas, DASHES, INK, Image, Mark, Pen, Point, Rect};
use crate::text::{self, BASELINE, FONT};

/// A PNG has this many pixels to each unit of the canvas, which suits print.
const SCALE: f32 = 2.0;
const MOST_PIXELS: f32 = 1e8;

pub(crate) fn write(canvas: &Canvas, size: [f64; 2]) -> Result<Vec<u8>, PlotError> {
    let [width, height] = size.map(|length| length.round() as f32 * SCALE);
    let mut page = Page {
        pixmap: new_pixmap(width, height)?,
    };
    page.pixmap.fill(tiny_skia::Color::WHITE);
    page.draw(&canvas.marks, None)?;
    // The page is opaque, so the alpha channel would only add to the size.
    let rgb: Vec<u8> = (page.pixmap.data().chunks_exact(4))
        .flat_map(|pixel| [pixel[0], pixel[1], pixel[2]])
        .collect();
    crate::encode_png([width as u32, height as u32], &rgb, |encoder| {
        encoder.set_color(png::ColorType::Rgb);
    })
}

const TOO_LARGE: PlotError = PlotError::BadData {
    reason: "it is too large for a PNG; ask for SVG",
};

fn new_pixmap(width: f32, height: f32) -> Result<Pixmap, PlotError> {
    let fits = width * height <= MOST_PIXELS;
    let pixmap = fits.then(|| Pixmap::new(width as u32, height as u32));
    pixmap.flatten().ok_or(TOO_LARGE)
}

struct Page {
    pixmap: Pixmap,
}

impl Page {
    fn draw(&mut self, marks: &[Mark], clip: Option<&Mask>) -> Result<(), PlotError> {
        for mark in marks {
            match mark {
                Mark::Path(points, pen, colour) => {
                    self.ink(polyline(points, *pen), *pen, colour, clip)?;
                }
                Mark::Disc([x, y], radius, colour) => {
                    let disc = PathBuilder::from_circle(*x as f32, *y as f32, *radius as f32);
                    self.ink(disc, Pen::Fill, colour, clip)?;
                }
                Mark::Text(at, anchor, size, text) => {
                    self.ink(
                        Self::letters(*at, *anchor, *size, text),
                        Pen::Fill,
                        INK,
                        clip,
                    )?;
                }
                Mark::Image(area, image) => self.image(*area, image, clip)?,
                Mark::Clipped(boundary, marks) => {
                    let (width, height) = (self.pixmap.width(), self.pixmap.height());
                    let mut mask = clip
                        .cloned()
                        .or_else(|| Mask::new(width, height))
                        .ok_or(TOO_LARGE)?;
                    if let Some(path) = polyline(boundary, Pen::Fill) {
                        let add = if clip.is_some() {
                            Mask::intersect_path
                        } else {
                            Mask::fill_path
                        };
                        add(&mut mask, &path, FillRule::Winding, true, enlarged());
                        self.draw(marks, Some(&mask))?;
                    }
                }
            }
        }
        Ok(())
    }

    /// A shape without extent has no path, and leaves no ink.
    fn ink(
        &mut self,
        path: Option<Path>,
        pen: Pen,
        colour: &str,
        clip: Option<&Mask>,
    ) -> Result<(), PlotError> {
        let Some(path) = path else { return Ok(()) };
        let code = u32::from_str_radix(colour.trim_start_matches('#'), 16);
        let [_, red, green, blue] = code.map_err(PlotError::encoding)?.to_be_bytes();
        let mut paint = Paint::default();
        paint.set_color_rgba8(red, green, blue, 255);
        let (width, dash) = match pen {
            Pen::Solid(width) => (width as f32, None),
            Pen::Dashed(width) => (width as f32, StrokeDash::new(DASHES.into(), 0.0)),
            Pen::Outline => (1.0, None),
            Pen::Fill => {
                self.pixmap
                    .fill_path(&path, &paint, FillRule::Winding, enlarged(), clip);
                return Ok(());
            }
        };
        let stroke = Stroke {
            width,
            dash,
            line_join: tiny_skia::LineJoin::Round,
            ..Stroke::default()
        };
        self.pixmap
            .stroke_path(&path, &paint, &stroke, enlarged(), clip);
        Ok(())
    }

    fn letters([x, y]: Point, anchor: Anchor, size: f64, text: &str) -> Option<Path> {
        let mut pen = Lettering {
            path: PathBuilder::new(),
            advance: 0.0,
        };
        for letter in text::letters(text) {
            let glyph = FONT.glyph_index(letter).unwrap_or_default();
            FONT.outline_glyph(glyph, &mut pen);
            pen.advance += f32::from(FONT.glyph_hor_advance(glyph).unwrap_or(0));
        }
        let (before, degrees) = match anchor {
            Anchor::Start => (0.0, 0.0),
            Anchor::Middle => (0.5, 0.0),
            Anchor::End => (1.0, 0.0),
            Anchor::Upright => (0.5, -90.0),
        };
        let scale = size as f32 / f32::from(FONT.units_per_em());
        let placing = Transform::from_translate(x as f32, y as f32)
            .pre_rotate(degrees)
            .pre_translate(-before * pen.advance * scale, (BASELINE * size) as f32)
            .pre_scale(scale, -scale);
        pen.path.finish()?.transform(placing)
    }

    fn image(&mut self, area: Rect, image: &Image, clip: Option<&Mask>) -> Result<(), PlotError> {
        let [columns, rows] = [image.columns, image.pixels.len() / image.columns].map(|n| n as f32);
        let mut source = new_pixmap(columns, rows)?;
        for (pixel, &index) in source.data_mut().chunks_exact_mut(4).zip(&image.pixels) {
            if let Some(&[red, green, blue]) = image.palette.get(usize::from(index).wrapping_sub(1))
            {
                pixel.copy_from_slice(&[red, green, blue, 255]);
            }
        }
        let placing = enlarged()
            .pre_translate(area.left as f32, area.top as f32)
            .pre_scale(area.width() as f32 / columns, area.height() as f32 / rows);
        self.pixmap.draw_pixmap(
            0,
            0,
            source.as_ref(),
            &PixmapPaint::default(),
            placing,
            clip,
        );
        Ok(())
    }
}

fn enlarged() -> Transform {
    Transform::from_scale(SCALE, SCALE)
}

fn polyline(points: &[Point], pen: Pen) -> Option<Path> {
    let mut path = PathBuilder::new();
    let ([x, y], rest) = points.split_first()?;
    path.move_to(*x as f32, *y as f32);
    rest.iter()
        .for_each(|[x, y]| path.line_to(*x as f32, *y as f32));
    if matches!(pen, Pen::Outline | Pen::Fill) {
        path.close();
    }
    path.finish()
}

/// Glyphs side by side, in the font's units.
struct Lettering {
    path: PathBuilder,
    advance: f32,
}

impl OutlineBuilder for Lettering {
    fn move_to(&mut self, x: f32, y: f32) {
        self.path.move_to(self.advance + x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.path.line_to(self.advance + x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.path
            .quad_to(self.advance + x1, y1, self.advance + x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        let [x1, x2, x] = [x1, x2, x].map(|x| self.advance + x);
        self.path.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.path.close();
    }
}
