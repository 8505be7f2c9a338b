//! Telling a report's files by their looks, where there is no record: in a folder of an earlier
//! release, or in a copy without the hidden files. What is in doubt is the user's.

use std::fs;
use std::path::Path;
use std::time::{Duration, SystemTime};

use super::{LATEX, MARKDOWN, PAGE, STAND_IN, chart_of, growth_number};

/// The page is a report's last file, so one that is younger has been edited. Copying a folder from
/// another machine may put this much between them.
const COPYING_TIME: Duration = Duration::from_secs(60);

/// The headers of earlier releases. One that ends in `*` goes on with options or counters.
const HEADERS: [(&str, &str); 7] = [
    (
        "instances.csv",
        "instance,family,variables,clauses,answer,verdict,first_engine,first_s,solved_by,instance_hash",
    ),
    ("summary.csv", "engine,family,instances,runs,solved,sat,unsat,par2,wins,unique,wrong,unit"),
    (
        "summary.csv",
        "engine,family,instances,runs,solved,sat,unsat,par2,wins,unique,wrong,unit,partly,missing",
    ),
    ("engines.csv", "engine,label,name*"),
    ("counters.csv", "instance,family,engine,seed,status*"),
    ("pairs.csv", "reference,engine,better,instances,ratio,low,high,p,p_corrected"),
    ("effects.csv", "name,option,value,reference,family,instances,ratio,low,high,p_corrected"),
];

pub(super) struct Looks<'a> {
    folder: &'a Path,
    /// If the folder has a report's page, which repeats its other files: the [`gist`], and its time.
    page: Option<(String, SystemTime)>,
}

fn text_of(content: &[u8]) -> String {
    String::from_utf8_lossy(content).replace('\r', "")
}

/// The letters and digits of `text`, which are the same however it is escaped.
fn gist(text: &str) -> String {
    let entities = ["&amp;", "&lt;", "&gt;", "&quot;", "&apos;"];
    let plain = entities.iter().fold(text.to_owned(), |text, entity| text.replace(entity, ""));
    plain.chars().filter(char::is_ascii_alphanumeric).collect()
}

/// Those of earlier releases have no generator, but a fixed title.
fn is_page(text: &str) -> bool {
    let marks =
        ["<meta name=\"generator\" content=\"satderby\">", "<title>satderby report</title>"];
    text.starts_with("<!DOCTYPE html><html lang=\"en\"><head>")
        && marks.iter().any(|mark| text.contains(mark))
        && text.ends_with("</script></body></html>")
}

fn is_latex(text: &str) -> bool {
    let has_ends = match text.strip_prefix("% Use \\input on this file") {
        Some(rest) => rest.ends_with("\n\\satderbyend\n"),
        None => text.starts_with("\\begin{table}\n") && text.ends_with("\\end{table}\n"),
    };
    let is_comment = |line: &str| line.trim_start().starts_with('%');
    has_ends && text.contains("\\caption{Ranking: ") && !text.lines().skip(1).any(is_comment)
}

/// Whether the table has a report's header, and rows to match. `new` is this report's.
fn is_table(name: &str, text: &str, new: Option<&[u8]>) -> bool {
    let header = text.lines().next().unwrap_or_default();
    let fits = |&(table, known): &(&str, &str)| {
        table == name
            && known.strip_suffix('*').map_or(header == known, |start| header.starts_with(start))
    };
    let is_as_new = new.is_some_and(|new| new.starts_with(format!("{header}\n").as_bytes()));
    (is_as_new || HEADERS.iter().any(fits))
        && csv::Reader::from_reader(text.as_bytes()).byte_records().all(|row| row.is_ok())
}

/// The size of the PNG beside it, if `svg` starts as a report's chart. A figure of `plot` has units.
fn pixels(svg: &str) -> Option<[u32; 2]> {
    let parts: Vec<&str> = svg.lines().next()?.split('"').collect();
    let [
        "<svg width=",
        width,
        " height=",
        _,
        " stroke-linejoin=",
        "round",
        " viewBox=",
        view,
        " xmlns=",
        _,
        ">",
    ] = parts[..]
    else {
        return None;
    };
    width.parse::<u32>().ok()?;
    let (width, height) = view.strip_prefix("0 0 ")?.split_once(' ')?;
    Some([width.parse().ok()?, height.parse().ok()?])
}

/// Whether `content` is a PNG of this size with no chunk before its data, as editors add some.
fn is_bare_png(content: &[u8], size: [u32; 2]) -> bool {
    let start =
        [&b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"[..], size.map(u32::to_be_bytes).as_flattened()].concat();
    // The header's chunk ends at byte 33, and the next has its length before its type.
    content.starts_with(&start) && content.get(37..41) == Some(b"IDAT")
}

impl<'a> Looks<'a> {
    pub(super) fn new(folder: &'a Path) -> Self {
        let page = || {
            let text =
                Some(text_of(&fs::read(folder.join(PAGE)).ok()?)).filter(|text| is_page(text))?;
            Some((gist(&text), folder.join(PAGE).metadata().ok()?.modified().ok()?))
        };
        Self { folder, page: folder.join(PAGE).is_file().then(page).flatten() }
    }

    /// Whether the file `name` with `content` seems to be as a report wrote it. `new` is this report's.
    pub(super) fn are_a_reports(&self, name: &str, content: &[u8], new: Option<&[u8]>) -> bool {
        if self.folder.join(name).is_symlink() || self.is_younger_than_page(name) {
            return false;
        }
        let (text, plain_name) = (text_of(content), name.strip_prefix(STAND_IN).unwrap_or(name));
        match (plain_name, chart_of(plain_name)) {
            (PAGE, _) => is_page(&text),
            (LATEX, _) => is_latex(&text),
            (MARKDOWN, _) => {
                let notes =
                    text.lines().filter(|line| !line.starts_with("### ") && !line.starts_with('|'));
                text.starts_with("### Ranking: ") && self.page_has(notes)
            }
            (_, Some(chart)) => {
                // Charts of growth are numbered without a gap, so a later one is a copy.
                let mut earlier = 1..growth_number(chart).unwrap_or(0);
                earlier.all(|number| self.folder.join(format!("growth-{number}.svg")).exists())
                    && self.is_chart(name, content, &text)
            }
            _ => is_table(plain_name, &text, new),
        }
    }

    fn is_chart(&self, name: &str, content: &[u8], text: &str) -> bool {
        let Some(stem) = name.strip_suffix(".png") else {
            let labels = text.lines().filter(|line| !line.starts_with('<'));
            return pixels(text).is_some() && text.ends_with("</svg>\n") && self.page_has(labels);
        };
        let svg = Some(self.folder.join(format!("{stem}.svg"))).filter(|svg| svg.is_file());
        let size = svg.and_then(|svg| pixels(&text_of(&fs::read(svg).ok()?)));
        size.is_some_and(|size| is_bare_png(content, size))
    }

    fn is_younger_than_page(&self, name: &str) -> bool {
        let gap = |(_, written): &(_, SystemTime)| {
            self.folder.join(name).metadata().ok()?.modified().ok()?.duration_since(*written).ok()
        };
        self.page.as_ref().and_then(gap).is_some_and(|gap| gap > COPYING_TIME)
    }

    /// True if there is no page to ask.
    fn page_has<'b>(&self, mut lines: impl Iterator<Item = &'b str>) -> bool {
        self.page.as_ref().is_none_or(|(page, _)| lines.all(|line| page.contains(&gist(line))))
    }
}
