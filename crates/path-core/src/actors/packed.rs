//! Poses in a binary format: one block of little-endian x, y and yaw, which is many times as quick to write.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::Pose;

pub(super) fn serialize<S: Serializer>(poses: &[Pose], serializer: S) -> Result<S::Ok, S::Error> {
    if serializer.is_human_readable() {
        return poses.serialize(serializer);
    }
    let rows: Vec<_> = poses
        .iter()
        .map(|pose| [pose.x.to_le_bytes(), pose.y.to_le_bytes(), pose.yaw.to_le_bytes()])
        .collect();
    serializer.serialize_bytes(rows.as_flattened().as_flattened())
}

pub(super) fn deserialize<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Vec<Pose>, D::Error> {
    if deserializer.is_human_readable() {
        Vec::deserialize(deserializer)
    } else {
        deserializer.deserialize_bytes(Block)
    }
}

struct Block;

impl de::Visitor<'_> for Block {
    type Value = Vec<Pose>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("24 bytes for each pose")
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<Vec<Pose>, E> {
        if !bytes.len().is_multiple_of(24) {
            return Err(E::invalid_length(bytes.len(), &self));
        }
        let (rows, _) = bytes.as_chunks().0.as_chunks();
        let poses = rows.iter().map(|row| row.map(f64::from_le_bytes));
        Ok(poses.map(|[x, y, yaw]| Pose { x, y, yaw }).collect())
    }
}
