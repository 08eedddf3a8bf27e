#![no_main]

songradio_fuzz::target!(REPLY);
