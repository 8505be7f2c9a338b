//! A canvas as a vector PDF, with the glyphs that it uses embedded.

use std::io::Write;

use anyhow::{Result, anyhow};
use pdf_writer::types::{CidFontType, FontFlags, LineJoinStyle, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, Str};
use plotters::style::RGBColor;
use subsetter::GlyphRemapper;
use ttf_parser::{Face, GlyphId};

use super::canvas::{Canvas, EMS_PER_SIZE, Label, Point, Shape};
use super::glyphs::FACE;

const FONT: Name<'_> = Name(b"F");
const IDENTITY: SystemInfo<'_> =
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };
/// From the middle of a line of text down to its baseline, in ems.
const BASELINE: f64 = 0.32;

/// The glyphs used so far, numbered anew.
struct Subset<'a> {
    face: Face<'a>,
    glyphs: GlyphRemapper,
    characters: Vec<(u16, char)>,
}

fn deflated(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes)?;
    Ok(encoder.finish()?)
}

fn channels(RGBColor(red, green, blue): RGBColor) -> [f32; 3] {
    [red, green, blue].map(|channel| f32::from(channel) / 255.0)
}

impl Subset<'_> {
    /// In thousandths of an em, as PDF has it.
    fn thousandths(&self, length: impl Into<f32>) -> f32 {
        1000.0 * length.into() / f32::from(self.face.units_per_em())
    }

    fn advance(&self, glyph: u16) -> f32 {
        self.thousandths(self.face.glyph_hor_advance(GlyphId(glyph)).unwrap_or(0))
    }

    fn show(&mut self, label: &Label, content: &mut Content) {
        let (mut codes, mut ems) = (Vec::new(), 0.0);
        for character in label.text.chars() {
            let GlyphId(glyph) = self.face.glyph_index(character).unwrap_or_default();
            let code = self.glyphs.remap(glyph);
            self.characters.push((code, character));
            codes.extend(code.to_be_bytes());
            ems += f64::from(self.advance(glyph)) / 1000.0;
        }
        let em = label.size / EMS_PER_SIZE;
        let (back, down) = (em * ems * label.align as usize as f64 / 2.0, em * BASELINE);
        let ((x, y), [red, green, blue]) = (label.at, channels(label.colour));
        // The page's y runs downwards, so the glyphs are mirrored to stand upright.
        let matrix = match label.is_upright {
            true => [0.0, -1.0, -1.0, 0.0, x + down, y + back],
            false => [1.0, 0.0, 0.0, -1.0, x - back, y + down],
        };
        content.set_fill_rgb(red, green, blue).begin_text().set_font(FONT, em as f32);
        content.set_text_matrix(matrix.map(|entry| entry as f32)).show(Str(&codes)).end_text();
    }

    /// Writes the font as the object `font`, and its parts as the next four.
    fn embed(mut self, pdf: &mut Pdf, font: Ref) -> Result<()> {
        let [cid_font, descriptor, file, unicode] =
            [1, 2, 3, 4].map(|offset| Ref::new(font.get() + offset));
        let program = subsetter::subset(dejavu::sans::regular(), 0, &self.glyphs)
            .map_err(|error| anyhow!("cannot embed the font: {error}"))?;
        // Different subsets in one paper must have different names.
        let hash = self
            .glyphs
            .remapped_gids()
            .fold(0u64, |hash, glyph| hash.wrapping_mul(1_000_003) ^ u64::from(glyph));
        let tag: String =
            (0..6).map(|digit| char::from(b'A' + (hash / 26u64.pow(digit) % 26) as u8)).collect();
        let name = format!("{tag}+DejaVuSans");
        let name = Name(name.as_bytes());
        pdf.type0_font(font)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(cid_font)
            .to_unicode(unicode);
        let mut glyphs = pdf.cid_font(cid_font);
        glyphs
            .subtype(CidFontType::Type2)
            .base_font(name)
            .system_info(IDENTITY)
            .font_descriptor(descriptor);
        glyphs.cid_to_gid_map_predefined(Name(b"Identity"));
        glyphs
            .widths()
            .consecutive(0, self.glyphs.remapped_gids().map(|glyph| self.advance(glyph)));
        glyphs.finish();
        let bounds = self.face.global_bounding_box();
        let [left, low, right, high, ascent, descent] = [
            bounds.x_min,
            bounds.y_min,
            bounds.x_max,
            bounds.y_max,
            self.face.ascender(),
            self.face.descender(),
        ]
        .map(|length| self.thousandths(length));
        let mut metrics = pdf.font_descriptor(descriptor);
        metrics
            .name(name)
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(left, low, right, high))
            .italic_angle(0.0);
        metrics.ascent(ascent).descent(descent).cap_height(ascent).stem_v(0.0).font_file2(file);
        metrics.finish();
        pdf.stream(file, &deflated(&program)?)
            .filter(Filter::FlateDecode)
            .pair(Name(b"Length1"), program.len() as i32);
        self.characters.sort_unstable();
        self.characters.dedup_by_key(|&mut (code, _)| code);
        let mut characters = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
        for &(code, character) in self.characters.iter().filter(|&&(code, _)| code != 0) {
            characters.pair(code, character);
        }
        pdf.cmap(unicode, &characters.finish());
        Ok(())
    }
}

fn trace(points: &[Point], content: &mut Content) {
    content.move_to(points[0].0 as f32, points[0].1 as f32);
    for &(x, y) in &points[1..] {
        content.line_to(x as f32, y as f32);
    }
}

fn fill(points: &[Point], colour: RGBColor, content: &mut Content) {
    let [red, green, blue] = channels(colour);
    content.set_fill_rgb(red, green, blue);
    trace(points, content);
    content.fill_nonzero();
}

impl Canvas {
    /// `unit` is the length of a unit in points.
    pub(super) fn to_pdf(&self, unit: f64) -> Result<Vec<u8>> {
        let face = FACE.clone();
        let mut subset = Subset { face, glyphs: GlyphRemapper::new(), characters: Vec::new() };
        let (width, height, unit) =
            ((self.size.0 * unit) as f32, (self.size.1 * unit) as f32, unit as f32);
        let mut content = Content::new();
        content
            .transform([unit, 0.0, 0.0, -unit, 0.0, height])
            .set_line_join(LineJoinStyle::RoundJoin);
        for shape in &self.shapes {
            match shape {
                Shape::Line(points, colour, width) if points.len() > 1 => {
                    let [red, green, blue] = channels(*colour);
                    content.set_stroke_rgb(red, green, blue).set_line_width(*width as f32);
                    trace(points, &mut content);
                    content.stroke();
                }
                Shape::Polygon(points, colour) => fill(points, *colour, &mut content),
                Shape::Box(a, b, colour) => {
                    fill(&[*a, (b.0, a.1), *b, (a.0, b.1)], *colour, &mut content)
                }
                Shape::Label(label) => subset.show(label, &mut content),
                Shape::Line(..) => {}
            }
        }
        let [catalog, pages, page, contents, font] = [1, 2, 3, 4, 5].map(Ref::new);
        let mut pdf = Pdf::new();
        // The version that pdflatex includes without a warning.
        pdf.set_version(1, 5);
        pdf.catalog(catalog).pages(pages);
        pdf.pages(pages).kids([page]).count(1);
        let mut sheet = pdf.page(page);
        sheet.parent(pages).media_box(Rect::new(0.0, 0.0, width, height)).contents(contents);
        sheet.resources().fonts().pair(FONT, font);
        sheet.finish();
        pdf.stream(contents, &deflated(&content.finish())?).filter(Filter::FlateDecode);
        subset.embed(&mut pdf, font)?;
        Ok(pdf.finish())
    }
}
