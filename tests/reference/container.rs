//! Files, frames and block headers.

use super::conventions::{crc, number, take};
use super::{Result, coded_payload, require};

pub fn frames(mut file: &[u8], base: Option<&[u8]>) -> Result<Vec<u8>> {
    let mut data = Vec::new();
    loop {
        frame(&mut file, base, &mut data)?;
        if file.iter().all(|&byte| byte == 0) {
            return Ok(data);
        }
    }
}

fn frame(file: &mut &[u8], base: Option<&[u8]>, data: &mut Vec<u8>) -> Result<()> {
    let header = take(file, 5)?;
    require(header[..4] == [0x89, 0x48, 0x55, 0x46], "wrong magic")?;
    require(header[4] == 1, "unknown version")?;
    let mut chain = crc(0, header);
    let mut offset = 0u64;

    while file.first() != Some(&0xFF) {
        let header = take(file, 14)?;
        chain = crc(chain, &header[..11]);
        require(number(&header[11..]) == u64::from(chain & 0xFF_FFFF), "wrong header check")?;
        let size = number(&header[1..4]) as usize;
        require((1..=1 << 20).contains(&size), "original size out of range")?;
        let payload = take(file, number(&header[4..7]) as usize)?;

        let (original, checked) = if header[0] == 0xE0 {
            require(payload.len() == size, "stored block of the wrong size")?;
            (payload.to_vec(), &[][..])
        } else {
            require((1..size).contains(&payload.len()), "payload size out of range")?;
            coded_payload(header[0], size, payload, offset, base)?
        };
        let checksum = [&offset.to_le_bytes(), &original[..], checked].into_iter().fold(0, crc);
        require(number(&header[7..11]) == checksum.into(), "wrong checksum")?;
        offset = offset.checked_add(size as u64).ok_or("frame too long")?;
        data.extend(original);
    }

    let marker = take(file, 13)?;
    require(number(&marker[1..9]) == offset, "wrong total")?;
    require(number(&marker[9..]) == crc(chain, &marker[..9]).into(), "wrong end marker check")
}
