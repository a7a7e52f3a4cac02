//! The page around its data.

const PAGE: &str = include_str!("../../page/page.html");
const STYLE: &str = include_str!("../../page/style.css");
/// Each after those that it imports.
const MODULES: [&str; 22] = [
    include_str!("../../page/src/dom.js"),
    include_str!("../../page/src/data.js"),
    include_str!("../../page/src/geometry.js"),
    include_str!("../../page/src/state.js"),
    include_str!("../../page/src/layers.js"),
    include_str!("../../page/src/address.js"),
    include_str!("../../page/src/camera.js"),
    include_str!("../../page/src/pen.js"),
    include_str!("../../page/src/road.js"),
    include_str!("../../page/src/clearance.js"),
    include_str!("../../page/src/paths.js"),
    include_str!("../../page/src/objects.js"),
    include_str!("../../page/src/scene.js"),
    include_str!("../../page/src/rows.js"),
    include_str!("../../page/src/panel.js"),
    include_str!("../../page/src/inspector.js"),
    include_str!("../../page/src/diagram.js"),
    include_str!("../../page/src/player.js"),
    include_str!("../../page/src/timeline.js"),
    include_str!("../../page/src/plots.js"),
    include_str!("../../page/src/keys.js"),
    include_str!("../../page/src/main.js"),
];

pub(super) fn before_data() -> String {
    PAGE.split("/*data*/").next().unwrap_or_default().replace("/*style*/", STYLE)
}

/// A page that is opened as a file can load no modules, so they are joined into one.
pub(super) fn after_data() -> String {
    let lines = MODULES
        .iter()
        .flat_map(|module| module.lines())
        .filter(|line| !line.starts_with("import "));
    let script: Vec<&str> =
        lines.map(|line| line.strip_prefix("export ").unwrap_or(line)).collect();
    PAGE.split("/*data*/").nth(1).unwrap_or_default().replace("/*script*/", &script.join("\n"))
}
