/** Measures {@code CasRingQueue} beside the JDK's and other libraries' bounded queues. */
package dev.qtrace.benchmarks.ring;
