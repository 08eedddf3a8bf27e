/// The built web player: each file's path and bytes. It is empty in a binary built without it.
#[derive(Clone, Copy)]
pub struct Player(pub &'static [(&'static str, &'static [u8])]);
