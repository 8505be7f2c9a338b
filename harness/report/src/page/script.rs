//! The page's script, joined from the modules in `page/src`, so that a build needs no Node.
//!
//! They share one scope here, so no two may have the same name at their top level.

macro_rules! modules {
    ($($name:literal)+) => { [$(include_str!(concat!("../../page/src/", $name, ".js"))),+] };
}

/// What unpacks and starts the others.
pub(super) const LOADER: &[&str] = &modules!("unpack" "load");
/// Only the last does anything when it is loaded.
pub(super) const MODULES: &[&str] = &modules!(
    "charts/axes" "charts/curves" "charts/draw" "charts/families"
    "charts/growth" "charts/scatter" "charts/style" "data"
    "dom" "figures/analysis" "figures/bootstrap" "figures/effects"
    "figures/notes" "figures/pairs" "figures/portfolios" "figures/runs"
    "figures/scoring" "figures/standings" "figures/stats" "format" "once" "unpack"
    "view/address" "view/command" "view/download" "view/fields"
    "view/figure" "view/filters" "view/instance" "view/list"
    "view/pair" "view/report" "view/selection" "view/table" "view/turns"
    "main"
);

/// The code of `modules`, without their imports, exports and comments.
pub(super) fn joined(modules: &[&str]) -> String {
    let mut script = String::new();
    let mut lines = modules.iter().flat_map(|module| module.lines()).map(str::trim);
    while let Some(line) = lines.next() {
        let closing = match line {
            _ if line.starts_with("import ") => ";",
            _ if line.starts_with("/**") && (line.ends_with("*/") || !line.contains("*/")) => "*/",
            _ if line.starts_with("//") => "",
            _ => {
                script.extend([line.strip_prefix("export ").unwrap_or(line), "\n"]);
                continue;
            }
        };
        std::iter::once(line).chain(&mut lines).find(|line| line.ends_with(closing));
    }
    script
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_imported_module_is_there_and_nothing_can_end_the_element() {
        let script = joined(MODULES) + &joined(LOADER);
        let imports = MODULES.iter().flat_map(|module| module.split("\nimport {").skip(1));
        for name in imports.flat_map(|rest| rest.split('}').next().unwrap().split(',')) {
            let is_declared =
                |text: &str| text.starts_with("export ") && text.contains(name.trim());
            assert!(MODULES.iter().flat_map(|module| module.lines()).any(is_declared), "{name}");
        }
        for text in ["import ", "export ", "</script", "<!--", "innerHTML"] {
            assert!(!script.contains(text), "{text}");
        }
    }
}
