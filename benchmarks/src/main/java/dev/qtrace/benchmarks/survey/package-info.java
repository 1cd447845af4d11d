/** Measures what a survey costs a JVM with a very large heap. */
package dev.qtrace.benchmarks.survey;
