use crate::common::{Sandbox, finish};

/// Uses the page as a reader would, and leaves what it saw in the title.
const SCRIPT: &str = r##"<script>
const column = (index) => [...document.querySelectorAll("#runs tbody tr")].map((row) => row.cells[index].textContent);
const enter = (id, value, event) => { byId(id).value = value; byId(id).dispatchEvent(new Event(event)); };
const seen = [byId("position").textContent];
byId("next").click();
seen.push(byId("position").textContent);
const wall = document.querySelectorAll("#runs th")[6];
wall.click();
seen.push(column(6)[0]);
wall.click();
seen.push(column(6)[0]);
enter("filter", "ONERROR slow", "input");
seen.push(byId("position").textContent, column(0)[0] === "<\/script><img src=x onerror=alert(1)>\"'.cnf");
const picture = byId("pair").toDataURL();
enter("up", "2", "change");
seen.push(byId("tally").textContent.split(".")[0], picture !== byId("pair").toDataURL(), document.images.length);
seen.push(document.querySelector("h2").textContent);
document.title = seen.join("|");
</script>"##;

/// The title of `out/report.html` once Chromium has run `script` on it.
fn title_after(sandbox: &Sandbox, script: &str) -> String {
    sandbox.write(
        "page.html",
        sandbox.read("out/report.html").replace("</body>", &format!("{script}</body>")),
    );
    let mut chromium =
        sandbox.tool(std::env::var("CHROMIUM").unwrap_or_else(|_| "chromium".to_owned()));
    chromium.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
    ]);
    chromium.args([
        "--disable-component-update",
        "--disable-sync",
        "--host-resolver-rules=MAP * ~NOTFOUND",
        "--user-data-dir=profile",
        "--timeout=60000",
        "--dump-dom",
    ]);
    // Chromium does not start as root with its sandbox on.
    chromium.args((sandbox.shell("id -u").out.trim() == "0").then_some("--no-sandbox"));
    let page = finish(chromium.arg(format!("file://{}", sandbox.path("page.html").display())))
        .exits(0)
        .out;
    page.split("title>").nth(1).unwrap().trim_end_matches("</").to_owned()
}

#[test]
#[ignore = "needs Chromium"]
fn the_page_sorts_filters_and_plots_and_keeps_names_as_text() {
    let sandbox = Sandbox::new();
    let mut table =
        "instance,family,engine,status,wall_s\nodd,f,fast,sat,1\nodd,f,slow,unsat,1\n".to_owned();
    for index in 1..=50 {
        let name = if index == 7 {
            "\"</script><img src=x onerror=alert(1)>\"\"'.cnf\"".to_owned()
        } else {
            format!("i{index}")
        };
        for (engine, factor) in [("fast", 0.01), ("middling", 0.1), ("slow", 2.0)] {
            table += &format!("{name},<img src=y>,{engine},sat,{}\n", f64::from(index) * factor);
        }
    }
    sandbox.write("out/runs.csv", table).run("report out").exits(3);
    assert_eq!(
        title_after(&sandbox, SCRIPT),
        "1 to 100 of 152|101 to 152 of 152|10.0 ms|100 s|1 to 1 of 1|true|\
         fast is cheaper on 50 instances, slow on 0|true|0|Wrong or disputed answers: 2"
    );
}

const CHART_SCRIPT: &str = r##"<script>
const cactus = document.querySelector(".charts svg");
const shown = (engine) => [...document.querySelectorAll(`[data-engine="${engine}"]`)].some((group) => group.getBoundingClientRect().width > 0);
const [first, second] = document.querySelectorAll("#switches input");
const seen = [document.querySelector(".headline").textContent.split(":").slice(0, 2).join(":")];
seen.push(cactus.getBoundingClientRect().top < document.querySelector("table").getBoundingClientRect().top);
seen.push([...document.querySelectorAll("nav a")].every((link) => document.querySelector(link.hash)));
for (const box of document.querySelectorAll("#switches input")) if (box !== second) box.click();
seen.push(shown(first.value), shown(second.value));
const mark = cactus.querySelector(`.tips[data-engine="${second.value}"] circle`);
mark.scrollIntoView({ block: "center" });
const { x, y, width } = mark.getBoundingClientRect();
document.elementFromPoint(x + width / 2, y + width / 2).dispatchEvent(new MouseEvent("mouseover", { bubbles: true }));
seen.push(/^family-\d+.i\d.cnf: /.test(byId("tip").textContent), byId("tip").textContent.endsWith(second.parentElement.textContent));
first.click();
seen.push(shown(first.value), document.documentElement.scrollWidth <= innerWidth);
const families = [...document.querySelectorAll("h2")].find((head) => head.textContent.startsWith("Families"));
seen.push([...families.nextElementSibling.querySelectorAll("tbody tr")].filter((row) => row.querySelector(".best")).length);
document.title = seen.join("|");
</script>"##;

#[test]
#[ignore = "needs Chromium"]
fn at_30_engines_the_page_opens_with_the_winner_and_its_charts_answer_the_pointer() {
    let sandbox = Sandbox::new();
    sandbox.wide_results("out").run("report out").exits(0);
    assert_eq!(
        title_after(&sandbox, CHART_SCRIPT),
        "cdcl:branch=vsids,restart=glucose,minimize=on ranks first|true|true|false|true|true|true|true|true|25"
    );
}
