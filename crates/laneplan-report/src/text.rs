//! Text and numbers, made fit to show.

/// Text from a file, without the characters that steer a terminal or that XML forbids.
pub fn printable(text: &str) -> String {
    text.replace(is_unprintable, "\u{fffd}")
}

fn is_unprintable(character: char) -> bool {
    let sets_direction = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    character.is_control() || sets_direction || matches!(character, '\u{fffe}' | '\u{ffff}')
}

/// `value` to `decimals` places.
pub(crate) fn to_decimals(value: f64, decimals: u32) -> f64 {
    let scale = f64::from(10_u32.pow(decimals));
    (value * scale).round() / scale
}

/// A speed in m/s, as whole km/h.
pub(crate) fn in_km_per_hour(speed: f64) -> f64 {
    (3.6 * speed).round()
}
