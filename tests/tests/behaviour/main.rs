//! One file for each behaviour, in one binary so that it links once.

mod adapters;
mod app_error;
mod async_actions;
mod attributes;
mod catalog;
mod client;
mod contract;
mod field_paths;
mod foreign;
mod held_errors;
mod hierarchy;
mod nearest_region;
mod numbers;
mod openapi;
mod or_problem;
mod pipeline_rules;
mod properties;
mod recovery;
mod rejections;
mod shapes;
mod shop;
mod tower_services;
mod translation;
mod transparent;
mod validation;
mod wire;
