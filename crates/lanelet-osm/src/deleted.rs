//! Skipping the nodes that JOSM keeps in a file after they are deleted, which can be most of it.

use memchr::memchr;

/// The length of the run of deleted nodes that `text` starts with. Only JOSM's own layout counts:
/// anything else is left to the XML parser.
pub(crate) fn run_length(text: &[u8]) -> usize {
    let rest = std::iter::successors(Some(text), |rest| after_deleted_node(rest)).last();
    text.len() - rest.unwrap_or(text).len()
}

fn after_deleted_node(text: &[u8]) -> Option<&[u8]> {
    let id = text.trim_ascii_start().strip_prefix(b"<node id='")?;
    let digits = id.iter().position(|byte| !(byte.is_ascii_digit() || *byte == b'-'))?;
    let (is_empty, mut rest) = after_tag(id[digits..].strip_prefix(b"' action='delete'")?)?;
    if is_empty {
        return Some(rest);
    }
    while let Some(tag) = rest.strip_prefix(b"<tag ") {
        rest = after_tag(tag).filter(|(is_empty, _)| *is_empty)?.1;
    }
    rest.strip_prefix(b"</node>")
}

/// Whether the tag that `text` is inside of closes itself, and the text from the next tag on.
/// XML allows no `<` in a value.
fn after_tag(text: &[u8]) -> Option<(bool, &[u8])> {
    let (tag, rest) = text.split_at(memchr(b'<', text)?);
    match tag.trim_ascii_end() {
        [.., b'\'', b' ', b'/', b'>'] => Some((true, rest)),
        [.., b'\'', b'>'] => Some((false, rest)),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::run_length;

    #[test]
    fn only_whole_deleted_nodes_are_skipped() {
        let gone = "<node id='1' action='delete' lat='0' />\n<node id='-2' action='delete' user='a>b'>\n<tag k='a' v='b' />\n</node>";
        let others = [
            "\n<node id='3' action='modify' lat='0' /></osm>",
            "\n<node id='3' action='delete' lat='0'><!-- </node> --></node></osm>",
            "\n<node id='3' action='delete' lat='0'><tag k='a' v='b' />",
        ];
        for other in others {
            assert_eq!(run_length(format!("{gone}{other}").as_bytes()), gone.len());
        }
    }
}
