//! Grammar to picture or page: SVG, DOT and HTML.
