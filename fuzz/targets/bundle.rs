#![no_main]

songradio_fuzz::target!(BUNDLE);
