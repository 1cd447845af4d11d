/** Reads each queue's counts, depth and detail from the probes' state. */
package dev.qtrace.agent.record.queues;
