//! Any bytes give a recording or an error, and any recording that opens can be planned again.
#![no_main]

use laneplan_recording::Replay;

/// Mends every checksum, so that a mutation reaches the decoder.
fn with_checksums(bytes: &[u8]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    let mut rest = bytes.get_mut(16..).unwrap_or_default();
    while let Some((prefix, tail)) = rest.split_first_chunk_mut::<12>() {
        let length = [prefix[0], prefix[1], prefix[2], prefix[3]];
        let Some((body, tail)) = tail.split_at_mut_checked(u32::from_le_bytes(length) as usize) else { break };
        prefix[4..8].copy_from_slice(&crc32fast::hash(&length).to_le_bytes());
        prefix[8..].copy_from_slice(&crc32fast::hash(body).to_le_bytes());
        rest = tail;
    }
    bytes
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let bytes = with_checksums(bytes);
    let Ok(mut replay) = Replay::new(&bytes[..]) else { return };
    for plan in std::iter::from_fn(|| replay.step().ok()?).take(70).filter_map(|cycle| cycle.plan.ok()) {
        assert!(plan.trajectory.points.iter().all(|point| point.speed.is_finite()));
    }
});
