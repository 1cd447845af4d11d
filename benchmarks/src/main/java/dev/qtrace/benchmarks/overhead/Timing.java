package dev.qtrace.benchmarks.overhead;

/** How long a workload runs before it is measured, and how long it is measured for. */
record Timing(double warmUpSeconds, double seconds) {}
