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
    sandbox.write(
        "page.html",
        sandbox.read("out/report.html").replace("</body>", &format!("{SCRIPT}</body>")),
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
    assert_eq!(
        page.split("title>").nth(1).unwrap().trim_end_matches("</"),
        "1 to 100 of 152|101 to 152 of 152|0.010000|100.000000|1 to 1 of 1|true|\
         fast is cheaper on 50 instances, slow on 0|true|0|Wrong or disputed answers: 2"
    );
}
