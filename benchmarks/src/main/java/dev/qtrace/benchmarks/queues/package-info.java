/** Measures the seven classic queues beside the JDK's. */
package dev.qtrace.benchmarks.queues;
