//! Tables and result files of netladder.
