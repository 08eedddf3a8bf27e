#![no_main]

songradio_fuzz::target!(HISTORY);
