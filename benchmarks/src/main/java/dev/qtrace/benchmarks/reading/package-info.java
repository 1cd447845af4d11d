/** Measures how fast {@code qtrace report} reads a generated trace. */
package dev.qtrace.benchmarks.reading;
