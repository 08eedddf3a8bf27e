//! What each style plays in a bar of sixteen steps: `x` is a note, `o` a softer one, `-` holds it,
//! and `.` rests.

use super::voices::Voice::{self, Guitar, Keys, Pad, Pluck};

pub struct Style {
    pub genres: &'static [&'static str],
    /// The kick drum, the snare drum and the hi-hat.
    pub drums: [&'static str; 3],
    /// A softer note of the bass is the fifth.
    pub bass: &'static str,
    pub chords: &'static str,
    pub voice: Voice,
    pub lead: Voice,
    /// How late the offbeats are, in steps.
    pub swing: f64,
}

const BACKBEAT: &str = "....x.......x...";
const EIGHTHS: &str = "x.o.x.o.x.o.x.o.";

pub const STYLES: [Style; 9] = [
    Style {
        genres: &["indie rock", "punk", "metal"],
        drums: ["x.......x.o.....", BACKBEAT, EIGHTHS],
        bass: "x-x-x-x-x-x-x-o-",
        chords: "x---o-o-x---o-o-",
        voice: Guitar,
        lead: Pluck,
        swing: 0.0,
    },
    Style {
        genres: &["ambient"],
        drums: ["", "", ""],
        bass: "",
        chords: "x---------------",
        voice: Pad,
        lead: Pad,
        swing: 0.0,
    },
    Style {
        genres: &["piano", "folk"],
        drums: ["", "", ""],
        bass: "x-------o-------",
        chords: "x---o---x---o---",
        voice: Keys,
        lead: Keys,
        swing: 0.0,
    },
    Style {
        genres: &["jazz"],
        drums: ["o.......o.......", "....o.......o...", "x...x.o.x...x.o."],
        bass: "x---o---x---o---",
        chords: "x-----o-....o---",
        voice: Keys,
        lead: Pluck,
        swing: 0.6,
    },
    Style {
        genres: &["soul", "hip hop"],
        drums: ["x......ox.o.....", BACKBEAT, EIGHTHS],
        bass: "x-----..x-o---..",
        chords: "x-------o-------",
        voice: Keys,
        lead: Pluck,
        swing: 0.15,
    },
    Style {
        genres: &["reggae"],
        drums: ["x...x...x...x...", "....o.......o...", "o.x.o.x.o.x.o.x."],
        bass: "x--ox---x---o-..",
        chords: "..x...x...x...x.",
        voice: Guitar,
        lead: Keys,
        swing: 0.0,
    },
    Style {
        genres: &["disco", "house"],
        drums: ["x...x...x...x...", BACKBEAT, "..x...x...x...x."],
        bass: "x.x-..x-..x-..o-",
        chords: "x--o--x---o-x---",
        voice: Keys,
        lead: Pluck,
        swing: 0.0,
    },
    Style {
        genres: &["synth pop"],
        drums: ["x.......x.......", BACKBEAT, "xoooxoooxoooxooo"],
        bass: "x-x-x-x-x-x-o-o-",
        chords: "x---------------",
        voice: Pad,
        lead: Pluck,
        swing: 0.0,
    },
    Style {
        genres: &["drum and bass"],
        drums: ["x.........x.....", BACKBEAT, EIGHTHS],
        bass: "x---------o-----",
        chords: "x---------------",
        voice: Pad,
        lead: Keys,
        swing: 0.0,
    },
];

/// The strength and the length in steps of the note that begins at a step, if one does.
pub fn hit(pattern: &str, step: usize) -> Option<(f32, usize)> {
    let (strength, held) = match pattern.as_bytes().get(step..)? {
        [b'x', held @ ..] => (1.0, held),
        [b'o', held @ ..] => (0.6, held),
        _ => return None,
    };
    Some((
        strength,
        1 + held.iter().take_while(|&&mark| mark == b'-').count(),
    ))
}
