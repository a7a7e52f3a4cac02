//! A map is stored as its elements. Reading one back validates them, and builds all else anew.

use std::borrow::Cow;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::{Lanelet, Link, Map, ParkingLot, ParkingSpace, Polygon, RegulatoryElement};

#[derive(Serialize, Deserialize)]
struct Stored<'a> {
    /// Their lines run forwards already. To turn those of a lanelet with no area again could turn them back.
    lanelets: Cow<'a, [Lanelet]>,
    polygons: Cow<'a, [Polygon]>,
    elements: Cow<'a, [RegulatoryElement]>,
    links: Cow<'a, [Link]>,
    #[serde(default)]
    lots: Cow<'a, [ParkingLot]>,
    #[serde(default)]
    spaces: Cow<'a, [ParkingSpace]>,
}

impl Serialize for Map {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let stored = Stored {
            lanelets: Cow::Borrowed(&self.lanelets),
            polygons: Cow::Borrowed(&self.polygons),
            elements: Cow::Borrowed(&self.elements),
            links: Cow::Borrowed(&self.stated),
            lots: Cow::Borrowed(&self.parking_lots),
            spaces: Cow::Borrowed(&self.parking_spaces),
        };
        stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Map {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Stored { lanelets, polygons, elements, links, lots, spaces } =
            Stored::deserialize(deserializer)?;
        Self::build(lanelets.into_owned(), polygons.into_owned(), |_| ())
            .and_then(|map| map.with_regulatory_elements(elements.into_owned()))
            .and_then(|map| map.with_links(&links))
            .and_then(|map| map.with_parking(lots.into_owned(), spaces.into_owned()))
            .map_err(de::Error::custom)
    }
}
