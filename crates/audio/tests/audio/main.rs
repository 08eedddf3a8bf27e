mod analysis;
mod field_cases;
mod files;
mod mixing;
mod support;
