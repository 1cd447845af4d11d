/**
 * What probes write and the recorder reads: queues, threads, and each thread's use of each queue.
 *
 * <p>Only its own thread writes a use's counts, so counting needs no atomic instruction. Every field that changes says
 * who writes it, with {@link dev.qtrace.agent.probe.control.WrittenBy}.
 */
package dev.qtrace.agent.probe.state;
