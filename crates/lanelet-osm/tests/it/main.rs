//! Reading maps, through the public interface.
#![cfg(test)]

mod bad_input;
mod frames;
mod rules;
mod saved_forms;
mod shared_maps;
mod tags;

use lanelet_osm::Loaded;
use lanelet_osm::lanelet_core::Lanelet;

fn tags(pairs: &str) -> String {
    pairs
        .split(';')
        .filter_map(|pair| pair.split_once('='))
        .map(|(k, v)| format!("<tag k=\"{k}\" v=\"{v}\"/>"))
        .collect()
}

/// Lanelet 1 and, on its left, lanelet 2. They share way 2. `own` and `line` are the tags of
/// lanelet 1 and of that way, as `k=v;k=v`; `inside` goes into lanelet 1, and `beside` after it.
fn street(own: &str, line: &str, inside: &str, beside: &str) -> String {
    let node = |id: i32| {
        format!(
            "<node id=\"{id}\" lat=\"\" lon=\"\">{}</node>\n",
            tags(&format!("local_x={};local_y={}", id % 2 * 50, id / 2 * 3))
        )
    };
    let way = |id: i32, tags: String| {
        format!(
            "<way id=\"{id}\"><nd ref=\"{}\"/><nd ref=\"{}\"/>{tags}</way>\n",
            2 * id - 2,
            2 * id - 1
        )
    };
    let lanelet = |id: i32, rest: String| {
        let bounds = format!(
            "<member type=\"way\" role=\"left\" ref=\"{}\"/><member type=\"way\" role=\"right\" ref=\"{id}\"/>",
            id + 1
        );
        format!("<relation id=\"{id}\">{bounds}{}{rest}</relation>\n", tags("type=lanelet"))
    };
    let nodes = (0..6).map(node).collect::<String>();
    let ways = way(1, String::new()) + &way(2, tags(line)) + &way(3, String::new());
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<osm>\n{nodes}{ways}{}{}{beside}</osm>\n",
        lanelet(1, tags(own) + inside),
        lanelet(2, String::new())
    )
}

fn read(text: &str) -> Loaded {
    lanelet_osm::read(text.as_bytes(), None).unwrap()
}

fn first(text: &str) -> Lanelet {
    read(text).map.lanelet(1).unwrap().clone()
}
