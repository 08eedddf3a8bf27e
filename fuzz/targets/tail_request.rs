#![no_main]

songradio_fuzz::target!(TAIL_REQUEST);
